// Plotly takes a tenth of a second to redraw many stacked panels, too long to follow a drag.
// So while a slider moves, their areas are painted on a canvas over the axes that are already
// there. When it rests, Plotly draws the chart properly, rescales it, and the canvas goes.
(() => {
  // The server packs a trace's values as 32-bit floats in base64.
  function unpack({ bdata }) {
    const bytes = Uint8Array.from(atob(bdata), (letter) => letter.charCodeAt(0));
    return new Float32Array(bytes.buffer);
  }

  function paint(context, trace, across, up) {
    const values = unpack(trace.y);
    const start = Date.parse(trace.x0);
    const x = (row) => across._offset + across.l2p(trace.x ? Date.parse(trace.x[row]) : start + row * trace.dx);
    const y = (value) => up._offset + up.l2p(value);
    context.save();
    context.beginPath();
    context.rect(across._offset, up._offset, across._length, up._length);
    context.clip();
    context.beginPath();
    if (trace.fill) context.moveTo(x(0), y(0));
    let penIsUp = !trace.fill;
    values.forEach((value, row) => {
      if (Number.isNaN(value)) {
        penIsUp = true;
      } else if (penIsUp) {
        context.moveTo(x(row), y(value));
        penIsUp = false;
      } else {
        context.lineTo(x(row), y(value));
      }
    });
    if (trace.fill) {
      context.lineTo(x(values.length - 1), y(0));
      context.fillStyle = trace.fillcolor;
      context.fill();
    } else {
      context.strokeStyle = trace.line.color;
      context.stroke();
    }
    context.restore();
  }

  function sketch(plot, traces) {
    const layout = plot._fullLayout;
    let canvas = plot.querySelector("canvas.sketch");
    if (!canvas) {
      canvas = Object.assign(document.createElement("canvas"), { className: "sketch" });
      plot.querySelector(".main-svg").after(canvas);
      plot.once("plotly_afterplot", () => {
        canvas.remove();
        plot.querySelectorAll(".scatterlayer").forEach((layer) => (layer.style.display = ""));
      });
      plot.querySelectorAll(".scatterlayer").forEach((layer) => (layer.style.display = "none"));
    }
    canvas.style.cssText = `position:absolute;inset:0;pointer-events:none;width:${layout.width}px;height:${layout.height}px`;
    [canvas.width, canvas.height] = [layout.width * devicePixelRatio, layout.height * devicePixelRatio];
    const context = canvas.getContext("2d");
    context.scale(devicePixelRatio, devicePixelRatio);
    for (const trace of traces) {
      const [across, up] = [trace.xaxis, trace.yaxis].map((id) => layout[`${id[0]}axis${id.slice(1)}`]);
      if (across && up) paint(context, trace, across, up);
    }
    plot.dispatchEvent(new Event("varprism-sketched"));
  }

  addEventListener("varprism-answered", ({ detail }) => {
    for (const [block, traces] of Object.entries(detail.extra.sketches ?? {})) {
      const plot = document.getElementById(block)?.querySelector(".js-plotly-plot");
      if (plot?._fullLayout) sketch(plot, traces);
    }
  });
})();
