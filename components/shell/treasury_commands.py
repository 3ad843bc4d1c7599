"""The tables that ``varprism cashflow`` and ``varprism cover`` print."""

from dataclasses import replace
from pathlib import Path

import pandas as pd

from analytics import AnalysisError
from analytics.cashflow.policy import BREACHES
from components.core.analysis import remedies
from components.core.query import LATEST, parse_date
from components.core.treasury import Treasury
from components.shell.terminal import say
from components.text.formats import listing
from data import load_study

_COVER_COLUMNS = ["market", "month", "exposure", "hedged", "cover", "minimum", "maximum", "status"]


def cash_flow_table(
    path: Path | None,
    budget: str | None,
    date: str | None,
    months: int,
    year_end: int | None,
    confidence: float | None,
) -> pd.DataFrame:
    treasury = replace(_treasury(path, budget, date), months=months, year_end=year_end)
    if confidence is not None:
        treasury = replace(treasury, confidence=confidence)
    table, marked = treasury.summary(), treasury.marked
    _say_notes(treasury)
    say(
        f"Cash in {marked.currency} for {marked.label}, at {100 * treasury.confidence:g}% confidence."
    )
    return table.reset_index()


def cover_table(path: Path | None, budget: str | None, date: str | None) -> pd.DataFrame:
    treasury = _treasury(path, budget, date)
    table = treasury.cover()
    _say_notes(treasury)
    units = (f"{market} in {unit}" for market, unit in treasury.marked.markets["unit"].items())
    say(f"Volumes: {', '.join(units)}.")
    return table[_COVER_COLUMNS]


def report_breaches(table: pd.DataFrame) -> bool:
    """Say whether the months of a `cover_table` keep to the policy. True if one does not."""
    if table.empty:
        raise AnalysisError(
            "All the budget's months are over, so there is nothing to check. Bring in a newer budget."
        )
    if table["minimum"].isna().all():
        raise AnalysisError(
            "No policy applies to the months ahead, so there is nothing to check. "
            "Add bands to the budget's Policy table."
        )
    breached = table[table["status"].isin(BREACHES)]
    for (market, status), rows in breached.groupby(["market", "status"], sort=False):
        months = listing([str(month) for month in rows["month"]])
        say(f"Outside policy: cover of {market} is {status} its band in {months}.")
    if breached.empty:
        say("The book is within policy.")
    return not breached.empty


def _treasury(path: Path | None, budget: str | None, date: str | None) -> Treasury:
    treasury = Treasury(load_study(path) if path else load_study(), budget)
    if not date:
        return treasury
    day = treasury.date_range[1] if date == LATEST else parse_date(date)
    if day is None:
        raise AnalysisError(f"{date!r} is not a date. Write it as 2026-03-31, or as {LATEST}.")
    return replace(treasury, date=day)


def _say_notes(treasury: Treasury) -> None:
    study, marked = treasury.study, treasury.marked
    applied = (f"Data remedy: {text}" for text in remedies(study))
    notes = study.spec.notice, *study.notes, *applied, *treasury.notes(), *treasury.slips()
    for note in filter(None, notes):
        say(note)
    say(f"Budget {treasury.spec.name}, as of {marked.date:%Y-%m-%d}.")
