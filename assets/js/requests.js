// Asking the server for a page's content. One request is in flight at a time, and the newest
// follows it, so that a drag never queues work and never ends on old content.
(() => {
  // All in milliseconds.
  const PATIENCE = 20000; // before an unanswered request stops holding up the next
  const POLL_LONG_WORK = 400;
  const REST = 250; // before the blocks that are out of sight are asked for
  const REST_AFTER_RESIZE = 200;

  let serial = 0;
  let patienceTimer = null; // set while a request is in flight
  let followUpTimer = null;
  let changedMeanwhile = false;
  let longWorkRuns = false;
  let onlySlidersMoved = false;
  // The blocks that are up to date while others have yet to be asked for; null if none is left.
  let freshBlocks = null;

  function stopWaiting() {
    clearTimeout(patienceTimer);
    patienceTimer = null;
  }

  function showBusy(busy) {
    document.querySelector(".strip")?.classList.toggle("busy", busy);
  }

  // The server thins each time chart to the pixels and the dates that it shows.
  function zoomOf(block) {
    const axis = block.querySelector(".js-plotly-plot")?._fullLayout?.xaxis;
    return axis?.type === "date" && !axis.autorange ? axis.range : null;
  }

  function isOutOfSight(block) {
    const { top, bottom, height } = (block.querySelector(".dash-graph") ?? block).getBoundingClientRect();
    return height > 0 && (top > innerHeight || bottom < 0);
  }

  // Without `done`, ask for the blocks in sight. With it, ask for all blocks but those it names.
  function send(done = null) {
    const page = document.querySelector("[data-page]")?.dataset.page;
    clearTimeout(followUpTimer);
    changedMeanwhile = patienceTimer !== null;
    if (changedMeanwhile || !page) return;

    const blocks = [...document.querySelectorAll(".blocks > [id]")];
    const later = done ? [] : blocks.filter(isOutOfSight).map(({ id }) => id);
    const zooms = Object.fromEntries(blocks.map((block) => [block.id, zoomOf(block)]));
    freshBlocks = later.length ? blocks.map(({ id }) => id).filter((id) => !later.includes(id)) : null;
    // Only what is in sight can be sketched, and only over a chart that is there.
    const hasChart = document.querySelector(".block[data-state=ready] .trace") !== null;
    const sliding = onlySlidersMoved && !done && hasChart;
    onlySlidersMoved = false;

    showBusy(true);
    patienceTimer = setTimeout(sendNext, PATIENCE);
    serial += 1;
    const data = { query: location.search, serial, width: innerWidth, zooms, later, done, sliding };
    dash_clientside.set_props({ request: page }, { data });
  }

  function sendNext() {
    stopWaiting();
    if (changedMeanwhile) {
      send();
    } else if (longWorkRuns) {
      // Long work may end at any moment, so while it runs every block is asked for.
      followUpTimer = setTimeout(send, POLL_LONG_WORK, []);
    } else if (freshBlocks) {
      followUpTimer = setTimeout(send, REST, freshBlocks);
    } else {
      showBusy(false);
    }
  }

  varprism.requests = {
    send: () => send(),

    sendForControls({ slidersOnly }) {
      // A change that still waits for its turn goes out with this one, and it may be no slider's.
      const otherChangeWaits = changedMeanwhile && !onlySlidersMoved;
      onlySlidersMoved = slidersOnly && !otherChangeWaits;
      send();
    },
  };

  dash_clientside.requests = {
    answered([answer]) {
      if (!answer) return;
      dispatchEvent(new CustomEvent("varprism-answered", { detail: answer }));
      longWorkRuns = answer.pending;
      const sketched = Object.keys(answer.extra.sketches ?? {});
      if (sketched.length) freshBlocks = (freshBlocks ?? []).filter((id) => !sketched.includes(id));
      // After a refused entry the page keeps its last result, so no request should follow.
      if (Object.keys(answer.errors).length) freshBlocks = null;
      // Dash itself sends a page's first request, which has no serial number.
      const awaited = patienceTimer === null ? null : serial;
      if (answer.serial === awaited) sendNext();
    },
  };

  addEventListener("varprism-visit", () => {
    showBusy(true); // until the new page replaces this one
    stopWaiting();
    clearTimeout(followUpTimer);
    changedMeanwhile = false;
    longWorkRuns = false;
    freshBlocks = null;
  });

  addEventListener("varprism-failed", () => {
    stopWaiting();
    showBusy(false);
  });

  // A zoomed chart needs more detail. Plotly draws after Dash has handed it the figure, so a
  // chart is hooked on the first touch.
  function followZoom({ target }) {
    const plot = target.closest?.(".js-plotly-plot");
    if (!plot?.on || plot.dataset.followed) return;
    plot.dataset.followed = true;
    plot.on("plotly_relayout", (change) => {
      const zoomed = Object.keys(change).some((key) => key.startsWith("xaxis"));
      if (zoomed && plot._fullLayout.xaxis.type === "date") send();
    });
  }
  document.addEventListener("pointerdown", followZoom, true);

  // Labels and detail are fitted to the window's width.
  let width = innerWidth;
  let resizeTimer = null;
  addEventListener("resize", () => {
    if (innerWidth === width) return;
    width = innerWidth;
    clearTimeout(resizeTimer);
    resizeTimer = setTimeout(send, REST_AFTER_RESIZE);
  });
})();
