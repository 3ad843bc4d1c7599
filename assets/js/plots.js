// The charts. Plotly gets each figure straight from the server's reply, and updates it in place.
(() => {
  const CONFIG = {
    displayModeBar: false,
    doubleClick: "reset+autosize",
    showTips: false,
    showAxisDragHandles: false, // Plotly would place ten unseen handles a panel at every repaint.
  };
  const AT_ONCE = { mode: "immediate", transition: { duration: 0 }, frame: { duration: 0, redraw: false } };
  const POINT_KEYS = new Set(["x", "x0", "dx", "y", "customdata"]); // where a trace holds its points

  const waiting = new Map(); // the newest figure that is not yet drawn, by its block
  const lastSent = new WeakMap(); // the newest figure as JSON, by its block
  const lastDrawn = new WeakMap(); // the figure on show without its points, by its plot
  let drawing = Promise.resolve();
  let loading = null;

  // Plotly is most of the app's size, so it is fetched only for a page that has a chart.
  function loadPlotly() {
    loading ??= new Promise((resolve, reject) => {
      const script = Object.assign(document.createElement("script"), { src: varprism.config.plotly });
      script.onload = resolve;
      script.onerror = () => {
        loading = null;
        reject(new Error("Plotly could not be loaded."));
      };
      document.head.append(script);
    });
    return loading;
  }

  const plotOf = (block) => block.querySelector(".js-plotly-plot");
  const sizeOf = (frame) => ({ width: frame.clientWidth, height: frame.clientHeight });
  const letBrowserWork = () => new Promise((resolve) => setTimeout(resolve));

  function isOutOfSight(block) {
    const { top, bottom, height } = (block.querySelector(".plot") ?? block).getBoundingClientRect();
    return height > 0 && (top > innerHeight || bottom < 0);
  }

  // The dates that the user has zoomed in on, or null.
  function zoomOf(block) {
    const axis = plotOf(block)?.layout?.xaxis;
    return axis?.type === "date" && !axis.autorange ? axis.range : null;
  }

  const frames = new ResizeObserver((changes) => {
    for (const { target: frame } of changes) {
      const plot = plotOf(frame);
      const { width, height } = sizeOf(frame);
      const fits = width === plot.layout.width && height === plot.layout.height;
      if (!frame.isConnected) {
        frames.unobserve(frame);
        Plotly.purge(plot);
      } else if (width && height && !fits) {
        Plotly.relayout(plot, { width, height });
      }
    }
  });

  function listen(frame, plot) {
    frames.observe(frame);
    // The server thins a time chart to the dates in view, so a zoom needs more detail.
    plot.on("plotly_relayout", (change) => {
      const zoomed = Object.keys(change).some((key) => key.startsWith("xaxis"));
      if (zoomed && plot.layout.xaxis.type === "date") varprism.requests.send();
    });
    if (frame.dataset.dated === "true") {
      plot.on("plotly_click", ({ points: [point] }) => point && varprism.controls.pickDate(point.x));
    }
  }

  // A figure without its points, as JSON, or null if Plotly must fit the axes to the points.
  function withoutPoints(data, layout) {
    if (!layout.meta?.settled) return null;
    // The keys stay, since `animate` cannot take one away from a trace.
    const blankPoints = ([key, value]) => [key, POINT_KEYS.has(key) ? null : value];
    const traces = data.map((trace) => Object.entries(trace).map(blankPoints));
    return JSON.stringify([traces, layout]);
  }

  async function repaint(plot, data, layout) {
    const allButPoints = withoutPoints(data, layout);
    const onlyPointsDiffer = allButPoints !== null && allButPoints === lastDrawn.get(plot);
    lastDrawn.delete(plot); // After a failure, the next figure is drawn whole.
    // `react` draws the axes anew too, which is half of its time.
    if (onlyPointsDiffer) await Plotly.animate(plot, { data }, AT_ONCE);
    else await Plotly.react(plot, data, layout, CONFIG);
    lastDrawn.set(plot, allButPoints);
  }

  async function drawOne(block, { data, layout }) {
    const frame = block.querySelector(".plot");
    const isNew = !plotOf(block);
    const plot = plotOf(block) ?? frame.appendChild(document.createElement("div"));
    const wasZoomed = zoomOf(block) !== null;
    await repaint(plot, data, { ...layout, ...sizeOf(frame) });
    if (isNew) listen(frame, plot);
    // A figure that ends the zoom was still thinned for it.
    if (wasZoomed && !zoomOf(block)) varprism.requests.send();
  }

  async function drawWaiting() {
    if (waiting.size) await loadPlotly();
    while (waiting.size) {
      const blocks = [...waiting.keys()];
      const inSight = blocks.find((block) => !isOutOfSight(block));
      const block = inSight ?? blocks[0];
      const figure = waiting.get(block);
      waiting.delete(block);
      if (!inSight) await letBrowserWork();
      if (block.isConnected && block.dataset.state === "ready") await drawOne(block, figure);
      else lastSent.delete(block);
    }
  }

  varprism.plots = {
    isOutOfSight,
    zoomOf,

    // Fetch Plotly while the server works on a page's first reply. `draw` reports a failure.
    prepare() {
      if (document.querySelector(".plot")) loadPlotly().catch(() => {});
    },

    // The promise is kept when these figures, and all before them, are drawn.
    draw(blocks) {
      for (const { id, figure } of blocks) {
        const block = document.getElementById(id);
        const text = JSON.stringify(figure);
        if (lastSent.get(block) === text) continue;
        lastSent.set(block, text);
        block.querySelector(".plot").style.height = `${figure.layout.height}px`;
        waiting.set(block, figure);
      }
      drawing = drawing.then(drawWaiting, drawWaiting);
      return drawing;
    },
  };
})();
