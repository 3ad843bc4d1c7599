// The buttons that save a block's chart as an image, or its data as CSV.
(() => {
  // In pixels.
  const LEAST_WIDTH = 1100;
  const TITLE_HEIGHT = 56;
  const LINE_HEIGHT = 15;
  const LEGEND_HEIGHT = 30;
  const MARGIN = 24;
  const LINE_OF_TEXT = /.{1,170}(?: |$)/g;

  // Plotly would take users' text for markup.
  const inert = (text) => text.replace(/&/g, "&amp;").replace(/</g, "&lt;").replace(/>/g, "&gt;");

  function subtitleLines(card) {
    const context = document.querySelector(".eyebrow")?.textContent ?? "";
    const paragraphs = [context, card.querySelector(".footnote").textContent];
    const remedies = document.querySelector(".remedies")?.textContent;
    if (remedies) paragraphs.push(`Data remedies: ${remedies}`);
    return paragraphs.flatMap((paragraph) => paragraph.match(LINE_OF_TEXT) ?? []);
  }

  // The card's title and settings are not part of the figure, so the image gets a head of its own.
  function saveImage(card) {
    const plot = card.querySelector(".js-plotly-plot");
    const lines = subtitleLines(card);
    const headHeight = TITLE_HEIGHT + LINE_HEIGHT * lines.length;
    const width = Math.max(plot.clientWidth, LEAST_WIDTH);
    const height = plot.clientHeight + headHeight + LEGEND_HEIGHT;

    const layout = structuredClone(plot.layout);
    layout.margin = { l: MARGIN, r: MARGIN, b: MARGIN, t: headHeight + LEGEND_HEIGHT };
    layout.showlegend = card.querySelector(".legend") !== null;
    Object.assign(layout.legend, {
      x: 0.015,
      xref: "container",
      y: 1 - headHeight / height,
      yref: "container",
      yanchor: "top",
    });
    layout.title = {
      text: `<b>${inert(card.querySelector("h2").textContent)}</b>`,
      x: 0.02,
      xanchor: "left",
      y: 1 - MARGIN / height,
      yanchor: "top",
      font: { size: 17, color: layout.legend.font.color },
      subtitle: { text: lines.map(inert).join("<br>"), font: { size: 11 } },
    };
    Plotly.downloadImage({ data: plot.data, layout }, { format: "png", width, height, scale: 2, filename: card.id });
  }

  function saveData(name) {
    const link = document.createElement("a");
    link.href = `/download/${name}.csv${location.search}`;
    link.download = "";
    link.click();
  }

  document.addEventListener("click", ({ target }) => {
    const imageButton = target.closest("[data-download-image]");
    const dataButton = target.closest("[data-download-data]");
    if (imageButton) saveImage(imageButton.closest(".block"));
    if (dataButton) saveData(dataButton.dataset.downloadData);
  });
})();
