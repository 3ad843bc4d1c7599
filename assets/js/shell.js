// What surrounds every page: the theme, the menu, the drawer, and the meanings of terms.
(() => {
  const THEME_KEY = "varprism-theme";

  function prefersDark() {
    const stored = localStorage.getItem(THEME_KEY);
    return stored ? stored === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  }

  // Escape puts a term's meaning away, until the pointer or the focus moves on.
  document.addEventListener("keydown", ({ key }) => {
    if (key === "Escape") document.body.classList.add("terms-dismissed");
  });
  for (const type of ["pointerover", "focusin"]) {
    document.addEventListener(type, () => document.body.classList.remove("terms-dismissed"));
  }

  dash_clientside.shell = {
    openDrawer: () => true,
    skipMenu: () => document.getElementById("main").focus(),
    toggleMenu: (opened, navbar) => ({ ...navbar, collapsed: { mobile: !opened } }),

    theme(clicks) {
      let dark = prefersDark();
      if (clicks) {
        dark = document.documentElement.dataset.mantineColorScheme !== "dark";
        localStorage.setItem(THEME_KEY, dark ? "dark" : "light");
        setTimeout(varprism.requests.send, 50); // Charts are drawn in the theme, once Dash has stored it.
      }
      return [dark ? "dark" : "light", dark];
    },
  };
})();
