"""Each row's unit, with the scale that the row, a heading or a title states."""

from dataclasses import replace

from data.reading.report import quote
from data.treasury.reading.columns import PERIOD, Column
from data.treasury.reading.grid import Grid
from data.treasury.reading.meanings import fill_each
from data.treasury.reading.queries import Asker
from data.treasury.reading.records import Record
from data.treasury.reading.units import (
    SCALES,
    Unit,
    currency_of_amounts,
    read_unit,
    stated_scales,
    tidy_unit,
)
from data.wording import listing


def settle_units(records: list[Record], columns: list[Column], grid: Grid, asker: Asker) -> None:
    """Give each row one unit, with the scale that it, its heading or the title states."""
    headed = [each for each in columns if each.name in (PERIOD, "amount", "volume")]
    in_headings = {read_unit(column.unit) for column in headed}
    if len(in_headings) > 1:
        raise records[0].fault(
            "the headings of the amounts differ in their units. Use one unit for all, and state "
            "it in the column for units."
        )
    heading = in_headings.pop() if in_headings else Unit()
    for record in records:
        own = read_unit(record.cells.get("unit", ""))
        name = own.name or heading.name or record.cells.get("currency")
        names_differ = own.name and heading.name not in ("", own.name)
        scales_differ = own.scale and heading.scale not in ("", own.scale)
        if names_differ or scales_differ:
            raise record.fault(f"the row is in {own}, but its heading says {heading}. Correct one.")
        if name and (heading.scale or not own.name):
            record.cells["unit"] = str(Unit(own.scale or heading.scale, name))
    if not any(column.name == "unit" for column in columns):
        fill_each(records, "unit", "line" if asker.table == "lines" else "market", asker)
    with_units = [record for record in records if "unit" in record.cells]
    for record in with_units:
        unit = read_unit(record.cells["unit"])
        is_unscaled = heading.scale and not unit.scale
        record.cells["unit"] = tidy_unit(
            f"{heading.scale} {unit}" if is_unscaled else record.cells["unit"]
        )
    _apply_titles(with_units, _with_headings_as_titles(grid, columns), asker)
    _note_converted(with_units, grid, asker)
    for record in with_units:
        if record.has_own_scale and read_unit(record.cells["unit"]).scale:
            raise record.fault(
                "an amount is written like 22m, or only its number format shows it in thousands or "
                f"millions, and the row is in {record.cells['unit']} as well. State the scale once."
            )


def _with_headings_as_titles(grid: Grid, columns: list[Column]) -> Grid:
    """A scale may also stand on the sheet's tab, or over a column of words: "Unit ('000)"."""
    of_words = ("line", "id", "market", "unit", "currency")
    texts = [each.heading for each in columns if each.name in of_words] + [*grid.sheet.path[-1:]]
    place = grid.sheet.where(grid.header)
    return replace(grid, titles=grid.titles + [(place, text) for text in texts])


def _note_converted(records: list[Record], grid: Grid, asker: Asker) -> None:
    """A report of exposures may name each row's currency, and give all amounts in the firm's own."""
    named = {each.cells["currency"].upper() for each in records if "currency" in each.cells}
    for place, text in grid.titles:
        currency = currency_of_amounts(text)
        if currency and text not in grid.sections and (others := sorted(named - {currency})):
            asker.warn(
                f"{place} says {quote(text)}, but each row is read in its own currency, such as "
                f"{others[0]}. If the amounts are in {currency}, convert them back."
            )


def _stated_scale(unit: Unit, texts: list[str]) -> str | None:
    """The scale that some titles surely state for a unit."""
    stated = {each for text in texts for each in stated_scales(text)}
    scales = {each.scale for each in stated if each.name == unit.name}
    if len(stated) == 1 and not scales:
        scales = {each.scale for each in stated if not each.name}
    return scales.pop() if len(scales) == 1 else None


def _apply_titles(records: list[Record], grid: Grid, asker: Asker) -> None:
    stating = [text for _, text in grid.titles if stated_scales(text)]
    of_sheet = [text for text in stating if text not in grid.sections]
    scaled: dict[str, list[str]] = {}
    for record in records:
        unit = read_unit(record.cells["unit"])
        if unit.scale or not (stating or asker.reading.scale):
            continue
        is_of_section = record.section in stating
        scale = _stated_scale(unit, [record.section] if is_of_section else of_sheet)
        if scale is None:
            says = f"the sheet says {quote(stating[0])}. " if stating else ""
            scale = asker.ask(
                ("scale",),
                f"{record.place}: {says}What are amounts such as this row's, in {unit}, counted in?",
                {"ones": "As they stand"} | {each: f"{each.capitalize()}s" for each in SCALES},
            )
        if scale in SCALES:
            record.cells["unit"] = f"{scale} {record.cells['unit']}"
            scaled.setdefault(scale, []).append(unit.name)
    for scale, names in scaled.items():
        asker.note(
            f"{grid.sheet.name}: the amounts in {listing(dict.fromkeys(names))} are read as {scale}s."
        )
