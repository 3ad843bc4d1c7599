"""Draw the images in docs/images from the sample: ``python -m scripts.screenshots [SET...]``.

A set is ``charts``, or the name of a ``tutorial_*`` module beside this one. Such a module has a
generator ``steps(page, address)``. It clicks through its tutorial, and for each picture yields a
name and a CSS selector, which is empty for the whole window.
"""

import importlib
import io
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from PIL import Image
from playwright.sync_api import Page, ViewportSize, sync_playwright

from scripts.get_browser import installed_browser
from tests.browser.driving import settle, visit
from tests.support.serving import served

FOLDER = Path(__file__).parents[1] / "docs" / "images"
WINDOW: ViewportSize = {"width": 1360, "height": 930}
Steps = Callable[[Page, str], Iterator[tuple[str, str]]]
_HALF_PALETTE = 128
# By address, each image's name and the block that it shows. No block means the whole window.
SHOTS = {
    "/": {"peers": "overview-peers"},
    "/component-var?firms=one": {
        "history": "component-var-stack",
        "marginal": "component-var-marginal",
    },
    "/exposures": {"exposures": "exposures-history"},
    "/volatility": {"volatility": "volatility-history", "correlations": "volatility-matrix"},
    "/explain": {"move": "explain-parts"},
    "/explain?tab=risk": {"bridge": "explain-bridge"},
    "/explain?tab=bands": {"bands": "explain-bands"},
    "/hedging?hedge.Oil=70": {"hedge": "hedging-split", "hedge-ratio": "hedging-curve"},
    "/hedging?tab=options&option=put&option.factor=Oil": {"payoff": "hedging-payoff"},
    "/portfolio": {"portfolio": "portfolio-holding"},
    "/cash-flow": {"cash-flow": "cash-flow-distribution"},
    "/hedge-book": {"cover": "hedge-book-months"},
    "/backtest": {"breaches": "backtest-breaches"},
    "/tails": {"tails": "tails-histogram"},
    "/tails?tab=methods": {"methods": "tails-methods"},
}


def save(picture: bytes, name: str) -> None:
    """Store a screenshot with a palette of at most 256 colours, which keeps the file small."""
    image = Image.open(io.BytesIO(picture)).convert("RGB")
    colours, places, counts = np.unique(
        np.asarray(image).reshape(-1, 3), axis=0, return_inverse=True, return_counts=True
    )
    # The commonest colours stay exact, or the pale ground would merge with the white cards.
    commonest = colours[np.argsort(-counts)[:_HALF_PALETTE]]
    blended = image.quantize(_HALF_PALETTE, Image.Quantize.FASTOCTREE).getpalette() or []
    palette = np.vstack([commonest, np.reshape(blended, (-1, 3))[:_HALF_PALETTE]])
    nearest = np.square(colours[:, None] - palette).sum(axis=2).argmin(axis=1)
    reduced = Image.frombytes("P", image.size, nearest[places].astype(np.uint8).tobytes())
    reduced.putpalette(palette.astype(np.uint8).tobytes())
    reduced.save(FOLDER / f"{name}.png", optimize=True)


def charts(page: Page, address: str) -> Iterator[tuple[str, str]]:
    for path, shots in SHOTS.items():
        visit(page, address + path)
        for name, block in shots.items():
            yield name, f"#{block}" if block else ""


def picture_sets() -> dict[str, Steps]:
    tutorials = sorted(path.stem for path in Path(__file__).parent.glob("tutorial_*.py"))
    return {"charts": charts} | {
        name: importlib.import_module(f"scripts.{name}").steps for name in tutorials
    }


def draw(steps: Steps) -> None:
    """Each set has a server and a data folder of its own, since a tutorial may save a study."""
    with (
        tempfile.TemporaryDirectory() as folder,
        served("--data-dir", folder) as address,
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(
            executable_path=installed_browser(), args=["--disable-lcd-text"]
        )
        page = browser.new_page(viewport=WINDOW, color_scheme="light", reduced_motion="reduce")
        page.set_default_timeout(90_000)
        for name, selector in steps(page, address):
            page.mouse.move(0, 0)  # Nothing is shown as pointed at.
            settle(page)
            if selector:
                # The sticky strip would cover the top of a tall block.
                picture = page.locator(selector).screenshot(style=".strip { visibility: hidden; }")
            else:
                picture = page.screenshot()
            save(picture, name)


def main() -> None:
    sets = picture_sets()
    if unknown := [name for name in sys.argv[1:] if name not in sets]:
        sys.exit(f"There is no set called {unknown[0]}. Choose from {', '.join(sets)}.")
    for name in sys.argv[1:] or sets:
        draw(sets[name])


if __name__ == "__main__":
    main()
