"""A text file to a sheet: its encoding, then its separator."""

import codecs
import csv
import io
import re
from dataclasses import replace
from itertools import islice

from data import size_limits
from data.errors import DataError
from data.reading.amounts import is_number
from data.reading.eras import western
from data.reading.number_dates import may_be_date
from data.reading.report import AmbiguousFile, Question, Report, check_dates, quote
from data.reading.sheet import Sheet, check_cells, make_sheet
from data.reading.stamps import BARE, stamp

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp850": "DOS",
    "mac-roman": "Mac",
    "cp932": "Japanese",
    "gbk": "Simplified Chinese",
    "big5": "Traditional Chinese",
    "cp949": "Korean",
}
_NOT_WESTERN = re.compile(
    r"[^\x00-\x7fÀ-ÏÑ-ÜßÞà-öø-üþð€£¥©®°§–—’“”…\xa0]|[À-ü]{3}|[a-z][£¥À-Ü]|[£¥][a-z]{2}"
)
# The rarer marks first: a comma may be part of a number or of a date.
_SEPARATORS = "\t;|, "
_MARKUP_OR_JSON = re.compile(r"\s*(<[!?a-zA-Z][^>]*>\s*<|\{\s*\"|\[\s*[\[{])")


def decode(content: bytes, name: str, report: Report) -> str:
    marked = next((encoding for mark, encoding in _MARKS if content.startswith(mark)), None)
    encoding = marked or report.answers.encoding or _unmarked_utf16(content[:2000])
    try:
        text = content.decode(encoding or "utf-8")
    except LookupError:
        raise DataError(
            f"{encoding!r} is not an encoding. Use one such as utf-8, utf-16 or cp1252."
        ) from None
    except ValueError:
        if encoding:
            raise DataError(
                f"{name} is not valid {encoding} text. Save it again as CSV in UTF-8."
            ) from None
        _refuse_binary(content[:4000].decode("latin-1"), name)
        text = _legacy(content, name, report)
    text = text.replace("\ufeff", "").replace("\u200b", "").rstrip("\x00\x1a")
    _refuse_binary(text, name)
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _unmarked_utf16(start: bytes) -> str | None:
    even, odd = start[::2].count(0), start[1::2].count(0)
    if abs(even - odd) <= len(start) / 4:
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _refuse_binary(text: str, name: str) -> None:
    if "\x00" in text or text.startswith("%PDF") or re.search(r"[\x01-\x08]", text[:4000]):
        raise DataError(f"{name} is not text, a workbook or a zip. Save it as CSV or xlsx.")


def _legacy(content: bytes, name: str, report: Report) -> str:
    """Decode text that is not Unicode, and so does not say which code page it is in.

    Western European is taken if it gives likely words. Otherwise the user is asked.
    """
    western = content.decode("cp1252", errors="replace")
    odd = _NOT_WESTERN.search(western)
    found = odd or re.search(r"[^\x00-\x7f]", western)
    at = found.end() - 1 if found else 0
    start = content.rfind(b"\n", 0, at) + 1
    line = content.count(b"\n", 0, start) + 1
    sample = content[max(start, at - 25) : at + 25].splitlines()[0]
    if not odd:
        report.note(
            f"{name} is not in UTF-8 and is read as Western European (cp1252): line {line} has "
            f"{quote(sample.decode('cp1252'))}."
        )
        return western
    choices = {}
    for encoding, region in _CODE_PAGES.items():
        try:
            content.decode(encoding)
        except UnicodeError:
            continue
        choices[encoding] = f"{region}: {sample.decode(encoding, errors='ignore').strip()}"
    text = f"{name} does not say how its letters are encoded, which matters on line {line}."
    raise AmbiguousFile([Question("encoding", text, choices)])


def split(text: str, name: str, separator: str | None = None) -> Sheet:
    """The text's cells. Without a `separator`, the dates in the text show which it has."""
    tagged_header = re.match(r"(<[A-Z]+>\t)+<[A-Z]+>\n\d", text)  # as MetaTrader writes it
    if not tagged_header and _MARKUP_OR_JSON.match(text[:2000]):
        raise DataError(
            f"{name} is a web page, XML or JSON, not a table. Download it again as CSV or xlsx."
        )
    if declared := re.match(r'"?sep=(.)"?[,;\t]*(?=\n)', text, re.IGNORECASE):
        separator, text = declared[1], text[declared.end() :]
    elif separator is None:
        separator = _separator(text)
    if separator == " ":
        text = re.sub(r"(?m)^ +| +$", "", text)
    _refuse_long(text, separator, name)
    _refuse_vast(text, separator, name)
    rows, lines, line, cells = [], [], 1, 0
    try:
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
        padded = not text.isascii() or any(space in text for space in ' \t"' if space != separator)
        for row in reader:
            if reader.line_num > line:
                _refuse_open_quote(row, separator, name, line)
            cells += len(row)
            check_cells(name, cells)
            rows.append(list(map(str.strip, row)) if padded else row)
            lines.append(line)
            line = reader.line_num + 1
    except DataError:
        raise
    except (csv.Error, ValueError):
        raise DataError(
            f"{name} cannot be split into cells from line {line} on. Check its quotation marks."
        ) from None
    plain = separator == "," and not re.search(r'"-?\d+\.\d{3}"', text)
    return replace(make_sheet(name, rows, lines), plain=plain, spaced=separator == " ")


def _cells(line: str, separator: str) -> list[str]:
    row = next(csv.reader([line[:5000].strip(" ")], delimiter=separator, skipinitialspace=True), [])
    return [cell.strip() for cell in row[:60]]


def _separator(text: str) -> str:
    """The mark that most often sets a date apart from a number."""
    lines = text[:200_000].split("\n")
    # The top of the file, and about thirty lines from further down.
    lines = lines[:20] + lines[20 :: len(lines) // 30 + 1]

    def score(separator: str) -> float:
        total = 0.0
        for line in lines:
            if separator not in line or (separator == "," and _has_dates_between_tabs(line)):
                continue
            row = _cells(line, separator)
            forms = {found.form for found in map(stamp, row) if found}
            if len(row) > 1 and (forms or may_be_date(row[0]) or western(row[0])):
                # A date that could also be a number is weaker evidence.
                total += 0.5 if forms <= BARE else 1
                if any(map(is_number, row)):
                    total += 0.5
        return total

    scores = {separator: score(separator) for separator in _SEPARATORS}
    scores[" "] *= 0.2  # titles and dates have spaces of their own
    if not any(scores.values()):
        # The cells are still wanted, so that the refusal can quote the one that is no date.
        common = (mark for mark in _SEPARATORS if 2 * sum(mark in e for e in lines) >= len(lines))
        return next(common, "\t")
    return max(scores, key=scores.__getitem__)


def _has_dates_between_tabs(line: str) -> bool:
    """Whether the line's commas belong to dates such as March 1, 2021, which tabs set apart."""
    return "\t" in line and any("," in cell and stamp(cell) for cell in _cells(line, "\t"))


def _refuse_open_quote(row: list[str], separator: str, name: str, line: int) -> None:
    """A header may span lines, but a stray quotation mark swallows the rows below it."""
    for cell in row:
        for inner in cell.split("\n")[1:20]:
            if separator in inner and any(stamp(part.strip()) for part in inner.split(separator)):
                raise DataError(
                    f"{name}, line {line}, opens a quotation mark that it does not close. Remove it."
                )


def _refuse_long(text: str, separator: str, name: str) -> None:
    """Refuse a file whose first lines already hold too many dates, before all of it is split."""
    if text.count("\n") > 3 * size_limits.DATES:
        top = islice(io.StringIO(text[:10_000_000]), size_limits.DATES + 100)
        stamps = map(stamp, {line.partition(separator)[0].strip('"') for line in top})
        check_dates(name, len({each.days for each in stamps if each and each.form not in BARE}))


def _refuse_vast(text: str, separator: str, name: str) -> None:
    """Refuse a file with too many lines or columns, before it is split."""
    if text.count("\n") > size_limits.LINES:
        raise DataError(
            f"{name} has more than the limit of {size_limits.LINES:,} lines. Split it, or give each "
            "series a column of its own."
        )
    mark = re.compile(" +" if separator == " " else re.escape(separator))
    for line in re.finditer(rf"(?m)^.{{{size_limits.COLUMNS},}}", text):
        separators = list(islice(mark.finditer(line[0]), size_limits.COLUMNS))
        if len(separators) == size_limits.COLUMNS:
            raise DataError(
                f"{name} has more than the limit of {size_limits.COLUMNS:,} columns. Check that its "
                "rows end in line breaks, or export only the series that you need."
            )
