// Putting the server's reply on the page. Dash takes about a millisecond for each element that it
// draws, which is too slow for tables that follow a slider. So plain elements go straight to React,
// and only a part that holds inputs goes through Dash, which must know of them.
(() => {
  const { React, ReactDOM } = window; // Dash brings them.
  const roots = new WeakMap(); // by container, while React draws it directly
  const drawnByDash = new WeakSet();
  const lastShown = new WeakMap(); // by container, as JSON
  const waitingForDash = new Map(); // by the container's id

  const isComponent = (node) => typeof node === "object" && node !== null;
  const asList = (children) => [children ?? []].flat(Infinity);

  function isPlain(node) {
    if (!isComponent(node)) return true;
    const { id, children } = node.props;
    return node.namespace === "dash_html_components" && !id && asList(children).every(isPlain);
  }

  function toElement(node) {
    if (!isComponent(node)) return node;
    const { children, ...attributes } = node.props;
    return React.createElement(node.type.toLowerCase(), attributes, ...asList(children).map(toElement));
  }

  function fill(id, children) {
    const container = document.getElementById(id);
    const text = JSON.stringify(children);
    if (!container || lastShown.get(container) === text) return;
    lastShown.set(container, text);
    const nodes = asList(children);
    if (drawnByDash.has(container) || !nodes.every(isPlain)) {
      roots.get(container)?.unmount();
      roots.delete(container);
      drawnByDash.add(container);
      waitingForDash.set(id, children);
    } else {
      if (!roots.has(container)) roots.set(container, ReactDOM.createRoot(container));
      roots.get(container).render(React.createElement(React.Fragment, null, ...nodes.map(toElement)));
    }
  }

  varprism.content = {
    // See `Filled` in components/shell/frame.py. The promise is kept when the charts are drawn.
    show(page, { heading, blocks }) {
      ReactDOM.flushSync(() => {
        if (heading) fill(`${page}-answer`, heading);
        for (const { id, state, body, footnote } of blocks) {
          document.getElementById(id).dataset.state = state;
          if (state === "hidden") continue;
          fill(`${id}-body`, body);
          fill(`${id}-footnote`, footnote);
        }
      });
      if (waitingForDash.size) dash_clientside.set_props({ delivery: page }, { data: performance.now() });
      return varprism.plots.draw(blocks.filter(({ figure }) => figure));
    },
  };

  dash_clientside.content = {
    deliver() {
      const { callback_context: context, no_update: unchanged } = dash_clientside;
      const parts = context.outputs_list.map(({ id }) => (waitingForDash.has(id) ? waitingForDash.get(id) : unchanged));
      waitingForDash.clear();
      return parts;
    },
  };

  addEventListener("varprism-visit", () => waitingForDash.clear());
})();
