import itertools

import numpy as np
import pandas as pd
import pytest

from data import DataError
from data.downloads.catalogue import paper_study
from data.editing.currencies import listing_currency, quoted_pair, table_pairs
from data.editing.draft import Draft
from data.editing.draft_conversion import from_spec, to_spec
from data.editing.proposals import propose
from data.editing.rate_tables import find_rate_table, quotient_pair
from data.reading import Table
from data.study.study_file import validate_study

PER_EURO = {"USD": 1.1, "JPY": 130, "GBP": 0.85, "SEK": 10.5, "CYP": 0.58}


@pytest.mark.parametrize(
    ("ticker", "titles", "code"),
    [
        ("NESTE FH Equity", "", "EUR"),
        ("NESTE FH Equity", "Period D Currency USD", "USD"),
        ("IAG.L", "", "GBP"),
        ("7203.T", "", "JPY"),
        ("BRK.B", "", ""),
        ("DAL", "", ""),
    ],
)
def test_a_listing_currency_is_read_and_never_made_up(ticker, titles, code):
    assert listing_currency(ticker, titles) == code


def test_a_rates_direction_is_read_from_its_ticker_or_key():
    assert quoted_pair("USDJPY=X") == ("USD", "JPY")
    assert quoted_pair("CAD", "EXR.D.CAD.EUR.SP00.A") == ("EUR", "CAD")
    assert quoted_pair("USD") is None


@pytest.mark.parametrize(("power", "pair"), [(1, ("EUR", "USD")), (-1, ("USD", "EUR"))])
def test_the_levels_of_a_table_of_rates_tell_its_base(power, pair):
    assert table_pairs({c: pd.Series([v**power]) for c, v in PER_EURO.items()})["USD"] == pair


def test_levels_that_fit_no_base_tell_nothing():
    assert table_pairs({code: pd.Series([100.0]) for code in PER_EURO}) == {}


def proposed(levels):
    frame = pd.DataFrame(np.outer([1, 1.01, 1.03], list(levels.values())), columns=list(levels))
    return propose(Table(frame.set_axis(pd.bdate_range("2020-01-01", periods=3))), "a.csv")


def test_a_former_currency_is_no_firm():
    assert {each.role for each in proposed(PER_EURO)} == {"exchange_rate"}


def test_a_long_title_is_cut_to_its_commodity_unless_two_would_share_it():
    titles = ["Gulf Coast Kerosene-Type Jet Fuel Spot Price"]
    titles += [f"{place} Conventional Gasoline Spot Price" for place in ("Harbor", "Gulf")]
    assert [each.name for each in proposed(dict.fromkeys(titles, 2.5))] == ["Jet fuel", *titles[1:]]


def test_a_rate_follows_the_reporting_currency_and_is_refused_upside_down():
    draft = Draft(currency="EUR")
    draft.add_row(file="a.csv", column="DAL", name="Delta", role="firm", currency="USD")
    rate = draft.add_row(
        file="a.csv", column="USD", role="factor", category="currency", pair=("EUR", "USD")
    )
    draft.orient(rate)
    spec = to_spec(draft)
    assert spec.factors[0].name == "USD in EUR" and spec.series[spec.exchange_rates["USD"]].invert
    rate.invert = False
    with pytest.raises(DataError, match="Delta needs EUR per USD, and USD gives USD per EUR"):
        to_spec(draft)
    draft.currency = "USD"
    draft.orient(rate)
    assert (rate.name, rate.currency, rate.invert) == ("EUR in USD", "EUR", False)


def test_a_saved_rate_does_not_convert_into_another_reporting_currency():
    draft = from_spec(validate_study(paper_study(), "paper"))
    draft.currency = "EUR"
    draft.rows = [row for row in draft.rows if (row.role, row.currency) != ("firm", "USD")]
    with pytest.raises(DataError, match="converts GBP into USD, and the study now reports in EUR"):
        to_spec(draft)


def test_a_saved_rate_of_unknown_quotation_must_turn_with_the_reporting_currency():
    draft = Draft(currency="EUR")
    draft.add_row(file="a.csv", column="a", name="Kranich", role="firm", currency="EUR")
    draft.add_row(file="a.csv", column="b", name="Delta", role="firm", currency="USD")
    draft.add_row(
        file="a.csv", column="fx", name="Dollar", role="factor", category="currency", currency="USD"
    )
    draft = from_spec(to_spec(draft))
    draft.currency, draft.rows[-1].currency = "USD", "EUR"
    with pytest.raises(DataError, match="Kranich needs USD per EUR, and fx gives EUR per USD"):
        to_spec(draft)
    draft.rows[-1].invert = True
    assert to_spec(draft).exchange_rates == {"EUR": "dollar"}


@pytest.mark.parametrize("per_euro", [True, False])
def test_every_rate_of_a_table_is_the_ratio_of_two_currencies_worth(per_euro):
    worth = {"EUR": 1.0} | {code: 1 / rate for code, rate in PER_EURO.items()}
    pairs = {code: ("EUR", code) if per_euro else (code, "EUR") for code in PER_EURO}
    columns = {code: worth[priced] / worth[unit] for code, (priced, unit) in pairs.items()}
    table = find_rate_table(pairs)
    for foreign, home in itertools.permutations(worth, 2):
        column, divided_by, (priced, unit) = table.quote(foreign, home)
        assert {priced, unit} == {foreign, home}
        rate = columns[column] / columns.get(divided_by, 1)
        assert rate == pytest.approx(worth[priced] / worth[unit])
        if divided_by:
            assert quotient_pair(pairs[column], pairs[divided_by]) == (priced, unit)


def test_a_few_rates_quoted_in_several_ways_are_no_table():
    assert find_rate_table({"a": ("EUR", "USD"), "b": ("GBP", "USD"), "c": ("EUR", "GBP")}) is None
