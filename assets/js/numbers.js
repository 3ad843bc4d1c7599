// Numbers are typed into text fields: a number field drops a comma, and so turns 7850,5 into 78505.
// The server reads them. For the arrow keys and the notionals, which cannot wait for it, `read`
// applies the server's own patterns. See components/text/typed_numbers.py.
(() => {
  const patterns = varprism.config.numberPatterns;
  const matchWhole = (pattern, text) => text.match(new RegExp(`^(?:${pattern})$`));
  const tidy = (typed) => typed.replace(new RegExp(patterns.spacing, "g"), " ").trim().replaceAll("−", "-");
  const isAmbiguous = (text) => text.includes(",") && matchWhole(patterns.ambiguous, text) !== null;

  // The number in a text, or null.
  function read(typed) {
    const text = tidy(typed);
    if (isAmbiguous(text)) return null;
    if (matchWhole(patterns.plain, text)) return Number(text);
    const match = matchWhole(patterns.marked, text);
    if (!match) return null;
    const [, sign, whole, groupMark, fraction] = match;
    if (!whole && !fraction) return null;
    if (groupMark && text.slice(sign.length + whole.length).includes(groupMark)) return null;
    const digits = groupMark ? whole.replaceAll(groupMark, "") : whole;
    return Number(`${sign}0${digits}.${fraction || 0}`);
  }

  // Why `read` found no number.
  function complaint(typed) {
    const text = tidy(typed);
    if (!isAmbiguous(text)) return "Enter a number, such as 1250.5.";
    return `“${text}” can be read in two ways. Write ${text.replace(",", "")} or ${Number(text.replace(",", "."))}.`;
  }

  varprism.numbers = { read, complaint };

  const DIRECTIONS = { ArrowUp: 1, ArrowDown: -1 };
  document.addEventListener("keydown", (event) => {
    const field = event.target;
    const direction = DIRECTIONS[event.key];
    if (!direction || !field.matches("input[data-step]")) return;
    const current = field.value.trim() ? read(field.value) : 0;
    if (!Number.isFinite(current)) return;
    event.preventDefault();
    const stepped = Number((current + direction * field.dataset.step).toFixed(10));
    // As if typed: a value sent through Dash arrives too late for the next press.
    Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, "value").set.call(field, stepped);
    field.dispatchEvent(new Event("input", { bubbles: true }));
  });
})();
