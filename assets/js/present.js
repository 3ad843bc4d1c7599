// Moving through the deck, by button and by key.
(() => {
  function step(by) {
    const slides = +document.querySelector("[data-slides]")?.dataset.slides;
    if (!slides) return;
    const now = Math.min(slides, +new URLSearchParams(location.search).get("slide") || 1);
    window.dash_clientside.varprism.set({ slide: Math.min(slides, Math.max(1, now + by)) });
  }

  document.addEventListener("click", ({ target }) => {
    const button = target.closest("[data-step]");
    if (button) step(+button.dataset.step);
    if (target.closest("[data-fullscreen]")) {
      document.fullscreenElement ? document.exitFullscreen() : document.documentElement.requestFullscreen();
    }
    if (target.closest("#leave") && document.fullscreenElement) document.exitFullscreen();
  });

  const ARROWS = { ArrowRight: 1, ArrowLeft: -1, Home: -99, End: 99 };
  // A presenter's remote sends these, and they work wherever the focus is.
  const PAGING = { PageDown: 1, PageUp: -1 };
  document.addEventListener("keydown", (event) => {
    if (!document.querySelector("[data-page=present]") || event.altKey || event.ctrlKey || event.metaKey) return;
    const inControl = event.target.closest?.("input, [role=slider], [role=dialog]");
    const by = PAGING[event.key] ?? (inControl ? 0 : ARROWS[event.key]);
    if (by) {
      event.preventDefault();
      step(by);
    }
  });
  // After a drag the arrows go back to the slides, as a presenter expects.
  document.addEventListener("pointerup", () => {
    if (document.querySelector("[data-page=present]")) setTimeout(() => document.activeElement.closest?.("[role=slider]")?.blur());
  });
})();
