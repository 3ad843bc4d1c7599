"""What one request looks at: study, firm, date and settings, all read from its URL."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeVar
from urllib.parse import urlencode

import pandas as pd

import analytics
from analytics import Settings, Snapshot
from analytics.methods.windows import DEFAULT_WINDOW
from analytics.model.profile import Profile
from analytics.settings import MEANS, PRESETS
from analytics.tails.laws import TAILS
from components.core.analysis import USER_ERRORS, Analysis, firms_of, open_study, remedies
from components.core.background import Pending, Progress, in_background
from components.core.cache import cached
from components.core.query import Query, parse_date
from components.core.treasury import Treasury, business_from_budget
from components.figures import palette
from components.text import formats
from data import Study
from data.returns.periods import PERIODS, Period
from data.storage.library import Entry, Library
from data.study.business import Business, business_of, in_own_currency
from data.study.market_value import market_value
from data.study.scenarios_events_limits import EventSpec
from data.treasury.budgets import find_budget

T = TypeVar("T")
FIRMS_A_PAGE = 12
WINDOWS: dict[str, tuple[int, int | None]] = {
    **{str(months): (months, None) for months in range(1, 37)},
    **{f"year-to-{month}": (12, month) for month in range(1, 13)},
}
"""A budget's windows as a link names them: the months, and the month that ends a fiscal year."""
LOOKBACKS = ("60", "100", "250", "500", "1000", "2500")


@dataclass(frozen=True)
class Dial:
    """A setting with a slider."""

    name: str
    label: str
    low: float
    high: float
    step: float


DIALS = (
    Dial("confidence", "Confidence", 0.9, 0.995, 0.005),
    Dial("exposure_decay", "Exposure decay", 0.9, 0.999, 0.001),
    Dial("variance_decay", "Variance decay", 0.8, 0.995, 0.005),
)

OF_ONE_STUDY = ("firm", "date", "horizon", "budget")
"""The URL parameters that are dropped when another study is chosen."""
PARAMETERS = (
    *("study", *OF_ONE_STUDY),
    *(dial.name for dial in DIALS),
    *("preset", "mean", "tail", "market", "lookback", "months"),
)
"""The URL parameters that a view itself reads, and that every link takes along."""


class View:
    """Lives for one request. A property raises a user error where its firm has no result."""

    def __init__(
        self, library: Library, query: object = "", *, dark: bool = False, patient: bool = False
    ) -> None:
        self.library = library
        self.patient = patient
        """Whether it waits for long computations, as a download must."""
        self.pending = False
        self._shared: dict[object, Any] = {}
        self.query = Query(query)
        self.theme = palette.DARK if dark else palette.LIGHT
        self.abroad: View | None = None
        """For a view that `at_home` made, the view in the study's currency."""

    @classmethod
    def of(
        cls,
        analysis: Analysis,
        firm: str | None = None,
        date: str | None = None,
        budget: str | None = None,
    ) -> "View":
        """A view outside the browser. Here a wrong firm, date or budget is an error, not a notice."""
        study, wanted = analysis.study, parse_date(date) if date else None
        if date and wanted is None:
            raise analytics.AnalysisError(f"{date!r} is not a date. Write it as 2020-03-25.")
        asked = {name: value for name, value in (("date", date), ("budget", budget)) if value}
        view = cls(Library(study.path), urlencode(asked), patient=True)
        view.study, view.settings = study, analysis.settings
        if budget:
            its_firm = find_budget(study.spec, budget).firm
            firm = firm or its_firm
        if firm or study.firms:
            view.firm = study.firm(firm or study.firms[0]).name
            if wanted is not None:
                view.result.at(wanted)
        elif wanted is not None:
            Treasury(study, budget, wanted).marked  # noqa: B018 (it refuses a date out of range)
        return view

    @cached_property
    def entries(self) -> dict[str, Entry]:
        return self.library.entries()

    @cached_property
    def entry(self) -> Entry:
        return self.entries[self.query.choice("study", self.entries)]

    @cached_property
    def revision(self) -> str:
        return self.entry.revision()

    @property
    def remedies(self) -> list[str]:
        return remedies(self.study)

    @cached_property
    def study(self) -> Study:
        return open_study(self.entry.path)

    @cached_property
    def firm(self) -> str:
        return self.query.choice("firm", firms_of(self.study))

    @property
    def period(self) -> Period:
        return PERIODS[self.study.spec.frequency]

    @cached_property
    def settings(self) -> Settings:
        query, defaults = self.query, Settings()
        return Settings.preset(
            query.choice("preset", PRESETS, self.study.spec.preset),
            mean=query.choice("mean", MEANS, "") or None,
            tail=query.choice("tail", TAILS, "") or None,
            residual_market=query.choice("market", ("residual", "fixed")) == "residual",
            window=int(query.choice("lookback", LOOKBACKS, str(DEFAULT_WINDOW))),
            horizon=query.whole("horizon", 1, 1, self.period.per_year),
            **{
                dial.name: query.number(
                    dial.name, getattr(defaults, dial.name), dial.low, dial.high
                )
                for dial in DIALS
            },
        )

    @cached_property
    def analysis(self) -> Analysis:
        return Analysis(self.study, self.settings)

    @cached_property
    def treasury(self) -> Treasury:
        """The chosen budget on the as-of date, over the chosen window. The study must have one."""
        name = self.query.choice("budget", [budget.name for budget in self.study.spec.budgets])
        months, year_end = WINDOWS[self.query.choice("months", WINDOWS, "12")]
        chosen = Treasury(self.study, name, None, months, year_end, self.settings.confidence)
        if (wanted := self.query.date("date")) is None:
            return chosen
        first, last = chosen.date_range
        date = min(max(wanted, first), last)
        if date != wanted:
            edge = "was made on" if wanted < first else "has prices up to"
            self.query.notify(f"The budget {edge} {formats.day(date)}, so that date is shown.")
        return replace(chosen, date=date)

    @cached_property
    def business(self) -> Business:
        """What the firm buys and sells: as it states, and else as its budget shows."""
        study = (self.abroad or self).study
        stated, budgeted = business_of(study, self.firm), business_from_budget(study, self.firm)
        named = {*stated.buys, *stated.sells}
        return Business(
            (*stated.buys, *(name for name in budgeted.buys if name not in named)),
            (*stated.sells, *(name for name in budgeted.sells if name not in named)),
        )

    @cached_property
    def result(self) -> analytics.ComponentVaR:
        return self.analysis.result(self.firm)

    @cached_property
    def date(self) -> pd.Timestamp:
        """The as-of date: the firm's last one up to the date asked for."""
        dates, wanted = self.analysis.own_fit(self.firm).dates, self.query.date("date")
        if wanted is None:
            return dates[-1]
        date = dates[max(0, int(dates.searchsorted(wanted, side="right")) - 1)]
        if not self._is_current(date, wanted):
            self.query.notify(
                f"{self.firm} has no result on {formats.day(wanted)}, so "
                f"{formats.day(date)} is shown."
            )
        return date

    @cached_property
    def at_home(self) -> "View":
        """The same request in the currency that the firm is listed in, for that firm alone."""
        study = in_own_currency(self.study, self.firm)
        if study is self.study:
            return self
        home = View(self.library, patient=self.patient)
        home.query, home.theme, home.abroad = self.query, self.theme, self
        home.study, home.firm, home.settings = study, self.firm, self.settings
        home.date = home.result.at(self.date).date
        return home

    @property
    def for_whatifs(self) -> "View":
        """The view that hedges and stresses run in: `at_home` if the link asks for that."""
        return self.at_home if self.query.choice("currency", ("study", "own")) == "own" else self

    @cached_property
    def now(self) -> Snapshot:
        return self.result.at(self.date)

    @cached_property
    def year_ago(self) -> Snapshot | None:
        """None where the firm had no result a year before the as-of date."""
        weekly = self.study.spec.frequency == "weekly"
        wanted = self.date - (pd.DateOffset(weeks=52) if weekly else pd.DateOffset(years=1))
        if self.study.spec.frequency == "monthly":
            wanted += pd.offsets.MonthEnd(0)
        return self.result.at(wanted) if self.has_result(self.result, wanted) else None

    @property
    def firm_pages(self) -> dict[str, tuple[str, ...]]:
        """The study's firms in groups that fit side by side, by the place of each one's first."""
        firms = self.study.firms
        return {
            str(at + 1): firms[at : at + FIRMS_A_PAGE] for at in range(0, len(firms), FIRMS_A_PAGE)
        }

    @cached_property
    def results(self) -> dict[str, analytics.ComponentVaR]:
        """One page of firms, by default the chosen firm's. Those without a result get a notice."""
        pages = self.firm_pages
        own = next(key for key, firms in pages.items() if self.firm in firms)
        firms = pages[self.query.choice("firms_from", pages, own)]
        results, failures = self.analysis.each_firm(self.analysis.result, firms)
        for firm, reason in failures.items():
            if firm != self.firm:
                self.query.notify(f"{firm} is not shown. {reason}")
        return results

    @cached_property
    def peers(self) -> pd.DataFrame:
        """Component VaR at the as-of date of each firm that has one, the riskiest first."""
        date, analysis = self.date, self.analysis
        if len(self.study.firms) <= FIRMS_A_PAGE:
            profiles = analysis.profiles()
        else:
            profiles = self.long(analysis.profiles_key, "Comparing the firms", analysis.profiles)
        rows = {self.firm: self.now.table["component_var"]}
        for firm, profile in profiles.items():
            if firm != self.firm and self.has_result(profile, date):
                rows[firm] = profile.components(date, self.settings)
        table = pd.DataFrame(rows).T.rename_axis("firm")
        # A firm without peers has no part for the sector.
        table = table[[name for name in self.colours if name in table]].fillna(0)
        return table.loc[table.sum(axis=1).sort_values(ascending=False, kind="stable").index]

    @property
    def nearest_peers(self) -> pd.DataFrame:
        """Of a long list of `peers`, the firm among its nearest neighbours."""
        middle = list(self.peers.index).index(self.firm) - FIRMS_A_PAGE // 2
        first = max(0, min(middle, len(self.peers) - FIRMS_A_PAGE))
        return self.peers.iloc[first : first + FIRMS_A_PAGE]

    @property
    def events(self) -> list[EventSpec]:
        return [event for event in self.study.spec.events if event.firm in (None, self.firm)]

    def long(self, key: Hashable, label: str, compute: Callable[[Progress], T]) -> T:
        """A cached result that is slow to make. The key must name all that it depends on."""
        if self.patient:
            return cached(key, lambda: compute(lambda _: None))
        try:
            return in_background(key, label, compute)
        except Pending:
            self.pending = True
            raise

    def once(self, compute: Callable[["View"], T]) -> T:
        """What several blocks of a page share, computed once for this request."""
        if compute not in self._shared:
            self._shared[compute] = compute(self)
        return self._shared[compute]

    def notes(self) -> list[str]:
        """All notices so far, and what was left out of the firm's result."""
        if not self.study.firms:
            return self.query.notices
        warning = self.analysis.horizon_warning(self.firm, self.date)
        for note in filter(None, (*self.analysis.notes(self.firm), warning)):
            self.query.notify(note)
        return self.query.notices

    def record(self, method: str = "component") -> analytics.Forecast:
        """The firm's forecasts and outcomes up to the as-of date."""
        return self.analysis.forecast(self.firm, method).until(self.date)

    def coverage(self, method: str = "component") -> analytics.Coverage:
        return analytics.coverage(self.record(method), self.settings.confidence)

    @cached_property
    def colours(self) -> dict[str, str]:
        """A colour for each source of risk that any firm of the study has, in their order."""
        spec = self.study.spec
        return palette.factor_colours(spec.model_factors, with_sector=spec.has_sectors)

    @cached_property
    def sources(self) -> tuple[str, ...]:
        """The firm's sources of risk: the factors, and then `unexplained`."""
        return tuple(self.analysis.fit(self.firm).sources)

    @property
    def unexplained(self) -> list[str]:
        """The sources that are no factor: the sector if the firm has peers, and the firm itself."""
        return [name for name in self.sources if name not in self.study.factors]

    @property
    def money(self) -> formats.Money:
        return self.money_of(self.firm)

    def money_of(self, firm: str) -> formats.Money:
        try:
            date = self.date
        except USER_ERRORS:  # A firm that is too young for the model still has a value.
            date = self.query.date("date") or pd.Timestamp.max
        return formats.Money(self.study.spec.currency, market_value(self.study, firm, date))

    def has_result(self, result: analytics.ComponentVaR | Profile, date: pd.Timestamp) -> bool:
        earlier = result.dates[result.dates <= date]
        return len(earlier) > 0 and self._is_current(earlier[-1], date)

    def _is_current(self, date: pd.Timestamp, wanted: pd.Timestamp) -> bool:
        return 0 <= (wanted - date).days <= self.period.longest_span
