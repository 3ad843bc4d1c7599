"""What a study file may say. docs/study-file.md describes each key."""

import datetime
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import chain
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from data.errors import suggest
from data.size_limits import FACTORS, FIRMS
from data.study.deck_schema import DeckSpec
from data.study.fields import Name, Number, Positive, Spec, Text
from data.study.scenarios_events_limits import EventSpec, LimitSpec, ScenarioSpec
from data.study.treasury_schema import BudgetSpec, MarketSpec, repeated

FORMAT = 1
RESERVED_NAME = "Firm-specific"
SECTOR_NAME = "Sector"
MOST_SHIFT_DAYS = 5

Frequency = Literal["daily", "weekly", "monthly"]
Category = Literal["commodity", "currency", "rates", "market", "sector", "other"]
Kind = Literal["price", "yield", "return"]
Unit = Literal["percent", "decimal", "basis-points"]
Weekday = Literal["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"]


class Answers(Spec):
    """How to read a file whose content leaves it open."""

    dates: Literal["day-first", "month-first", "year-first"] | None = None
    decimal: Literal["point", "comma"] | None = None
    duplicates: Literal["first", "last"] | None = None
    encoding: Name | None = None
    times: Literal["nearest-day"] | None = None


class DownloadSpec(Spec):
    """Where a series' file comes from, and comes from again on a refresh."""

    service: Name
    id: Name


class RealSpec(Spec):
    """A finding that the user has marked as real. Without dates, it concerns the whole series."""

    kind: Name
    first: datetime.date | None = None
    last: datetime.date | None = None


class SeriesSpec(Spec):
    file: Text
    column: Text
    divided_by: Text | None = None
    kind: Kind = "price"
    unit: Unit | None = None
    start: datetime.date | None = None
    end: datetime.date | None = None
    invert: bool = False
    duration: Positive | Name | None = None
    source: Text | None = None
    exclude: tuple[datetime.date | tuple[datetime.date, datetime.date], ...] = ()
    breaks: tuple[datetime.date, ...] = ()
    last_of: Literal["week", "month"] | None = None
    shift_days: Annotated[int, Field(ge=-MOST_SHIFT_DAYS, le=MOST_SHIFT_DAYS, strict=True)] = 0
    real: tuple[RealSpec, ...] = ()
    download: DownloadSpec | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.kind != "price" and self.unit is None:
            raise ValueError(f'a {self.kind} needs its unit. Add unit = "percent" or "decimal"')
        if self.kind == "return" and self.unit == "basis-points":
            raise ValueError('only a yield can be in basis points. Use "percent" or "decimal"')
        if self.kind != "price" and self.divided_by:
            raise ValueError("only a price can be divided by another column. Remove divided_by")
        if self.kind == "price" and self.unit in ("percent", "basis-points"):
            raise ValueError('a price has no unit. Add kind = "yield" or "return", or remove unit')
        if self.kind == "yield" and (self.invert or self.duration is not None):
            raise ValueError("a yield takes neither invert nor duration. Remove that key")
        if self.start and self.end and self.start > self.end:
            raise ValueError(f"start ({self.start}) is after end ({self.end}). Swap them")
        return self


class FactorSpec(Spec):
    name: Name
    category: Category
    series: Name | dict[Name, Name]


class FirmSpec(Spec):
    name: Name
    series: Name
    country: Name | None = None
    currency: Name | None = None
    market_value: Positive | None = None
    shares: Positive | Name | None = None
    shares_scale: Positive = 1.0
    sector: Name | None = None
    buys: tuple[Name, ...] = ()
    sells: tuple[Name, ...] = ()


class IndexSpec(Spec):
    """A sector index of ``members``, or a portfolio of ``holdings``. Either stands as a firm."""

    name: Name
    members: tuple[Name, ...] = ()
    equal_weights: bool = False
    holdings: dict[Name, Number] = {}
    country: Name | None = None

    @property
    def currency(self) -> None:
        """An index has no listing currency: it is built in the study's reporting currency."""

    @property
    def market_value(self) -> float | None:
        return sum(self.holdings.values()) if self.holdings else None

    @property
    def weights(self) -> dict[str, float]:
        """A portfolio's holdings as parts of its net value."""
        net = sum(self.holdings.values())
        return {name: amount / net for name, amount in self.holdings.items()}

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.holdings:
            if self.members or self.equal_weights:
                raise ValueError("holdings go with neither members nor equal_weights. Remove those")
            # Longs and shorts that cancel may leave a rounding error, which must not count as value.
            net, gross = sum(self.holdings.values()), sum(map(abs, self.holdings.values()))
            if not net > 1e-9 * gross:
                raise ValueError(
                    "the holdings have no net value above zero, so there is no return on it. "
                    "Make the long holdings larger than the short ones"
                )
        elif len(self.members) < 2 or len(set(self.members)) < len(self.members):
            raise ValueError("there must be two or more members, each named once")
        return self


class StudySpec(Spec):
    format: Literal[1]
    name: Name
    currency: Name
    frequency: Frequency
    week_ends: Weekday = "Wednesday"
    preset: Literal["calibrated", "paper", "refined"] = "calibrated"
    notice: Text | None = None
    files: dict[Text, Answers] = {}
    series: dict[Name, SeriesSpec]
    exchange_rates: dict[Name, Name] = {}
    factors: tuple[FactorSpec, ...] = ()
    firms: tuple[FirmSpec, ...] = ()
    indices: tuple[IndexSpec, ...] = ()
    risk_free: Name | None = None
    scenarios: tuple[ScenarioSpec, ...] = ()
    events: tuple[EventSpec, ...] = ()
    limits: tuple[LimitSpec, ...] = ()
    markets: tuple[MarketSpec, ...] = ()
    budgets: tuple[BudgetSpec, ...] = ()
    deck: DeckSpec = DeckSpec()

    @property
    def model_factors(self) -> tuple[FactorSpec, ...]:
        """The factors that shares are fitted on. One of the category ``sector`` stands for peers."""
        return tuple(factor for factor in self.factors if factor.category != "sector")

    @property
    def has_sectors(self) -> bool:
        return self.model_factors != self.factors or any(firm.sector for firm in self.firms)

    @property
    def series_file_names(self) -> set[str]:
        return {series.file for series in self.series.values()}

    @property
    def budget_file_names(self) -> set[str]:
        return {name for budget in self.budgets for name in budget.file_names}

    @property
    def file_names(self) -> set[str]:
        names = self.series_file_names | self.budget_file_names
        return names | {self.deck.template} if self.deck.template else names

    @property
    def firms_and_indices(self) -> tuple[FirmSpec | IndexSpec, ...]:
        return *self.firms, *self.indices

    def exchange_rate(self, firm: FirmSpec | IndexSpec) -> str | None:
        """The key of the series that converts the firm's price, if it is listed abroad."""
        abroad = firm.currency not in (None, self.currency)
        return self.exchange_rates[str(firm.currency)] if abroad else None

    def price_series(self, firm: FirmSpec) -> list[str]:
        """The keys of the series whose product is the firm's price in the reporting currency."""
        return list(filter(None, [firm.series, self.exchange_rate(firm)]))

    def firms_in(self, entry: FirmSpec | IndexSpec) -> list[FirmSpec]:
        """The firms that an index or portfolio is made of, or else the firm itself."""
        if isinstance(entry, FirmSpec):
            return [entry]
        names = {*entry.members, *entry.holdings}
        names |= {name for each in self.indices if each.name in names for name in each.members}
        return [firm for firm in self.firms if firm.name in names]

    def country_of(self, entry: FirmSpec | IndexSpec) -> str | None:
        """The entry's own country, or else the country with most members or most money held."""
        if isinstance(entry, FirmSpec) or entry.country:
            return entry.country
        sizes: dict[str | None, float] = defaultdict(float)
        for each in self.firms_and_indices:
            if each.name in entry.members or each.name in entry.holdings:
                sizes[self.country_of(each)] += abs(entry.holdings.get(each.name, 1))
        return max(sizes, key=sizes.__getitem__)

    def factor_series(self, firm: FirmSpec | IndexSpec) -> dict[str, str]:
        """Each factor's name with the key of the series that stands for it in the firm's country."""
        country = str(self.country_of(firm))
        return {
            factor.name: factor.series if isinstance(factor.series, str) else factor.series[country]
            for factor in self.model_factors
        }

    @model_validator(mode="after")
    def _check(self) -> Self:
        # Only the first problem is reported, since the later checks rely on the earlier ones.
        problems = chain(
            self._subject_problems(),
            self._name_problems(),
            self._key_problems(),
            self._firm_problems(),
            self._index_problems(),
            self._treasury_problems(),
        )
        if problem := next(problems, None):
            raise ValueError(problem)
        return self

    def _subject_problems(self) -> Iterator[str]:
        if not self.firms and not self.budgets:
            yield "the study has no firms and no budgets. Add at least 1 under [[firms]] or [[budgets]]"
        if self.firms and not self.model_factors:
            yield "the study has firms but no factors. Add at least 1 under [[factors]]"

    def _treasury_problems(self) -> Iterator[str]:
        yield from repeated((budget.name for budget in self.budgets), "budgets")
        if self.markets:
            names = [market.name for market in self.markets]
            yield from repeated([*names, *self.exchange_rates], "markets or currencies")
        firms = [firm.name for firm in self.firms]
        for budget in self.budgets:
            if budget.firm not in (None, *firms):
                yield (
                    f"budget {budget.name!r} names {budget.firm!r}, which is no firm of the study. "
                    f"{suggest(str(budget.firm), firms)}"
                )
        dates = {budget.name: budget.as_of for budget in self.budgets}
        for budget in self.budgets:
            if budget.previous is None:
                continue
            follows = f"budget {budget.name!r} follows {budget.previous!r}"
            if budget.previous not in dates:
                yield f"{follows}, which is no budget of the study. {suggest(budget.previous, dates)}"
            elif budget.previous == budget.name or dates[budget.previous] > budget.as_of:
                yield f"{follows}, which is not an earlier one. Correct previous, or as_of"
        for market in self.markets:
            kind = self.series[market.series].kind
            if kind == "return":
                yield f"market {market.name!r} uses returns, which give no price. Use a price or a yield"
            if kind == "price" and not market.price_unit:
                yield f'market {market.name!r} needs its unit. Add one such as price_unit = "USD/bbl"'

    def _name_problems(self) -> Iterator[str]:
        names = Counter(each.name for each in self.firms_and_indices)
        names.update(factor.name for factor in self.factors)
        for name, count in names.items():
            if count > 1:
                yield f"{name!r} names {count} firms or factors. Give each its own name"
        for kind, count, most in (
            ("firms", len(self.firms_and_indices), FIRMS),
            ("factors", len(self.factors), FACTORS),
        ):
            if count > most:
                yield f"there are {count} {kind}, and the limit is {most}. Use fewer, or split the study"
        if RESERVED_NAME in names:
            yield f"{RESERVED_NAME!r} names the model's own remainder. Choose another name"
        if self.has_sectors and SECTOR_NAME in [factor.name for factor in self.model_factors]:
            yield f"{SECTOR_NAME!r} names what a firm shares with its peers. Rename that factor"

    def _key_problems(self) -> Iterator[str]:
        levels = [(f"firm {firm.name!r}", firm.series) for firm in self.firms]
        levels += [(f"exchange rate {code}", key) for code, key in self.exchange_rates.items()]
        uses = levels + [
            (f"the duration of series {key!r}", series.duration)
            for key, series in self.series.items()
            if isinstance(series.duration, str)
        ]
        uses += [
            (f"shares of firm {firm.name!r}", firm.shares)
            for firm in self.firms
            if isinstance(firm.shares, str)
        ]
        uses += [(f"market {market.name!r}", market.series) for market in self.markets]
        if self.risk_free:
            uses.append(("risk_free", self.risk_free))
        for factor in self.factors:
            keys = [factor.series] if isinstance(factor.series, str) else factor.series.values()
            uses += [(f"factor {factor.name!r}", key) for key in keys]
        for user, key in uses:
            if key not in self.series:
                yield f"{user} uses {key!r}, which is not in [series]. {suggest(key, self.series)}"
        for file in self.files.keys() - self.file_names:
            yield f"[files] has answers for {file!r}, which no series uses. {suggest(file, self.file_names)}"
        for user, key in levels:
            if key in self.series and self.series[key].kind == "yield":
                yield f"{user} uses {key!r}, which is a yield. Give it a price or a return"

    def _firm_problems(self) -> Iterator[str]:
        for firm in self.firms:
            if firm.currency not in (None, self.currency, *self.exchange_rates):
                yield (
                    f"firm {firm.name!r} is listed in {firm.currency}, which has no exchange rate. "
                    f"Under [exchange_rates], set {firm.currency} to a series in {self.currency} "
                    f"per {firm.currency}"
                )
            yield from self._country_problems(firm)
            yield from self._business_problems(firm)
            if not firm.shares:
                continue
            keys = self.price_series(firm)
            if isinstance(firm.shares, str):
                keys.append(firm.shares)
            for key in keys:
                kind = self.series[key].kind
                if kind != "price":
                    yield (
                        f"firm {firm.name!r} has shares outstanding, but {key!r} holds {kind}s, "
                        "which give no market value. Use prices and counts, or remove the shares"
                    )

    def _business_problems(self, firm: FirmSpec) -> Iterator[str]:
        factors = [factor.name for factor in self.model_factors]
        for verb, names in ("buys", firm.buys), ("sells", firm.sells):
            for name in names:
                if name not in factors:
                    hint = suggest(name, factors)
                    yield f"firm {firm.name!r} {verb} {name!r}, which is no factor. {hint}"
        for name in firm.buys:
            if name in firm.sells:
                yield (
                    f"firm {firm.name!r} both buys and sells {name!r}. Keep the side that is "
                    "larger, or neither"
                )

    def _country_problems(self, firm: FirmSpec | IndexSpec) -> Iterator[str]:
        for factor in self.model_factors:
            if not isinstance(factor.series, str) and firm.country not in factor.series:
                yield (
                    f"factor {factor.name!r} has no series for the country of {firm.name!r} "
                    f"({firm.country or 'none is given'}). Add one, or use one of: "
                    f"{', '.join(factor.series)}"
                )

    def _index_problems(self) -> Iterator[str]:
        firms = [firm.name for firm in self.firms]
        sectors = [each.name for each in self.indices if each.members]
        for index in self.indices:
            known = firms + sectors if index.holdings else firms
            for name in (*index.members, *index.holdings):
                if name not in known:
                    hint = suggest(name, known)
                    yield f"{index.name!r} holds {name!r}, which is no firm of the study. {hint}"
            if index.country:
                yield from self._country_problems(index)
