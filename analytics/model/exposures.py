"""Step one: how the share moves with each factor, at every date."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from analytics.arrays import Array
from analytics.errors import AnalysisError
from analytics.inputs import SECTOR, SPECIFIC, as_names, require_kind
from analytics.model.days import Days, daily_decay
from analytics.model.degeneracy import daily_notes, factor_notes
from analytics.model.estimates import Estimates, estimates_of
from analytics.model.regression import Regression, regress
from analytics.model.sample import Sample, first_fit, sample_of
from analytics.settings import Settings
from analytics.summary import Summarised


@dataclass(frozen=True, eq=False, repr=False)
class ExposureFit(Summarised):
    """A share's exposures through time, as `fit_exposures` returns them.

    Whatever is dated t uses the returns up to and including t.

    Attributes
    ----------
    firm : str
        The name of the share.
    factors : tuple of str
        The names of the factors.
    markets : tuple of str
        The factors that were purged of the others. It is empty when the purge is off.
    decay : float
        The exposure decay of the fit.
    notes : tuple of str
        Sentences that name the series and dates that could not be used.
    """

    firm: str
    factors: tuple[str, ...]
    markets: tuple[str, ...]
    decay: float
    notes: tuple[str, ...]
    _estimates: Estimates

    @property
    def estimator(self) -> str:
        """``"plain"`` or ``"refined"``, as in the settings of the fit."""
        return self._estimates.estimator

    @cached_property
    def sources(self) -> pd.Index:
        """The sources of risk: the factors, then `SECTOR` if there are peers, and `SPECIFIC`."""
        if self._estimates.sector is None:
            return pd.Index([*self.factors, SPECIFIC])
        return pd.Index([*self.factors, SECTOR, SPECIFIC])

    @cached_property
    def dates(self) -> pd.DatetimeIndex:
        """The dates that have a result: after the warm-up, and while the share trades."""
        return self._estimates.dates[self._estimates.reported]

    @property
    def exposures(self) -> pd.DataFrame:
        """Share return per unit of factor return, with a row per date and a column per factor.

        The markets are purged. A value is NaN where the factor had to be left out.
        """
        return by_date_and_factor(self, self._estimates.exposures)

    @property
    def returns(self) -> pd.Series:
        """The share's returns by date, in decimals, the warm-up included."""
        return pd.Series(self._estimates.share, self._estimates.dates, name=self.firm)

    @property
    def specific_returns(self) -> pd.Series:
        """By date, the share's return less what the previous date's fit predicts from the factors.

        The returns are in decimals, and start in the period after the first fit. They include the
        part that is shared with any peers.
        """
        errors, first = self._estimates.errors, first_fit(len(self.factors))
        return pd.Series(errors[first:], self._estimates.dates[first:], name=SPECIFIC)

    @property
    def factor_returns(self) -> pd.DataFrame:
        """The factors' returns in decimals, with a row per date, the warm-up included.

        Each market is purged with the slopes known the period before, and is NaN until there are
        such slopes.
        """
        estimates = self._estimates
        values, markets = estimates.factors.copy(), estimates.market_rows
        explained = (estimates.purge[..., :-1] * estimates.factors[:, 1:]).sum(axis=1)
        values[markets, 1:] -= explained
        values[markets, : first_fit(len(self.factors))] = np.nan
        return pd.DataFrame(values.T, self._estimates.dates, self.factors)


def by_date_and_factor(fit: ExposureFit, values: Array) -> pd.DataFrame:
    """An array (factors, dates) as a table of the reported dates; NaN where a factor is left out."""
    estimates = estimates_of(fit)
    shown = np.where(estimates.left_out, np.nan, values)
    return pd.DataFrame(shown.T[estimates.reported], fit.dates, fit.factors)


def fit_exposures(
    returns: pd.DataFrame,
    firm: str,
    *,
    factors: Sequence[str] | None = None,
    market: str | Sequence[str] | None = None,
    settings: Settings | None = None,
    unchanged: pd.Series | None = None,
    daily: pd.DataFrame | None = None,
) -> ExposureFit:
    """Regress a share on a constant and the factors by weighted least squares, at every date.

    The fit dated t uses the returns up to and including t, with weights ``exposure_decay ** age``.
    With k factors, the first result needs ``2 * max(26, 3 * k + 2)`` returns. The refined
    estimator fits the overlapping two-day returns up to t instead, and forgets as fast.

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
        Only ``exposure_decay``, ``residual_market`` and ``estimator`` are used.
    unchanged : pandas.Series of bool, optional
        By date, whether the quoted price stood still. From the fifth such period in a row the share
        counts as suspended, and has no result. By default a zero return marks such a period, but a
        share that is converted from another currency moves even then.
    daily : pandas.DataFrame, optional
        The daily returns behind weekly ``returns``, with the same columns. They may start later and
        end later. The refined estimator uses them in the weeks that have enough, and the periods'
        own returns elsewhere. They are not used if ``returns`` are daily or monthly.

    Returns
    -------
    ExposureFit
        Its ``notes`` name the dates and factors that had to be left out.

    Raises
    ------
    AnalysisError
        If the index is not of rising, unique dates; a column is missing or repeated; a return is
        infinite or below -1; there is no factor; the history is too short; or the decay remembers
        too few periods for so many factors.

    Examples
    --------
    With the ``returns`` that ``help(analytics)`` builds:

    >>> fit = fit_exposures(returns, "Airline", market="Market")
    >>> fit.exposures.iloc[-1].round(1).to_dict()
    {'Oil': -0.3, 'Market': 1.2}
    """
    settings = settings or Settings()
    require_kind(settings, Settings, 'For a preset, use Settings.preset("refined").')
    if factors is None:
        factors = list(returns.columns.drop(firm, errors="ignore"))
    names = as_names(factors)
    markets = as_names(market)
    _check_factors(names, markets, settings.exposure_decay)
    return fit_sample(sample_of(returns, firm, names, unchanged, daily), markets, settings)


def fit_sample(sample: Sample, markets: tuple[str, ...], settings: Settings) -> ExposureFit:
    """`fit_exposures` of returns that are already checked, as a slider fits them many times."""
    firm, names, dates, days = sample.firm, sample.factor_names, sample.dates, sample.days
    share, moves, reported = sample.share, sample.factors, sample.reported
    _check_factors(names, markets, settings.exposure_decay)
    named_markets = [names.index(name) for name in markets]
    markets = markets if settings.residual_market else ()
    warm_up, refined = first_fit(len(names)), settings.estimator == "refined"

    market_rows = [names.index(name) for name in markets]
    other_rows = [row for row in range(len(names)) if row not in market_rows]
    order = other_rows + market_rows
    restore = np.argsort(order)
    decay = settings.exposure_decay
    fit = _regress(share, moves, days if refined else None, order, decay, len(markets))
    slopes = fit.slopes[restore]
    constant = np.zeros(len(dates)) if refined else fit.constant
    purge = np.zeros((len(markets), *moves.shape))
    purge[:, other_rows] = fit.purge.transpose(1, 0, 2)

    errors = np.full(len(dates), np.nan)
    expected = constant[:-1] + (slopes[:, :-1] * moves[:, 1:]).sum(axis=0)
    errors[warm_up:] = (share[1:] - expected)[warm_up - 1 :]

    flat, repeated = fit.flat[restore], fit.repeated[restore]
    notes = list(sample.notes)
    notes.extend(factor_notes(names, order, moves, dates, flat & reported, repeated & reported))
    if refined and days is not None:
        notes.extend(daily_notes(dates, reported & ~days.enough))
    if not reported.any():
        raise AnalysisError(" ".join(notes))
    estimates = Estimates(
        firm=firm,
        estimator=settings.estimator,
        decay=decay,
        dates=dates,
        share=share,
        factors=moves,
        days=days,
        named_markets=named_markets,
        market_rows=market_rows,
        purge=purge,
        constant=constant,
        exposures=slopes + (purge * slopes[market_rows, None]).sum(axis=0),
        direct_exposures=slopes,
        left_out=flat | repeated,
        errors=errors,
        sector=None,
        reported=reported,
    )
    return ExposureFit(firm, names, markets, decay, tuple(notes), estimates)


def _regress(
    share: Array, moves: Array, days: Days | None, order: list[int], decay: float, purged: int
) -> Regression:
    """Each period's fit: on two-day returns where there are enough days, else on the periods."""
    if days is None:
        return regress(share, moves[order], decay, purged)
    share_pairs, factor_pairs = days.pairs()
    on_days = regress(share_pairs, factor_pairs[order], daily_decay(decay), purged, days.last_pairs)
    if days.enough[first_fit(len(order)) - 1 :].all():
        return on_days
    return on_days.where(days.enough, regress(share, moves[order], decay, purged))


def _check_factors(names: tuple[str, ...], markets: tuple[str, ...], decay: float) -> None:
    if not names:
        raise AnalysisError("There is no factor. Give at least one column beside the share's.")
    if SPECIFIC in names:
        raise AnalysisError(f"{SPECIFIC!r} names the model's own remainder. Rename that factor.")
    for name in markets:
        if name not in names:
            raise AnalysisError(f"The market {name!r} is none of the factors: {', '.join(names)}.")
    # The weights are worth (1 + decay) / (1 - decay) observations; each coefficient needs two.
    needed = 2 * (len(names) + 1)
    if 1 + decay < needed * (1 - decay):
        least = np.ceil(1000 * (needed - 1) / (needed + 1)) / 1000
        raise AnalysisError(
            f"An exposure decay of {decay:g} remembers too few periods for {len(names)} factors. "
            f"Raise it to {least:g} or more."
        )
