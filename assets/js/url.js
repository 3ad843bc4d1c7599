// The URL is the app's only state. The server says which of its parameters belong to what.
(() => {
  const { everyPage, carried, ofOneStudy, ofOneFirm } = varprism.config.parameters;

  // A name that ends in a dot stands for all the parameters that begin with it.
  function isAmong(names, parameter) {
    return names.some((name) => (name.endsWith(".") ? parameter.startsWith(name) : parameter === name));
  }

  function keep(query, isWanted) {
    return new URLSearchParams([...query].filter(([name]) => isWanted(name)));
  }

  varprism.url = {
    query: () => new URLSearchParams(location.search),
    address: (path, query) => (query.size ? `${path}?${query}` : path),

    forAnotherPage: (query) => keep(query, (name) => isAmong([...everyPage, ...carried], name)),
    forAnotherStudy: (query) => keep(query, (name) => isAmong(everyPage, name) && !isAmong(ofOneStudy, name)),
    forAnotherFirm: (query) => keep(query, (name) => !isAmong(ofOneFirm, name)),

    // Change the address without a step in the browser's history.
    replace(query) {
      history.replaceState(null, "", varprism.url.address(location.pathname, query));
    },
  };
})();
