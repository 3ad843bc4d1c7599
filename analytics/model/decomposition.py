"""Step three: VaR, expected shortfall and their split by source."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from analytics.arrays import Array
from analytics.inputs import as_names, refuse_prices
from analytics.model.covariance import RiskModel, by_date_and_source, estimate_risk
from analytics.model.estimates import estimates_of
from analytics.model.euler import split
from analytics.model.exposures import fit_exposures
from analytics.model.peers import split_sector
from analytics.model.tail_laws import laws_of
from analytics.settings import Settings
from analytics.tails.laws import Law
from analytics.tails.learnt import Laws


@dataclass(frozen=True, eq=False)
class Snapshot:
    """One date of a `ComponentVaR`, as its method ``at`` returns it.

    Attributes
    ----------
    firm : str
        The name of the share.
    date : pandas.Timestamp
        The date of the last return that was used.
    settings : Settings
        The settings that were used.
    var, es : float
        VaR and expected shortfall, as positive fractions of market value over the next
        ``settings.horizon`` periods.
    table : pandas.DataFrame
        A row per source. The columns are ``exposure``, ``volatility`` (the source's own, over one
        period), ``marginal_var``, ``component_var``, ``component_es``, ``share`` and
        ``incremental_var``, which `ComponentVaR` explains.
    """

    firm: str
    date: pd.Timestamp
    settings: Settings
    var: float
    es: float
    table: pd.DataFrame


@dataclass(frozen=True, eq=False, repr=False)
class ComponentVaR:
    """A share's VaR and its split, as `component_var` and `decompose` return them.

    Losses are positive fractions of market value over the ``settings.horizon`` periods after each
    date. A negative component is a hedge. Series are by date, and tables have a row per date and a
    column per source.

    Attributes
    ----------
    model : RiskModel
        The exposures and covariances behind the result.
    settings : Settings
        The settings that were used.
    volatility : pandas.Series
        The share's standard deviation over one period. The refined estimator expects unusual risk
        to fade, so there it is that of an average period within the horizon.
    var, es : pandas.Series
        Value-at-Risk, and expected shortfall: the mean loss beyond VaR.
    shares : pandas.DataFrame
        Each source's fraction of VaR, and of expected shortfall. A row sums to 1.
    marginal_var : pandas.DataFrame
        The derivative of VaR with respect to each exposure.
    component_var : pandas.DataFrame
        Each source's part of VaR. A row sums to VaR.
    incremental_var : pandas.DataFrame
        VaR less the VaR with that exposure set to zero. These do not sum to VaR.
    """

    model: RiskModel
    settings: Settings
    volatility: pd.Series
    var: pd.Series
    es: pd.Series
    shares: pd.DataFrame
    marginal_var: pd.DataFrame
    component_var: pd.DataFrame
    incremental_var: pd.DataFrame
    _laws: Laws

    @property
    def firm(self) -> str:
        """The name of the share."""
        return self.model.fit.firm

    @property
    def dates(self) -> pd.DatetimeIndex:
        """The dates that have a result: after the warm-up, and while the share trades."""
        return self.model.dates

    @property
    def exposures(self) -> pd.DataFrame:
        """Share return per unit of each source's return; NaN where a factor had to be left out."""
        return self.model.fit.exposures.reindex(columns=self.model.sources, fill_value=1.0)

    @property
    def component_es(self) -> pd.DataFrame:
        """Each source's part of expected shortfall. A row sums to ``es``."""
        return self.shares.mul(self.es, axis=0)

    def grouped(self, groups: Mapping[str, str]) -> pd.DataFrame:
        """Sum Component VaR by group, such as category.

        Parameters
        ----------
        groups : mapping of str to str
            The group of each source. A source that is not named stays on its own.

        Returns
        -------
        pandas.DataFrame
            A row per date and a column per group. A row sums to VaR.
        """
        keys = np.array([groups.get(source, source) for source in self.model.sources])
        return self.component_var.T.groupby(keys, sort=False).sum().T

    def at(self, date: Any = None) -> Snapshot:
        """The result on one date.

        Parameters
        ----------
        date : date-like, optional
            The last date with a result up to this one is used. By default, the latest.

        Returns
        -------
        Snapshot

        Raises
        ------
        AnalysisError
            If the date is before the first result.
        """
        row = -1 if date is None else estimates_of(self.model).position(date)
        columns = {name: values[row] for name, values in self._columns().items()}
        table = pd.DataFrame(columns, self.model.sources)
        var, es = float(self.var.iloc[row]), float(self.es.iloc[row])
        return Snapshot(self.firm, self.dates[row], self.settings, var, es, table)

    def law(self, date: Any = None) -> Law:
        """The tail law in force on one date.

        Parameters
        ----------
        date : date-like, optional
            The last date with a result up to this one is used. By default, the latest.

        Returns
        -------
        TailLaw or EmpiricalLaw
            Its ``quantile(confidence)`` and ``tail_mean(confidence)`` are the one-period VaR and
            expected shortfall in standard deviations.

        Raises
        ------
        AnalysisError
            If the date is before the first result.
        """
        row = -1 if date is None else estimates_of(self.model).position(date)
        return self._laws.at(row, self.settings.confidence)

    def to_frame(self) -> pd.DataFrame:
        """Everything as one long table.

        Returns
        -------
        pandas.DataFrame
            A row per date and source. The columns are ``date``, ``factor``, those of a `Snapshot`'s
            table, and the date's totals ``var`` and ``es``.
        """
        index = pd.MultiIndex.from_product(
            [self.dates, self.model.sources], names=("date", "factor")
        )
        columns = {name: values.ravel() for name, values in self._columns().items()}
        for name, total in ("var", self.var), ("es", self.es):
            columns[name] = total.to_numpy().repeat(len(self.model.sources))
        return pd.DataFrame(columns, index).reset_index()

    def _columns(self) -> dict[str, Array]:
        """A snapshot's columns on every date, each as an array (dates, sources)."""
        estimates, shares = estimates_of(self.model), self.shares.to_numpy()
        exposures = estimates.source_exposures.copy()
        left_out = estimates.left_out.compress(estimates.reported, axis=-1)
        exposures[: len(left_out)][left_out] = np.nan
        return {
            "exposure": exposures.T,
            "volatility": np.sqrt(estimates.variances_over(self.settings.horizon)).T,
            "marginal_var": self.marginal_var.to_numpy(),
            "component_var": self.component_var.to_numpy(),
            "component_es": shares * self.es.to_numpy()[:, None],
            "share": shares,
            "incremental_var": self.incremental_var.to_numpy(),
        }

    def __repr__(self) -> str:
        return (
            f"<ComponentVaR of {self.firm}, {self.dates[0]:%Y-%m-%d} to {self.dates[-1]:%Y-%m-%d}>"
        )


def decompose(model: RiskModel, settings: Settings | None = None) -> ComponentVaR:
    """Work out VaR and expected shortfall at every date, and split them by source.

    With exposures b and covariance S, the one-period VaR is ``z * sqrt(b' S b)``, where z is the
    tail law's quantile. Source i has the share ``b[i] * (S b)[i] / (b' S b)`` of it. No expected
    return is subtracted.

    Parameters
    ----------
    model : RiskModel
        The result of `estimate_risk`.
    settings : Settings, optional
        Only ``confidence``, ``tail`` and ``horizon`` are used. The result's settings carry the
        estimator, the decays, the mean and the purge that the model really has.

    Returns
    -------
    ComponentVaR
    """
    # The result must carry the settings that the earlier steps really used.
    settings = settings or Settings()
    settings = replace(
        settings,
        estimator=model.fit.estimator,
        exposure_decay=model.fit.decay,
        residual_market=bool(model.fit.markets),
        variance_decay=model.variance_decay,
        mean=model.mean,
    )
    laws = laws_of(model, settings.tail)
    estimates, multiples = estimates_of(model), laws.multiples(settings.confidence)
    covariance = estimates.covariance_over(settings.horizon)
    parts = split(estimates.source_exposures, covariance, settings, multiples)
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
    daily: pd.DataFrame | None = None,
    peers: pd.DataFrame | pd.Series | None = None,
) -> ComponentVaR:
    """Estimate a share's VaR at every date, and split it by source of risk.

    This runs `fit_exposures`, `estimate_risk` and `decompose`. The result dated t uses the returns
    up to and including t, and forecasts the next ``settings.horizon`` periods.

    Parameters
    ----------
    returns : pandas.DataFrame
        Simple returns in decimals (0.01 is 1%), with rising dates as the index and a column per
        series. Rows with a gap are left out and noted.
    firm : str
        The share's column.
    factors : sequence of str, optional
        The factors' columns. By default, all the other columns.
    market : str or sequence of str, optional
        The factor or factors to purge of the rest, so that what a market shares with another factor
        counts as that factor's risk. By default none is purged.
    settings : Settings, optional
        By default the ``calibrated`` preset.
    daily : pandas.DataFrame, optional
        The daily returns behind weekly ``returns``, with the same columns. They may start later and
        end later, and each week must be dated on its last day. They change VaR only under the
        refined estimator, which uses them in the weeks that have enough, and the periods' own
        returns elsewhere. They are not used if ``returns`` are daily or monthly.
    peers : pandas.DataFrame or pandas.Series, optional
        The peers' firm-specific returns, with which `split_sector` adds the source `SECTOR`.

    Returns
    -------
    ComponentVaR
        Losses as positive fractions of market value, by date and source.

    Raises
    ------
    AnalysisError
        If a column holds prices, or the returns cannot be fitted; `fit_exposures` and
        `split_sector` list the causes.

    Examples
    --------
    With the ``returns`` that ``help(analytics)`` builds:

    >>> result = component_var(returns, "Airline", market="Market")
    >>> latest = result.at()
    >>> list(latest.table.index)
    ['Oil', 'Market', 'Firm-specific']
    >>> bool(np.isclose(latest.table["component_var"].sum(), latest.var))
    True
    """
    columns = None if factors is None else (firm, *as_names(factors))
    refuse_prices(returns, columns)
    if daily is not None:
        refuse_prices(daily, columns or list(returns.columns))
    fit = fit_exposures(
        returns, firm, factors=factors, market=market, settings=settings, daily=daily
    )
    if peers is not None:
        fit = split_sector(fit, peers)
    return decompose(estimate_risk(fit, settings), settings)
