import pytest

from data.editing.proposals import propose
from data.reading import read_table


def proposals(columns, name="Acme.csv", title=""):
    rows = zip(*columns.values(), strict=True)
    lines = [f"2024-01-{15 + day},{','.join(map(str, row))}" for day, row in enumerate(rows)]
    text = "\n".join([*title.splitlines(), f"Date,{','.join(columns)}", *lines])
    return propose(read_table(text.encode(), name), name)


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


JET, SP500 = ("Jet fuel", "price", None, "commodity"), ("S&P 500", "price", None, "market")
FIVE_YEARS = ("US five-year yield", "yield", "percent", "rates")


@pytest.mark.parametrize(
    ("file", "header", "expected"),
    [
        ("DJFUELUSGULF.csv", "DJFUELUSGULF", JET),
        ("fredgraph.csv", "djfuelusgulf", JET),
        ("DJFUELUSGULF (1).csv", "VALUE", JET),
        ("^spx_d.csv", "Close", SP500),
        ("^SPX_w (2).CSV", "Zamkniecie", SP500),
        ("%5EGSPC.csv", "Adj Close", SP500),
        ("%5espx_m.csv", "Close", SP500),
        ("dgs5.csv", "Value", FIVE_YEARS),
        ("^FVX.csv", "Close", FIVE_YEARS),
    ],
)
def test_a_known_code_is_proposed_as_what_it_stands_for(file, header, expected):
    (found,) = proposals({header: [0.11, 0.12, 0.115, 0.11]}, file)
    assert (found.name, found.kind, found.unit, found.category) == expected
    assert found.role == "factor"


@pytest.mark.parametrize(
    ("file", "header", "pair"),
    [
        ("a.csv", "DEXJPUS", ("USD", "JPY")),
        ("eurusd_d (1).csv", "Close", ("EUR", "USD")),
        ("JPY%3DX.csv", "Close", ("USD", "JPY")),
        ("a.csv", "Spot rate US $ into Sterling [a] XUDLUSS", ("GBP", "USD")),
    ],
)
def test_a_known_rate_has_its_quotation(file, header, pair):
    (found,) = proposals({header: [1.31, 1.32, 1.3]}, file)
    assert (found.role, found.pair) == ("exchange_rate", pair)


def test_a_code_does_not_overrule_what_the_column_holds():
    (returns,) = proposals({"SP500": [-1.684, 0.5, 1.2, -0.3]})
    assert (returns.name, returns.kind) == ("S&P 500", "return")
    (firm,) = proposals({"Acme": [10.5, 10.6, 10.4]}, "^spx_d.csv")
    assert firm.name == "Acme"
    _, volume = proposals({"Close": [4.1, 4.2, 4.3], "Volume": [900, 950, 990]}, "^FVX.csv")
    assert volume.kind == "price"


def test_two_codes_for_one_thing_keep_their_codes():
    found = proposals({"SP500": [10.5, 10.6, 10.4], "^GSPC": [10.5, 10.6, 10.4]})
    assert [each.name for each in found] == ["S&P 500 (SP500)", "S&P 500 (^GSPC)"]


@pytest.mark.parametrize(
    ("header", "title"),
    [
        *((each, "") for each in ("Bund (bp)", "spread_bps", "5Y YIELD BPS", "BP CDS in bp")),
        ("Italy in basis points", ""),
        ("DGS5 [bps]", ""),
        ("Italy", "Spreads over Germany in basis points"),
        ("Italy", "Unit: bp"),
    ],
)
def test_basis_points_are_proposed_where_the_file_says_so(header, title):
    (found,) = proposals({header: [189, 188, 190, 193]}, title=title)
    assert (found.kind, found.unit, found.role) == ("yield", "basis-points", "factor")


@pytest.mark.parametrize("header", ["BP", "bp", "BP.L", "bp_close", "BP/ LN Equity", "Close (BP)"])
def test_the_firm_bp_is_no_unit(header):
    (found,) = proposals({header: [489, 488, 490, 493]}, "bp.csv", "Prices of BP plc")
    assert (found.kind, found.role) == ("price", "firm")
