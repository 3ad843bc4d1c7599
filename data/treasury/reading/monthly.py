"""The lines and the prices: from months across or down, quarters and years to a value a month."""

from dataclasses import replace
from statistics import fmean

from data.errors import DataError
from data.reading.report import LISTED, quote
from data.treasury.reading import meanings
from data.treasury.reading.columns import PERIOD, TOTAL, Column, missing
from data.treasury.reading.directions import with_directions
from data.treasury.reading.grid import Grid, split_heading
from data.treasury.reading.meanings import Context
from data.treasury.reading.periods import Period, month_text, part_of_year, read_periods
from data.treasury.reading.queries import Asker
from data.treasury.reading.records import Record
from data.treasury.reading.scales import settle_units
from data.treasury.reading.totals import agrees
from data.treasury.reading.units import RATE_SIZES, Unit, is_price_unit, read_unit, tidy_price_unit
from data.wording import listing

_OF_LONG_FORM = ("month", "year")


def read_lines(
    records: list[Record], columns: list[Column], grid: Grid, context: Context, asker: Asker
) -> list[Record]:
    names = {column.name for column in columns}
    if names.isdisjoint({PERIOD, "amount"}):
        raise DataError(
            f"{grid.sheet.where(grid.header)}: no heading is a month. Add a column for each month, "
            "headed like 2026-01, or the two columns month and amount."
        )
    if names.isdisjoint({"line", "market", "currency"}):
        raise missing("market", grid)
    records = _gathered(records, columns, grid, asker)
    for record in records:
        _name_line(record, names, asker)
    meanings.name_markets(records, context, asker)
    meanings.translate(records, "direction", asker)
    settle_units(records, columns, grid, asker)
    _by_month(records, columns, grid, context, asker)
    _note_gaps(records, columns, grid, context, asker)
    return with_directions(records, "direction" in names, grid, asker)


def read_prices(
    records: list[Record], columns: list[Column], grid: Grid, context: Context, asker: Asker
) -> list[Record]:
    names = {column.name for column in columns}
    if "market" not in names:
        raise missing("market", grid)
    records = _gathered(records, columns, grid, asker)
    for record in records:
        market, unit = split_heading(record.cells.get("market", ""))
        if "price_unit" not in names and is_price_unit(unit):
            record.cells |= {"market": market, "price_unit": unit}
    meanings.name_markets(records, context, asker)
    if "price_unit" not in names:
        meanings.fill_each(records, "price_unit", "market", asker)
    _by_month(records, columns, grid, context, asker)
    return records


def _name_line(record: Record, names: set[str | None], asker: Asker) -> None:
    """A line's name may hold its unit, as in "Jet fuel (t)", and may be that of its market."""
    cells = record.cells
    name, in_brackets = split_heading(cells.get("line", ""))
    unit = read_unit(in_brackets)
    if "unit" not in names and (unit.is_known or (unit.scale and not unit.name)):
        cells |= {"line": name, "unit": str(unit)}
        if not unit.name:
            money = read_unit(cells.get("market") or cells.get("currency") or name)
            cells["unit"] += f" {money.name}" if money.is_known else ""
    elif unit.scale and (unit.is_known or not unit.name) and "unit" in cells:
        _scale_by_name(record, name, unit, asker)
    if "market" not in cells:
        named = cells.get("currency") or (cells.get("line") if "market" not in names else None)
        if market := meanings.given(record, "market", "line", asker) or named:
            cells["market"] = market
    if "line" not in names and "market" in cells:
        cells["line"] = cells["market"]


def _scale_by_name(record: Record, name: str, named: Unit, asker: Asker) -> None:
    """Give the row's unit the scale in the line's name, as in "Jet fuel ('000)"."""
    own = read_unit(record.cells["unit"])
    if named.name not in ("", own.name) or own.scale not in ("", named.scale):
        raise record.fault(f"the row is in {own}, but its name says {named}. Correct one.")
    if not own.scale:
        asker.note(f"{record.place}: the amounts are read as {named.scale}s, as the name says.")
        record.cells |= {"line": name, "unit": str(Unit(named.scale, own.name))}


def _gathered(
    records: list[Record], columns: list[Column], grid: Grid, asker: Asker
) -> list[Record]:
    """The long form, with a row for each month, as one record for each line or market."""
    names = {column.name for column in columns}
    has_amounts = not names.isdisjoint({"amount", "price"})
    has_months = not names.isdisjoint(_OF_LONG_FORM)
    if has_amounts and not has_months:
        raise missing("month", grid)
    if has_months and not has_amounts:
        raise missing("amount" if asker.table == "lines" else "price", grid)
    if not has_amounts:
        return records
    texts = {record: _period_text(record) for record in records}
    periods = read_periods(texts.values(), grid.sheet.name, asker, are_headings=True)
    gathered: dict[tuple, Record] = {}
    for record, text in texts.items():
        cells = {name: cell for name, cell in record.cells.items() if name not in _OF_LONG_FORM}
        # A market's budget price and volatility may stand in only one of its rows.
        shared = {name: cells.pop(name) for name in ("budget", "volatility") if name in cells}
        whole = gathered.setdefault(
            tuple(sorted(cells.items())), replace(record, cells=cells, amounts={})
        )
        whole.has_own_scale |= record.has_own_scale
        for name, value in shared.items():
            if whole.cells.setdefault(name, value) != value:
                raise record.fault(
                    f"the {name} differs from that of {whole.at}. Give a market one."
                )
        for column, value in record.amounts.items():
            if column.name == TOTAL:
                continue
            if text not in periods:
                raise record.fault(f"{quote(text)} is not a month. Write it as 2026-01.")
            dated = replace(column, heading=str(periods[text]), name=PERIOD, period=periods[text])
            if dated in whole.amounts:
                raise record.fault(
                    f"{periods[text]} comes a second time for what starts on {whole.at}. Join the "
                    "two rows, or give them different names."
                )
            whole.amounts[dated] = value
    return list(gathered.values())


def _period_text(record: Record) -> str:
    month, year = record.cells.get("month", ""), record.cells.get("year", "")
    if year and month.isdigit() and len(month) <= 2:
        return f"{year}-{month.zfill(2)}"
    return f"{month} {year}".strip() if not month or part_of_year(month) else month


def _by_month(
    records: list[Record], columns: list[Column], grid: Grid, context: Context, asker: Asker
) -> None:
    """Put a value under each month of a record's cells, from the shortest periods that it has."""
    spread: dict[str, Column] = {}
    checked: dict[Column, list[str]] = {}
    for record in records:
        is_held = asker.table == "prices" or _is_balance(record, context)
        months: dict[int, float] = {}
        periods = [(each.period, each) for each in record.amounts if each.period]
        for period, column in sorted(periods, key=lambda pair: pair[0].length):
            value = record.amounts[column]
            inside = [months[month] for month in period.months if month in months]
            if inside and asker.table == "lines":
                fault = _fault_in_total(value, inside, record)
                if fault and len(inside) < period.length and not _has_all_months(period, columns):
                    raise record.fault(
                        f"{quote(column.heading)} overlaps shorter periods, but is not their total. "
                        "Give the rest of it a column of its own, or remove it."
                    )
                checked.setdefault(column, []).extend(fault)
                continue
            if period.length > 1:
                spread.setdefault("held" if is_held else "spread", column)
            months = (
                dict.fromkeys(period.months, value if is_held else value / period.length) | months
            )
        for column in record.amounts:
            if column.name == TOTAL:
                faults = _fault_in_total_column(record, column, columns, months)
                checked.setdefault(column, []).extend(faults)
        record.cells |= {month_text(month): value for month, value in sorted(months.items())}
    _note(spread, checked, grid, asker)


def _is_balance(record: Record, context: Context) -> bool:
    if kind := context.kind(record):
        return kind == "rate"
    return tidy_price_unit(record.cells.get("price_unit", "")) in RATE_SIZES


def _note_gaps(
    lines: list[Record], columns: list[Column], grid: Grid, context: Context, asker: Asker
) -> None:
    """A quarter that is headed by its last day would leave two months in three empty."""
    if gaps := _months_between([column.period for column in columns if column.period]):
        asker.warn(
            f"{grid.sheet.name} has no column for {listing(gaps, 3)}, so nothing is paid or "
            "received then. If a column stands for a quarter, head it like Q1 26."
        )
        return
    for line in lines:
        gaps = _months_between([column.period for column in line.amounts if column.period])
        if gaps and _is_balance(line, context):
            asker.warn(
                f"{line.place} has no balance for {listing(gaps, 3)}, so it bears no interest "
                "then. Give the balance of every month."
            )


def _months_between(periods: list[Period]) -> list[str]:
    """The months from the first period to the last that none of them holds."""
    held = {month for period in periods for month in period.months}
    span = range(min(held, default=0), max(held, default=0))
    return [month_text(month) for month in span if month not in held]


def _has_all_months(period: Period, columns: list[Column]) -> bool:
    shorter = [
        each.period for each in columns if each.period and each.period.length < period.length
    ]
    return set(period.months) <= {month for each in shorter for month in each.months}


def _fault_in_total(total: float, terms: list[float], record: Record) -> list[str]:
    """Words on a total that is not the sum of its months. A balance's may be their mean or the last."""
    if any(agrees(total, each, len(terms)) for each in (sum(terms), fmean(terms), terms[-1])):
        return []
    return [f"{record.at} has {total:,.10g}, but its months add up to {sum(terms):,.10g}"]


def _fault_in_total_column(
    record: Record, total: Column, columns: list[Column], months: dict[int, float]
) -> list[str]:
    """A column such as Total may add up all the months, those before it, or the last few of those."""
    before = [each.period for each in columns if each.period and each.index < total.index]
    after = [each.period for each in columns if each.period and each.index > total.index]
    spans = [list(months)]
    if before:
        end = before[-1].months.stop
        spans += [list(range(period.first, end)) for period in before]
    if after:
        spans += [list(range(after[0].first, period.months.stop)) for period in after]
    faults = [
        _fault_in_total(record.amounts[total], [months.get(m, 0.0) for m in span] or [0.0], record)
        for span in spans
    ]
    return faults[0] if all(faults) else []


def _note(
    spread: dict[str, Column], checked: dict[Column, list[str]], grid: Grid, asker: Asker
) -> None:
    name = grid.sheet.name
    for how, column in spread.items():
        example = f"for several months, such as {quote(column.heading)} ({column.period}),"
        if how == "spread":
            asker.note(f"{name}: an amount {example} is spread evenly over them.")
        else:
            noun = "price" if asker.table == "prices" else "balance"
            asker.note(
                f"{name}: a {noun} {example} holds in each of them that has none of its own."
            )
    if right := [quote(column.heading) for column, faults in checked.items() if not faults]:
        asker.note(
            f"{name}: the totals under {listing(right, LISTED)} agree with the months, and are not counted."
        )
    for column, faults in checked.items():
        if faults:
            asker.warn(
                f"{name}: the totals under {quote(column.heading)} are not counted, and do not agree "
                f"with the months: {listing(faults, 2)}. Check that no month is missing."
            )
