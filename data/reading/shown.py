"""What an xlsx workbook shows but its values do not tell: errors, number formats and merged cells.

The workbook library gives an error, or a formula that was never calculated, as an empty cell. In a
series that is a gap, but in a budget it would be an amount of nothing.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from data.errors import DataError
from data.reading.sheet import Abridged, Exact, Percent, check_cells, column_number

UNCALCULATED = "#FORMULA"
"""Stands for a formula whose result the workbook does not store."""
_BUILT_IN_PERCENTS = {"9", "10"}
_PLACE = re.compile(r"([A-Z]{1,3})([1-9]\d{0,6})")


def is_xlsx(content: bytes) -> bool:
    if not content.startswith(b"PK"):
        return False
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return "xl/workbook.xml" in archive.namelist()


def show_cells(content: bytes, tab: str, rows: list[list[str]]) -> None:
    """Change the `rows` of a tab of an xlsx workbook to what a spreadsheet shows."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            _show(archive, tab, rows)
    except (KeyError, ElementTree.ParseError):
        raise DataError(
            f"The formulas of the sheet {tab!r} cannot be checked. Open the workbook in a "
            "spreadsheet, and save it again."
        ) from None


def _show(archive: zipfile.ZipFile, tab: str, rows: list[list[str]]) -> None:
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    scaled, results = _scaling_styles(archive), {}
    for element in _elements(archive, _part_of(archive, book, tab)):
        if element.tag.endswith("}mergeCell"):
            _repeat_down(rows, element.get("ref", ""))
        elif place := _place(element.get("r", "")):
            row, column = place
            value, kind = element.findtext("{*}v"), element.get("t")
            is_formula = element.find("{*}f") is not None
            if is_formula:
                results[place] = value
            if kind == "e":
                _put(rows, row, column, value or "#N/A", tab)
            elif is_formula and not value and kind not in ("str", "inlineStr"):
                _put(rows, row, column, UNCALCULATED, tab)
            elif element.get("s") in scaled and isinstance(_cell(rows, row, column), Exact):
                rows[row][column] = scaled[element.attrib["s"]](rows[row][column])
    # A library that writes workbooks stores 0 for every formula, and asks for them to be calculated.
    is_waiting = any(
        each.get("fullCalcOnLoad") in ("1", "true") for each in book.iterfind("{*}calcPr")
    )
    if is_waiting and all(value in ("0", "", None) for value in results.values()):
        for row, column in results:
            _put(rows, row, column, UNCALCULATED, tab)


def _part_of(archive: zipfile.ZipFile, book: Element, tab: str) -> str:
    """The name in the zip of a tab's cells."""
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    for sheet in book.iterfind("{*}sheets/{*}sheet"):
        for attribute, link in sheet.items():
            if sheet.get("name") == tab and attribute.endswith("}id"):
                target = targets[link]
                return target[1:] if target.startswith("/") else f"xl/{target}"
    raise KeyError(tab)


def _elements(archive: zipfile.ZipFile, part: str) -> Iterator[Element]:
    """A tab's cells, and then its merged ranges."""
    with archive.open(part) as file:
        for _, element in ElementTree.iterparse(file):
            if element.tag.endswith(("}c", "}mergeCell")):
                yield element
            elif element.tag.endswith("}row"):
                element.clear()


def _scaling_styles(archive: zipfile.ZipFile) -> dict[str, type[Exact]]:
    """The styles that show a number at another size than it is stored, with their kind of cell."""
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    formats: dict[str | None, type[Exact]] = dict.fromkeys(_BUILT_IN_PERCENTS, Percent)
    for each in styles.iterfind("{*}numFmts/{*}numFmt"):
        # A sign in quotes or after a backslash is only printed, and scales nothing.
        code = re.sub(r'"[^"]*"|[\\_].', "", each.get("formatCode", ""))
        if "%" in code:
            formats[each.get("numFmtId", "")] = Percent
        elif re.search(r"[0#],+(?![0#?,])", code):  # each comma after the digits divides by 1,000
            formats[each.get("numFmtId", "")] = Abridged
    used = (style.get("numFmtId") for style in styles.iterfind("{*}cellXfs/{*}xf"))
    return {str(number): formats[each] for number, each in enumerate(used) if each in formats}


def _place(reference: str) -> tuple[int, int] | None:
    """The row and column of a cell such as B3, counted from 0."""
    found = _PLACE.fullmatch(reference)
    return (int(found[2]) - 1, column_number(found[1].encode()) - 1) if found else None


def _cell(rows: list[list[str]], row: int, column: int) -> str:
    return rows[row][column] if row < len(rows) and column < len(rows[row]) else ""


def _put(rows: list[list[str]], row: int, column: int, text: str, tab: str) -> None:
    check_cells(f"The sheet {tab!r}", (row + 1) * (column + 1))
    rows.extend([] for _ in range(row + 1 - len(rows)))
    rows[row].extend([""] * (column + 1 - len(rows[row])))
    rows[row][column] = text


def _repeat_down(rows: list[list[str]], merged: str) -> None:
    """Text that is merged down one column holds for each of its rows. An amount would count twice."""
    top, _, bottom = merged.partition(":")
    first, last = _place(top), _place(bottom)
    if first and last and first[1] == last[1]:
        text = _cell(rows, *first)
        if not isinstance(text, Exact):
            for row in rows[first[0] + 1 : last[0] + 1]:
                if first[1] < len(row):
                    row[first[1]] = text
