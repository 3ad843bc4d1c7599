// What surrounds every page: the theme, the menu, the drawer, and the meanings of terms.
(() => {
  const THEME_KEY = "varprism-theme";

  function prefersDark() {
    const stored = localStorage.getItem(THEME_KEY);
    return stored ? stored === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  }
  let dark = prefersDark();
  varprism.shell = { isDark: () => dark };

  // Escape puts a term's meaning away, until the pointer or the focus moves on.
  document.addEventListener("keydown", ({ key }) => {
    if (key === "Escape") document.body.classList.add("terms-dismissed");
  });
  for (const type of ["pointerover", "focusin"]) {
    document.addEventListener(type, () => document.body.classList.remove("terms-dismissed"));
  }

  // On a phone the control strip is folded behind a button.
  document.addEventListener("click", ({ target }) => {
    const fold = target.closest(".strip > .fold");
    fold?.setAttribute("aria-expanded", fold.getAttribute("aria-expanded") !== "true");
  });

  dash_clientside.shell = {
    openDrawer: () => true,
    skipMenu: () => document.getElementById("main").focus(),
    toggleMenu: (opened, navbar) => ({ ...navbar, collapsed: { mobile: !opened } }),

    theme(clicks) {
      if (clicks) {
        dark = !dark;
        localStorage.setItem(THEME_KEY, dark ? "dark" : "light");
        varprism.requests.send(); // The server draws the charts in the theme.
      }
      return dark ? "dark" : "light";
    },
  };
})();
