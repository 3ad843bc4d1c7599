"""A program that turns a workbook into rows of text and numbers. `workbooks` runs it.

It takes a library's name and a memory limit as arguments, and the file on standard input, and
writes the tabs to standard output with `marshal`. To start quickly, it imports nothing of VaRprism.
"""

import datetime
import io
import marshal
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any

Row = list[str | float]
Tab = tuple[str, list[Row]]
Tabs = Iterator[tuple[str, Iterable[Iterable[object]]]]


def _with_calamine(content: bytes) -> Tabs:
    from python_calamine import CalamineWorkbook

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    for name in book.sheet_names:
        yield name, book.get_sheet_by_name(name).to_python(skip_empty_area=False)


def _with_xlrd(content: bytes) -> Tabs:
    import xlrd

    # What xlrd calls corruption is an overlap of two streams, which Excel accepts.
    book = xlrd.open_workbook(
        file_contents=content, logfile=sys.stderr, ignore_workbook_corruption=True
    )

    def value(cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return ""
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        if cell.ctype == xlrd.XL_CELL_DATE:
            with suppress(OverflowError, ValueError):
                moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
                return moment.time() if cell.value < 1 else moment
        return cell.value

    for sheet in book.sheets():
        yield sheet.name, (map(value, row) for row in sheet.get_rows())


def _text_or_number(cell: object) -> str | float:
    if isinstance(cell, str):
        return cell.strip()
    if isinstance(cell, float | int) and not isinstance(cell, bool):
        return cell
    if isinstance(cell, datetime.datetime):
        return cell.isoformat(" ", "seconds").removesuffix(" 00:00:00")
    return str(cell)


def _row(cells: Iterable[object]) -> Row:
    row = list(map(_text_or_number, cells))
    return [] if row.count("") == len(row) else row


def _limit_memory(most_bytes: int) -> None:
    # Windows has no such limit, and macOS may refuse it. The time limit still holds there.
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (most_bytes, most_bytes))


def main(library: str, most_bytes: str) -> None:
    _limit_memory(int(most_bytes))
    read = {"calamine": _with_calamine, "xlrd": _with_xlrd}[library]
    tabs = [(name, list(map(_row, rows))) for name, rows in read(sys.stdin.buffer.read())]
    sys.stdout.buffer.write(marshal.dumps(tabs))


if __name__ == "__main__":
    main(*sys.argv[1:])
