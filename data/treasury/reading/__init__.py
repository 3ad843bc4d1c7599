"""A budget's tables, as people keep them, to the tidy ones. docs/budget-files.md has the rules.

The modules, in the order in which they work:

- `sheets` opens the files, and guesses which sheet is which table.
- `grid` finds the headings and the rows of a sheet, `columns` says what each heading means, and
  `dating` which months it stands for.
- `records` reads the rows, with `figures` for their numbers. `exotic` refuses the trades that
  cannot be valued, and `totals` sets aside the rows and columns that add up others.
- `meanings` puts the words of a row in the engine's terms, and asks for what is missing. `scales`
  settles its unit.
- `monthly` finishes the lines and prices, with `directions`, and `repeats` for lines that restate
  others. `trades` finishes the hedges, and `bands` the policy.
- `steps` runs all of this.

Throughout, `vocabulary`, `periods` and `units` read single cells, and `queries` collects notes and
questions for the user.
"""

from data.treasury.reading.queries import Query, answered
from data.treasury.reading.sheets import FoundSheet, find_sheets
from data.treasury.reading.steps import Reading, read_tables

__all__ = ["FoundSheet", "Query", "Reading", "answered", "find_sheets", "read_tables"]
