// Moving through the deck, by button and by key, and arranging it.
(() => {
  const ARROWS = { ArrowRight: 1, ArrowLeft: -1, Home: -Infinity, End: Infinity };
  // A presenter's remote sends these, and they work wherever the focus is.
  const PAGING = { PageDown: 1, PageUp: -1 };

  const isPresenting = () => document.querySelector("[data-page=present]") !== null;

  function moveBy(steps) {
    const slides = Number(document.querySelector("[data-slides]")?.dataset.slides);
    if (!slides) return;
    const current = Math.min(slides, Number(varprism.url.query().get("slide")) || 1);
    varprism.controls.set({ slide: Math.min(slides, Math.max(1, current + steps)) });
  }

  // The page is drawn again, so that the panel is for the firm and the budget now on screen.
  const showPanel = (arrange) => varprism.navigation.show(null, { arrange });

  function moveInList(button) {
    const row = button.closest("[data-slide]");
    // The neighbour moves, so that the button keeps the focus and can be pressed again.
    if (button.dataset.move === "1") row.before(row.nextElementSibling ?? "");
    else row.after(row.previousElementSibling ?? "");
    row.scrollIntoView({ block: "nearest" });
    const names = [...row.parentElement.children].map((each) => each.dataset.slide);
    dash_clientside.set_props({ field: "order" }, { value: names.join(" ") });
  }

  document.addEventListener("click", ({ target }) => {
    const arrangeButton = target.closest("button[data-arrange]");
    const moveButton = target.closest("button[data-move]");
    if (arrangeButton) showPanel(arrangeButton.dataset.arrange);
    if (moveButton) moveInList(moveButton);
    const stepButton = target.closest("button[data-step]");
    if (stepButton) moveBy(Number(stepButton.dataset.step));
    if (document.fullscreenElement) {
      if (target.closest("[data-fullscreen], #leave")) document.exitFullscreen();
    } else if (target.closest("[data-fullscreen]")) {
      document.documentElement.requestFullscreen();
    }
  });

  document.addEventListener("keydown", (event) => {
    if (!isPresenting() || event.altKey || event.ctrlKey || event.metaKey) return;
    const isInControl = event.target.closest?.("input, textarea, [role=slider], [role=dialog]");
    const steps = PAGING[event.key] ?? (isInControl ? 0 : ARROWS[event.key]);
    if (steps) {
      event.preventDefault();
      moveBy(steps);
    }
  });

  // After a drag the arrows go back to the slides, as a presenter expects.
  document.addEventListener("pointerup", () => {
    if (isPresenting()) setTimeout(() => document.activeElement.closest?.("[role=slider]")?.blur());
  });
})();
