import pandas as pd
import pytest

from analytics import AnalysisError
from components.figures import palette
from components.reports.tables import spreadsheet_csv
from components.text import formats
from components.text.topics.date_ranges import parse_period, thirds
from data.study.schema import FactorSpec


@pytest.mark.parametrize(
    ("money", "fraction", "text"),
    [
        (formats.Money("USD"), 0.03114, "$31.1m"),
        (formats.Money("USD"), -0.00021, "−$0.2m"),
        (formats.Money("USD"), -0.00001, "$0.0m"),
        (formats.Money("USD"), 0.99999, "$1.00bn"),
        (formats.Money("EUR", 340e9), 0.0311, "€10.6bn"),
        (formats.Money("NOK", 2e7), 0.0311, "NOK 622k"),
        (formats.Money("USD"), float("nan"), "–"),
    ],
)
def test_money(money, fraction, text):
    assert money.of(fraction) == text


def test_a_rounded_zero_has_no_sign():
    assert [formats.percent(x, signed=True) for x in (-0.0001, 0.031, -0.031)] == [
        "0.0%",
        "+3.1%",
        "−3.1%",
    ]


def test_twenty_factors_of_one_category_have_twenty_colours():
    factors = [FactorSpec(name=f"F{n}", category="currency", series="x") for n in range(20)]
    assert len(set(palette.factor_colours(factors).values())) == 21


@pytest.mark.parametrize(
    ("text", "first", "last"),
    [
        ("2008", "2008-01-01", "2008-12-31"),
        ("2008-2010", "2008-01-01", "2010-12-31"),
        ("2008-09 – 2012-02", "2008-09-01", "2012-02-29"),
        ("2008-09-15 to 2009-03-09", "2008-09-15", "2009-03-09"),
    ],
)
def test_periods(text, first, last):
    assert parse_period(text) == (pd.Timestamp(first), pd.Timestamp(last))


@pytest.mark.parametrize("text", ["crisis", "2010-2008", "2008-13", "9999"])
def test_what_is_no_period_is_refused(text):
    with pytest.raises(AnalysisError, match="is not a period"):
        parse_period(text)


def test_thirds_match_the_papers_periods():
    assert thirds(1990, 1998) == ["1990-1992", "1993-1995", "1996-1998"]
    assert thirds(2020, 2020) == ["2020"]


def test_a_download_holds_no_formula_and_keeps_its_numbers():
    table = pd.DataFrame({"@rate": [-1.5]}, pd.Index(["=1+1"], name="firm"))
    assert spreadsheet_csv(table).decode("utf-8-sig").split() == ["firm,'@rate", "'=1+1,-1.5"]
