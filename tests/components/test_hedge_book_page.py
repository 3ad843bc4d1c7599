import base64
import io
import re
import shutil
from urllib.parse import urlencode

import pandas as pd
import pytest
from plotly.io.json import to_json_plotly
from typer.testing import CliRunner

import cli
from analytics import cashflow
from analytics.cashflow import review
from benchmarks.cash_flow import largest_study
from components.core.actions import VIEWING, Request
from components.core.view import View
from components.elements import forms
from components.pages.data import study_actions
from components.pages.hedge_book import PAGE
from components.shell import frame
from components.text.topics import budgets, cover, tickets, trades
from data import DataError
from data.storage import archive
from data.storage.library import Library
from data.treasury.saved import saved_ticket
from tests.components.test_editor import reopened
from tests.components.test_pages import shown

BLOCKS = {block.key: block for block in PAGE.blocks}
SAMPLE = Library().entry("sample").path
HEDGES = "id,market,type,side,volume,unit,per,first,last,strike,strike2,price_unit,premium,covers\n"
POLICY = "market,from_month,to_month,minimum,maximum\n"
LINES = "line,market,direction,unit,2016-10,2016-11,2016-12\n"


def view_of(query="", study=None):
    return View(Library(study), query, patient=True)


def built(key, view):
    return BLOCKS[key].build(view)


def texts(node):
    if isinstance(node, list):
        return [text for child in node for text in texts(child)]
    if hasattr(node, "children"):
        return texts(node.children)
    return [] if node is None else [node]


def said(key, view):
    return " ".join(texts(built(key, view).body))


def downloaded(content):
    (encoded,) = re.findall(r'base64,([^"]+)', to_json_plotly(content.body).replace("\\u002f", "/"))
    return base64.b64decode(encoded)


def sample_with(folder, **tables):
    """A copy of the sample, with other text in some of its budget's files, or without them."""
    study = shutil.copytree(SAMPLE.parent, folder / "study") / SAMPLE.name
    for table, text in tables.items():
        file = study.with_name(f"invented-{table}.csv")
        if text is None:
            study.write_text(re.sub(rf"(?m)^{table} = .*$", "", study.read_text("utf-8")), "utf-8")
        else:
            file.write_text(text, "utf-8")
    return study


def test_the_page_opens_with_the_cover_and_the_policy():
    answer = PAGE.answer(view_of())
    # 45,000 barrels a month for a year and 25,000 for nine months, of 1,441,600.
    assert answer.headline.startswith(f"Hedges cover {765_000 / 1_441_600:.0%} of Oil, ")
    assert answer.headline.endswith("The book is outside policy for Oil.")
    assert "too low in 3 months" in answer.detail and "outside on 31 Oct 2016" in answer.detail


def test_the_cover_is_that_of_the_command():
    printed = pd.read_csv(io.StringIO(CliRunner().invoke(cli.command, ["cover"]).stdout))
    drawn = built("months", view_of())
    assert drawn.data["cover"].tolist() == pytest.approx(printed["cover"].tolist())
    assert drawn.data["status"].tolist() == printed["status"].tolist()
    bars = [t["y"] for t in drawn.body["data"] if t["type"] == "bar" and t["xaxis"] == "x"]
    stacked = [sum(month) for month in zip(*filter(None, bars), strict=True)]
    assert stacked == pytest.approx(printed.query("market == 'Oil'")["cover"].tolist())


@pytest.mark.parametrize("date", ["2025-12-31", "2026-07-31"])
def test_runs_of_breaches_hold_each_month_at_fault_once(shared, date):
    view = view_of(f"date={date}", shared / "treasury" / "study.toml")
    expected = [
        (row.market, row.month, row.coming_status or row.status, not row.coming_status)
        for row in view.treasury.cover().itertuples()
        if row.coming_status or row.status in ("below", "above")
    ]
    found = [
        (run.market, month, run.status, pd.isna(run.since))
        for run in cover.breaches(view).itertuples()
        for month in pd.period_range(run.first, run.last)
    ]
    assert sorted(found) == sorted(expected) and len(cover.breaches(view)) < len(expected)


def test_a_price_is_better_than_budget_by_its_direction_and_quote(shared):
    view = view_of("", shared / "treasury" / "study.toml")
    # The euro firm pays dollars at 1.159 a euro for 1.15, and gets a euro per 0.875 pounds for 0.86.
    assert dict(cover.price_verdicts(view)) == {"Jet fuel": 1, "USD": 1, "GBP": -1, "SOFR": 1}


def test_the_values_are_the_engines_and_take_the_discount_rate():
    view = view_of("tab=value&discount=8&order=losses")
    expected = cashflow.trade_values(view.treasury.marked, 0.08)["value"]
    assert built("trades", view).data["value"].tolist() == sorted(expected)
    written = budgets.money(view).amount(expected.sum(), signed=True)
    assert written in PAGE.answer(view).headline and written in said("book", view)
    assert written not in PAGE.answer(view_of("tab=value")).headline


def test_the_slider_lands_on_the_curve():
    curve = built("curve", view_of()).data
    point = curve.iloc[16]  # a round cover above today's
    view = view_of(urlencode({"tab": "try", "try.share": 100 * point["added"]}))
    tried = tickets.tried_idea(view)
    assert tried.trial.after.cfar == pytest.approx(point["cfar"], rel=1e-4)
    assert tried.cover["cover"]["Oil"] == pytest.approx(point.name, abs=1e-4)
    amount, answer = budgets.money(view).amount, PAGE.answer(view)
    assert f"to {amount(tried.trial.after.cfar)}, with no premium" in answer.headline
    assert (
        f"{amount(curve['cfar'][0.5])} at 50% and {amount(curve['cfar'][0.6])} at 60%"
        in answer.detail
    )
    assert "not today’s market" not in answer.detail


def test_a_tickets_premiums_are_volume_times_price_and_add_up():
    view = view_of("tab=try&try.instrument=option&try.strike=55")
    trial = tickets.tried_idea(view).trial
    costs = review.premiums(view.treasury.marked, trial.trades)
    assert costs == pytest.approx(list(trial.trades["volume"] * trial.trades["premium"]))
    assert f"premium of {budgets.money(view).amount(sum(costs))}" in PAGE.answer(view).headline
    assert "N1: Buy a call on Oil 12,640 bbl Oct 2016 55 USD/bbl" in said("idea-ticket", view)


def test_a_swap_away_from_the_market_says_what_it_gives_away():
    view = view_of("tab=try&try.strike=60")
    months = view.treasury.cover().query("market == 'Oil'").head(12)
    loss = (0.1 * months["exposure"] * (months["forward_price"] - 60)).sum()
    assert f"change expected cash by {budgets.money(view).amount(loss)}" in PAGE.answer(view).detail


@pytest.mark.parametrize(
    ("market", "unit", "side", "expected"),
    [
        ("Oil", "USD/bbl", "buy", ["buy call 2 USD/bbl", "sell put 1 USD/bbl"]),
        ("Oil", "USD/bbl", "sell", ["buy put 1 USD/bbl", "sell call 2 USD/bbl"]),
        ("USD", "USD/EUR", "buy", ["buy call 1 USD/EUR", "sell put 2 USD/EUR"]),
        ("SOFR", "%", "buy", ["buy cap 2%", "sell floor 1%"]),
    ],
)
def test_a_collar_is_read_out_leg_by_leg(market, unit, side, expected):
    collar = {"market": market, "type": "collar", "side": side, "price_unit": unit}
    assert trades.strikes(collar | {"strike": 1, "strike2": 2}) == expected


def test_a_proxy_shows_what_it_leaves_in_the_book_and_when_tried():
    correlation = view_of().treasury.basis_risk()["correlation"].item()
    left = f"leaves {(1 - correlation**2) ** 0.5:.0%} of the price risk"
    assert f"EUR {left} of the GBP" in PAGE.answer(view_of("tab=proxies")).headline
    assert f"GBP {left} of the EUR" in said("idea", view_of("try.market=EUR&try.proxy=GBP"))


@pytest.mark.parametrize(
    ("key", "query"),
    [
        ("ticket", "ticket=restore"),
        ("ticket", "ticket=least&premium=1"),
        ("idea-ticket", "try.instrument=option&try.market=Treasury+yield"),
        ("idea-ticket", "try.instrument=collar&try.market=GBP&try.proxy=EUR"),
    ],
)
def test_a_downloaded_ticket_goes_into_the_hedges_table_as_it_stands(tmp_path, key, query):
    view = view_of(query)
    tried = (tickets.tried_choice if key == "ticket" else tickets.tried_idea)(view)
    file = downloaded(built(key, view))
    alone = sample_with(tmp_path / "alone")
    alone.with_name("invented-hedges.csv").write_bytes(file)
    assert view_of("", alone).treasury.trade_values()["id"].tolist() == list(tried.ticket["id"])

    book = SAMPLE.with_name("invented-hedges.csv").read_text("utf-8")
    rows = file.decode("utf-8-sig").splitlines()[1:]
    dealt = view_of("", sample_with(tmp_path, hedges=book + "\n".join(rows)))
    assert dealt.treasury.risk().cfar == pytest.approx(tried.trial.after.cfar)
    if key == "ticket":
        assert PAGE.answer(dealt).headline.endswith("The book is within policy.")


def press(view, action, fields=(), **argument):
    """Press a button, and return the view that the browser would show next."""
    request = Request(view, forms.of_study(view) | argument, dict(fields))
    changed = view.query.values | dict(PAGE.actions[action](request).query)
    return View(view.library, urlencode({k: v for k, v in changed.items() if v}), patient=True)


NAME = 'restore <b>"Q3" & co'


@pytest.fixture
def kept(tmp_path):
    view = View(Library(folder=tmp_path), "try.instrument=collar&try.share=20")
    return press(view, "keep-ticket", {"idea.name": NAME}, which="idea")


def test_a_scenario_is_kept_compared_loaded_and_removed(kept):
    tried = tickets.tried_idea(kept).trial
    assert PAGE.answer(kept).headline.startswith(f"“{NAME}” cuts cash flow at risk")
    least = press(kept, "show-ticket", ticket="least")
    both = press(least, "keep-ticket", {"choice.name": "Least"}, which="choice")
    compared = built("comparison", both).data.set_index("ticket")["cfar"]
    assert compared[NAME] == tried.after.cfar
    assert compared["The book as it stands"] == tried.before.cfar
    assert compared["Least"] == compared["Least cash flow at risk"] < compared["Restore the policy"]
    loaded = press(both, "show-ticket", ticket=f"saved:{NAME}")
    assert "Buy a collar on Oil" in said("ticket", loaded)
    left = press(loaded, "remove-ticket", name=NAME)
    assert [each.name for each in left.treasury.spec.scenarios] == ["Least"]
    with pytest.raises(DataError, match="no longer in the study"):
        press(left, "remove-ticket", name=NAME)
    assert set(PAGE.actions) & VIEWING == {"show-ticket"}


@pytest.mark.parametrize(
    ("query", "name", "message"),
    [
        ("", " ", "Give the scenario a name"),
        ("", NAME.upper(), "already a scenario"),
        ("try.share=0", "New", "no trades to keep"),
        ("try.strike=abc", "New", "Mend the fields"),
    ],
)
def test_what_cannot_be_kept_is_refused_and_nothing_changes(kept, query, name, message):
    view, revision = View(kept.library, f"study={kept.entry.key}&{query}"), kept.entry.revision()
    with pytest.raises(DataError, match=message):
        press(view, "keep-ticket", {"idea.name": name}, which="idea")
    assert kept.entry.revision() == revision


def test_a_scenario_survives_the_editor_a_duplicate_and_a_zip(kept):
    expected, library = saved_ticket(kept.treasury.spec, NAME), kept.library
    edited = reopened(kept).press("save-draft")
    view = View(library, f"study={edited.query['study']}")
    copied = study_actions.duplicate(Request(view, forms.of_study(view), {}))
    packed = base64.b64encode(archive.pack(view.entry.spec(), view.entry.files())).decode()
    imported = study_actions.import_study(Request(view, {"files": [["a.zip", f",{packed}"]]}, {}))
    keys = {outcome.query["study"] for outcome in (edited, copied, imported)}
    assert len(keys) == 3
    for key in keys:
        found = View(library, urlencode({"study": key, "ticket": f"saved:{NAME}"}))
        pd.testing.assert_frame_equal(tickets.tried_choice(found).ticket, expected)


def test_a_scenario_that_no_longer_fits_the_budget_can_still_be_removed(kept):
    study = kept.entry.path
    study.write_text(
        study.read_text("utf-8").replace('"USD/bbl"\npremium', '"EUR/t"\npremium'), "utf-8"
    )
    view = View(kept.library, urlencode(kept.query.values), patient=True)
    assert "cannot be tried" in PAGE.answer(view).headline
    assert "Restore the policy" in said("comparison", view)
    assert "Remove this scenario" in said("ticket", view)


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("try.market=Gold&try.share=1e9&try.first=x&ticket=saved:x&order=1", "is not on offer"),
        ("discount=99&premium=-1&try.strike=nope&ticket_page=0", "is not possible"),
        ("try.market=EUR&try.strike=55", "far from the forwards of EUR"),
        ("try.market=Treasury+yield&try.strike=55", "far from the forwards of Treasury yield"),
        ("try.market=GBP&try.strike=0", "far from the forwards of GBP"),
        ("try.proxy=EUR", "cannot stand in for Oil"),
        ("try.instrument=collar&try.strike=40", "No collar at that strike is free"),
        ("try.first=2017-05&try.last=2017-01", "before it starts"),
        ("try.share=0&ticket=least&ticket_page=9999", "There is no trade yet"),
        ("try.share=-100&try.instrument=option", "earns a premium"),
        ("date=2016-12-15", "in what is left of"),
        ("date=2016-12-31&months=1", "No exposure is left to cover"),
    ],
)
def test_every_tab_draws_for_an_odd_link(query, expected):
    assert expected in shown(PAGE, query)


ONE_MARKET = {"prices": None, "hedges": None, "policy": None}


@pytest.mark.parametrize(
    ("tables", "query", "expected"),
    [
        ({"hedges": None}, "", "Nothing is hedged"),
        ({"policy": None}, "", "No policy applies"),
        ({"policy": f"{POLICY}Oil,1,24,0%,\n"}, "", "so no trade is needed"),
        (ONE_MARKET | {"budget": f"{LINES}Fuel,Oil,pay,bbl,9,9,9"}, "", "0.9 bbl"),
        (
            ONE_MARKET | {"budget": f"{LINES}Fuel,Oil,pay,bbl,9,9,9"},
            "date=2016-12-31",
            "No exposure",
        ),
        (
            ONE_MARKET | {"budget": f"{LINES}Loan,Treasury yield,pay,USD,1e6,1e6,1e6"},
            "",
            "Pay fixed",
        ),
        ({"hedges": f"{HEDGES}A,Oil,swop,buy,1,bbl,,2016-10,2016-10,40,,USD/bbl,,"}, "", "'swop'"),
    ],
)
def test_every_tab_draws_for_an_odd_budget(tmp_path, tables, query, expected):
    assert expected in shown(PAGE, f"ticket=restore&{query}", sample_with(tmp_path, **tables))


def test_the_largest_book_comes_a_page_at_a_time(tmp_path):
    study = largest_study(tmp_path)
    view = view_of("tab=value&trades_page=2", study)
    assert "Rows 41 to 80 of 2,000" in said("trades", view)
    assert len(built("trades", view).data) == 2000
    assert len(to_json_plotly(frame.render(PAGE, view))) < 100_000
    assert sum("have no forwards" in note for note in view.treasury.notes()) == 1
    assert "of the 18 other markets" in PAGE.answer(view_of("", study)).headline
