// Each hedge slider is tied to a notional: moving one rewrites the other.
(() => {
  const dash = (window.dash_clientside = window.dash_clientside || {});
  const MOST_RATIO = 1000;
  // By parameter: the slider's ratio in percent, the notional of a full hedge, and the last one written.
  let ratios = {}, notionals = {}, written = {};

  function write(name) {
    const label = document.querySelector(`[data-ratio="${CSS.escape(name)}"]`);
    if (!label) return;
    label.textContent = `${+ratios[name].toFixed(1)}%`.replace("-", "−");
    if (!notionals[name]) return;
    const { full, label: side } = notionals[name];
    const typing = document.activeElement.id === JSON.stringify({ notional: name });
    const value = String(+((ratios[name] * full) / 100).toFixed(full < 10 ? 3 : 1));
    if (!typing) written[name] = value;
    dash.set_props({ notional: name }, { label: side, disabled: !full, ...(typing ? {} : { value, error: false }) });
  }

  addEventListener("varprism-settings", ({ detail: settings }) => {
    const before = ratios;
    ratios = Object.fromEntries(Object.entries(settings).filter(([name]) => name.startsWith("hedge.")).map(([name, text]) => [name, +text]));
    Object.keys(ratios).filter((name) => ratios[name] !== before[name]).forEach(write);
  });
  addEventListener("varprism-answered", ({ detail: answer }) => {
    const fresh = answer.serial === null || JSON.stringify(answer.extra.notionals) !== JSON.stringify(notionals);
    notionals = answer.extra.notionals ?? {};
    if (fresh) Object.keys(ratios).forEach(write);
  });

  dash.hedging = {
    typed() {
      for (const { id, value } of dash.callback_context.inputs_list[0]) {
        const name = id.notional, full = notionals[name]?.full;
        if (!full || value === undefined || value === (written[name] ?? "")) continue;
        written[name] = value;
        const ratio = +((100 * value) / full).toPrecision(8);
        const range = Number.isNaN(ratio) ? "Enter a number." : `At most ${Math.floor((full * MOST_RATIO) / 100)}.`;
        const error = dash.numbers.complaint(value) || (Math.abs(ratio) <= MOST_RATIO ? false : range);
        dash.set_props(id, { error });
        if (!error) dash.set_props({ setting: name, default: "0" }, { value: ratio });
      }
    },
  };
})();
