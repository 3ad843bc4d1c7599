"""A data file, as it comes, to a table of numbers by date. docs/reading-files.md has the rules.

The modules, in the order in which they work:

- `plain` reads the commonest large file by a quick route. Any other file takes the steps below.
- `sources`, `workbooks` and `text` turn bytes into a `sheet` of cells. For a budget's tables,
  `shown` adds what only a workbook's formats and formulas tell.
- `layout` finds the tables on a sheet, with `carrying`, `reshaping`, `axes`, `number_dates`,
  `eras`, `calendars` and `sections`. `undated` says why a sheet has none.
- `series` reads each table, with `dates`, `times`, `numbers`, `headers` and `stacking`, and
  leaves out the `clutter`.
- `joining` chains the tables that continue one another, and `table` gathers all the series.
- `former_names` keeps the names that studies have stored.

Throughout, `stamps` and `amounts` read single cells as dates and as numbers, `words` holds the
vocabulary, and `report` collects notes and questions for the user.
"""

from data.reading.report import AmbiguousFile, Question
from data.reading.table import About, Table, read_table

__all__ = ["About", "AmbiguousFile", "Question", "Table", "read_table"]
