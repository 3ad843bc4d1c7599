// Dash offers no hook on its requests, so `fetch` is wrapped, here and nowhere else.
(() => {
  const plainFetch = window.fetch;

  // Dash only logs a failed callback. The page says so, or the old numbers would pass for new ones.
  function reportCallback({ failed }) {
    document.body.classList.toggle("failed", failed);
    if (failed) dispatchEvent(new Event("varprism-failed"));
  }

  // A script that few pages use is named by the replies that need it: see late_scripts.py.
  const lateScripts = new Map();
  function loadOnce(src) {
    if (!lateScripts.has(src)) {
      const loading = new Promise((onload, onerror) => {
        document.head.append(Object.assign(document.createElement("script"), { src, onload, onerror }));
      });
      loading.catch(() => lateScripts.delete(src));
      lateScripts.set(src, loading);
    }
    return lateScripts.get(src);
  }

  window.fetch = async (url, options) => {
    let failed = true;
    try {
      const response = await plainFetch(url, options);
      // When a sign-in has run out, loading the address again leads through the form and back here.
      if (response.status === 401) location.reload();
      const scripts = response.headers.get("Varprism-Script");
      if (scripts) await Promise.all(scripts.split(" ").map(loadOnce));
      failed = !response.ok;
      return response;
    } finally {
      if (options?.method === "POST") reportCallback({ failed });
    }
  };
})();
