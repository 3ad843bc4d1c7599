import json
import re

import pytest

from analytics import Settings, component_var
from analytics.explain.bridge import CAUSES, SECTOR_CAUSE
from components.core.view import View
from components.pages import explain, overview
from components.pages.briefing import _REASONS, briefing
from data import align, load_study
from data.storage.library import Library
from tests.components.test_consistency import Shown, text
from tests.components.test_pages import shown


def cards(query="", library=None):
    found = briefing(View(library or Library(), query)).body
    return {text(card.children[0]): text(card.children[1:]) for card in found}


def test_the_last_move_is_the_weeks_return_and_its_parts_add_up():
    week = align(load_study(), "Exxon Mobil").returns.loc["2008-10-15", "Exxon Mobil"]
    said = " ".join(Shown("/", date="2008-10-15").stat("The share’s last week"))
    total, *parts = (float(each.replace("−", "-")) for each in re.findall(r"([−+]?[\d.]+)%", said))
    assert total == round(100 * week, 1)
    assert len(parts) == 3 and sum(parts) == pytest.approx(total)


@pytest.mark.parametrize(
    ("last", "first_day"), [("1", "8 Oct 2008"), ("4", "17 Sep 2008"), ("13", "16 Jul 2008")]
)
def test_explain_offers_the_last_week_month_and_quarter(last, first_day):
    assert f"from {first_day} to 15 Oct 2008" in shown(explain.PAGE, f"date=2008-10-15&last={last}")


def test_a_typed_date_wins_over_the_last_week():
    assert "from 2 Jan 2008" in shown(explain.PAGE, "date=2008-10-15&last=1&from=2008-01-02")


def test_the_direction_of_the_change_in_risk_is_the_models():
    returns = align(load_study(), "Walmart").returns
    var = component_var(returns, "Walmart", settings=Settings()).var
    assert var["2008-10-15"] > var["2007-10-17"]
    said = cards("firm=Walmart&date=2008-10-15&preset=calibrated")["What changed"]
    assert "Over the year, VaR rose" in said


def test_every_step_of_the_bridge_has_its_reason_in_words():
    assert set(_REASONS) == {*CAUSES, SECTOR_CAUSE}


def test_the_overview_leads_to_the_budget_and_names_what_is_to_decide():
    found = cards()
    assert "1-in-20 chance of falling $15m" in found["Cash flow at risk"]
    assert "outside policy for Oil" in found["To decide"]
    assert "Hedging Oil as recommended" in found["To decide"]
    assert json.dumps("/hedge-book") in shown(overview.PAGE, "").replace("\\u002f", "/")


def test_a_firm_is_not_told_to_decide_on_another_firms_budget():
    found = cards("firm=Walmart")
    assert "no budget of Walmart" in found["Cash flow at risk"]
    assert "policy" not in found["To decide"]


def test_a_study_without_a_budget_is_shown_where_to_add_one(shared):
    found = cards("firm=Delta", Library(shared / "data" / "airlines.toml"))
    assert "Add a budget" in found["Cash flow at risk"]
    assert "Nothing calls for a decision" in found["To decide"]
