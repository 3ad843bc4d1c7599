// Buttons and uploads that change something: send the action, show its progress, then its outcome.
(() => {
  const dash = (window.dash_clientside = window.dash_clientside || {});
  let polling = null, fading = null;

  function say(text, tone) {
    const toast = document.getElementById("toast");
    toast.className = `notice notice-${tone}`;
    toast.firstChild.textContent = text;
    toast.dataset.shown = Boolean(text);
    clearTimeout(fading);
    // Anything but good news stays until it is closed.
    if (tone === "good") fading = setTimeout(() => say("", "warn"), 7000);
  }

  function finish() {
    clearInterval(polling);
    polling = null;
    document.body.classList.remove("acting");
  }

  function act(source, more = {}) {
    if (polling !== null) return;
    const token = [...crypto.getRandomValues(new Uint8Array(12))].map((n) => n.toString(16).padStart(2, "0")).join("");
    document.body.classList.add("acting");
    if (!more.files) say("", "warn");
    polling = setInterval(async () => {
      const text = await fetch(`/progress/${token}`).then((reply) => reply.text(), () => "");
      if (polling !== null) say(text || "Working…", "busy");
    }, 400);
    const argument = { ...JSON.parse(source.dataset.argument), ...more };
    const send = () => dash.set_props("action", { data: { name: source.dataset.action, argument, query: location.search, token } });
    // An input reports its value a few frames late, and the last edit must not be left behind.
    setTimeout(() => setTimeout(send, 100), 100);
  }

  document.addEventListener("click", ({ target }) => {
    const button = target.closest("button[data-action]");
    if (button) act(button);
    if (target.closest("#toast button")) say("", "warn");
    for (const open of document.querySelectorAll(".reveal[open]")) open.open = open.contains(target);
  });

  document.addEventListener("keydown", ({ key, target }) => {
    if (key === "Enter" && target.matches(".mantine-TextInput-input:not([data-step])")) {
      target.closest(".form-row")?.querySelector("button[data-action]")?.click();
    }
  });

  // The upload component drops a file that is too large without a word.
  let oversize = "";
  for (const type of ["change", "drop"]) {
    document.addEventListener(type, ({ target, dataTransfer }) => {
      const limit = target.closest?.("[data-limit]")?.dataset.limit;
      if (!limit) return;
      const names = [...((dataTransfer ?? target).files ?? [])].filter((file) => file.size > limit).map((file) => file.name);
      oversize = names.length ? `${names.join(", ")}: larger than the limit of ${limit / 1e6} MB a file. Export only the series that you need. ` : "";
      say(oversize, "bad");
    }, true);
  }
  addEventListener("varprism-failed", () => { finish(); say("", "warn"); });

  // When a sign-in has run out, loading the address again leads through the form and back here.
  const fetchPlainly = window.fetch;
  window.fetch = async (...request) => {
    const reply = await fetchPlainly(...request);
    if (reply.status === 401) location.reload();
    return reply;
  };

  dash.actions = {
    upload() {
      const { inputs_list: [uploads], states_list: [names] } = dash.callback_context;
      uploads.forEach(({ id, value }, index) => {
        if (!value) return;
        const files = [value].flat().map((content, place) => [[names[index].value].flat()[place], content]);
        dash.set_props(id, { contents: null });
        act(document.querySelector(`[data-upload="${CSS.escape(id.upload)}"]`), { files });
      });
    },

    conclude({ message, tone, path, query, stay }) {
      finish();
      say(oversize + message, oversize ? "bad" : tone);
      oversize = "";
      if (!stay) dash.varprism.show(path, query);
    },
  };
})();
