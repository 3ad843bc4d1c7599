"""VaR of holdings in several firms, split by holding and by factor."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analytics.arrays import Array, divide
from analytics.errors import AnalysisError
from analytics.inputs import SECTOR, SPECIFIC
from analytics.model.estimates import estimates_of
from analytics.settings import Settings
from analytics.summary import Summarised
from analytics.tails.laws import TAILS
from analytics.whatif.long_and_short import money_loss
from analytics.whatif.outlook import Outlook
from analytics.whatif.shared_history import weighted_histories


@dataclass(frozen=True, eq=False, repr=False)
class PortfolioVaR(Summarised):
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
        A row per source, with the columns ``component_var`` and ``component_es``. If any firm has
        peers, the sector has each such firm's own sector risk, and all that the specific returns
        of one sector's firms have in common.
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


def portfolio_var(
    outlooks: Sequence[Outlook],
    holdings: Mapping[str, float],
    *,
    sectors: Mapping[str, str] | None = None,
) -> PortfolioVaR:
    """Work out the VaR of holdings in several firms, and split it by holding and by factor.

    All moments are taken on the dates that the firms share. As for one firm, specific returns are
    uncorrelated with the factors, but their correlations with each other are estimated. Where tail
    laws are learnt, each firm keeps its own: the stand-alone VaRs are combined through the
    correlations, and the ratio of expected shortfall to VaR is that of the stand-alone sums.

    Beyond one period a short holding can lose more than a long one, and more than its size: where
    the long one's VaR is the fraction L, the short one's is ``1 / (1 - L) - 1``.

    Parameters
    ----------
    outlooks : sequence of Outlook
        One for each firm, on the same date and with the same factors. The first one's settings are
        used.
    holdings : mapping of str to float
        The amount held in each firm, all in one currency. A negative holding is short, and a firm
        that is not named has zero.
    sectors : mapping of str to str, optional
        The name of each firm's sector. What firms of different sectors have in common is not
        counted as the sector's. The firms that are not named count as one sector.

    Returns
    -------
    PortfolioVaR

    Raises
    ------
    AnalysisError
        If a holding has no outlook or is not finite, all holdings are zero, the firms' factors
        differ, the firms share fewer than 26 periods of firm-specific returns, or a short holding's
        loss over the horizon has no bound.
    """
    firms = [each.result.firm for each in outlooks]
    if unknown := holdings.keys() - set(firms):
        raise AnalysisError(
            f"There is no outlook for {sorted(unknown)[0]}. Add it, or drop its holding."
        )
    held = np.array([holdings.get(firm, 0) for firm in firms], dtype=float)
    if not np.isfinite(held).all() or not held.any():
        raise AnalysisError("The portfolio is empty. Enter an amount for at least one firm.")
    if len({each.factors for each in outlooks}) > 1:
        raise AnalysisError(
            "The firms have different factors. Give them the same names, in one order."
        )
    settings = outlooks[0].settings
    by_source, specific = weighted_histories(outlooks, settings)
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
    var, marginal_var = money_loss(held, covariance, multiple, settings.horizon)
    es, marginal_es = money_loss(held, covariance, multiple * float(es_to_var), settings.horizon)
    factor_parts = np.einsum("i,ikt->kt", held, by_source) @ (held @ systematic)
    own_parts = _sector_and_firms(
        outlooks, sectors or {}, np.outer(held, held) * specific_covariance
    )
    sources = pd.Index([*outlooks[0].factors, *own_parts], name="factor")
    variances = np.append(factor_parts, list(own_parts.values()))
    source_shares = divide(variances, variances.sum(keepdims=True), otherwise=0)
    by_holding = {
        "holding": held,
        "standalone_var": [_money_var(alone, covariance, settings) for alone in np.diag(held)],
        "marginal_var": marginal_var,
        "component_var": held * marginal_var,
        "component_es": held * marginal_es,
    }
    by_factor = {"component_var": source_shares * var, "component_es": source_shares * es}
    deviations = np.sqrt(np.diag(specific_covariance))
    independent = covariance - specific_covariance + np.diag(deviations**2)
    return PortfolioVaR(
        settings=settings,
        var=var,
        es=es,
        by_holding=pd.DataFrame(by_holding, pd.Index(firms, name="firm")),
        by_factor=pd.DataFrame(by_factor, sources),
        specific_correlation=pd.DataFrame(
            divide(specific_covariance, np.outer(deviations, deviations)), firms, firms
        ),
        var_if_independent=_money_var(held, independent, settings),
        _covariance=covariance,
    )


def _money_var(held: Array, covariance: Array, settings: Settings) -> float:
    multiple = TAILS[settings.tail].quantile(settings.confidence)
    return money_loss(held, covariance, multiple, settings.horizon)[0]


def _sector_and_firms(
    outlooks: Sequence[Outlook], sectors: Mapping[str, str], products: Array
) -> dict[str, float]:
    """The specific variance by source, from the covariances of the holdings' specific returns."""
    of_sector = np.zeros(len(outlooks))
    has_peers = np.array([estimates_of(each).has_sector for each in outlooks])
    if not has_peers.any():
        return {SPECIFIC: products.sum()}
    for place, each in enumerate(outlooks):
        if sector := estimates_of(each.result.model).sector:
            of_sector[place] = sector.r_squared[estimates_of(each).period]
    names = np.array([sectors.get(each.result.firm, "") for each in outlooks])
    are_peers = np.outer(has_peers, has_peers) & (names[:, None] == names)
    parts = are_peers.astype(float)
    np.fill_diagonal(parts, of_sector)
    return {SECTOR: (parts * products).sum(), SPECIFIC: ((1 - parts) * products).sum()}
