"""Draw the images in docs/images from the sample: ``python -m scripts.screenshots``."""

import io
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image
from playwright.sync_api import sync_playwright

from scripts.get_browser import installed_browser
from tests.browser.driving import settle, visit
from tests.support.serving import served

FOLDER = Path(__file__).parents[1] / "docs" / "images"
_HALF_PALETTE = 128
# By address, each image's name and the block that it shows. No block means the whole window.
SHOTS = {
    "/": {
        "overview": "",
        "split": "overview-split",
        "peers": "overview-peers",
    },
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


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        served("--data-dir", folder) as address,
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(
            executable_path=installed_browser(), args=["--disable-lcd-text"]
        )
        page = browser.new_page(viewport={"width": 1360, "height": 930}, color_scheme="light")
        page.set_default_timeout(90_000)
        for path, shots in SHOTS.items():
            visit(page, address + path)
            for name, block in shots.items():
                settle(page)
                if block:
                    # The sticky strip would cover the top of a tall block.
                    picture = page.locator(f"#{block}").screenshot(
                        style=".strip { visibility: hidden; }"
                    )
                else:
                    picture = page.screenshot()
                save(picture, name)


if __name__ == "__main__":
    main()
