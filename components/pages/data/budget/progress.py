"""How far a budget's draft has come: what is read, what is still to be asked, and what it means."""

from contextlib import suppress
from dataclasses import dataclass, field, replace

import pandas as pd

from analytics.cashflow import Budget, MarkedBudget, mark_to_market
from analytics.cashflow.doubts import Doubt, doubts
from analytics.cashflow.units import split_price_unit, split_unit
from components.core.analysis import USER_ERRORS
from components.core.cache import cached
from components.pages.data.editor.proposing import read
from data import DataError
from data.editing.budget import files
from data.editing.budget.markets import Need, find_needs, market_in
from data.editing.budget.work import Work
from data.editing.currencies import code_problem, currency_named
from data.editing.workbench import Workbench
from data.storage.library import Library
from data.treasury import read_budget
from data.treasury.parts import joined, table_of, without_unread
from data.treasury.reading import Query

TITLES = {"lines": "Lines", "hedges": "Trades", "prices": "Prices", "policy": "Policy"}
# These fields of a draft change no figure.
_INCIDENTAL = {"editing", "entered", "accepted", "decimal", "firm"}


@dataclass
class Progress:
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    """By table, or by part of a table."""
    queries: tuple[Query, ...] = ()
    """The reader's questions, open or answered, but for those that `needs` puts."""
    about_markets: tuple[Query, ...] = ()
    needs: list[Need] = field(default_factory=list)
    notes: tuple[str, ...] = ()
    """What the reader left out or had to interpret."""
    warnings: tuple[str, ...] = ()
    """What the reader takes for a likely mistake."""
    fault: str = ""
    marked: MarkedBudget | None = None
    """The budget, once nothing stands in its way."""
    doubts: list[Doubt] = field(default_factory=list)

    @property
    def open(self) -> list[Query]:
        return [query for query in self.queries if query.answer is None]

    @property
    def faulty_row(self) -> tuple[str, int] | None:
        """The table and the number of the row that the fault names, if it names one."""
        for table, frame in self.tables.items():
            for number, place in enumerate(frame.index, 1):
                if self.fault.startswith(f"{place}:"):
                    return table, number
        return None


def title_of(part: str) -> str:
    """What the screen calls a table, or a further part of one, such as "Trades 2"."""
    table = table_of(part)
    return TITLES[table] + part.removeprefix(table)


def parts_of(work: Work) -> list[str]:
    """The four tables, each followed by its further parts."""
    parts = sorted({*TITLES, *work.budget.readings})
    return [part for table in TITLES for part in parts if table_of(part) == table]


def work_on(library: Library, bench: Workbench) -> Work:
    draft = bench.draft
    if draft.budget is None:
        raise DataError(
            "This draft is of a study, not of a budget. Start again from the Data page."
        )
    if not draft.target:
        return Work(bench, draft.budget, read)
    entry = library.entry(draft.target)
    revision = entry.revision()  # before reading, so that a save in between counts as a conflict
    return Work(bench, draft.budget, read, entry, entry.spec(), revision)


def substance(work: Work) -> str:
    """All of the draft that the figures depend on."""
    budget = work.budget.model_dump_json(exclude={*_INCIDENTAL, "name"})
    return f"{work.currency} {budget} {work.bench.draft.files}"


def lacking(work: Work) -> list[str]:
    """What the first step still asks for."""
    given = {
        "the company’s name": work.saved or work.bench.draft.name,
        "the reporting currency": work.currency,
        "the budget’s name": work.budget.name,
        "the as-of date": work.budget.as_of,
    }
    return [name for name, value in given.items() if not value]


def progress_of(work: Work) -> Progress:
    names = work.bench.draft.name, work.budget.name
    key = Progress, work.bench.key, substance(work), names, work.revision
    return cached(key, lambda: _assess(work))


def _assess(work: Work) -> Progress:
    progress = Progress()
    try:
        _read_tables(work, progress)
        is_settled = not (progress.open or progress.needs or lacking(work))
        if is_settled and "lines" in progress.tables:
            given = read_budget(work.study(work.spec()), work.budget.name)
            # The draft's own tables name their rows by the files' names as they were dropped.
            given.update(joined(progress.tables))
            progress.marked = mark_to_market(Budget(**given))
            progress.doubts = doubts(progress.marked)
    except USER_ERRORS as error:
        progress.fault = str(error)
    return progress


def _read_tables(work: Work, progress: Progress) -> None:
    reading = files.read(work)
    progress.tables = dict(reading.tables)
    progress.notes = tuple(note for note in reading.notes if note not in reading.warnings)
    progress.warnings = without_unread(reading.warnings)  # The screen lists the unused sheets.
    for part, frame in reading.tables.items():
        if work.budget.sources[part].reading.edited:
            places = [f"{title_of(part)}, row {number + 1}" for number in range(len(frame))]
            progress.tables[part] = frame.set_axis(places)
    for query in reading.open:
        if work.budget.sources[query.table].reading.edited:
            choices = f" Write one of: {', '.join(query.choices)}." if query.choices else ""
            raise DataError(f"{query.text} Correct it in the grid.{choices}")
    progress.about_markets = tuple(query for query in reading.open if market_in(query))
    others = (each for each in reading.queries if each not in progress.about_markets)
    progress.queries = tuple(_with_unit_proposed(work, each) for each in others)
    if work.currency:
        settled_in = _settlement_currencies(work, progress.tables)
        progress.needs = find_needs(work, progress.tables, progress.about_markets, settled_in)


def _with_unit_proposed(work: Work, query: Query) -> Query:
    """A price without a unit is most likely in that of its market's own prices."""
    if query.key != "fill_for" or query.subject[1] != "price_unit" or query.suggested:
        return query
    if (market := work.markets.get(query.subject[0])) is None:
        return query
    return replace(query, suggested=market.price_unit or "%")


def _settlement_currencies(work: Work, tables: dict[str, pd.DataFrame]) -> dict[str, str]:
    """The currencies that the tables' commodities and interest are paid in, each with its reason."""
    found = {}
    for table in tables.values():
        for row in table.astype(object).fillna("").to_dict("records"):
            name = str(row["market"])
            market = work.markets.get(name)
            if not market and (name in work.kinds or currency_named(name, work.currency)):
                continue
            price_unit = market.price_unit if market else row.get("price_unit")
            if priced := split_price_unit(price_unit or ""):
                found[priced[0]] = f"{name} is priced in {priced[0]}."
            elif market and row.get("unit"):
                code = split_unit(row["unit"])[1].upper()
                found[code] = f"The interest at {name} is paid in {code}."
    return {code: reason for code, reason in found.items() if not code_problem(code)}


def read_so_far(work: Work, part: str) -> pd.DataFrame | None:
    """A table as far as it can be read by itself, whatever holds up the others."""
    if (frame := progress_of(work).tables.get(part)) is None:
        with suppress(DataError):
            frame = files.read(work, part, with_markets=False).tables.get(part)
    return frame
