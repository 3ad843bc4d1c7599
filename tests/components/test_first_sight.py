"""What a page shows before the user has done anything."""

import pytest

from components import pages
from components.core.page import Figures
from components.core.view import View
from components.elements.tabs import tabs
from components.pages import hedging
from data.storage.library import Library
from tests.components.test_consistency import Shown, text
from tests.components.test_pages import shown

FRAMED = [page for page in pages.PAGES if page.needs != "nothing"]


@pytest.mark.parametrize("page", FRAMED, ids=lambda page: page.key)
def test_no_page_opens_on_an_empty_card_or_a_zero(page):
    view, first_tab = View(Library(), patient=True), next(iter(page.tabs), "")
    for block in page.blocks:
        if block.tab in ("", first_tab):
            body = block.build(view).body  # A block with nothing to show raises an error.
            if isinstance(block, Figures) and body:
                assert not {"$0.0m", "0.00%", "–"} & set(text(body).split())


def test_hedging_opens_on_the_recommended_hedge_and_names_its_trade_once():
    opened, used = text(Shown("/hedging").nodes), text(Shown("/hedging", **{"hedge.Oil": 10}).nodes)
    assert opened.count("Sell $184m of Oil forward") == used.count("Sell $184m of Oil forward") == 1
    assert "Would hedging have helped?" in opened and "Would hedging" not in used


def test_the_costs_are_an_example_only_until_one_is_typed():
    assert "example 25 basis points" in shown(hedging.PAGE, "tab=cost")
    assert "example 25 basis points" not in shown(hedging.PAGE, "tab=cost&cost.Oil=40")


@pytest.mark.parametrize(("query", "is_in_row"), [("", False), ("tab=estimators", True)])
def test_a_tab_for_analysts_stands_aside_until_its_link_is_opened(query, is_in_row):
    row, *aside = tabs(View(Library(), query), "/hedging", hedging.TABS).children
    assert ("estimators" in [each["value"] for each in row.data]) == is_in_row
    assert ("Estimators" in text(aside)) != is_in_row
