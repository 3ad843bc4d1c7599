"""The treasury tutorial's clicks lead to the sentences and figures that it quotes."""

import re

import pytest

from scripts.screenshots import WINDOW
from scripts.tutorial_treasury import TRADE, steps
from tests.browser.driving import settle
from tests.browser.test_tutorial_shares import figures
from tests.support.serving import ROOT, served

TUTORIAL = (ROOT / "docs" / "tutorial-treasury.md").read_text("utf-8")


@pytest.mark.thorough
def test_each_step_shows_what_the_tutorial_says(page, tmp_path):
    assert " | ".join(TRADE).replace("  ", " ") in TUTORIAL
    page.set_viewport_size(WINDOW)
    told = re.findall(r"^## \d\. (.*?)(?=^## )", TUTORIAL, re.M | re.S)
    with served("--data-dir", tmp_path) as address:
        for text, (picture, selector) in zip(told, steps(page, address), strict=True):
            settle(page)
            seen = " ".join(page.locator(selector or "main").inner_text().split())
            assert f"images/{picture}.png" in text
            assert figures(text) - figures(seen) == set(), picture
            for sentence in re.findall(r"^> (.+)", text, re.M):
                assert sentence in seen
