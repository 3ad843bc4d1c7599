"""The tutorial's clicks lead to the sentences and figures that it quotes."""

import re

import pytest

from scripts.screenshots import WINDOW
from scripts.tutorial_shares import steps
from tests.browser.driving import settle
from tests.support.serving import ROOT

FIGURE = re.compile(r"\$[\d.]+(?:m|bn)|\d+\.\d+%?|\d+%")


def sections():
    """Each step's text, by the name of its picture."""
    tutorial = (ROOT / "docs" / "tutorial-shares.md").read_text("utf-8")
    numbered = re.findall(r"^## \d\. (.*?)(?=^## )", tutorial, re.M | re.S)
    return {re.search(r"images/(.+)\.png", text)[1]: text for text in numbered}


@pytest.mark.thorough
def test_each_step_shows_what_the_tutorial_says(page, address):
    page.set_viewport_size(WINDOW)
    told, walked = sections(), []
    for name, selector in steps(page, address):
        settle(page)
        seen = " ".join(page.locator(selector or "main").inner_text().split())
        assert set(FIGURE.findall(told[name])) - figures(seen) == set(), name
        for sentence in re.findall(r"^> (.+)", told[name], re.M):
            assert sentence in seen
        walked.append(name)
    assert walked == list(told)
    assert "6 of 12" in seen


def figures(text):
    found = set(FIGURE.findall(text))
    return found | {figure.removesuffix("%") for figure in found}
