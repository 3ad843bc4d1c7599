"""Small xlsx and xls files, made in memory."""

import datetime
import io
import struct
import zipfile

import xlsxwriter

_SECTOR = 512
_FREE, _END, _TABLE = -1, -2, -3
_SMALLEST_STREAM = 4096


def xlsx(tabs):
    content = io.BytesIO()
    options = {"in_memory": True, "nan_inf_to_errors": True, "default_date_format": "yyyy-mm-dd"}
    with xlsxwriter.Workbook(content, options) as book:
        for name, rows in tabs.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return content.getvalue()


def zipped(parts):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return content.getvalue()


def _record(kind, layout="", *values, text=b""):
    body = struct.pack(f"<{layout}", *values) + text
    return struct.pack("<HH", kind, len(body)) + body


def _cell(row, column, value):
    if isinstance(value, str):
        text = value.encode("utf-16-le")
        return _record(0x204, "HHHHB", row, column, 0, len(text) // 2, 1, text=text)
    if isinstance(value, datetime.date):
        return _record(0x203, "HHHd", row, column, 1, (value - datetime.date(1899, 12, 30)).days)
    return _record(0x203, "HHHd", row, column, 0, value)


def _records(rows, extra):
    """A BIFF8 workbook of one sheet, with one format for numbers and one for dates."""
    start = _record(0x809, "HH12x", 0x600, 5) + _record(0x42, "H", 1200)
    start += _record(0xE0, "HH16x", 0, 0) + _record(0xE0, "HH16x", 0, 14)
    end = _record(0x0A)

    def sheet_entry(position):
        return _record(0x85, "IHBB", position, 0, 4, 0, text=b"Data")

    book = start + sheet_entry(len(start + sheet_entry(0) + end)) + end
    size = _record(0x200, "IIHH2x", 0, len(rows), 0, max(map(len, rows)))
    cells = [_cell(r, c, value) for r, row in enumerate(rows) for c, value in enumerate(row)]
    cells += [_cell(*each) for each in extra]
    return book + _record(0x809, "HH12x", 0x600, 16) + size + b"".join(cells) + end


def _entry(name, kind, *, left=_FREE, right=_FREE, child=_FREE, start=_END, size=0):
    text = f"{name}\0".encode("utf-16-le")
    return struct.pack("<64sHBBiii36xiQ", text, len(text), kind, 1, left, right, child, start, size)


def xls(rows, *, extra=(), misordered=False):
    """A compound file: its header, its table of sectors, its directory, and then the workbook.

    `extra` holds more cells as (row, column, value). With `misordered`, the directory's entries are
    linked in the wrong order, as some export tools write them.
    """
    stream = _records(rows, extra)
    sectors = max(_SMALLEST_STREAM, len(stream) + _SECTOR) // _SECTOR
    header = bytes.fromhex("d0cf11e0a1b11ae1") + struct.pack(
        "<16x5H6x10i", 0x3E, 3, 0xFFFE, 9, 6, 0, 1, 1, 0, _SMALLEST_STREAM, _END, 0, _END, 0, 0
    )
    chain = [_TABLE, _END, *range(3, sectors + 2), _END]
    link = {"left": 2} if misordered else {"right": 2}
    directory = _entry("Root Entry", 5, child=1)
    directory += _entry("Workbook", 2, start=2, size=sectors * _SECTOR, **link)
    directory += _entry("\5SummaryInformation", 2)
    directory += struct.pack("<68xiii48x", _FREE, _FREE, _FREE)
    return (
        header.ljust(_SECTOR, b"\xff")
        + struct.pack(f"<{len(chain)}i", *chain).ljust(_SECTOR, b"\xff")
        + directory
        + stream.ljust(sectors * _SECTOR, b"\0")
    )
