// Buttons and uploads that change something: send the action, show its progress, then its outcome.
(() => {
  // In milliseconds.
  const GOOD_NEWS_STAYS = 7000;
  const POLL_PROGRESS = 400;
  const INPUT_DELAY = 100;

  let progressTimer = null; // set while an action runs
  let fadeTimer = null;
  let oversizeMessage = "";

  function say(text, tone) {
    const toast = document.getElementById("toast");
    toast.className = `notice notice-${tone}`;
    toast.firstChild.textContent = text;
    toast.dataset.shown = Boolean(text);
    clearTimeout(fadeTimer);
    // Anything but good news stays until it is closed.
    if (tone === "good") fadeTimer = setTimeout(hideMessage, GOOD_NEWS_STAYS);
  }

  function hideMessage() {
    say("", "warn");
  }

  function newToken() {
    const bytes = crypto.getRandomValues(new Uint8Array(12));
    return [...bytes].map((byte) => byte.toString(16).padStart(2, "0")).join("");
  }

  async function showProgress(token) {
    const text = await fetch(`/progress/${token}`).then((reply) => reply.text(), () => "");
    if (progressTimer !== null) say(text || "Working…", "busy");
  }

  function start(source, files = null) {
    if (progressTimer !== null) return;
    const token = newToken();
    const argument = JSON.parse(source.dataset.argument);
    // During an upload, a message about a file that was too large stays in sight.
    if (files) argument.files = files;
    else hideMessage();
    document.body.classList.add("acting");
    progressTimer = setInterval(showProgress, POLL_PROGRESS, token);

    function send() {
      argument.grids = varprism.grids.rows();
      const data = { name: source.dataset.action, argument, query: location.search, token };
      dash_clientside.set_props("action", { data });
    }
    // An input reports its value a few frames late, and the last edit must not be left behind.
    // With two waits, the second still passes in full if a busy browser ends the first one late.
    setTimeout(() => setTimeout(send, INPUT_DELAY), INPUT_DELAY);
  }

  function finish() {
    clearInterval(progressTimer);
    progressTimer = null;
    document.body.classList.remove("acting");
  }

  document.addEventListener("click", ({ target }) => {
    const button = target.closest("button[data-action]");
    if (button) start(button);
    if (target.closest("#toast button")) hideMessage();
    for (const panel of document.querySelectorAll(".reveal[open]")) {
      if (!panel.contains(target)) panel.open = false;
    }
  });

  // Enter in a form's text field presses the button in its row.
  document.addEventListener("keydown", ({ key, target }) => {
    if (key === "Enter" && target.matches(".mantine-TextInput-input:not([data-step])")) {
      target.closest(".form-row")?.querySelector("button[data-action]")?.click();
    }
  });

  // The upload component drops a file that is too large without a word.
  function nameOversizeFiles({ target, dataTransfer }) {
    const limit = target.closest?.("[data-limit]")?.dataset.limit;
    if (!limit) return;
    const files = [...((dataTransfer ?? target).files ?? [])];
    const names = files.filter((file) => file.size > limit).map((file) => file.name);
    oversizeMessage = "";
    if (names.length) {
      const cause = `${names.join(", ")}: larger than the limit of ${limit / 1e6} MB a file.`;
      oversizeMessage = `${cause} Export only the series that you need. `;
    }
    say(oversizeMessage, "bad");
  }
  for (const type of ["change", "drop"]) document.addEventListener(type, nameOversizeFiles, true);

  addEventListener("varprism-failed", () => {
    finish();
    hideMessage();
  });

  // An upload gives one value for a single file, and a list for several.
  const asList = (value) => [value].flat();

  dash_clientside.actions = {
    upload() {
      const { inputs_list: [uploads], states_list: [fileNames] } = dash_clientside.callback_context;
      uploads.forEach(({ id, value }, index) => {
        if (!value) return;
        const names = asList(fileNames[index].value);
        const files = asList(value).map((content, place) => [names[place], content]);
        dash_clientside.set_props(id, { contents: null });
        start(document.querySelector(`[data-upload="${CSS.escape(id.upload)}"]`), files);
      });
    },

    conclude({ message, tone, path, query, stay }) {
      finish();
      say(oversizeMessage + message, oversizeMessage ? "bad" : tone);
      oversizeMessage = "";
      if (!stay) varprism.navigation.show(path, query);
    },
  };
})();
