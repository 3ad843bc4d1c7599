"""What a budget's lines come to over the window, for a user to check against what they know."""

from collections import defaultdict
from collections.abc import Iterable

import pandas as pd

from analytics.cashflow.marking import MarkedBudget, marks_of
from analytics.cashflow.marks import Marks
from analytics.cashflow.position import position_of_lines
from analytics.cashflow.terms import Line

_COLUMNS = ("market", "kind", "direction", "volume", "unit", "cash")


def outline(marked: MarkedBudget) -> pd.DataFrame:
    """A row per ``market`` and ``direction`` that has an amount in the window, the largest first.

    ``volume`` is in ``unit``; for the ``kind`` rate it is the average balance. ``cash`` is without
    a sign, in the reporting currency, at the forwards, with margins and before hedges.
    """
    marks, groups, rows = marks_of(marked), defaultdict(list), []
    for line in marks.book.lines:
        groups[line.market, line.sign].append(line)
    for (name, sign), lines in groups.items():
        market, months = marks.book.markets[name], marks.book.months[marks.window]
        volume = sum(line.volumes.get(month, 0.0) for line in lines for month in months)
        if not volume:
            continue
        volume /= len(months) if market.is_rate else market.shown_size
        direction = "receive" if sign > 0 else "pay"
        cash = abs(expected_cash(marks, lines))
        rows.append((name, market.kind, direction, volume, market.shown_unit, cash))
    table = pd.DataFrame(rows, columns=list(_COLUMNS))
    return table.sort_values("cash", ascending=False, kind="stable", ignore_index=True)


def expected_cash(marks: Marks, lines: Iterable[Line]) -> float:
    """The lines' cash over the window at the forwards, in the reporting currency."""
    position, expected = position_of_lines(marks.book, lines, marks.budget_prices), marks.expected
    return float(marks.cash(position, lambda row: expected[row, marks.window, None]).total[0])
