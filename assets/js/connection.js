// Dash offers no hook on its requests, so `fetch` is wrapped, here and nowhere else.
(() => {
  const plainFetch = window.fetch;

  // Dash only logs a failed callback. The page says so, or the old numbers would pass for new ones.
  function reportCallback({ failed }) {
    document.body.classList.toggle("failed", failed);
    if (failed) dispatchEvent(new Event("varprism-failed"));
  }

  window.fetch = async (url, options) => {
    let response = null;
    try {
      response = await plainFetch(url, options);
      // When a sign-in has run out, loading the address again leads through the form and back here.
      if (response.status === 401) location.reload();
      return response;
    } finally {
      if (String(url).includes("_dash-update-component")) reportCallback({ failed: !response?.ok });
    }
  };
})();
