"""What one page takes from another, and says when it cannot."""

import flask
import pytest

from analytics import AnalysisError, Hedge, stress_test
from components.core.view import View
from components.pages import portfolio, present, stress
from components.pages.data import studies
from components.reports import facts
from components.reports.deck import changes
from components.text.topics import hedges
from data.storage.library import Library
from tests.support.builders import make_prices, write_study


def test_the_deck_stresses_the_typed_shock_and_dates_with_the_hedge():
    view = View(Library(), "hedge.Oil=50&shock.S%26P+500=&shock.Oil=-30&others=held&dates=2015")
    table, now = facts.stress_by_hedge(view), hedges.outlook(view)
    expected = stress_test(now, {"Oil": -0.3}, Hedge({"Oil": 0.5}))
    assert list(table.index[:2]) == ["Oil −30.0%, others held", "31 Dec 2014 to 6 Jan 2016"]
    assert list(table.iloc[0]) == pytest.approx([expected.unhedged, expected.hedged])


def test_hedges_side_by_side_keep_the_firms_own_part_of_a_reverse_stress():
    view = View(Library(), "tab=reverse&hedge.Oil=100")
    total = stress.effects.figures(view).table()["hedged"].sum()
    assert list(stress.effects.side_by_side(view).table()["effect"]) == pytest.approx(
        [-0.15, total]
    )


def test_an_entry_refused_on_another_page_is_a_notice_in_the_deck():
    view = View(Library(), "option=put&option.maturity=1&horizon=13&shock.Oil=-500")
    present.answer(view)
    assert view.query.errors == {}
    refusals = [notice for notice in view.query.notices if " that was typed" in notice]
    assert sorted(notice.split(" that was typed")[0] for notice in refusals) == [
        "The option maturity",
        "The shock Oil",
    ]


def test_a_slide_that_compares_two_firms_is_in_percent(tmp_path):
    other = 'market_value = 5e9\n[[firms]]\nname = "Peer"\nseries = "peer"'
    series = 'peer = { file = "prices.csv", column = "peer" }'
    prices = make_prices(columns=("share", "factor", "peer"))
    view = View(Library(write_study(tmp_path, prices, firm=other, series=series)), "peer=Peer")
    assert changes.change(view).reading.endswith("in percent of market value.")
    assert "$5" not in changes.change(view).footnote


def test_a_portfolio_without_a_result_on_the_firms_date_says_where_it_has_one(shared):
    unheld = "United", "American", "Southwest", "Alaska", "JetBlue", "Air France-KLM", "Delta"
    library = Library(shared / "data" / "airlines.toml")
    query = "&".join(f"hold.{firm}=" for firm in unheld)
    with pytest.raises(AnalysisError, match=r"6 Mar 2024, the as-of date of Delta\. Lufthansa has"):
        portfolio.PAGE.answer(View(library, query))
    advised = portfolio.PAGE.answer(View(library, f"{query}&firm=Lufthansa"))
    assert "the most risk is Lufthansa (100%)" in advised.detail


def test_viewers_are_not_told_where_a_study_is_stored(tmp_path, monkeypatch):
    monkeypatch.setenv("VARPRISM_DATA_DIR", str(tmp_path))
    library = Library()
    sample = View(library).entry
    stored = library.create(library.renamed_copy(sample.spec()), sample.files())
    view = View(library, f"study={stored.key}")
    assert studies.manage(view).footnote == f"Stored in {stored.path.parent}"
    with flask.Flask(__name__).test_request_context():
        assert studies.manage(view).footnote == ""
