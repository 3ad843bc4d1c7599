"""Where a study's budget meets the cash-flow engine, each step cached on just what it depends on."""

from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TypeVar

import pandas as pd

from analytics import AnalysisError, cashflow
from analytics.cashflow import basis, bridge, policy, record, review, share_view, shocks
from analytics.cashflow.budget import book_of
from analytics.cashflow.doubts import doubts
from analytics.cashflow.episodes import Replays, named_episodes, worst_stretches
from analytics.cashflow.marking import marks_of
from analytics.cashflow.rows import day_text
from analytics.cashflow.simulation import distribution, fan, realised_path
from analytics.cashflow.trials import cover_curve
from analytics.cashflow.valuation import value_by_market
from analytics.cashflow.volume_fall import risk_by_fall
from analytics.methods.base import Progress, no_progress
from components.core.analysis import USER_ERRORS, Analysis, data_warning
from components.core.cache import cached
from data import Study
from data.health.checks import likely_market_errors
from data.study.business import Business
from data.study.market_value import market_value as market_value_of
from data.study.treasury_schema import BudgetSpec
from data.treasury import read_budget
from data.treasury.budgets import find_budget
from data.treasury.factors import factors_of_markets
from data.treasury.versions import versions_of

T = TypeVar("T")


@dataclass(frozen=True)
class Treasury:
    """One budget on one date, over one window. Screen and command line both read results from here."""

    study: Study
    name: str | None = None
    """By default, the study's first budget."""
    date: pd.Timestamp | None = None
    """By default, the budget's own."""
    months: int = 12
    year_end: int | None = None
    confidence: float = 0.95

    @property
    def spec(self) -> BudgetSpec:
        return find_budget(self.study.spec, self.name)

    @property
    def key(self) -> tuple[Hashable, ...]:
        """Names all that the paths depend on, which the confidence does not."""
        date = self.date or pd.Timestamp(self.spec.as_of)
        return self.study.fingerprint, Treasury, self.spec.name, date, self.months, self.year_end

    def _cached(self, compute: Callable[[], T], *names: Hashable) -> T:
        return cached((*self.key, *names), compute)

    def _kept(self, compute: Callable[[], T], *names: Hashable) -> T:
        """For the small results that the overview shows, which spare it the paths."""
        return cached((*self.key, *names), compute, lasting=True)

    @property
    def budget(self) -> cashflow.Budget:
        key = self.study.fingerprint, cashflow.Budget, self.spec.name
        return cached(
            key, lambda: cashflow.Budget(**read_budget(self.study, self.name)), lasting=True
        )

    @property
    def date_range(self) -> tuple[pd.Timestamp, pd.Timestamp]:
        """The budget's own date, and the last on which one of its markets has a price."""
        book = book_of(self.budget)
        return book.as_of, max(book.as_of, book.history.prices.index[-1])

    @property
    def has_budget_prices(self) -> bool:
        """Whether every market of the lines has one."""
        book = book_of(self.budget)
        priced = {name for name, curve in book.curves.items() if curve.budget is not None}
        return all(line.market in priced for line in book.lines)

    @property
    def original(self) -> "Treasury":
        """The same budget and window on the budget's own date."""
        return replace(self, date=None)

    @property
    def earlier(self) -> dict[str, "Treasury"]:
        """What this can be compared with, by the version's name, each on its own date.

        The previous version comes first. This version is among them only on a later date.
        """
        own, *older = versions_of(self.study.spec, self.spec.name)
        if self.date is not None and self.date > pd.Timestamp(own.as_of):
            older.insert(1, own)
        return {each.name: replace(self, name=each.name, date=None) for each in older}

    @property
    def marked(self) -> cashflow.MarkedBudget:
        def compute() -> cashflow.MarkedBudget:
            return cashflow.mark_to_market(
                self.budget, self.date, months=self.months, year_end=self.year_end
            )

        return self._kept(compute, "marked")

    @property
    def simulation(self) -> cashflow.Simulation:
        return self._cached(lambda: cashflow.simulate(self.marked), "simulation")

    def risk(self) -> cashflow.CashFlowAtRisk:
        level = self.confidence
        return self._kept(lambda: cashflow.cash_flow_at_risk(self.simulation, level), "risk", level)

    def has_hedges(self) -> bool:
        """Whether any trade changes the window's cash."""

        def compute() -> bool:
            outcomes = self.simulation.outcomes
            return not outcomes["hedged"].equals(outcomes["unhedged"])

        return self._kept(compute, "has hedges")

    def bridge(self, before: "Treasury") -> cashflow.CashFlowBridge:
        crossing = self._cached(
            lambda: bridge.cross(marks_of(before.marked), marks_of(self.marked)), "from", before.key
        )
        return bridge.bridge_of(crossing, self.confidence, before.risk().cfar, self.risk().cfar)

    def notes(self) -> tuple[str, ...]:
        """What may be wrong in the markets' data, and what was assumed."""
        key = self.study.fingerprint, likely_market_errors
        errors = cached(key, lambda: likely_market_errors(self.study))
        return *data_warning(self.study, errors), *self.marked.notes

    def slips(self) -> list[str]:
        """The likely mistakes that the Data page would ask about, and that no note names."""
        kinds = ("twice", "repeated", "excess", "side", "example")
        found = [doubt for doubt in doubts(self.original.marked) if doubt.kind in kinds]
        return [f"{doubt.question} {doubt.cases[0]} {doubt.cure}" for doubt in found]

    def summary(self) -> pd.DataFrame:
        """A row per market and the total. Sensitivities have no total, as no one move gives it."""
        risk = self.risk().by_market
        columns = ["against_budget_unhedged", "against_budget", "cfar_unhedged", "cfar"]
        return risk[columns].join(self.sensitivities()).rename_axis("source")

    def distribution(self) -> pd.DataFrame:
        return self._cached(lambda: distribution(self.simulation.outcomes), "distribution")

    def fan(self, *, hedged: bool = True) -> pd.DataFrame:
        """Always the fan of the budget's own date, inside which `realised` is drawn."""
        return fan(self.original.simulation, self.confidence, hedged=hedged)

    def expected_path(self, *, hedged: bool = True) -> pd.Series:
        """Cumulative cash against budget by month, as it is expected on this date."""
        return fan(self.simulation, self.confidence, hedged=hedged)["expected"]

    def realised(self) -> pd.DataFrame:
        return self._kept(lambda: realised_path(self.original.simulation, self.marked), "realised")

    def sensitivities(self) -> pd.DataFrame:
        return self._cached(lambda: cashflow.sensitivities(self.marked), "sensitivities")

    def own_terms(self) -> pd.DataFrame:
        return self._cached(lambda: shocks.sensitivities_in_own_terms(self.marked), "own terms")

    def episodes(self) -> Replays:
        return self._cached(lambda: named_episodes(self.marked), "episodes")

    def worst_stretches(self) -> Replays:
        return self._cached(lambda: worst_stretches(self.marked), "worst stretches")

    def risk_by_fall(self) -> pd.DataFrame:
        level = self.confidence
        return self._cached(lambda: risk_by_fall(self.simulation, level), "fall", level)

    @property
    def placements_key(self) -> tuple[Hashable, ...]:
        return *self.key, "placements"

    def placements(self, progress: Progress = no_progress) -> record.Placements:
        """The slow part of `track_record`, which any confidence shares."""
        return cached(self.placements_key, lambda: record.place_in_the_past(self.marked, progress))

    def track_record(self, *, hedged: bool = True) -> record.TrackRecord:
        return record.track_record(self.placements(), self.confidence, hedged=hedged)

    def cover(self) -> pd.DataFrame:
        return self._kept(lambda: cashflow.cover(self.marked), "cover")

    def breach_runs(self) -> pd.DataFrame:
        return self._kept(lambda: review.breach_runs(self.cover()), "breach runs")

    def cover_by_market(self) -> pd.DataFrame:
        return self._cached(lambda: policy.cover_by_market(self.marked), "cover by market")

    def trade_values(self, discount_rate: float = 0.0) -> pd.DataFrame:
        return self._cached(
            lambda: cashflow.trade_values(self.marked, discount_rate), "values", discount_rate
        )

    def book_value(self, discount_rate: float = 0.0) -> pd.DataFrame:
        return value_by_market(self.trade_values(discount_rate))

    def trial(self, ticket: pd.DataFrame) -> cashflow.Trial:
        """Not cached: a slider makes many, and each would push the paths nearer to eviction."""
        return cashflow.try_trades(self.simulation, ticket, self.confidence)

    def cover_curve(self, market: str) -> pd.DataFrame:
        level = self.confidence
        return self._cached(
            lambda: cover_curve(self.simulation, market, level), "curve", market, level
        )

    def restore_policy(self) -> pd.DataFrame:
        return self._cached(lambda: cashflow.restore_policy(self.marked), "restore")

    def least_risk(self, premium_budget: float = 0.0) -> pd.DataFrame:
        given = self.confidence, premium_budget
        return self._cached(lambda: cashflow.least_risk(self.simulation, *given), "least", *given)

    def basis_risk(self) -> pd.DataFrame:
        level = self.confidence
        return self._cached(lambda: basis.basis_risk(self.simulation, level), "basis", level)

    def months_reflected(self, analysis: Analysis) -> pd.DataFrame:
        """The months of each market's exposure that the firm's share price reflects, at this date."""
        if (firm := self.spec.firm) is None:
            raise AnalysisError("The budget names no firm. Give it one to see its share beside it.")
        if (market_value := market_value_of(self.study, firm, self.marked.date)) is None:
            raise AnalysisError(f"{firm} has no market value. Give it one on the Data page.")
        bands, date = analysis.bands(firm), self.marked.date
        if not len(known := bands.exposures.loc[:date].index):
            raise AnalysisError(
                f"{firm} has no exposures up to {day_text(date)}. Add earlier prices."
            )
        tables = {"exposure": bands.exposures, "lower": bands.lower, "upper": bands.upper}
        links = factors_of_markets(self.study, firm)
        links = {name: link for name, link in links.items() if name in self.marked.markets.index}
        rows = [
            [scale * table[factor].loc[known[-1]] for table in tables.values()]
            for factor, scale in links.values()
        ]
        exposures = pd.DataFrame(rows, list(links), list(tables), dtype=float)
        found = share_view.months_reflected(self.marked, exposures, market_value)
        return found.assign(factor=[links[name][0] for name in found.index], date=known[-1])


def business_from_budget(study: Study, firm: str) -> Business:
    """The factors that the firm's latest budget buys and sells. Empty if it has no usable one."""
    budgets = [budget for budget in study.spec.budgets if budget.firm == firm]
    if not budgets:
        return Business()

    def compute() -> Business:
        latest = max(budgets, key=lambda budget: budget.as_of)
        buys: list[str] = []
        sells: list[str] = []
        with suppress(*USER_ERRORS):  # the budget's own pages say what is wrong with it
            directions = share_view.directions(Treasury(study, latest.name).marked)
            for market, (factor, scale) in factors_of_markets(study, firm).items():
                if market in directions:
                    loses_on_a_rise = (directions[market] == "pay") == (scale > 0)
                    (buys if loses_on_a_rise else sells).append(factor)
        return Business(tuple(buys), tuple(sells))

    return cached((study.fingerprint, firm, business_from_budget), compute)
