// Numbers are typed into text fields: a number field drops a comma, and so turns 7850,5 into 78505.
(() => {
  const dash = (window.dash_clientside = window.dash_clientside || {});
  const PLAIN = /^\s*[-+]?\d*\.?\d*(e[-+]?\d+)?\s*$/i;

  // A comma could be a thousands mark or a decimal one, so it is taken for neither.
  const complaint = (text) => !PLAIN.test(text) && "No commas, spaces or units: write it like 1250.5.";
  dash.numbers = { complaint };

  // The server knows the range that a field allows. This names the cause where it is the spelling.
  addEventListener("varprism-answered", ({ detail: { errors } }) => {
    for (const field of document.querySelectorAll("input[data-step]")) {
      const id = JSON.parse(field.id), error = complaint(field.value);
      if (error && id.setting in errors) dash.set_props(id, { error });
    }
  });

  document.addEventListener("keydown", (event) => {
    const { key, target } = event, direction = { ArrowUp: 1, ArrowDown: -1 }[key];
    if (!direction || !target.matches("input[data-step]") || complaint(target.value)) return;
    event.preventDefault();
    const value = +(+target.value + direction * target.dataset.step).toFixed(10);
    if (!Number.isFinite(value)) return;
    // As if typed: a value sent through Dash arrives too late for the next press.
    Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, "value").set.call(target, value);
    target.dispatchEvent(new Event("input", { bubbles: true }));
  });
})();
