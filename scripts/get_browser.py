"""Find a Chromium for the browser tests, or let Playwright download one."""

import os
import shutil
import subprocess
import sys

_NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome")


def installed_browser() -> str | None:
    """The browser named in VARPRISM_BROWSER, or one on PATH."""
    if chosen := os.environ.get("VARPRISM_BROWSER"):
        return chosen
    for name in _NAMES:
        if path := shutil.which(name):
            return path
    return None


def main() -> None:
    if installed_browser():
        return
    install = [sys.executable, "-m", "playwright", "install", "--only-shell", "chromium"]
    if subprocess.run(install, check=False).returncode:
        # The tests themselves decide between skipping and failing.
        print("WARNING: no Chromium on PATH, and none could be downloaded.", file=sys.stderr)


if __name__ == "__main__":
    main()
