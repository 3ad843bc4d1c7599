"""Alaska Air's and Volaris's hedge books go in as they were published."""

import pandas as pd
import pytest

from analytics.cashflow import Budget, cover, mark_to_market
from data.treasury.reading import answered, read_tables

KINDS = {"Jet fuel": "commodity", "WTI": "commodity", "USD": "currency"}


def lines_that_the_filing_implies(book):
    """The gallons of which the filing's hedges are the share that it states."""
    months = {}
    for (start, end), trades in book.groupby(["start", "end"]):
        span = pd.period_range(start, end, freq="M").astype(str)
        gallons = trades["volume"].sum() / trades["stated_cover"].sum()
        months |= dict.fromkeys(span, gallons / len(span))
    named = {"line": "Fuel", "market": "Jet fuel", "direction": "pay"}
    return pd.DataFrame([named | {"unit": book["volume_unit"].iloc[0]} | months])


@pytest.mark.parametrize(
    ("firm", "as_of", "gallons", "first_strike_a_barrel"),
    [
        ("Alaska", "2011-11-03", 419.3e6, 86),
        ("Volaris", "2016-12-31", 189_036e3, 1.6245 * 42),
        ("Volaris", "2017-12-31", 131_381e3, 1.6861 * 42),
        ("Volaris", "2018-12-31", 45_595e3, 1.84 * 42),
    ],
)
def test_a_published_book_covers_what_its_filing_states(
    shared, firm, as_of, gallons, first_strike_a_barrel
):
    path = shared / "treasury" / "published-hedge-books.csv"
    book = pd.read_csv(path).query("firm == @firm and as_of == @as_of")
    sources = {
        "lines": ("lines.csv", lines_that_the_filing_implies(book).to_csv(index=False).encode()),
        "hedges": (path.name, path.read_bytes()),
    }
    answers = {
        ("firm",): f"only: {firm}",
        ("as_of",): f"only: {as_of}",
        ("stated_cover",): "leave out",
        ("per",): "total",
        ("market", "crude oil"): "WTI",
        ("market", "USGC jet 54"): "Jet fuel",
        ("WTI", "covers"): "Jet fuel",
    }
    kept = {}
    while (found := read_tables(sources, kept, KINDS)).open:
        for query in found.open:
            kept = answered(kept, query, answers[query.subject])
    prices = pd.read_csv(shared / "data" / "factors.csv", index_col=0, parse_dates=True)["JET_USGC"]
    markets = pd.DataFrame(
        {"market": ["Jet fuel", "WTI"], "kind": "commodity", "price_unit": ["USD/gal", "USD/bbl"]}
    )
    history = pd.DataFrame({"Jet fuel": prices, "WTI": 33 * prices})
    budget = Budget(currency="USD", as_of=as_of, markets=markets, history=history, **found.tables)
    table = cover(mark_to_market(budget)).set_index("month")
    for (start, end), trades in book.groupby(["start", "end"]):
        assert table.loc[start:end, "cover"].tolist()[-1] == pytest.approx(
            trades["stated_cover"].sum()
        )
    hedges = found.tables["hedges"]
    size = 1e6 if firm == "Alaska" else 1e3
    assert hedges["id"].is_unique and size * hedges["volume"].sum() == pytest.approx(gallons)
    per_barrel = {"USD/bbl": 1, "USD/gal": 42}[hedges["price_unit"].iloc[0]]
    assert per_barrel * hedges["strike"].iloc[0] == pytest.approx(first_strike_a_barrel)
    collars = hedges[hedges["type"] == "collar"]
    assert collars[["strike", "strike2"]].to_numpy().tolist() == (
        [[2.46, 1.91]] if "2018" in as_of else []
    )
