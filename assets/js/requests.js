// Asking the server for a page's content. One request is in flight at a time, and the newest
// follows it, so that a drag never queues work and never ends on old content.
(() => {
  // All in milliseconds.
  const PATIENCE = 20000; // before an unanswered request stops holding up the next
  const POLL_LONG_WORK = 400;
  const REST = 250; // before the blocks that are out of sight are asked for
  const REST_AFTER_RESIZE = 200;

  let page = null; // the key of the page that is shown; null between pages
  let isFilled = false; // whether that page has had a reply
  let latest = null; // the last request; a reply to any other is dropped
  let patienceTimer = null; // set while a request is in flight
  let followUpTimer = null;
  let changedMeanwhile = false;

  function stopWaiting() {
    clearTimeout(patienceTimer);
    patienceTimer = null;
  }

  function showBusy(busy) {
    document.querySelector(".strip")?.classList.toggle("busy", busy);
  }

  const shownPage = () => document.querySelector("[data-page]")?.dataset.page ?? null;
  const allBlocks = () => [...document.querySelectorAll(".blocks > [id]")];

  async function post(request) {
    const headers = { "Content-Type": "application/json" };
    const response = await fetch(varprism.config.content, { method: "POST", headers, body: JSON.stringify(request) });
    if (!response.ok) throw new Error(`The server answered with status ${response.status}.`);
    return response.json();
  }

  // The page says so, or the old numbers would pass for new ones.
  function fail(error) {
    console.error(error);
    document.body.classList.add("failed");
    stopWaiting();
    showBusy(false);
  }

  // Without `done`, ask for the blocks in sight. With it, ask for all blocks but those it names.
  async function send(done = null) {
    clearTimeout(followUpTimer);
    changedMeanwhile = patienceTimer !== null;
    if (changedMeanwhile || !page) return;

    const { isOutOfSight, zoomOf } = varprism.plots;
    const blocks = allBlocks();
    // See components/shell/content.py and viewport.py.
    const request = {
      page,
      query: location.search,
      first: !isFilled,
      dark: varprism.shell.isDark(),
      width: innerWidth,
      zooms: Object.fromEntries(blocks.map((block) => [block.id, zoomOf(block)])),
      later: done || !isFilled ? [] : blocks.filter(isOutOfSight).map(({ id }) => id),
      done,
    };
    latest = request;
    showBusy(true);
    patienceTimer = setTimeout(loseHope, PATIENCE);
    try {
      const reply = await post(request);
      if (request === latest) await receive(request, reply);
    } catch (error) {
      if (request === latest) fail(error);
    }
  }

  function loseHope() {
    stopWaiting();
    if (changedMeanwhile) send();
  }

  async function receive(request, reply) {
    stopWaiting();
    isFilled = true;
    document.body.classList.remove("failed");
    // The server works on the next step of a drag while this one is drawn.
    if (changedMeanwhile) send();
    const drawn = varprism.content.show(page, reply);
    dispatchEvent(new CustomEvent("varprism-answered", { detail: { ...reply, first: request.first } }));
    await drawn;
    if (request !== latest) return;

    // After a refused entry the page keeps its last result, so no request should follow.
    const wasRefused = Object.keys(reply.errors).length > 0;
    if (reply.pending) {
      // Long work may end at any moment, so while it runs every block is asked for.
      followUpTimer = setTimeout(send, POLL_LONG_WORK, []);
    } else if (request.later.length && !wasRefused) {
      const fresh = allBlocks().filter(({ id }) => !request.later.includes(id));
      followUpTimer = setTimeout(send, REST, fresh.map(({ id }) => id));
    } else {
      showBusy(false);
    }
  }

  function leavePage() {
    stopWaiting();
    clearTimeout(followUpTimer);
    page = null;
    latest = null;
    isFilled = false;
    changedMeanwhile = false;
  }

  varprism.requests = {
    send: () => send(),

    // Fill the frame that has just been drawn, if it is a page's.
    start() {
      leavePage();
      page = shownPage();
      varprism.plots.prepare();
      send();
    },
  };

  addEventListener("varprism-visit", () => {
    showBusy(true); // until the new page replaces this one
    leavePage();
  });

  // A page that could not be opened leaves the old one standing.
  addEventListener("varprism-failed", () => {
    page ??= shownPage();
    showBusy(false);
  });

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
