"""What holds for any layout of a budget, and for any damage to one."""

import calendar
import csv
import io
from contextlib import suppress

import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st

from data import DataError
from data.treasury.reading import answered, find_sheets, read_tables
from tests.data.budget_files.escaped_csv import write_csv
from tests.data.budget_files.reading import MARKETS, read, rows
from tests.data.budget_files.test_hedges_and_policy import HEAD, ROW
from tests.data.budget_files.test_lines_and_prices import LAYOUTS

SOUND = [
    *(("lines", text) for text in LAYOUTS.values()),
    ("hedges", f"{HEAD},Firm\n{ROW},North\n{ROW},South\nTotal,,,,1000,,,,,,,"),
    ("prices", "market,price_unit,budget,Q1 26,Jun-26\nDiesel,USD/t,700,668,650\nSOFR,%,3,3%,2"),
    ("policy", "market,months,min %,max %\nDiesel,1-12,60,85\nUSD,13-24,20,60"),
]
PIECES = ["", "Total", "-5", "(3)", "1e999", "FY26", "Q3", "Jan", "2026", "13/13/26", "%", "'000"]
PIECES += ["month", "year", "amount", "market", "unit", "volume", "#REF!", "\n", '"', ";", "1.200"]


def as_text(table, separator):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(table)
    return text.getvalue().encode()


@settings(max_examples=60)
@given(st.randoms(use_true_random=True))
def test_any_layout_of_some_lines_gives_those_lines(random):
    months = pd.period_range(
        f"2026-{random.randint(1, 12)}", periods=random.randint(3, 14), freq="M"
    )
    spell = random.choice(
        [
            str,
            lambda m: f"{calendar.month_abbr[m.month]}-{m.year % 100}",
            lambda m: f"{m.end_time:%d.%m.%Y}",
        ]
    )
    has_comma, has_signs, shape = random.random() < 0.5, random.random() < 0.5, random.randrange(3)

    def number(value):
        text = f"({-value:,.2f})" if value < 0 else f"{value:,.2f}"
        return text.translate(str.maketrans(",.", ".,")) if has_comma else text

    expected, names, amounts = [], [], []
    for index in range(random.randint(2, 5)):
        direction = random.choice(["pay", "receive"]) if index else "pay"
        values = [random.randint(1, 10**8) / 100 for _ in months]
        named = {"line": f"Item {index}", "market": "USD", "direction": direction, "unit": "USD"}
        expected.append(named | dict(zip(map(str, months), values, strict=True)))
        names.append(
            [cell for name, cell in named.items() if not (has_signs and name == "direction")]
        )
        amounts.append([-value if has_signs and direction == "pay" else value for value in values])
    head = ["line", "market", "unit"] if has_signs else ["line", "market", "direction", "unit"]
    if shape == 2:
        table = [[*head, "Month", "Amount"]]
        for named, values in zip(names, amounts, strict=True):
            table += [[*named, spell(m), number(v)] for m, v in zip(months, values, strict=True)]
    else:
        names.append(["Total", *[""] * (len(head) - 1)])
        amounts.append([sum(column) for column in zip(*amounts, strict=True)])
        table = [[*head, *map(spell, months), "Total"]]
        table += [
            [*n, *map(number, v), number(sum(v))] for n, v in zip(names, amounts, strict=True)
        ]
        table = list(zip(*table, strict=True)) if shape else table
    table = [*random.choice([[], [["Budget"], []]]), *table, *random.choice([[], [["* Draft"]]])]
    found = read("lines", as_text(table, random.choice(";\t,")))
    assert rows(found) == expected and not any("not agree" in note for note in found.notes)


def test_a_damaged_table_is_read_asked_about_or_refused():
    outcomes = set()

    @settings(max_examples=150)
    @given(st.randoms(use_true_random=True))
    def run(random):
        table, text = random.choice(SOUND)
        cells = [line.strip().split(",") for line in text.strip().split("\n")]
        for _ in range(random.randint(1, 4)):
            row = random.choice(cells)
            row[random.randrange(len(row))] = random.choice(PIECES)
        content, kept = "\n".join(map(",".join, cells)).encode(), {}
        try:
            find_sheets({"file": content})
            for _ in range(12):
                found = read_tables({table: ("file", content)}, kept, MARKETS)
                assert found.tables or any(query.is_required for query in found.open)
                for query in found.open[:3]:
                    with suppress(DataError):
                        kept = answered(kept, query, random.choice([*query.choices] or ["2026"]))
                if not found.open:
                    outcomes.add("asked" if kept else "read")
                    break
        except DataError as error:
            assert str(error).startswith("file")
            outcomes.add("refused")

    run()
    assert outcomes == {"read", "asked", "refused"}


@settings(max_examples=60)
@given(
    st.text("=+-@'\",;#*1a é\t", min_size=1, max_size=6).map(str.strip).filter(bool),
    st.floats(0, 1e12, allow_subnormal=False),
)
def test_any_name_and_amount_come_back_from_csv(name, amount):
    line = {"line": name, "market": "USD", "direction": "pay", "unit": "USD", "2026-01": amount}
    assert rows(read("lines", write_csv(pd.DataFrame([line])))) == [line]
