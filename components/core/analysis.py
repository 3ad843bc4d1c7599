"""Where data meets analytics: a study's results, each step cached on just what it depends on."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeVar, overload

import pandas as pd

import analytics
from analytics import AnalysisError, Settings
from analytics.methods.base import History, Progress, ScaledForecast, no_progress
from analytics.methods.registry import METHODS, Scaled
from analytics.model.bands import distinguishable_on
from analytics.model.exposures import fit_sample
from analytics.model.peers import sector_among, with_sector
from analytics.model.profile import Profile, profile
from analytics.model.sample import Sample, sample_of
from analytics.model.sector import Sector
from analytics.settings import require_choice
from analytics.whatif.optimal import Bounds
from analytics.whatif.recommended import forwards_by_rule, judge_rule
from components.core.cache import cached, lookup
from data import DataError, FirmReturns, Study, align, align_factors, health, load_study
from data.health.checks import TIMING_KINDS, likely_errors
from data.returns.peers import align_fund, funds_of, peers_of
from data.returns.risk_free import risk_free_returns
from data.storage.loading import find_study_file, stamp
from data.study.business import Business
from data.study.schema import FirmSpec
from data.wording import listing

T = TypeVar("T")
USER_ERRORS = (AnalysisError, DataError)
_PEERS_NAMED = 4


def open_study(path: Path) -> Study:
    """The study as its files now stand."""
    file = find_study_file(path)
    return cached(stamp(file), lambda: load_study(file), lasting=True)


def findings(study: Study) -> list[health.Finding]:
    return cached((study.fingerprint, health.check), lambda: health.check(study), lasting=True)


def remedies(study: Study) -> list[str]:
    """The data remedies in force, as sentences. Every export lists them."""
    return [remedy.label for remedy in health.applied(study.spec)]


def firms_of(study: Study) -> tuple[str, ...]:
    """The study's firms, for work that needs at least one."""
    if not study.firms:
        raise DataError(
            f"{study.spec.name} has a budget, and no share price. See its cash flow at risk, or add "
            "a share price and a factor to the study."
        )
    return study.firms


def has_sector(study: Study, firm: str) -> bool:
    entry = study.firm(firm)
    if not isinstance(entry, FirmSpec):
        return False
    return bool(peers_of(study.spec, firm) or funds_of(study.spec, entry))


def data_warning(study: Study, errors: Sequence[health.Finding]) -> tuple[str, ...]:
    """The notice on likely errors, if there are any. One of timing is explained, as no chart shows it."""
    faults, explanations = [], []
    for each in errors:
        name = health.describe_series(study.spec, each.series)
        faults.append(f"{name}: {each.title.lower()}")
        if each.kind in TIMING_KINDS:
            explanations.append(each.text)
    if not faults:
        return ()
    sentences = [f"A data error may distort these figures ({'; '.join(dict.fromkeys(faults))})."]
    # A finding's text calls its series "It", which is clear only if no other series is named.
    if len(faults) == 1:
        sentences += explanations
    return (" ".join([*sentences, "See Data health on the Data page."]),)


def _sample(aligned: FirmReturns) -> Sample:
    factors = tuple(aligned.returns.columns.drop(aligned.firm))
    return sample_of(aligned.returns, aligned.firm, factors, aligned.unchanged, aligned.daily)


@dataclass(frozen=True)
class Analysis:
    """A study under one set of settings. Screen and command line both read results from here."""

    study: Study
    settings: Settings

    def returns(self, firm: str) -> FirmReturns:
        return cached((self.study.fingerprint, firm), lambda: align(self.study, firm), lasting=True)

    def has_daily_returns(self, firm: str) -> bool:
        return self.study.spec.frequency == "daily" or self.returns(firm).daily is not None

    def factor_history(self, firm: str) -> pd.DataFrame:
        key = self.study.fingerprint, firm, "factors"
        return cached(key, lambda: align_factors(self.study, firm))

    def factor_moves(self, firm: str) -> pd.DataFrame:
        """`factor_history` without the interest that a bond earns, which is no move."""
        key = self.study.fingerprint, firm, "moves"
        return cached(key, lambda: align_factors(self.study, firm, interest=False))

    def fit(self, firm: str) -> analytics.ExposureFit:
        """The firm's exposures, with the sector set apart if it has peers."""
        own = self.own_fit(firm)
        if not has_sector(self.study, firm):
            return own
        return self._with_sector(own)

    def own_fit(self, firm: str) -> analytics.ExposureFit:
        """The fit without the sector, which is enough for VaR and needs no peer."""
        return cached(self._fit_key(firm), lambda: self._fit(firm))

    def _fit(self, firm: str) -> analytics.ExposureFit:
        aligned = self.returns(firm)
        sample = cached(
            (self.study.fingerprint, firm, Sample), lambda: _sample(aligned), lasting=True
        )
        return fit_sample(sample, aligned.markets, self.settings)

    def _fund_returns(self, entry: FirmSpec, fund: str) -> pd.Series:
        """A sector fund's specific returns, on the firm's factors."""
        aligned = align_fund(self.study, entry, fund)
        return fit_sample(_sample(aligned), aligned.markets, self.settings).specific_returns

    def _with_sector(self, fit: analytics.ExposureFit) -> analytics.ExposureFit:
        def sector() -> Sector | None:
            peers, _ = self._peers_returns(fit.firm)
            return sector_among(fit, list(peers.values()))

        # Cached apart, as it is small and the variance decay does not change it.
        return with_sector(fit, cached((*self._fit_key(fit.firm), Sector), sector))

    def _peers_returns(self, firm: str) -> tuple[dict[str, pd.Series], dict[str, str]]:
        """The specific returns of the firm's peers or sector funds, and why any has none."""
        spec, entry = self.study.spec, self.study.firm(firm)
        if not isinstance(entry, FirmSpec):
            return {}, {}
        funds = funds_of(spec, entry)

        def specific_returns(name: str) -> pd.Series:
            if name in funds:
                key = *self._fit_key(firm), "fund", name
                return cached(key, lambda: self._fund_returns(entry, name))
            # Cached apart, since in a large sector the peers' whole fits do not all stay.
            key = *self._fit_key(name), "specific returns"
            return cached(key, lambda: self.own_fit(name).specific_returns)

        return self.each_firm(specific_returns, [*peers_of(spec, firm), *funds])

    def bands(self, firm: str) -> analytics.ExposureBands:
        key = (*self._fit_key(firm), "bands")
        return cached(key, lambda: analytics.exposure_bands(self.own_fit(firm)))

    def distinguishable(self, firm: str, date: pd.Timestamp) -> dict[str, bool]:
        """By factor, whether the exposure's band on a date lies on one side of zero."""
        key = (*self._fit_key(firm), distinguishable_on, date)
        return cached(key, lambda: distinguishable_on(self.own_fit(firm), date))

    def model(self, firm: str) -> analytics.RiskModel:
        key = self._model_key(firm)
        return cached(key, lambda: analytics.estimate_risk(self.fit(firm), self.settings))

    def own_model(self, firm: str) -> analytics.RiskModel:
        """The model without the sector. Its forecasts are the same, and need no peer."""
        if not has_sector(self.study, firm):
            return self.model(firm)
        key = (*self._model_key(firm), "own")
        return cached(key, lambda: analytics.estimate_risk(self.own_fit(firm), self.settings))

    def result(self, firm: str) -> analytics.ComponentVaR:
        key = (*self._fit_key(firm), self.settings)
        return cached(key, lambda: analytics.decompose(self.model(firm), self.settings))

    def recommendation(
        self,
        firm: str,
        date: pd.Timestamp,
        factors: Sequence[str],
        bounds: Bounds,
        business: Business,
    ) -> analytics.Recommendation:
        """The recommended hedge on a date. The rule's forwards are cached for all dates at once."""
        now = analytics.outlook(self.result(firm), date)
        forwards = cached(
            (*self._fit_key(firm), forwards_by_rule, tuple(factors), business, bounds),
            lambda: forwards_by_rule(now, factors, business.buys, business.sells, bounds),
        )
        return judge_rule(now, forwards, self.returns(firm).interest)

    @property
    def profiles_key(self) -> tuple[object, ...]:
        return *self._model_key(""), self.settings.tail, Profile

    def profiles(self, progress: Progress = no_progress) -> dict[str, Profile]:
        """Every firm's risk in brief. Their whole models would crowd all else out of the cache."""

        def compute() -> dict[str, Profile]:
            firms, found = self.study.spec.firms, {}
            for place, firm in enumerate(firms):
                progress(place / len(firms))
                with suppress(*USER_ERRORS):
                    model = lookup(self._model_key(firm.name))
                    if model is None:
                        fit = lookup(self._fit_key(firm.name)) or self._fit(firm.name)
                        model = analytics.estimate_risk(self._with_sector(fit), self.settings)
                    found[firm.name] = profile(model, self.settings.tail)
            return found

        return cached(self.profiles_key, compute)

    def history(self, firm: str) -> History:
        """All that any method may look at."""
        model, factors = self.own_model(firm), self.factor_history(firm)
        risk_free = risk_free_returns(self.study, factors.index.union(model.fit.returns.index))
        return replace(History.of(model), factors=factors, risk_free=risk_free)

    @overload
    def forecast(
        self, firm: str, method: Scaled = ..., progress: Progress = ...
    ) -> ScaledForecast: ...
    @overload
    def forecast(self, firm: str, method: str, progress: Progress = ...) -> analytics.Forecast: ...
    def forecast(
        self, firm: str, method: str = "component", progress: Progress = no_progress
    ) -> analytics.Forecast:
        require_choice("model", method, METHODS)
        chosen = METHODS[method]

        def compute() -> analytics.Forecast:
            history = (
                self.history(firm) if chosen.long_history else History.of(self.own_model(firm))
            )
            return chosen.run(history, self.settings, progress)

        used = (getattr(self.settings, name) for name in chosen.uses)
        return cached((self.study.fingerprint, firm, "forecast", method, *used), compute)

    def concurrence(
        self, firms: Sequence[str], factors_of: str, until: Any
    ) -> analytics.Concurrence:
        """Joint breaches of the firms and one firm's factors, each by its own RiskMetrics VaR."""
        factors = self.own_fit(factors_of).factor_returns
        series = {firm: self.own_fit(firm).returns for firm in firms} | dict(factors.items())
        breaches = {
            name: analytics.riskmetrics(values, self.settings)
            .until(until)
            .breaches(self.settings.confidence)
            .astype(float)
            for name, values in series.items()
        }
        return analytics.concurrence(pd.DataFrame(breaches))

    def notes(self, firm: str) -> tuple[str, ...]:
        """What may be wrong in the firm's data, and what was left out of its result."""
        left_out = self.returns(firm).notes + self.own_fit(firm).notes
        # Whether a peer has a result depends on its data, so no slider has to refit it for this.
        absent_key = self.study.fingerprint, firm, "absent peers"
        if absent := cached(absent_key, lambda: list(self._peers_returns(firm)[1]), lasting=True):
            left_out += (
                f"The sector leaves out {listing(absent, _PEERS_NAMED)}, for want of a result.",
            )
        key = self.study.fingerprint, firm, likely_errors
        errors = cached(key, lambda: likely_errors(self.study, firm), lasting=True)
        return data_warning(self.study, errors) + left_out

    def horizon_warning(self, firm: str, until: Any = None) -> str | None:
        """A warning where the firm's own history contradicts the square-root rule."""
        test = analytics.variance_ratio(
            self.own_fit(firm).returns.loc[:until], self.settings.horizon
        )
        if not test.serially_correlated:
            return None
        habit, error = ("continue", "low") if test.ratio > 1 else ("reverse", "high")
        return (
            f"The share’s returns are serially correlated: moves tend to {habit} (variance ratio "
            f"{test.ratio:.2f}). VaR at this horizon is scaled from one period and may read too "
            f"{error}."
        )

    def each_firm(
        self, compute: Callable[[str], T], firms: Sequence[str] | None = None
    ) -> tuple[dict[str, T], dict[str, str]]:
        """A result for every firm that has one, and the reason for every firm that has none."""
        results, failures = {}, {}
        for firm in firms_of(self.study) if firms is None else firms:
            try:
                results[firm] = compute(firm)
            except USER_ERRORS as error:
                failures[firm] = str(error)
        return results, failures

    def _fit_key(self, firm: str) -> tuple[object, ...]:
        settings = self.settings
        used = settings.estimator, settings.exposure_decay, settings.residual_market
        return self.study.fingerprint, firm, *used

    def _model_key(self, firm: str) -> tuple[object, ...]:
        return *self._fit_key(firm), self.settings.variance_decay, self.settings.mean
