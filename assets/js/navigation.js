// Going from page to page without loading the app again.
(() => {
  // The time makes each visit differ from the last, so that Dash draws the same address again.
  const describeVisit = () => ({ path: location.pathname, query: location.search, at: Date.now() });

  // The style sheets can then tell the pages apart.
  function markPath() {
    document.documentElement.dataset.path = location.pathname.replace(/(.)\/$/, "$1");
  }
  markPath();

  function draw({ inPlace }) {
    dispatchEvent(new Event("varprism-visit"));
    markPath();
    // A page that is drawn again keeps its height meanwhile, and so its scroll position.
    document.getElementById("content").style.minHeight = inPlace ? `${scrollY + innerHeight}px` : "";
    dash_clientside.set_props("menu", { opened: false });
    dash_clientside.set_props("visit", { data: describeVisit() });
    if (!inPlace) scrollTo(0, 0);
  }

  // A visit `inPlace` replaces the current one in the browser's history.
  function visit(path, query, { inPlace = false } = {}) {
    const address = varprism.url.address(path, query);
    if (inPlace) history.replaceState(null, "", address);
    else history.pushState(null, "", address);
    draw({ inPlace });
  }

  // React may draw the frame a moment after Dash has reported it.
  let awaitedFrame = null;
  function fillWhenDrawn(id) {
    cancelAnimationFrame(awaitedFrame);
    if (document.getElementById(id)) varprism.requests.start();
    else awaitedFrame = requestAnimationFrame(() => fillWhenDrawn(id));
  }

  // An empty value removes its parameter.
  function changed(query, changes) {
    for (const [name, value] of Object.entries(changes)) {
      if (value) query.set(name, value);
      else query.delete(name);
    }
    return query;
  }

  function queryOf(link) {
    const carried = varprism.url.forAnotherPage(varprism.url.query());
    return changed(carried, JSON.parse(link.dataset.parameters ?? "{}"));
  }

  // Links get their settings just before use, so that "copy link" and "open in new tab" work too.
  function addSettings({ target }) {
    const link = target.closest?.("a.carries-settings, a.exports-view");
    if (link) link.href = varprism.url.address(link.pathname, queryOf(link));
  }
  for (const type of ["pointerdown", "focusin", "click"]) document.addEventListener(type, addSettings);

  document.addEventListener("click", (event) => {
    const link = event.target.closest("a.carries-settings");
    const opensElsewhere = event.ctrlKey || event.metaKey || event.shiftKey;
    if (link && !opensElsewhere) {
      event.preventDefault();
      visit(link.pathname, queryOf(link));
    }
  });
  addEventListener("popstate", () => draw({ inPlace: false }));

  varprism.navigation = {
    visit,

    // Go to `path` with only these parameters. Without a path, change them on this page.
    show(path, changes) {
      const query = path ? new URLSearchParams() : varprism.url.query();
      const target = path ?? location.pathname;
      visit(target, changed(query, changes), { inPlace: target === location.pathname });
    },
  };

  dash_clientside.navigation = {
    start: describeVisit,

    // After a change of page, the keyboard and a screen reader start from its content.
    arrive({ title, path, id }) {
      const main = document.getElementById("main");
      const previousPath = main.dataset.at ?? path;
      document.title = title;
      if (previousPath !== path) main.focus({ preventScroll: true });
      main.dataset.at = path;
      fillWhenDrawn(id);
    },
  };
})();
