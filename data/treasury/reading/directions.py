"""Whether each line is paid or received: from its column, its section or its signs."""

from dataclasses import replace

from data.treasury.reading import meanings
from data.treasury.reading.grid import Grid
from data.treasury.reading.queries import Asker
from data.treasury.reading.records import Record
from data.treasury.reading.repeats import without_repeats


def with_directions(
    records: list[Record], has_column: bool, grid: Grid, asker: Asker
) -> list[Record]:
    """The lines with a direction each, and amounts without a sign. One with both signs becomes two."""
    for record in records:
        if not has_column and (of_section := meanings.usual_value("direction", record.section)):
            record.cells["direction"] = of_section
    _drop_idle_signs(records, grid, asker)
    records = without_repeats(records, asker)
    undirected = [record for record in records if "direction" not in record.cells]
    if not any(value < 0 for record in undirected for value in record.months.values()):
        if not has_column:
            meanings.fill_each(records, "direction", "line", asker)
        return records
    below, above = meanings.meaning_of_minus(grid.sheet.name, "direction", asker)
    lines = []
    for record in records:
        if "direction" in record.cells:
            lines.append(record)
            continue
        months = record.months
        signs = sorted({1 if value > 0 else -1 for value in months.values() if value}) or [1]
        for sign in signs:
            part = {month: max(0.0, sign * value) for month, value in months.items()}
            direction = {"direction": above if sign > 0 else below}
            lines.append(replace(record, cells=record.cells | part | direction))
    return lines


def _drop_idle_signs(records: list[Record], grid: Grid, asker: Asker) -> None:
    """Where all that is paid is negative, the sign only repeats the direction. So for receipts."""
    signs: dict[str, set[bool]] = {"pay": set(), "receive": set()}
    for record in records:
        if (direction := record.cells.get("direction")) in signs:
            signs[direction] |= {value < 0 for value in record.months.values() if value}
    if signs["pay"] == {True} and True not in signs["receive"]:
        negative = "pay"
    elif signs["receive"] == {True} and signs["pay"] == {False}:
        negative = "receive"
    else:
        return
    asker.note(
        f"{grid.sheet.name}: all that the firm {negative}s is below zero, so the sign is dropped."
    )
    for record in records:
        if record.cells.get("direction") == negative:
            record.cells |= {month: abs(value) for month, value in record.months.items()}
