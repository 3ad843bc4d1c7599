"""A study's budget as the tables that the cash-flow engine takes."""

from typing import Any

import pandas as pd

from data.errors import DataError, suggest
from data.storage.files import inside, read_bytes
from data.study import Study
from data.study.schema import Answers, StudySpec
from data.study.treasury_schema import TABLES, BudgetSpec, ReadingSpec
from data.treasury.parts import further_parts, joined, read_parts
from data.treasury.reading import Query, find_sheets
from data.treasury.reading.queries import same_text
from data.treasury.reading.units import tidy_price_unit
from data.treasury.tables import GUIDE_SHEETS, LAYOUTS


def read_budget(study: Study, name: str | None = None) -> dict[str, Any]:
    """Read one of a study's budgets, with the history of its markets.

    Parameters
    ----------
    study : Study
        The result of `load_study`.
    name : str, optional
        The budget's name. By default, the study's first.

    Returns
    -------
    dict
        The keyword arguments of `analytics.cashflow.Budget`. Each row of a table is labelled with
        its file and line, so that the engine's messages name them.

    Raises
    ------
    DataError
        If the study has no such budget, or a file is missing or cannot be read as its table.

    Examples
    --------
    >>> from analytics.cashflow import Budget
    >>> from data import load_study
    >>> from data.treasury import read_budget
    >>> Budget(**read_budget(load_study())).currency
    'USD'
    """
    budget, markets = find_budget(study.spec, name), _markets(study.spec)
    files = dict(budget.table_files)
    readings = {table: _reading(study.spec, budget, table) for table in TABLES}
    notes: list[str] = []
    if budget.workbook:
        tabs = workbook_tabs(budget.workbook, _content(study, budget.workbook), readings, notes)
        for table, tab in tabs.items():
            files[table] = budget.workbook
            readings[table] = readings[table].model_copy(update={"sheet": tab})
    for part, sheet in further_parts(budget).items():
        files[part], readings[part] = sheet.file, sheet.reading
    sources = {table: (file, _content(study, file)) for table, file in files.items()}
    kinds = dict(zip(markets["market"], markets["kind"], strict=True))
    read = read_parts(sources, readings, kinds | {study.spec.currency: "currency"})
    if asked := [query for query in read.open if query.is_required]:
        raise DataError("\n".join(_with_cure(each, study.path.name) for each in asked))
    keys = market_series(study.spec)
    return {
        "currency": study.spec.currency,
        "as_of": budget.as_of,
        "markets": markets,
        "history": pd.DataFrame({market: study.levels[key] for market, key in keys.items()}),
        **joined(read.tables),
        "week_ends": study.spec.week_ends,
        "notes": () if budget.reviewed else (*notes, *read.notes),
    }


def _with_cure(query: Query, study_file: str) -> str:
    cure = query.cure(study_file)
    if query.table not in TABLES:
        cure = cure.replace(f"[budgets.reading.{query.table}]", "its [budgets.further.reading]")
    return f"{query.text} {cure}"


def find_budget(spec: StudySpec, name: str | None = None) -> BudgetSpec:
    if not spec.budgets:
        raise DataError(
            f"{spec.name} has no budget. Add one under [[budgets]]: see docs/cash-flow.md."
        )
    for budget in spec.budgets:
        if name in (None, budget.name):
            return budget
    names = [budget.name for budget in spec.budgets]
    raise DataError(f"{spec.name} has no budget {name!r}. {suggest(str(name), names)}")


def market_series(spec: StudySpec) -> dict[str, str]:
    """The key of each market's series. Returns give no exchange rate, so such a currency is no market."""
    currencies = {
        code: key
        for code, key in spec.exchange_rates.items()
        if spec.series[key].kind == "price" and code != spec.currency
    }
    return {market.name: market.series for market in spec.markets} | currencies


def _markets(spec: StudySpec) -> pd.DataFrame:
    described, rows = {market.name: market for market in spec.markets}, {}
    for name, key in market_series(spec).items():
        row: dict[str, Any] = {
            "market": name,
            "kind": "currency",
            "breaks": spec.series[key].breaks,
        }
        if spec.series[key].kind == "yield":
            row["kind"] = "rate"
        elif market := described.get(name):
            row["kind"] = "commodity"
            row["price_unit"] = market.price_unit and tidy_price_unit(market.price_unit)
            row["barrels_per_tonne"] = market.barrels_per_tonne
        rows[f"Market {name!r} of the study"] = row
    if not rows:
        raise DataError(
            f"{spec.name} has no markets. Add some under [[markets]] or [exchange_rates]."
        )
    return pd.DataFrame(list(rows.values()), list(rows))


def _content(study: Study, file: str) -> bytes:
    if file in study.budget_files:
        return study.budget_files[file]
    return read_bytes(inside(study.path.parent, file))  # says why it could not be read


def _reading(spec: StudySpec, budget: BudgetSpec, table: str) -> ReadingSpec:
    """The answers on a table. Those on its file, under [files], come first."""
    reading = next((each for name, each in budget.reading.items() if name == table), ReadingSpec())
    answers = spec.files.get(budget.workbook or budget.table_files.get(table, ""), Answers())
    of_file = answers.model_dump(include={"dates", "decimal", "encoding"}, exclude_none=True)
    return reading.in_force.model_copy(update=of_file)


def workbook_tabs(
    file: str, content: bytes, readings: dict[str, ReadingSpec], notes: list[str]
) -> dict[str, str | None]:
    """The sheet of each table in a workbook. A note names each sheet that is guessed or left out."""
    tabs: dict[str, str | None] = {
        name: each.sheet for name, each in readings.items() if each.sheet
    }
    found = find_sheets({file: content}, readings)
    named = [each for each in found if each.table and each.has_own_name]
    for each in named:
        tabs.setdefault(str(each.table), each.sheet)
    # Where the sheets have the tables' own names, one with another name was set aside on purpose.
    may_guess = "lines" not in tabs
    for each in found:
        if any(same_text(each.sheet or "", tab or "") for tab in tabs.values()):
            continue
        if each.table and each.table not in tabs and may_guess:
            tabs[each.table] = each.sheet
            notes.append(f"Read as the {LAYOUTS[each.table].sheet} table: {each.label}.")
        elif each.sheet not in GUIDE_SHEETS:
            notes.append(
                f"Left out, as it is not named Budget, Prices, Hedges or Policy: {each.label}."
            )
    if "lines" not in tabs:
        raise DataError(f"{file} has no sheet named Budget. Add it, or rename one.")
    return tabs
