"""A quantity reads the same on every page, and as the command line gives it."""

import io
from contextlib import redirect_stdout
from functools import cache
from urllib.parse import urlencode

import pandas as pd
import pytest
from dash import html

from cli import main
from components.core.view import View
from components.elements import glossary, widgets
from components.pages import PAGES
from components.shell import frame
from components.text import formats as fmt
from data.storage.library import Library

# A date, the same a year earlier, the link, the options, and those that a backtest does not take.
CASES = {
    "defaults": ("2017-03-29", "2016-03-30", {"firm": "Exxon Mobil"}, "", ""),
    "paper": (
        "2009-03-04",
        "2008-03-05",
        {"firm": "JPMorgan Chase", "preset": "paper", "confidence": 0.99, "market": "fixed"},
        "--preset paper --confidence 0.99",
        "--no-residual-market",
    ),
    "horizon": (
        "2015-01-28",
        "2014-01-29",
        {"firm": "Walmart", "exposure_decay": 0.97, "variance_decay": 0.9, "horizon": 4},
        "--decay-regression 0.97 --decay-variance 0.9",
        "--horizon 4",
    ),
    "learnt tail": (
        "2017-03-29",
        "2016-03-30",
        {"firm": "Range Resources", "tail": "filtered", "confidence": 0.975},
        "--tail filtered --confidence 0.975",
        "",
    ),
}
money = fmt.Money("USD").of
percent = fmt.percent  # The sample has no market values, so its headlines are in percent.


def nodes(node, kind):
    if isinstance(node, list | tuple):
        return [found for child in node for found in nodes(child, kind)]
    inner = nodes(node.children, kind) if hasattr(node, "children") else []
    return [node, *inner] if isinstance(node, kind) else inner


def text(node):
    return "".join(nodes(node, str))


def is_stat(node):
    return getattr(node, "className", "") == "card stat"


class Shown:
    """What a page says."""

    def __init__(self, path, **query):
        page = next(page for page in PAGES if page.path == path)
        self.nodes = frame.render(page, View(Library(), urlencode(query), patient=True))
        self.answer = text(self.nodes[0])

    def stat(self, title):
        cards = [n.children for n in nodes(self.nodes, html.Div) if is_stat(n)]
        return next([text(line) for line in card[1:]] for card in cards if text(card[0]) == title)

    def column(self, title, occurrence=0):
        """The first figure of each cell, by row, in the first table that has such a column."""
        for table in nodes(self.nodes, html.Table):
            head, *parts = table.children
            titles = [text(cell) for cell in head.children[-1].children]
            if title in titles:
                at = [place for place, each in enumerate(titles) if each == title][occurrence]
                rows = [row.children for row in nodes(parts, html.Tr)]
                return {text(row[0]): text(row[at]).partition(" ")[0] for row in rows}
        raise AssertionError(f"No table has the column {title}")


class Case:
    def __init__(self, name):
        self.date, self.earlier, self.query, self.options, self.split_options = CASES[name]
        self.results, self.page = cache(self._results), cache(self._page)

    def command(self, name, *more):
        output = io.TextIOWrapper(io.BytesIO())
        with pytest.raises(SystemExit) as stop, redirect_stdout(output):
            main([name, "--firm", self.query["firm"], *self.options.split(), *more])
        assert stop.value.code == 0
        return pd.read_csv(io.BytesIO(output.buffer.getvalue()))

    def _results(self):
        table = self.command("results", *self.split_options.split()).set_index(["date", "factor"])
        return table.loc[self.date], table.loc[self.earlier]

    def _page(self, path, **more):
        return Shown(path, **{"date": self.date, **self.query, **more})


@pytest.fixture(params=CASES, scope="module")
def case(request):
    return Case(request.param)


def test_var_and_expected_shortfall(case):
    now = case.results()[0].iloc[0]
    alone = {f"hold.{firm}": 0 for firm in View(Library()).study.firms}
    alone[f"hold.{case.query['firm']}"] = 1000
    pages = [case.page("/"), case.page("/portfolio", **alone), case.page("/present")]
    hedged = case.page("/hedging", **{"hedge.Oil": 50})
    for title, value in (("Value at Risk", now["var"]), ("Expected shortfall", now["es"])):
        assert all(percent(value) in page.stat(title)[0].split() for page in pages)
        assert all(money(value) in pages[at].stat(title)[0].split() for at in (0, 1))
        assert f"Unhedged: {percent(value)} " in " ".join(hedged.stat(title))
        assert pages[0].column(title)["Total"] == money(value)
    assert money(now["var"]) in case.page("/hedging").stat("Value at Risk")[0].split()
    assert f"at least {percent(now['var'])} " in pages[0].answer
    assert case.page("/component-var").column("Component VaR")["Total"] == money(now["var"])


def test_the_comparison_of_methods_has_the_same_var_or_says_why_not(case):
    var, page = case.results()[0]["var"].iloc[0], case.page("/tails", tab="methods")
    same = f"Component VaR gives {percent(var)}," in page.answer
    explained = "net of the expected return here" in text(page.nodes)
    assert (same, explained) == ((False, True) if "preset" in case.query else (True, False))


def test_components_and_exposures(case):
    now, _ = case.results()
    overview, split = case.page("/"), case.page("/component-var")
    bridge = case.page("/explain", tab="risk")
    parts = now["component_var"].map(money).to_dict()
    assert overview.column("Value at Risk").items() >= parts.items()
    assert split.column("Component VaR").items() >= parts.items()
    day = fmt.day(pd.Timestamp(case.date))
    assert bridge.column(day, 2) == parts
    shortfalls = now["component_es"].map(money).to_dict()
    assert overview.column("Expected shortfall").items() >= shortfalls.items()
    exposures = now["exposure"].map(fmt.number).to_dict()
    assert split.column("Exposure").items() >= exposures.items()
    assert bridge.column(day) == exposures
    hedge = case.command("hedge", "--date", case.date, *case.split_options.split())
    assert list(hedge["component_var_before"]) == pytest.approx(list(now["component_var"]))


def test_a_year_ago(case):
    now, before = case.results()
    overview, bridge = case.page("/"), case.page("/explain", tab="risk")
    for page in (overview, case.page("/present")):
        for title, measure in (("Value at Risk", "var"), ("Expected shortfall", "es")):
            assert f"{percent(before[measure].iloc[0])} a year ago" in page.stat(title)[-1]
    ends = percent(before["var"].iloc[0]), percent(now["var"].iloc[0])
    assert f"from {ends[0]} to {ends[1]}" in bridge.answer
    day = fmt.day(pd.Timestamp(case.earlier))
    assert bridge.column(day, 2) == before["component_var"].map(money).to_dict()
    change = (now["component_var"] - before["component_var"]).map(lambda x: money(x, signed=True))
    assert overview.column("Change on a year ago").items() >= change.to_dict().items()


def test_breach_counts(case):
    confidence = case.query.get("confidence", 0.95)
    table = case.command("backtest").set_index(["model", "confidence"])
    ours, rival = table.loc["component", confidence], table.loc["riskmetrics", confidence]
    count = f"{ours['breaches']} breaches in {ours['observations']} weeks"
    latest = {"date": ""}  # The command counts up to the last date.
    for path in ("/", "/present"):
        assert case.page(path, **latest).stat("Model check")[1].startswith(count)
    record = case.page("/backtest", **latest).answer
    assert count in record and f"benchmark had {rival['breaches']} breaches" in record
    rates = case.page("/backtest", tab="firms", **latest).column(fmt.level(confidence))
    assert rates[case.query["firm"]].startswith(fmt.percent(ours["rate"]))
    on_the_date = case.page("/").stat("Model check")[1]
    count, _, scope = on_the_date.partition(", tested ")
    assert count in case.page("/backtest").answer
    assert bool(scope) == ("horizon" in case.query)


def test_a_term_is_marked_once_a_table_and_never_inside_a_name():
    finding = html.Span([widgets.quiet("Kupiec’s test: 3 breaches")])
    table = widgets.table(
        ["Source", "Exposure decay", "Breaches, 45 expected", "Variance", "p-value"],
        [["Horizon Air"], [widgets.source("Strike Ltd", "red")], [finding], ["Firm-specific"]],
    )
    marked = nodes(table, html.Abbr)
    terms = ["Exposure decay", "Breaches", "p-value", "Kupiec’s test", "Firm-specific"]
    assert [each.children for each in marked] == terms
    assert [getattr(n, "aria-description") for n in marked] == [*map(glossary.meaning, terms)]
    assert "Breaches, 45 expected" in text(table) and "Kupiec’s test: 3 breaches" in text(table)
    assert text(nodes(widgets.stat("Change in VaR", "1"), html.Abbr)) == "VaR"
    assert text(nodes(widgets.source("Firm-specific", "grey"), html.Abbr)) == "Firm-specific"
