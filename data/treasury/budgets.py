"""A study's budget as the tables that the cash-flow engine takes."""

import json
from typing import Any

import pandas as pd

from data.errors import DataError, suggest
from data.reading.report import AmbiguousFile, Report
from data.reading.sheet import Sheet
from data.reading.sources import open_sheets
from data.storage.files import inside, read_bytes
from data.study import Study
from data.study.schema import Answers, StudySpec
from data.study.treasury_schema import BudgetSpec
from data.treasury.tables import LAYOUTS, read_sheet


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
    budget, notes = find_budget(study.spec, name), []
    tables: dict[str, pd.DataFrame] = {}
    files = {None: budget.workbook} if budget.workbook else budget.table_files
    for table, file in files.items():
        report = Report(study.spec.files.get(file) or Answers())
        try:
            sheets = list(open_sheets(_content(study, file), file, report))
            for key, sheet in _chosen_sheets(sheets, table, file, report).items():
                tables[key] = read_sheet(sheet, LAYOUTS[key], report)
        except AmbiguousFile as error:
            where = f" under [files.{json.dumps(file, ensure_ascii=False)}] in {study.path.name}"
            raise error.with_cure('{key} = "{value}"', where=where) from None
        notes += report.notes
    keys = market_series(study.spec)
    return {
        "currency": study.spec.currency,
        "as_of": budget.as_of,
        "markets": _markets(study.spec),
        "history": pd.DataFrame({market: study.levels[key] for market, key in keys.items()}),
        **tables,
        "week_ends": study.spec.week_ends,
        "notes": tuple(dict.fromkeys(notes)),
    }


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
            row["kind"], row["price_unit"] = "commodity", market.price_unit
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


def _chosen_sheets(
    sheets: list[Sheet], table: str | None, file: str, report: Report
) -> dict[str, Sheet]:
    """The sheet of one table, or with None those of a whole workbook."""
    if table and len(sheets) == 1:
        return {table: sheets[0]}
    tables = {layout.sheet.casefold(): key for key, layout in LAYOUTS.items()}
    found = {}
    for sheet in sheets:
        tab = sheet.path[-1].strip().casefold() if sheet.path else ""
        if tab in tables and table in (None, tables[tab]):
            found[tables[tab]] = sheet
        elif table is None:
            report.note(
                f"Left out, as it is not named Budget, Prices, Hedges or Policy: {sheet.name}."
            )
    if (needed := table or "lines") not in found:
        raise DataError(
            f"{file} has no sheet named {LAYOUTS[needed].sheet}. Add it, or rename one."
        )
    return found
