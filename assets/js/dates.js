// A date field reads 2025-12-31 as midnight in UTC, which is 30 December west of Greenwich.
// So such a date is put into the field's own form before the field sees it.
(() => {
  const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
  // React watches the input's own setter, and would take a change through it for one of its own.
  const setValue = Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, "value").set;

  function reword({ target }) {
    if (!target.matches(".mantine-DateInput-input")) return;
    const [, year, month, day] = target.value.trim().match(/^(\d{4})-(\d\d)-(\d\d)$/) ?? [];
    if (MONTHS[month - 1]) setValue.call(target, `${Number(day)} ${MONTHS[month - 1]} ${year}`);
  }
  document.addEventListener("input", reword, true);
})();
