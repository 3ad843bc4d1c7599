// The URL is the app's only state. This keeps it in step with the controls and asks for content.
(() => {
  const dash = (window.dash_clientside = window.dash_clientside || {});
  // What a link to another page takes along. The rest belongs to the page that it leaves.
  const CARRIED = [
    "study", "firm", "date", "horizon", "confidence", "exposure_decay", "variance_decay",
    "preset", "mean", "tail", "market", "lookback",
  ];
  const DIALS = ["confidence", "exposure_decay", "variance_decay"];
  const OF_ONE_STUDY = ["firm", "date", "horizon"];
  const OF_ONE_FIRM = ["scenario", "compare", "event", "peer"];
  const PATIENCE = 20000; // milliseconds before an unanswered request stops holding up the next

  const parameters = () => new URLSearchParams(location.search);
  const address = (path, query) => path + (query.size ? `?${query}` : "");
  const only = (query, wanted) => new URLSearchParams([...query].filter(([name]) => wanted(name)));
  const ofHedge = (name) => /^(hedge|option)\b/.test(name);
  // What was explained, stressed or held comes along too: the deck shows it, and it is there on return.
  const WORK = ["from", "to", "since", "until", "peer", "event", "window", "others", "dates"];
  const ofWork = (name) => WORK.includes(name) || /^(shock|hold)\./.test(name);
  const carried = (name) => CARRIED.includes(name) || ofHedge(name) || ofWork(name);
  const here = () => ({ path: location.pathname, query: location.search, width: innerWidth, at: Date.now() });

  // One request at a time, and then the newest: a drag never queues work, nor ends on old content.
  let serial = 0, waiting = null, stale = false, again = null, sent = null, pending = false, onlySliders = false;
  // The ids of this page's inputs by parameter, and the parameters that have a message beside them.
  let inputs = {}, refused = [];

  function settle() {
    clearTimeout(waiting);
    waiting = null;
  }

  const showBusy = (busy) => document.querySelector(".strip")?.classList.toggle("busy", busy);

  // The server thins each time chart to the pixels and the dates that it shows.
  function zoomOf(block) {
    const axis = block.querySelector(".js-plotly-plot")?._fullLayout?.xaxis;
    return axis?.type === "date" && !axis.autorange ? axis.range : null;
  }

  function outOfSight(block) {
    const { top, bottom, height } = (block.querySelector(".dash-graph") ?? block).getBoundingClientRect();
    return height > 0 && (top > innerHeight || bottom < 0);
  }

  // Plotly draws after Dash has handed it the figure, so a chart is hooked on the first touch.
  document.addEventListener("pointerdown", ({ target }) => {
    const plot = target.closest?.(".js-plotly-plot");
    if (!plot?.on || plot.dataset.followed) return;
    plot.dataset.followed = true;
    plot.on("plotly_relayout", (change) => {
      if (plot._fullLayout.xaxis.type === "date" && Object.keys(change).some((key) => key.startsWith("xaxis"))) request();
    });
  }, true);

  // What is in sight is drawn first. The rest follows once the controls have come to rest.
  function request(done = null) {
    const page = document.querySelector("[data-page]")?.dataset.page;
    clearTimeout(again);
    stale = waiting !== null;
    if (stale || !page) return;
    const blocks = [...document.querySelectorAll(".blocks > [id]")];
    const later = done ? [] : blocks.filter(outOfSight).map(({ id }) => id);
    const zooms = Object.fromEntries(blocks.map((block) => [block.id, zoomOf(block)]));
    sent = later.length ? blocks.map(({ id }) => id).filter((id) => !later.includes(id)) : null;
    // Only what is in sight can be sketched, and only over a chart that is there.
    const sliding = onlySliders && !done && document.querySelector(".block[data-state=ready] .trace") !== null;
    onlySliders = false;
    showBusy(true);
    waiting = setTimeout(release, PATIENCE);
    dash.set_props({ request: page }, { data: { query: location.search, serial: ++serial, width: innerWidth, zooms, later, done, sliding } });
  }

  function release() {
    settle();
    if (stale) request();
    // Long work may end at any moment, so while it runs every block is asked for.
    else if (pending) again = setTimeout(request, 400, []);
    else if (sent) again = setTimeout(request, 250, sent);
    else showBusy(false);
  }

  const markPath = () => (document.documentElement.dataset.path = location.pathname.replace(/(.)\/$/, "$1"));
  markPath();

  function visit(url, inPlace = false) {
    if (url) history[inPlace ? "replaceState" : "pushState"](null, "", url);
    settle();
    clearTimeout(again);
    [stale, pending, sent, inputs, refused] = [false, false, null, {}, []];
    markPath();
    // A page that is drawn again keeps its height meanwhile, and so its scroll position.
    const content = document.getElementById("content");
    content.style.minHeight = inPlace ? `${scrollY + innerHeight}px` : "";
    dash.set_props("menu", { opened: false });
    dash.set_props("visit", { data: here() });
    if (!inPlace) scrollTo(0, 0);
  }

  function set(changes) {
    const query = new URLSearchParams({ ...Object.fromEntries(parameters()), ...changes });
    history.replaceState(null, "", address(location.pathname, query));
    request();
  }

  function describeDial(name, value) {
    const note = document.getElementById(`${name}-note`);
    if (!note) return;
    const period = note.dataset.period;
    const isLevel = name === "confidence";
    const count = Math.round(isLevel ? 1 / (1 - value) : Math.log(0.5) / Math.log(value));
    document.getElementById(`${name}-value`).textContent = isLevel ? `${+(100 * value).toFixed(2)}%` : value;
    note.textContent = isLevel ? `Exceeded 1 time in ${count}` : `Half-life ${count} ${period}s`;
  }

  function saveImage(card) {
    const plot = card.querySelector(".js-plotly-plot");
    const text = (selector) => card.querySelector(selector).textContent;
    const inert = (words) => words.replace(/&/g, "&amp;").replace(/</g, "&lt;").replace(/>/g, "&gt;");
    const context = document.querySelector(".eyebrow")?.textContent ?? "";
    const remedies = document.querySelector(".remedies")?.textContent;
    const lines = [context, text(".footnote"), remedies && `Data remedies: ${remedies}`]
      .flatMap((line) => line?.match(/.{1,170}(?: |$)/g) ?? []);
    // The card's title and settings are not part of the figure, so the image gets a head of its own.
    const [width, head] = [Math.max(plot.clientWidth, 1100), 56 + 15 * lines.length];
    const height = plot.clientHeight + head + 30;
    const layout = structuredClone(plot.layout);
    layout.margin = { l: 24, r: 24, b: 24, t: head + 30 };
    layout.showlegend = card.querySelector(".legend") !== null;
    Object.assign(layout.legend, { x: 0.015, xref: "container", y: 1 - head / height, yref: "container", yanchor: "top" });
    layout.title = {
      text: `<b>${inert(text("h2"))}</b>`, x: 0.02, xanchor: "left", y: 1 - 24 / height, yanchor: "top",
      font: { size: 17, color: layout.legend.font.color },
      subtitle: { text: lines.map(inert).join("<br>"), font: { size: 11 } },
    };
    Plotly.downloadImage({ data: plot.data, layout }, { format: "png", width, height, scale: 2, filename: card.id });
  }

  // Links get their settings just before use, so that "copy link" and "open in new tab" work too.
  function refresh(event) {
    const report = event.target.closest?.("a.exports-view");
    if (report) report.href = address(report.pathname, only(parameters(), carried));
    const link = event.target.closest?.("a.carries-settings");
    if (link) link.href = address(link.pathname, only(parameters(), carried));
    return link;
  }
  for (const type of ["pointerdown", "focusin"]) document.addEventListener(type, refresh);

  document.addEventListener("click", (event) => {
    const link = refresh(event);
    const shortcut = event.target.closest("[data-set]");
    const image = event.target.closest("[data-download-image]");
    const data = event.target.closest("[data-download-data]");
    if (link && !(event.ctrlKey || event.metaKey || event.shiftKey)) {
      event.preventDefault();
      visit(link.href);
    } else if (shortcut) {
      set(JSON.parse(shortcut.dataset.set));
    } else if (image) {
      saveImage(image.closest(".block"));
    } else if (data) {
      const href = `/download/${data.dataset.downloadData}.csv${location.search}`;
      Object.assign(document.createElement("a"), { href, download: "" }).click();
    }
  });
  // Escape puts a term's meaning away, until the pointer or the focus moves on.
  const dismissTerms = (dismissed) => document.body.classList.toggle("terms-dismissed", dismissed);
  document.addEventListener("keydown", ({ key }) => key === "Escape" && dismissTerms(true));
  for (const type of ["pointerover", "focusin"]) document.addEventListener(type, () => dismissTerms(false));

  // Labels and detail are fitted to the window's width.
  let resizing = null, width = innerWidth;
  addEventListener("resize", () => {
    if (innerWidth === width) return;
    width = innerWidth;
    clearTimeout(resizing);
    resizing = setTimeout(request, 200);
  });
  addEventListener("popstate", () => visit());

  // Dash only logs a failed request. Say so, or the old numbers would pass for new ones.
  const send = window.fetch;
  window.fetch = async (url, options) => {
    if (!String(url).includes("_dash-update-component")) return send(url, options);
    let failed = true;
    try {
      const response = await send(url, options);
      failed = !response.ok;
      return response;
    } finally {
      document.body.classList.toggle("failed", failed);
      if (failed) {
        settle();
        showBusy(false);
        dispatchEvent(new Event("varprism-failed"));
      }
    }
  };

  dash.varprism = {
    start: here,
    set,

    show(path, changes) {
      const query = path ? new URLSearchParams() : parameters();
      for (const [name, value] of Object.entries(changes)) value ? query.set(name, value) : query.delete(name);
      visit(address(path ?? location.pathname, query), !path || path === location.pathname);
    },

    open: () => true,
    skip: () => document.getElementById("main").focus(),

    // After a change of page, the keyboard and a screen reader start from its content.
    arrive({ title, path }) {
      const main = document.getElementById("main");
      document.title = title;
      if ((main.dataset.at ?? path) !== path) main.focus({ preventScroll: true });
      main.dataset.at = path;
    },

    menu: (opened, navbar) => ({ ...navbar, collapsed: { mobile: !opened } }),

    theme(clicks) {
      const stored = localStorage.getItem("varprism-theme");
      let dark = stored ? stored === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
      if (clicks) {
        dark = document.documentElement.dataset.mantineColorScheme !== "dark";
        localStorage.setItem("varprism-theme", dark ? "dark" : "light");
        setTimeout(request, 50); // Charts are drawn in the theme, once Dash has stored it.
      }
      return [dark ? "dark" : "light", dark];
    },

    sync(_values, seen) {
      const query = parameters(), now = {}, changed = [];
      for (const { id, value } of dash.callback_context.inputs_list[0]) {
        const text = (now[id.setting] = Array.isArray(value) ? value.join("\n") : String(value ?? ""));
        inputs[id.setting] = id;
        describeDial(id.setting, value);
        // A control's first value came from the URL; only later ones go back into it.
        if (!(id.setting in seen) || seen[id.setting] === text) continue;
        changed.push(id.setting);
        if (text === id.default) query.delete(id.setting);
        else query.set(id.setting, text);
      }
      if (changed.includes("study")) {
        visit(address(location.pathname, only(query, (n) => CARRIED.includes(n) && !OF_ONE_STUDY.includes(n))));
      } else if (changed.includes("firm") && document.querySelector("[data-per-firm=true]")) {
        visit(address(location.pathname, only(query, (name) => !OF_ONE_FIRM.includes(name))), true);
      } else if (changed.length) {
        if (changed.includes("firm")) OF_ONE_FIRM.forEach((name) => query.delete(name));
        history.replaceState(null, "", address(location.pathname, query));
        onlySliders = changed.every((name) => DIALS.includes(name)) && (onlySliders || !stale);
        request();
      }
      dispatchEvent(new CustomEvent("varprism-settings", { detail: now }));
      return now;
    },

    answered([answer]) {
      if (!answer) return;
      for (const name of new Set([...refused, ...Object.keys(answer.errors)])) {
        if (name in inputs) dash.set_props(inputs[name], { error: answer.errors[name] ?? false });
      }
      refused = Object.keys(answer.errors);
      for (const [name, props] of Object.entries(answer.props)) {
        if (name in inputs) dash.set_props(inputs[name], props);
      }
      dispatchEvent(new CustomEvent("varprism-answered", { detail: answer }));
      pending = answer.pending;
      const sketched = Object.keys(answer.extra.sketches ?? {});
      if (sketched.length) sent = (sent ?? []).filter((id) => !sketched.includes(id));
      if (refused.length) sent = null; // Nothing was sent, and nothing should follow.
      if (waiting === null ? answer.serial === null : answer.serial === serial) release();
    },

    pickDate() {
      const point = dash.callback_context.triggered.find((each) => each.value)?.value.points[0];
      if (point) dash.set_props({ setting: "date", default: "" }, { value: String(point.x).slice(0, 10) });
    },
  };
})();
