"""A file's table of exchange rates, as one choice of currency."""

import pandas as pd
from dash import html

from components.core.actions import Outcome, Request
from components.core.page import Node
from components.elements import forms
from components.pages.data.editor.draft_actions import chosen_file, on_draft, show
from components.text import formats
from data import DataError
from data.editing.draft_rates import add_currency_factor
from data.editing.workbench import Workbench
from data.reading import Table

# A currency with no value for this long before the file's last date is no longer quoted.
_ENDED_AFTER = pd.Timedelta(days=100)


def currency_choice(bench: Workbench, file: str, table: Table) -> list[Node]:
    """The field that adds a currency, or nothing for a file without a table of rates."""
    rates, home = bench.draft.rate_tables.get(file), bench.draft.currency
    if not rates:
        return []
    current, ended = {}, {}
    # The reporting currency is listed too, since the user may have typed another one meanwhile.
    for code in rates.codes:
        column = rates.columns.get(code)
        last = table.frame[column].last_valid_index() if column in table.frame else None
        if isinstance(last, pd.Timestamp) and table.frame.index[-1] - last > _ENDED_AFTER:
            ended[code] = f"{code}, until {formats.day(last)}"
        else:
            current[code] = code
    choice = forms.select(
        f"{file}.currency",
        "Add a currency",
        current | ended,
        None,
        placeholder=f"One of {len(rates.codes)}",
        w=260,
    )
    key = {"draft": bench.key, "file": file}
    add = forms.button("Add", "add-currency", key, about=f"a currency of {bench.label(file)}")
    if home in rates.codes:
        reading = (
            f"It is added as a factor, priced in the reporting currency, {home}. A share listed in "
            "one of these currencies gets its rate by itself."
        )
    else:
        reading = (
            f"This file has no rate for {home}, so a currency is priced in {rates.base} and "
            "converts no share."
        )
    return [forms.row(choice, add), html.P(reading, className="footnote")]


def add_currency(request: Request, bench: Workbench) -> Outcome:
    file = chosen_file(request, bench)
    rates, code = bench.draft.rate_tables.get(file), request.text(f"{file}.currency")
    if not rates or code not in rates.codes:
        raise DataError("Choose the currency to add first.")
    row = add_currency_factor(bench.draft, file, code)
    return show(bench, f"{row.name} is added as a factor.")


ACTIONS = {"add-currency": on_draft(add_currency)}
