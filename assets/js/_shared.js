// Dash loads the scripts in the order of their names, so this one comes first. Each of the others
// puts what it offers on `varprism`, and what Dash calls on `dash_clientside`. They call one
// another only from events, when all of them are loaded.
window.dash_clientside ??= {};
window.varprism = {
  // What the scripts must agree on with the server. See components/shell/scripts.py.
  config: JSON.parse(document.getElementById("varprism-config").textContent),
};
