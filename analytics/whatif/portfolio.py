"""VaR of holdings in several firms, split by holding and by factor."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np
import pandas as pd

from analytics.arrays import Array, divide
from analytics.errors import AnalysisError
from analytics.horizon import horizon_slope, to_horizon
from analytics.model.estimates import estimates_of
from analytics.model.euler import split
from analytics.settings import Settings
from analytics.tails.laws import TAILS
from analytics.whatif.outlook import Outlook

_LEAST_SHARED = 26


@dataclass(frozen=True, eq=False, repr=False)
class PortfolioVaR:
    """A portfolio's VaR and its split, as `portfolio_var` returns them.

    Losses are positive amounts in the currency of the holdings, over the settings' horizon.

    Attributes
    ----------
    settings : Settings
        The settings that were used.
    var, es : float
        VaR and expected shortfall.
    by_holding : pandas.DataFrame
        A row per firm, with the columns ``holding``, ``standalone_var``, ``marginal_var`` (per unit
        of currency), ``component_var`` and ``component_es``.
    by_factor : pandas.DataFrame
        A row per source, with the columns ``component_var`` and ``component_es``.
    specific_correlation : pandas.DataFrame
        The correlations between the firms' specific returns.
    var_if_independent : float
        The VaR if those correlations were zero.
    """

    settings: Settings
    var: float
    es: float
    by_holding: pd.DataFrame
    by_factor: pd.DataFrame
    specific_correlation: pd.DataFrame
    var_if_independent: float
    _covariance: Array

    @property
    def diversification(self) -> float:
        """How much less the VaR is than the sum of the stand-alone ones."""
        return float(self.by_holding["standalone_var"].sum() - self.var)

    def trade(self, firm: str, amount: float) -> tuple[float, float]:
        """The change in VaR from buying more of one firm.

        Parameters
        ----------
        firm : str
            A firm of the portfolio.
        amount : float
            The amount to buy, in the currency of the holdings. A negative amount sells.

        Returns
        -------
        estimated, exact : float
            The change that marginal VaR predicts, and the change when VaR is worked out again.

        Raises
        ------
        AnalysisError
            If the firm is not in the portfolio.
        """
        if firm not in self.by_holding.index:
            raise AnalysisError(f"{firm} is not in the portfolio. Add it with a holding of zero.")
        bought = np.where(self.by_holding.index == firm, amount, 0)
        after = self.by_holding["holding"].to_numpy() + bought
        exact = _money_var(after, self._covariance, self.settings) - self.var
        return float(self.by_holding["marginal_var"][firm] * amount), exact


def portfolio_var(outlooks: Sequence[Outlook], holdings: Mapping[str, float]) -> PortfolioVaR:
    """Work out the VaR of holdings in several firms, and split it by holding and by factor.

    All moments are taken on the dates that the firms share. As for one firm, specific returns are
    uncorrelated with the factors, but their correlations with each other are estimated. Where tail
    laws are learnt, each firm keeps its own: the stand-alone VaRs are combined through the
    correlations, and the ratio of expected shortfall to VaR is that of the stand-alone sums.

    Parameters
    ----------
    outlooks : sequence of Outlook
        One for each firm, on the same date and with the same factors. The first one's settings are
        used.
    holdings : mapping of str to float
        The amount held in each firm, all in one currency. A negative holding is short, and a firm
        that is not named has zero.

    Returns
    -------
    PortfolioVaR

    Raises
    ------
    AnalysisError
        If a holding has no outlook or is not finite, all holdings are zero, the firms' factors
        differ, or the firms share fewer than 26 periods of firm-specific returns.
    """
    firms = [each.result.firm for each in outlooks]
    if unknown := holdings.keys() - set(firms):
        raise AnalysisError(
            f"There is no outlook for {sorted(unknown)[0]}. Add it, or drop its holding."
        )
    held = np.array([holdings.get(firm, 0) for firm in firms], dtype=float)
    if not np.isfinite(held).all() or not (gross := np.abs(held).sum()):
        raise AnalysisError("The portfolio is empty. Enter an amount for at least one firm.")
    if len({each.factors for each in outlooks}) > 1:
        raise AnalysisError(
            "The firms have different factors. Give them the same names, in one order."
        )
    settings = outlooks[0].settings
    by_source, specific = _weighted_histories(outlooks, settings)
    # Each firm's returns are scaled by its own VaR multiple, so that one law serves all firms.
    multiple = TAILS[settings.tail].quantile(settings.confidence)
    own_var, own_es = np.array([estimates_of(each).multiples for each in outlooks]).T
    stretch = (own_var / multiple)[:, None]
    by_source, specific = by_source * stretch[..., None], specific * stretch
    systematic, specific_covariance = by_source.sum(axis=1), specific @ specific.T
    covariance = systematic @ systematic.T + specific_covariance

    sizes = np.abs(held) * np.sqrt(np.diag(covariance))
    es_to_var = np.average(
        divide(own_es, own_var, otherwise=1), weights=sizes if sizes.any() else None
    )
    parts = split(held / gross, covariance, settings, (multiple, multiple * float(es_to_var)))
    factor_parts = np.einsum("i,ikt->kt", held, by_source) @ (held @ systematic)
    variances = np.append(factor_parts, held @ specific_covariance @ held)
    source_shares = divide(variances, variances.sum(keepdims=True), otherwise=0)
    var, es = gross * float(parts.var), gross * float(parts.es)
    alone = split(np.ones((1, len(firms))), np.diag(covariance)[None, None], settings).var
    # The horizon rule acts on the loss per unit of gross holding, which a trade also changes.
    one_period = multiple * parts.volatility * np.array([1, es_to_var])
    straight = one_period * horizon_slope(one_period, settings.horizon)
    curvature = to_horizon(one_period, settings.horizon) - straight
    by_risk = np.outer(gross * straight, parts.shares)
    by_size = np.outer(curvature, np.abs(held))
    var_parts, es_parts = by_risk + by_size
    by_holding = {
        "holding": held,
        "standalone_var": np.abs(held) * alone,
        "marginal_var": parts.marginal + np.sign(held) * curvature[0],
        "component_var": var_parts,
        "component_es": es_parts,
    }
    by_factor = {"component_var": source_shares * var, "component_es": source_shares * es}
    deviations = np.sqrt(np.diag(specific_covariance))
    independent = covariance - specific_covariance + np.diag(deviations**2)
    return PortfolioVaR(
        settings=settings,
        var=var,
        es=es,
        by_holding=pd.DataFrame(by_holding, pd.Index(firms, name="firm")),
        by_factor=pd.DataFrame(by_factor, outlooks[0].result.model.sources.rename("factor")),
        specific_correlation=pd.DataFrame(
            divide(specific_covariance, np.outer(deviations, deviations)), firms, firms
        ),
        var_if_independent=_money_var(held, independent, settings),
        _covariance=covariance,
    )


def _money_var(held: Array, covariance: Array, settings: Settings) -> float:
    gross = np.abs(held).sum()
    return float(gross * split(held / gross, covariance, settings).var) if gross else 0.0


def _weighted_histories(outlooks: Sequence[Outlook], settings: Settings) -> tuple[Array, Array]:
    """Past returns due to each factor (firms, factors, dates) and to each firm (firms, dates).

    They are weighted so that a product over dates is an EW covariance.
    """
    own = []
    for each in outlooks:
        all_dates = estimates_of(each.result.model).dates
        own.append(all_dates[all_dates <= each.date].to_numpy())
    shared = reduce(lambda a, b: np.intersect1d(a, b, assume_unique=True), own)
    by_source, errors = [], []
    for each, dates in zip(outlooks, own, strict=True):
        estimates, today = estimates_of(each.result.model), estimates_of(each)
        rows = dates.searchsorted(shared)
        purged = np.linalg.solve(today.unpurge[:-1, :-1], estimates.factors[:, rows])
        by_source.append(today.exposures[:-1, None] * purged)
        errors.append(estimates.errors[rows])
    specific = np.array(errors)
    specific = specific[:, ~np.isnan(specific).any(axis=0)]
    if specific.shape[1] < _LEAST_SHARED:
        raise AnalysisError(
            f"These firms share {specific.shape[1]} periods of results, and their correlations need "
            f"{_LEAST_SHARED}. Leave out the firm with the shortest history."
        )

    def weighted(values: Array) -> Array:
        weights = settings.variance_decay ** np.arange(values.shape[-1])[::-1]
        weights = weights / weights.sum()
        mean = (values @ weights)[..., None] if settings.mean == "ew" else 0
        return (values - mean) * np.sqrt(weights)

    return weighted(np.array(by_source)), weighted(specific)
