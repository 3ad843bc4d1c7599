import pytest

from data.editing.proposals import propose
from data.reading import read_table


def proposals(columns):
    rows = zip(*columns.values(), strict=True)
    lines = [f"2024-01-{15 + day},{','.join(map(str, row))}" for day, row in enumerate(rows)]
    text = "\n".join([f"Date,{','.join(columns)}", *lines])
    return propose(read_table(text.encode(), "Acme.csv"), "Acme.csv")


@pytest.mark.parametrize(
    ("header", "values", "expected"),
    [
        ("EUR/GBP", [0.85, 0.86, 0.84, 0.85], ("price", None, "exchange_rate", "currency")),
        ("WTI", [18.27, -37.63, 10.01, 13.78], ("price", None, "factor", "commodity")),
        ("X", [-1.684, 0.5, 1.2, -0.3], ("return", "percent", "firm", "other")),
        ("X", [-0.016, 0.005, 0.012, -0.003], ("return", "decimal", "firm", "other")),
        ("Bund", [-0.51, -0.52, -0.5, -0.49], ("yield", "percent", "factor", "rates")),
        ("US 5Y yield", [89, 88, 90, 93], ("price", None, "factor", "rates")),
        ("3M", [41.1, 41.2, 41.5, 41.1], ("price", None, "firm", "other")),
        ("DGS5", [4.1, 4.2, 4.15, 4.1], ("yield", "percent", "factor", "rates")),
    ],
)
def test_kind_and_role(header, values, expected):
    (proposal,) = proposals({header: values})
    assert (proposal.kind, proposal.unit, proposal.role, proposal.category) == expected


@pytest.mark.parametrize(
    ("headers", "expected"),
    [
        (["Open", "Close", "Adj Close", "Volume"], {"Adj Close": "Acme"}),
        (["OPEN", "PREV. CLOSE", "close", "52 Week High"], {"close": "Acme"}),
        (["Previous Close", "Close"], {"Close": "Acme"}),
        (["DAL", "UAL"], {"DAL": "DAL", "UAL": "UAL"}),
        (["A.Close", "A.Adjusted", "B.Open", "B.Close"], {"A.Adjusted": "A", "B.Close": "B"}),
    ],
)
def test_one_series_is_preferred_for_each_instrument(headers, expected):
    found = proposals({header: [10.5, 10.6, 10.4] for header in headers})
    assert {each.column: each.name for each in found if each.preferred} == expected


def test_tenors_side_by_side_are_yields():
    found = proposals({tenor: [3.71, 3.7, 3.67] for tenor in ("ON", "1W", "3M", "12M")})
    assert {(each.kind, each.role, each.category) for each in found} == {
        ("yield", "factor", "rates")
    }
