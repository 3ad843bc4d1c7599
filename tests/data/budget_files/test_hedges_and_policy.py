import pytest

from data import DataError
from data.treasury.reading import answered, read_tables
from tests.data.budget_files.reading import MARKETS, read, rows, says

HEAD = "id,market,type,side,volume,unit,per,first,last,strike,price_unit"
ROW = "T1,Diesel,swap,buy,500,t,month,2026-01,2026-06,700,USD/t"
SWAP = dict(zip(HEAD.split(","), ROW.split(","), strict=True)) | {"volume": 500, "strike": 700}


@pytest.mark.parametrize(
    "text",
    [
        "Hedge book at 31 December\nDeal No;Commodity;Instrument;B/S;Monthly volume (t);Start;"
        "Maturity;Fixed price ($/t)\nT1;diesel;Fixed price swap;Bought;500;15.01.2026;30.06.2026;"
        "700,00\nTotal;;;;500;;;",
        "Ref,Market,Type,Quantity,Unit,Per,Period,Price,Quote\nT1,Diesel,Long swap,500,MT,Monthly,"
        "H1 2026,700,USD per tonne\nNo barriers or gearing.",
        "id,market,type,bank side,volume,unit,per,period,strike,price_unit\n"
        "T1,Diesel,swap,sell,500,t,month,Jan-Jun 26,700,USD/t",
        "\n".join(map(",".join, zip(HEAD.split(","), ROW.split(","), strict=True))),
        f"{HEAD},Knock-out,Leverage\n{ROW},none,1x",
        f"{HEAD}\n{ROW}".replace("2026-01", "Q1-26").replace("2026-06", "2026Q2"),
    ],
)
def test_each_layout_gives_the_same_trade(text):
    assert rows(read("hedges", text)) == [SWAP]


@pytest.mark.parametrize("table", ["hedges", "policy", "prices"])
def test_a_table_may_have_no_rows(table):
    heads = {"hedges": HEAD, "policy": "market,from_month,to_month", "prices": "market,price_unit"}
    assert rows(read(table, heads[table])) == []


def test_a_sign_may_stand_for_the_side():
    text = f"{HEAD}\n{ROW}\n{ROW.replace('500', '(200)')}".replace(",side", "").replace(",buy", "")
    found = read("hedges", text)
    assert [(row["side"], row["volume"]) for row in rows(found)] == [("buy", 500), ("sell", 200)]
    assert says(found, "below zero is read as 'sell'") and found.open[0].key == "negative"


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Knock-out", "900"),
        ("KI level", "550"),
        ("Barrier (USD/t)", "yes"),
        ("BarrierLevel", "900"),
        ("Leverage", "2"),
        ("Ratio", "1:2"),
        ("Gearing", "200%"),
        ("Comment", "knocks out at 900"),
        ("Comment", "Not confirmed; 2x geared below 600"),
    ],
)
@pytest.mark.parametrize("answer", [None, "leave out", "premium"])
def test_a_barrier_or_gearing_in_an_extra_column_is_refused(heading, cell, answer):
    text = f"{HEAD},{heading}\n{ROW},\n{ROW.replace('T1', 'T2')},{cell}"
    with pytest.raises(DataError, match=r"line 3: .*(the trade 'T2' has .* A barrier|as a number)"):
        read("hedges", text, columns={heading: answer} if answer else {})


@pytest.mark.parametrize(
    "kind", ["KO forward", "Three-way collar", "TARF", "Ratio swap", "1x2 collar"]
)
def test_such_a_type_cannot_be_mapped_to_a_plain_one(kind):
    with pytest.raises(DataError, match=f"line 2: the trade 'T1' has '{kind}' under 'type'"):
        read("hedges", f"{HEAD}\n{ROW.replace('swap', kind)}", values={"type": {kind: "swap"}})


def test_such_a_trade_is_not_lost_in_a_footnote_or_by_choosing_rows():
    with pytest.raises(DataError, match=r"line 3 says .* T1 knocks out"):
        read("hedges", f"{HEAD}\n{ROW}\n* T1 knocks out at 900")
    text = f"{HEAD},Kind\n{ROW},plain\n{ROW},barrier"
    with pytest.raises(DataError, match="line 3: the trade 'T1' has 'barrier'"):
        read("hedges", text, only={"Kind": "plain"})
    text = f"{HEAD},Firm,Barrier\n{ROW},North,\n{ROW},South,900"
    found = read("hedges", text, only={"Firm": "North"})
    assert rows(found) == [SWAP] and says(found, "line 3: the trade 'T1' has '900'")


def test_a_third_strike_is_refused():
    text = f"{HEAD},Floor,Sold put\n{ROW.replace('swap', 'collar')},600,500"
    with pytest.raises(DataError, match="'T1' has '500' under 'Sold put'"):
        read("hedges", text, columns={"Sold put": "leave out"})


def test_a_premium_in_money_is_asked_about():
    (query,) = read("hedges", f"{HEAD},Premium (USD)\n{ROW},12000").open
    assert query.subject == ("Premium (USD)",) and query.suggested is None


def test_a_dealers_blotter_gives_forwards_in_the_pairs_own_order():
    text = "Ref,Currency pair,Type,B/S,Ccy,Amount,Rate,Value date\nA,EUR/USD,NDF,B,USD,2m,1.16,2026-03-16"
    (row,) = rows(read("hedges", text, fill={"first": "last"}))
    assert list(row.values()) == [
        *("A", "USD", "forward", "buy", 2e6, "USD", "2026-03", "2026-03", 1.16, "USD/EUR")
    ]


def test_a_rate_swap_needs_no_units_and_its_broken_months_are_told():
    text = (
        "id,market,type,side,notional,currency,start,maturity,fixed rate\n"
        "A,SOFR,IRS,Pay fixed,50m,USD,2026-01-15,2028-01-15,3.55%"
    )
    found = read("hedges", text)
    assert list(rows(found)[0].values())[2:] == [
        *("swap", "buy", 5e7, "USD", "month", "2026-01", "2028-01", 3.55, "%")
    ]
    assert says(found, "counts in full in its first and in its last month")


def test_a_hedge_ratio_is_no_gearing():
    text = f"{HEAD},Hedge ratio\n{ROW},0.6"
    assert rows(read("hedges", text, columns={"Hedge ratio": "leave out"})) == [SWAP]


def test_a_trade_with_the_firm_total_is_kept():
    text = f"{HEAD}\n{ROW}\n{ROW.replace('T1', 'Total 2')}\n{ROW.replace('T1', 'Total 3')}"
    assert (
        len(rows(read("hedges", text.replace("3,Diesel,swap,buy,500", "3,Diesel,swap,buy,70"))))
        == 3
    )


def test_questions_come_in_rounds_and_their_answers_serve_the_next_file():
    text = (
        "Entity,Product,Deal kind,Side,Tonnes,From,To,Level,Bank\n"
        "North,Gasoil,swap,buy,600,01/02/2026,01/07/2026,700,First\n"
        "South,Gasoil,swap,buy,900,01/02/2026,01/07/2026,710,Second\n"
    )
    answers = {
        ("Entity",): "only: North",
        ("Product",): "market",
        ("Deal kind",): "type",
        ("Tonnes",): "volume",
        ("Level",): "strike",
        ("Bank",): "leave out",
        ("market", "Gasoil"): "Diesel",
        ("Diesel", "unit"): "t",
        ("Diesel", "price_unit"): "USD/t",
        ("per",): "total",
        (): "day-first",
    }
    sources, kept = {"hedges": ("jan.csv", text.encode())}, {}
    first = {query.subject: query for query in read_tables(sources, kept, MARKETS).open}
    assert first["Deal kind",].suggested == "type" and first["Bank",].samples == ("First", "Second")
    for _ in range(5):
        for query in read_tables(sources, kept, MARKETS).open:
            kept = answered(kept, query, answers[query.subject])
    found = read_tables({"hedges": ("feb.csv", text.upper().encode())}, kept, MARKETS)
    changed = {"id": "Diesel swap 2026-02", "volume": 600, "per": "total"}
    assert rows(found) == [SWAP | changed | {"first": "2026-02", "last": "2026-07"}]
    assert not found.open and {query.answer.lower() for query in found.queries} == {
        answer.lower() for answer in answers.values()
    }
    with pytest.raises(DataError, match="no answer here"):
        answered(kept, first["Bank",], "colour")


def test_a_choice_of_rows_that_matches_none_is_asked_again():
    found = read("hedges", f"{HEAD},As of\n{ROW},2026-01-31", only={"As of": "2025-12-31"})
    assert not found.tables and "only: 2026-01-31" in found.open[0].choices


def test_a_row_that_cannot_be_chosen_is_not_dropped():
    with pytest.raises(DataError, match="line 3: 'Firm' has no value"):
        read("hedges", f"{HEAD},Firm\n{ROW},North\n{ROW},", only={"Firm": "North"})


@pytest.mark.parametrize(
    "text",
    [
        "market,from_month,to_month,minimum,maximum\nDiesel,1,12,60%,0.85",
        "Hedging policy\nExposure;Horizon;Min (%);Max %\nDiesel;1-12 months;60;85",
        "Market\tFrom\tTo\tLower\tUpper\nDiesel\t1\t12\t60 %\t85 %\nTotal\t1\t12\t\t",
    ],
)
def test_each_layout_gives_the_same_band(text):
    band = {"market": "Diesel", "from_month": 1, "to_month": 12, "minimum": 0.6, "maximum": 0.85}
    assert rows(read("policy", text)) == [band]
