// The inputs that are tied to the URL: their values go into it, and the server's replies to them.
(() => {
  let inputIds = {}; // by parameter
  let lastProps = {}; // what the server last sent for each input, as JSON, by parameter
  let refused = []; // the parameters that have a message beside them

  function describeSlider(name, value) {
    const note = document.getElementById(`${name}-note`);
    const figure = document.getElementById(`${name}-value`);
    if (name === "confidence") {
      figure.textContent = `${Number((100 * value).toFixed(2))}%`;
      note.textContent = `Exceeded 1 time in ${Math.round(1 / (1 - value))}`;
    } else {
      const halfLife = Math.round(Math.log(0.5) / Math.log(value));
      figure.textContent = value;
      note.textContent = `Half-life ${halfLife} ${note.dataset.period}s`;
    }
  }

  const asText = (value) => (Array.isArray(value) ? value.join("\n") : String(value ?? ""));

  function applyChanges(query, changed) {
    const { url, navigation, requests } = varprism;
    const firmChanged = changed.includes("firm");
    if (changed.includes("study")) {
      navigation.visit(location.pathname, url.forAnotherStudy(query));
    } else if (firmChanged && document.querySelector("[data-per-firm=true]")) {
      navigation.visit(location.pathname, url.forAnotherFirm(query), { inPlace: true });
    } else if (changed.includes("budget")) {
      // Another budget has other markets, so the page's controls are drawn again.
      navigation.visit(location.pathname, query, { inPlace: true });
    } else {
      url.replace(firmChanged ? url.forAnotherFirm(query) : query);
      requests.send();
    }
  }

  const isInStrip = (name) => varprism.config.parameters.dials.includes(name);
  const isAtAnEnd = (thumb) => [thumb.ariaValueMin, thumb.ariaValueMax].includes(thumb.ariaValueNow);
  const isSlider = (name) => document.querySelector(`[data-dial="${CSS.escape(name)}"]`) !== null;

  // Sliders are read from their thumbs, as Dash reports a value some 25 ms later.
  function followDials(mutations) {
    for (const { target: thumb, oldValue } of mutations) {
      const { dial: name, default: usual } = thumb.closest("[data-dial]")?.dataset ?? {};
      const value = thumb.getAttribute("aria-valuenow");
      const query = varprism.url.query();
      if (!name || value === oldValue) continue;
      if (isInStrip(name)) describeSlider(name, Number(value));
      // A typed hedge may lie beyond its slider's end, so there only Dash knows the value.
      else if (isAtAnEnd(thumb) || value === query.get(name)) continue;
      if (value === usual) query.delete(name);
      else query.set(name, value);
      applyChanges(query, [name]);
    }
  }
  const thumbs = { subtree: true, attributeFilter: ["aria-valuenow"], attributeOldValue: true };
  new MutationObserver(followDials).observe(document.body, thumbs);

  varprism.controls = {
    // Set parameters that have no input of their own.
    set(changes) {
      const query = varprism.url.query();
      for (const [name, value] of Object.entries(changes)) query.set(name, value);
      varprism.url.replace(query);
      varprism.requests.send();
    },

    pickDate(moment) {
      const day = String(moment).slice(0, "YYYY-MM-DD".length);
      dash_clientside.set_props({ setting: "date", default: "" }, { value: day });
    },
  };

  // The list is read from the URL, so that a second click need not wait for the server.
  function toggleSource(name) {
    const query = varprism.url.query();
    const hidden = new Set(query.get("hide")?.split("\n").filter(Boolean));
    if (!hidden.delete(name)) hidden.add(name);
    if (hidden.size) query.set("hide", [...hidden].join("\n"));
    else query.delete("hide");
    varprism.url.replace(query);
    varprism.requests.send();
  }

  document.addEventListener("click", ({ target }) => {
    const shortcut = target.closest("[data-set]");
    if (shortcut) varprism.controls.set(JSON.parse(shortcut.dataset.set));
    const legendEntry = target.closest("[data-hide]");
    if (legendEntry) toggleSource(legendEntry.dataset.hide);
  });

  addEventListener("varprism-visit", () => {
    inputIds = {};
    lastProps = {};
    refused = [];
  });

  addEventListener("varprism-answered", ({ detail: { errors, props } }) => {
    function update(name, changes) {
      if (name in inputIds) dash_clientside.set_props(inputIds[name], changes);
    }
    for (const name of new Set([...refused, ...Object.keys(errors)])) update(name, { error: errors[name] ?? false });
    refused = Object.keys(errors);
    for (const [name, changes] of Object.entries(props)) {
      // Dash would draw the input again at every step of a slider. A value is always
      // set, because the user may have changed it.
      const text = JSON.stringify(changes);
      if (text === lastProps[name] && !("value" in changes)) continue;
      if (name in inputIds) lastProps[name] = text;
      update(name, changes);
    }
  });

  dash_clientside.controls = {
    // `before` is what the last call returned: each input's value as text, by parameter.
    sync(_values, before) {
      const query = varprism.url.query();
      const now = {};
      const changed = [];
      for (const { id, value } of dash_clientside.callback_context.inputs_list[0]) {
        const name = id.setting;
        now[name] = asText(value);
        inputIds[name] = id;
        if (isInStrip(name)) {
          if (!(name in before)) describeSlider(name, value);
          continue;
        }
        // A control's first value came from the URL; only later ones go back into it.
        if (!(name in before) || before[name] === now[name]) continue;
        // The thumb has usually put a slider's value there already.
        if (now[name] === (query.get(name) ?? id.default) && isSlider(name)) continue;
        changed.push(name);
        if (now[name] === id.default) query.delete(name);
        else query.set(name, now[name]);
      }
      if (changed.length) applyChanges(query, changed);
      dispatchEvent(new CustomEvent("varprism-settings", { detail: now }));
      return now;
    },
  };
})();
