// Each hedge slider is tied to a field with its notional: changing one rewrites the other.
(() => {
  const { mostHedgeRatio } = varprism.config; // in percent

  // All by parameter.
  let ratios = {}; // the slider's ratio, in percent
  let fullHedges = {}; // the notional of a full hedge, and the field's label
  const lastNotionals = {}; // the field's text, as it was last written or read here

  function showRatioAndNotional(name) {
    const ratioLabel = document.querySelector(`[data-ratio="${CSS.escape(name)}"]`);
    if (!ratioLabel) return;
    ratioLabel.textContent = `${Number(ratios[name].toFixed(1))}%`.replace("-", "−");
    if (!fullHedges[name]) return;

    const { full, label } = fullHedges[name];
    const props = { label, disabled: !full };
    const isBeingTyped = document.activeElement.id === JSON.stringify({ notional: name });
    if (!isBeingTyped) {
      const decimals = full < 10 ? 3 : 1;
      lastNotionals[name] = String(Number(((ratios[name] * full) / 100).toFixed(decimals)));
      Object.assign(props, { value: lastNotionals[name], error: false });
    }
    dash_clientside.set_props({ notional: name }, props);
  }

  // The next page may be of another firm or currency, so these amounts must not reach its fields.
  addEventListener("varprism-visit", () => {
    fullHedges = {};
  });

  addEventListener("varprism-settings", ({ detail: settings }) => {
    const before = ratios;
    ratios = {};
    for (const [name, text] of Object.entries(settings)) {
      if (!name.startsWith("hedge.")) continue;
      ratios[name] = Number(text);
      if (ratios[name] !== before[name]) showRatioAndNotional(name);
    }
  });

  addEventListener("varprism-answered", ({ detail: answer }) => {
    const haveChanged = JSON.stringify(answer.extra.notionals) !== JSON.stringify(fullHedges);
    fullHedges = answer.extra.notionals ?? {};
    if (answer.first || haveChanged) Object.keys(ratios).forEach(showRatioAndNotional);
  });

  function takeNotional(name, text, full) {
    const refuse = (error) => dash_clientside.set_props({ notional: name }, { error });
    const notional = text.trim() ? varprism.numbers.read(text) : 0;
    if (notional === null) return refuse(varprism.numbers.complaint(text));
    const ratio = Number(((100 * notional) / full).toPrecision(8));
    if (Math.abs(ratio) > mostHedgeRatio) return refuse(`At most ${Math.floor((full * mostHedgeRatio) / 100)}.`);
    dash_clientside.set_props({ notional: name }, { error: false });
    dash_clientside.set_props({ setting: name, default: "0" }, { value: ratio });
  }

  dash_clientside.hedging = {
    typed() {
      for (const { id, value } of dash_clientside.callback_context.inputs_list[0]) {
        const name = id.notional;
        const full = fullHedges[name]?.full;
        if (!full || value === undefined || value === (lastNotionals[name] ?? "")) continue;
        lastNotionals[name] = value;
        takeNotional(name, value, full);
      }
    },
  };
})();
