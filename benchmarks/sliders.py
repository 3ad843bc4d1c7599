"""From a key press on a slider to the repaint of all that is in sight, on every page."""

import statistics
import tempfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from urllib.parse import urlencode

from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks.common import PLAIN, ROOT, airlines, reference_study
from components.core.analysis import open_study
from components.core.view import DIALS, Dial
from components.pages import PAGES, component_var, data, hedge_book, hedging, tails
from scripts.get_browser import installed_browser
from tests.browser.driving import settle
from tests.support.serving import served

_PRESSES = 5  # after one that warms the page up
_PLAIN_PRESSES = 2  # among those, so that both pages meet the same load
_RECENT = 6  # A ratio is to the median of the plain page's last so many presses.
_CONFIDENCE, _EXPOSURE_DECAY, _ = DIALS
_MORE_COVER = Dial("try.share", "More cover", 0, 50, 1)
# Gives the milliseconds from the key press to the frame that follows the last change in sight: a
# chart that Plotly has drawn, or a new text. It returns when the page has nothing more to fetch.
_PRESS = """async (label) => {
  const slider = document.querySelector(`[role=slider][aria-label='${label}']`);
  slider.scrollIntoView({ block: "nearest" });
  const inSight = (element) => {
    const { top, bottom, height } = element.getBoundingClientRect();
    return height > 0 && top < innerHeight && bottom > 0;
  };
  const all = (selector) => [...document.querySelectorAll(selector)].filter(inSight);
  const plots = all(".js-plotly-plot");
  const texts = all(".answer, .stats, .block-body, .footnote");
  const frame = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  let painted = null;
  const changed = () => (painted = frame().then(() => performance.now()));
  const observer = new MutationObserver(changed);
  for (const text of texts) observer.observe(text, { subtree: true, childList: true, characterData: true });
  const drawn = ["plotly_afterplot", "plotly_animated"]; // after a whole chart, and after its series alone
  for (const plot of plots) for (const event of drawn) plot.on(event, changed);
  // A step may be too small to change any figure in sight. Then the reply ends the wait.
  addEventListener("varprism-answered", changed, { once: true });

  const start = performance.now();
  slider.dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowLeft", bubbles: true }));
  while (!painted || document.querySelector(".busy")) {
    if (performance.now() - start > 60000) throw new Error("The page did not follow its slider.");
    await new Promise((done) => setTimeout(done, 50));
  }
  observer.disconnect();
  for (const plot of plots) for (const event of drawn) plot.removeListener(event, changed);
  return (await painted) - start;
}"""
# As the browser's Back button does, which spares loading the scripts again.
_GO = """(address) => {
  history.pushState(null, "", address);
  dispatchEvent(new PopStateEvent("popstate"));
}"""


@dataclass
class _Bench:
    ours: Page
    plain: Page
    plain_times: list[float]
    stretches: Counter[Dial] = field(default_factory=Counter)

    def press_plain(self) -> None:
        self.plain_times.append(self.plain.evaluate(_PRESS, _EXPOSURE_DECAY.label))
        self.plain.wait_for_timeout(100)  # Dash tidies up after it has drawn.

    def unused_start(self, dial: Dial) -> float:
        """The top of a stretch of the slider that no page has used, so that nothing is cached."""
        steps = self.stretches[dial] * (_PRESSES + 2)
        self.stretches[dial] += 1
        return round(dial.high - steps * dial.step, 3)

    def cell(self, path: str, dial: Dial, start: float, **parameters: str) -> str:
        """One page's time, its ratio to the plain page's, and that of the slowest press."""
        self.ours.evaluate(_GO, f"{path}?{urlencode({dial.name: start, **parameters})}")
        settle(self.ours)
        self.ours.evaluate(_PRESS, dial.label)
        times = []
        for press in range(_PRESSES):
            times.append(self.ours.evaluate(_PRESS, dial.label))
            if press < _PLAIN_PRESSES:
                self.press_plain()
        own, plain = statistics.median(times), statistics.median(self.plain_times[-_RECENT:])
        return f"{own:.0f} ms, {own / plain:.2f} ({max(times) / plain:.2f})"


def _open(browser: Browser, address: str) -> Page:
    page = browser.new_page(viewport={"width": 1280, "height": 900}, reduced_motion="reduce")
    page.set_default_timeout(120_000)
    page.goto(address)
    page.wait_for_selector(".js-plotly-plot .trace")
    return page


def _share_rows(bench: _Bench) -> Iterator[str]:
    factor = open_study(airlines()).factors[0]
    hedge_ratio = Dial(f"hedge.{factor}", f"{factor} hedge ratio", 0, 100, 1)
    rows: list[tuple[str, str, Dial, dict[str, str]]] = []
    for page in PAGES:
        if page.needs != "budget" and page is not data.PAGE:  # No slider changes the Data page.
            # The exposure decay costs most, as it refits everything. The tails do not depend on it.
            dial = _CONFIDENCE if page is tails.PAGE else _EXPOSURE_DECAY
            rows.append((page.title, page.path, dial, {}))
        if page is component_var.PAGE:
            rows.append((f"{page.title}, all years", page.path, dial, {"years": "all"}))
        if page is hedging.PAGE:
            rows.append((page.title, page.path, hedge_ratio, {}))
    for title, path, dial, parameters in rows:
        start = bench.unused_start(dial)
        calibrated, refined = (
            bench.cell(path, dial, start, preset=preset, **parameters)
            for preset in ("calibrated", "refined")
        )
        yield f"| {title} | {dial.label} | {calibrated} | {refined} |"


def _budget_rows(bench: _Bench) -> Iterator[str]:
    for page in PAGES:
        if page.needs == "budget":
            cell = bench.cell(page.path, _CONFIDENCE, bench.unused_start(_CONFIDENCE))
            yield f"| {page.title} | {_CONFIDENCE.label} | {cell} | |"
        if page is hedge_book.PAGE:
            cell = bench.cell(page.path, _MORE_COVER, bench.unused_start(_MORE_COVER), tab="try")
            yield f"| {page.title}, Try a trade | {_MORE_COVER.label} | {cell} | |"


def run() -> Iterator[str]:
    with (
        sync_playwright() as playwright,
        tempfile.TemporaryDirectory() as folder,
        served(airlines(), command=PLAIN, cwd=ROOT) as plain_address,
    ):
        browser = playwright.chromium.launch(executable_path=installed_browser())
        plain, plain_times = _open(browser, plain_address), list[float]()
        plain.wait_for_timeout(2000)  # Dash fits a new chart to its frame a while later.
        plain.evaluate(_PRESS, _EXPOSURE_DECAY.label)
        yield "| Page | Slider | `calibrated` | `refined` |\n|---|---|---|---|"
        for study, first_path, rows in (
            (airlines(), "/", _share_rows),
            (reference_study("treasury/study.toml"), "/cash-flow", _budget_rows),
        ):
            with served(study, "--data-dir", folder) as address:
                ours = _open(browser, address + first_path)
                yield from rows(_Bench(ours, plain, plain_times))
                ours.close()
        yield f"| The plain page | Exposure decay | {statistics.median(plain_times):.0f} ms | |"
