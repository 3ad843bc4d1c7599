"""The hedges: their types, sides, months and proxies."""

import re
from collections import Counter

from data.reading.report import quote
from data.reading.words import words
from data.treasury.reading import meanings
from data.treasury.reading.columns import Column, missing
from data.treasury.reading.grid import Grid, split_heading
from data.treasury.reading.meanings import Context, choices_of
from data.treasury.reading.periods import Period, day_in, month_text, read_periods
from data.treasury.reading.queries import Asker
from data.treasury.reading.records import Record
from data.treasury.reading.scales import settle_units
from data.treasury.reading.units import RATE_SIZES, tidy_price_unit
from data.treasury.reading.vocabulary import VALUES, VOLUMES_PER, key
from data.wording import listing

_UNIT_A_MONTH = re.compile(r"(.{1,40}?) ?(?:/ ?|\bper |\ba )(?:month|mth|mo)", re.I)
_NOT_LIVE = re.compile(
    r"\b(?:cancell?ed|closed|terminated|unwound|void|proposed|indicative|not dealt)\b", re.I
)


def read_trades(
    records: list[Record], columns: list[Column], grid: Grid, context: Context, asker: Asker
) -> list[Record]:
    names = {column.name for column in columns}
    for needed in ("volume",), ("strike", "strike2"), ("last", "first", "period"):
        if names.isdisjoint(needed):
            raise missing(needed[0], grid)
    if "market" not in names:
        for record in records:
            if "currency" in record.cells:
                record.cells["market"] = record.cells["currency"]
        question = "the column 'market' is missing. In which market are all the trades?"
        meanings.fill_all(records, "market", question, {m: m for m in context.kinds or ()}, asker)
    meanings.name_markets(records, context, asker)
    _read_types(records, names, asker)
    _read_sides(records, names, grid, asker)
    for record in records:
        if monthly := _UNIT_A_MONTH.fullmatch(record.cells.get("unit", "")):
            record.cells["unit"] = monthly[1]
            if meanings.usual_value("per", record.cells.setdefault("per", "month")) == "total":
                raise record.fault("the unit is per month, but the volume is a total. Correct one.")
    settle_units(records, columns, grid, asker)
    for record in records:
        if pair := record.cells.get("pair"):
            record.cells.setdefault("price_unit", pair.replace("/", ""))
    if "price_unit" not in names:
        meanings.fill_each(records, "price_unit", "market", asker)
    _read_months(records, names, grid, asker)
    _read_per(records, columns, asker)
    _read_proxies(records, context, asker)
    _note_not_live(records, grid, asker)
    if "id" not in names:
        _make_ids(records)
    return records


def _read_types(records: list[Record], names: set[str | None], asker: Asker) -> None:
    if "type" not in names:
        question = "the column 'type' is missing. Of which type are all the trades?"
        meanings.fill_all(records, "type", question, choices_of("type"), asker)
    meanings.translate(records, "side", asker)
    for record in records:
        first, *rest = words(record.cells.get("type", "")) or [""]
        side, kind = VALUES["side"].get(first), meanings.usual_value("type", " ".join(rest))
        if side and kind:  # such as "Bought call"
            if record.cells.setdefault("side", side) != side:
                raise record.fault("the type and the side disagree on who buys. Correct one.")
            record.cells["type"] = kind
    meanings.translate(records, "type", asker)
    for record in records:
        # A put's only strike may stand under the heading of a collar's floor.
        is_alone = "strike2" in record.cells and "strike" not in record.cells
        if is_alone and record.cells.get("type") != "collar":
            record.cells["strike"] = record.cells.pop("strike2")


def _read_sides(records: list[Record], names: set[str | None], grid: Grid, asker: Asker) -> None:
    for record in records:
        if text := record.cells.get("bank_side"):
            if (banks := VALUES["side"].get(key(text))) is None:
                raise record.fault(
                    f"the bank's side {quote(text)} is not known. Write buy or sell."
                )
            side = "sell" if banks == "buy" else "buy"
            if record.cells.setdefault("side", side) != side:
                raise record.fault("the firm and the bank are on the same side. Correct one.")
    sideless = [record for record in records if "side" not in record.cells]
    if any(record.cells.get("volume", 0) < 0 for record in sideless):
        below, above = meanings.meaning_of_minus(grid.sheet.name, "side", asker)
        for record in sideless:
            if "volume" in record.cells:
                record.cells["side"] = below if record.cells["volume"] < 0 else above
                record.cells["volume"] = abs(record.cells["volume"])
    elif names.isdisjoint({"side", "bank_side"}):
        meanings.fill_each(records, "side", "market", asker)
    sold = [
        record
        for record in records
        if record.cells.get("side") == "sell" and record not in sideless
    ]
    if sold and all(record.cells.get("volume", 0) < 0 for record in sold):
        asker.note(f"{grid.sheet.name}: all that is sold is below zero, so the sign is dropped.")
        for record in sold:
            record.cells["volume"] *= -1


def _read_months(records: list[Record], names: set[str | None], grid: Grid, asker: Asker) -> None:
    """A trade's first and last month. A quarter starts in its first month, and ends in its last."""
    lacking = [end for end in ("first", "last") if end not in names and "period" not in names]
    for end in lacking:
        other = "last" if end == "first" else "first"
        asker.ask(
            ("fill", end),
            f"{grid.sheet.where(grid.header)}: each trade has only one date. Does it settle in "
            f"that period alone? If not, add the column {end!r}.",
            {other: "Each trade settles in that one period"},
            suggested=other,
        )
        for record in records:
            if other in record.cells:
                record.cells[end] = record.cells[other]
    for record in records:
        if "period" in record.cells:
            record.cells = dict.fromkeys(("first", "last"), record.cells["period"]) | record.cells
    texts = [record.cells.get(end, "") for record in records for end in ("first", "last")]
    periods = read_periods(texts, grid.sheet.name, asker)
    _note_days(records, periods, asker)
    for record in records:
        for end, place in ("first", 0), ("last", -1):
            if (text := record.cells.get(end, "")) not in periods:
                found = f"{quote(text)} is not a month" if text else f"{end!r} is empty"
                raise record.fault(f"{found}. Write it as 2026-01.")
            record.cells[end] = month_text(periods[text].months[place])
    if longer := [text for text, period in periods.items() if period.length > 1]:
        asker.note(
            f"{grid.sheet.name}: a period such as {quote(longer[0])} is read as {periods[longer[0]]}."
        )


def _note_days(records: list[Record], periods: dict[str, Period], asker: Asker) -> None:
    """Say what whole months make of trades that run from day to day, once for each kind of slip."""
    notes: dict[str, str] = {}
    for record in records:
        first, last = (record.cells.get(end, "") for end in ("first", "last"))
        if first not in periods or last not in periods:
            continue
        if slip := _slip_of_days(record, periods[first], periods[last]):
            trade = f"a trade such as this, from {quote(first)} to {quote(last)}"
            notes.setdefault(slip, f"{record.place}: {trade}, {slip}")
    asker.warnings += notes.values()


def _slip_of_days(record: Record, first: Period, last: Period) -> str | None:
    start, end = day_in(record.cells["first"], first), day_in(record.cells["last"], last)
    if start is None or end is None or first == last:
        return None
    # A workbook's months are days too: the first of each.
    if record.cells.get("type") == "forward" and (start, end) != (1, 1):
        return (
            "settles in every month from its first to its last. If it settles only at maturity, "
            "give that month as its first too."
        )
    # A swap from 15 January to 15 July runs for six months, but touches seven.
    is_mid_month = 1 < start < 28 and 1 < end < 28
    is_same_day = start == end or min(start, end) >= 28
    if is_mid_month or (is_same_day and (last.first - first.first) % 6 == 0):
        return (
            "counts in full in its first and in its last month. Write months to choose otherwise."
        )
    return None


def _note_not_live(records: list[Record], grid: Grid, asker: Asker) -> None:
    """A section's title or a comment may say that a trade is no longer, or not yet, in the book."""
    found = [
        f"{record.at} ({quote(text)})"
        for record in records
        for text in (record.section, *record.left_out)
        if _NOT_LIVE.search(text)
    ]
    if found:
        asker.warn(
            f"{grid.sheet.name}: every trade counts, also "
            f"{listing(found, 3)}. Remove those that are not live."
        )


def _read_per(records: list[Record], columns: list[Column], asker: Asker) -> None:
    (volume,) = (column for column in columns if column.name == "volume")
    in_heading = VOLUMES_PER.get(key(split_heading(volume.heading)[0]))
    meanings.translate(records, "per", asker)
    longer = [record for record in records if record.cells["first"] != record.cells["last"]]
    has_column = any(column.name == "per" for column in columns)
    for record in longer:
        is_rate = tidy_price_unit(record.cells.get("price_unit", "")) in RATE_SIZES
        # A rate's volume is the balance in each month.
        if not has_column and (per := "month" if is_rate else in_heading):
            record.cells.setdefault("per", per)
    question = "the trade runs for several months. Is a volume that of each month, or their total?"
    if not has_column or asker.reading.fill.get("per"):
        meanings.fill_all(longer, "per", question, choices_of("per"), asker)


def _read_proxies(records: list[Record], context: Context, asker: Asker) -> None:
    """A commodity or rate that is hedged, but in no line, usually stands in for one that is."""
    for record in records:
        if "covers" in record.cells or "market" not in record.cells:
            continue
        market, kind = record.cells["market"], context.kind(record)
        alike = [
            each for each in context.exposed if kind and (context.kinds or {}).get(each) == kind
        ]
        covered = meanings.given(record, "covers", "market", asker)
        may_be_proxy = alike and kind != "currency" and market not in alike
        if may_be_proxy and "covers" not in asker.reading.fill:
            covered = asker.ask(
                ("fill_for", market, "covers"),
                f"{record.place}: no line of the budget is in {market}. Do its trades stand in for "
                "another market?",
                {each: f"They hedge {each}" for each in alike} | {market: "No, they stand alone"},
                suggested=alike[0] if len(alike) == 1 else None,
                is_required=False,
            )
        if covered and covered != market:
            record.cells["covers"] = covered


def _make_ids(records: list[Record]) -> None:
    """Name each trade by what it is, so that it keeps its id when rows are added above it."""
    seen: Counter[str] = Counter()
    for record in records:
        name = " ".join(record.cells.get(part, "") for part in ("market", "type", "first")).strip()
        seen[name] += 1
        record.cells["id"] = name if seen[name] == 1 else f"{name} ({seen[name]})"
