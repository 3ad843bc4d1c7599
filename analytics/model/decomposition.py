"""Step three: VaR, expected shortfall and their split by source."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from analytics.model.covariance import RiskModel, by_date_and_source, estimate_risk
from analytics.model.estimates import estimates_of
from analytics.model.euler import split
from analytics.model.exposures import fit_exposures
from analytics.model.tail_laws import laws_of
from analytics.settings import Settings
from analytics.tails.laws import Law
from analytics.tails.learnt import Laws


@dataclass(frozen=True, eq=False)
class Snapshot:
    """One date of a `ComponentVaR`.

    ``table`` has a row per source, and the columns exposure, volatility, marginal_var,
    component_var, component_es, share and incremental_var.
    """

    firm: str
    date: pd.Timestamp
    settings: Settings
    var: float
    es: float
    table: pd.DataFrame


@dataclass(frozen=True, eq=False, repr=False)
class ComponentVaR:
    """A share's VaR and its split, by date and source.

    Losses are positive fractions of the share's value over ``settings.horizon`` periods.
    A negative component is a hedge.
    """

    model: RiskModel
    settings: Settings
    volatility: pd.Series
    """The share's standard deviation over one period."""
    var: pd.Series
    es: pd.Series
    shares: pd.DataFrame
    """Each source's fraction of VaR, and of ES. A row sums to 1."""
    marginal_var: pd.DataFrame
    """The derivative of VaR with respect to each exposure."""
    component_var: pd.DataFrame
    """Each source's part of VaR. A row sums to VaR."""
    incremental_var: pd.DataFrame
    """VaR less the VaR with that exposure set to zero. These do not sum."""
    _laws: Laws

    @property
    def firm(self) -> str:
        return self.model.fit.firm

    @property
    def dates(self) -> pd.DatetimeIndex:
        return self.model.dates

    @property
    def exposures(self) -> pd.DataFrame:
        """Exposure to each source; NaN where a factor had to be left out."""
        return self.model.fit.exposures.assign(**{self.model.sources[-1]: 1.0})

    @property
    def component_es(self) -> pd.DataFrame:
        return self.shares.mul(self.es, axis=0)

    def grouped(self, groups: Mapping[str, str]) -> pd.DataFrame:
        """Component VaR summed by group, such as category. An unnamed source stays on its own."""
        keys = np.array([groups.get(source, source) for source in self.model.sources])
        return self.component_var.T.groupby(keys, sort=False).sum().T

    def at(self, date: Any = None) -> Snapshot:
        """The result on the last reported date up to ``date``; by default the latest."""
        row = -1 if date is None else estimates_of(self.model).position(date)
        table = pd.DataFrame({name: frame.iloc[row] for name, frame in self._columns().items()})
        var, es = float(self.var.iloc[row]), float(self.es.iloc[row])
        return Snapshot(self.firm, self.dates[row], self.settings, var, es, table)

    def law(self, date: Any = None) -> Law:
        """The tail law in force on the last reported date up to ``date``; by default the latest."""
        row = -1 if date is None else estimates_of(self.model).position(date)
        return self._laws.at(row, self.settings.confidence)

    def to_frame(self) -> pd.DataFrame:
        """Everything as one long table, with a row per date and source."""
        index = pd.MultiIndex.from_product(
            [self.dates, self.model.sources], names=("date", "factor")
        )
        columns = {name: frame.to_numpy().ravel() for name, frame in self._columns().items()}
        for name, total in ("var", self.var), ("es", self.es):
            columns[name] = total.to_numpy().repeat(len(self.model.sources))
        return pd.DataFrame(columns, index).reset_index()

    def _columns(self) -> dict[str, pd.DataFrame]:
        return {
            "exposure": self.exposures,
            "volatility": self.model.volatilities,
            "marginal_var": self.marginal_var,
            "component_var": self.component_var,
            "component_es": self.component_es,
            "share": self.shares,
            "incremental_var": self.incremental_var,
        }

    def __repr__(self) -> str:
        return (
            f"<ComponentVaR of {self.firm}, {self.dates[0]:%Y-%m-%d} to {self.dates[-1]:%Y-%m-%d}>"
        )


def decompose(model: RiskModel, settings: Settings | None = None) -> ComponentVaR:
    """Split VaR at every date, using ``confidence``, ``tail`` and ``horizon`` of the settings."""
    # The result must carry the settings that the earlier steps really used.
    settings = settings or Settings()
    settings = replace(
        settings,
        exposure_decay=model.fit.decay,
        residual_market=bool(model.fit.markets),
        variance_decay=model.variance_decay,
        mean=model.mean,
    )
    laws = laws_of(model, settings.tail)
    estimates, multiples = estimates_of(model), laws.multiples(settings.confidence)
    parts = split(estimates.source_exposures, estimates.covariance, settings, multiples)
    return ComponentVaR(
        model=model,
        settings=settings,
        _laws=laws,
        volatility=pd.Series(parts.volatility, model.dates, copy=False),
        var=pd.Series(parts.var, model.dates, copy=False),
        es=pd.Series(parts.es, model.dates, copy=False),
        shares=by_date_and_source(model, parts.shares),
        marginal_var=by_date_and_source(model, parts.marginal),
        component_var=by_date_and_source(model, parts.shares * parts.var),
        incremental_var=by_date_and_source(model, parts.incremental),
    )


def component_var(
    returns: pd.DataFrame,
    firm: str,
    *,
    factors: Sequence[str] | None = None,
    market: str | Sequence[str] | None = None,
    settings: Settings | None = None,
) -> ComponentVaR:
    """Run the whole model: `fit_exposures`, which explains the arguments, then the other steps.

    >>> result = component_var(returns, "Delta", market="S&P 500")
    >>> result.at("2020-03-25").table
    """
    fit = fit_exposures(returns, firm, factors=factors, market=market, settings=settings)
    return decompose(estimate_risk(fit, settings), settings)
