"""The tables that the commands about shares print, and the notes that go with them."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd
import typer

from analytics import METHODS, AnalysisError, Hedge, Settings, apply_hedge
from analytics.backtests.coverage import CONFIDENCE_LEVELS
from components.core.analysis import Analysis, remedies
from components.core.query import LATEST
from components.core.treasury import Treasury
from components.core.view import View
from components.reports.tables import backtest_table, results_table
from components.shell.terminal import say
from components.text.topics import advice, hedges, sensitivities
from components.text.typed_numbers import read_number
from data import Study, load_study
from data.returns.periods import PERIODS


def results(path: Path | None, firms: list[str] | None, options: dict[str, Any]) -> pd.DataFrame:
    analysis = _analysis(path, options)
    return _of_firms(analysis, firms, lambda name: results_table(analysis, name))


def backtest(
    path: Path | None, model: list[str] | None, firms: list[str] | None, options: dict[str, Any]
) -> pd.DataFrame:
    analysis = _analysis(path, options)
    methods = list(
        dict.fromkeys(METHODS if model == ["all"] else model or ["component", "riskmetrics"])
    )
    levels = sorted({*CONFIDENCE_LEVELS, analysis.settings.confidence})

    def tabulate(name: str) -> pd.DataFrame:
        usable = methods
        if model == ["all"] and not analysis.has_daily_returns(name):
            say(f"{name}: gjr-garch is left out, since it needs daily values.")
            usable = [method for method in methods if method != "gjr-garch"]
        return backtest_table(analysis, name, usable, levels=levels)

    return _of_firms(analysis, firms, tabulate)


def hedge(asked: View, ratio: list[str] | None) -> pd.DataFrame:
    """``ratio`` holds the texts of --ratio. Without any, the notes advise a hedge."""
    view = asked.for_whatifs
    found = apply_hedge(hedges.outlook(view), Hedge(_ratios(ratio or [])))
    if ratio:
        lines = [f"As of {view.date:%Y-%m-%d}, {view.money.basis}:", hedges.outcome(view, found)]
        lines += [f"{trade}." for trade in hedges.trades(view, found.hedge)]
        lines += [f"Warning: {text}" for text in advice.warnings(view, found.hedge)]
        lines += hedges.doubts(view, found.hedge)
    else:
        lines = advice.in_full(view)
    if view.at_home is not view:
        if not any(name in found.hedge.factors for name in sensitivities.translating(view)):
            lines += sensitivities.translations(view)
        lines.append(f"Add --own-currency to try hedges in {view.at_home.study.spec.currency}.")
    for note in (*asked.notes(), *lines):
        say(note)
    return found.table.reset_index()


def _ratios(texts: list[str]) -> dict[str, float]:
    ratios: dict[str, float] = {}
    for text in texts:
        name, _, number = (part.strip() for part in text.rpartition("="))
        value = read_number(number.removesuffix("%"))
        if value is not None and number.endswith("%"):
            value /= 100
        if not name or name in ratios or value is None or abs(value) > 10:
            cure = 'Give each factor once, with a ratio from -10 to 10: "Jet fuel=0.7" hedges 70%.'
            raise typer.BadParameter(f"{text!r}. {cure}", param_hint="--ratio")
        ratios[name] = value
    return ratios


def view_of(
    path: Path | None,
    firm: str | None,
    date: str | None,
    options: dict[str, Any],
    *,
    own_currency: bool,
    budget: str | None = None,
) -> View:
    """What a page would show, so that a command's figures are the screen's."""
    analysis = _analysis(path, options)
    if date == LATEST:
        date = _last_day(analysis.study, budget)
    view = View.of(analysis, firm, date, budget)
    if own_currency:
        view.query.values["currency"] = "own"
    return view


def _last_day(study: Study, budget: str | None) -> str | None:
    """A share's latest date is the default. A budget's default is its own date, so it needs one."""
    if not study.spec.budgets:
        return None
    return f"{Treasury(study, budget).date_range[1]:%Y-%m-%d}"


def _analysis(path: Path | None, options: dict[str, Any]) -> Analysis:
    study = load_study(path) if path else load_study()
    settings = Settings.preset(
        options["preset"] or study.spec.preset,
        exposure_decay=options["decay_regression"],
        variance_decay=options["decay_variance"],
        **{
            n: options.get(n)
            for n in ("confidence", "mean", "tail", "horizon", "residual_market", "window")
        },
    )
    period = PERIODS[study.spec.frequency]
    if settings.horizon > period.per_year:
        raise AnalysisError(f"The horizon can be at most a year: {period.per_year} {period.noun}s.")
    if study.spec.notice:
        say(study.spec.notice)
    for note in (*study.notes, *(f"Data remedy: {text}" for text in remedies(study))):
        say(note)
    return Analysis(study, settings)


def _of_firms(
    analysis: Analysis, firms: list[str] | None, tabulate: Callable[[str], pd.DataFrame]
) -> pd.DataFrame:
    """The tables of the firms that have a result. Notes name the others.

    It is an error if none has one.
    """
    for name in firms or ():
        analysis.study.firm(name)
    tables, failures = analysis.each_firm(tabulate, firms)
    if not tables:
        raise AnalysisError(next(iter(failures.values())))
    for name, reason in failures.items():
        say(f"{name} is left out. {reason}")
    for name in tables:
        for note in filter(None, (*analysis.notes(name), analysis.horizon_warning(name))):
            say(f"{name}: {note}")
    return pd.concat(tables.values())
