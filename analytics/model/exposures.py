"""Step one: how the share moves with each factor, at every date."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analytics.arrays import Array, Mask
from analytics.errors import AnalysisError
from analytics.inputs import SPECIFIC, as_names, complete_rows
from analytics.model.degeneracy import SUSPENDED_AFTER, describe_spans, suspended
from analytics.model.estimates import Estimates, estimates_of
from analytics.model.regression import regress
from analytics.settings import Settings


@dataclass(frozen=True, eq=False, repr=False)
class ExposureFit:
    """A share's exposures through time. Whatever is dated t uses data up to and including t.

    The private arrays cover every return, warm-up included, with time as their last axis.
    """

    firm: str
    factors: tuple[str, ...]
    markets: tuple[str, ...]
    """The factors that were purged of the others; empty when the purge is off."""
    decay: float
    notes: tuple[str, ...]
    """Series and dates that could not be used."""
    _estimates: Estimates

    @property
    def dates(self) -> pd.DatetimeIndex:
        """The dates that have a result: after the warm-up, and while the share trades."""
        return self._estimates.dates[self._estimates.reported]

    @property
    def exposures(self) -> pd.DataFrame:
        """Share return per unit of factor return; NaN where a factor had to be left out."""
        return by_date_and_factor(self, self._estimates.exposures)

    @property
    def returns(self) -> pd.Series:
        """The share's returns, warm-up included."""
        return pd.Series(self._estimates.share, self._estimates.dates, name=self.firm)

    @property
    def specific_returns(self) -> pd.Series:
        """Each return less what the previous date's fit makes of that period's factors."""
        return pd.Series(self._estimates.errors, self._estimates.dates, name=SPECIFIC).dropna()

    @property
    def factor_returns(self) -> pd.DataFrame:
        """The factors' returns, each market purged with the slopes known the period before."""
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


def first_fit(factor_count: int) -> int:
    """Returns needed for the first fit. The first reported date needs twice as many."""
    return max(26, 3 * factor_count + 2)


def fit_exposures(
    returns: pd.DataFrame,
    firm: str,
    *,
    factors: Sequence[str] | None = None,
    market: str | Sequence[str] | None = None,
    settings: Settings | None = None,
    unchanged: pd.Series | None = None,
) -> ExposureFit:
    """Fit ``firm`` on a constant and the factors by weighted least squares, at every date.

    Args:
        returns: Simple returns in decimals, by date. Rows with a gap are left out and noted.
        firm: The share's column.
        factors: The factors' columns; by default all the others.
        market: The factor or factors to purge of the rest.
        settings: Its ``exposure_decay`` and ``residual_market`` are used.
        unchanged: Whether the quoted price stood still in each period. By default a zero return
            says so, but a share that is converted from another currency moves even then.
    """
    settings = settings or Settings()
    names = tuple(returns.columns.drop(firm, errors="ignore") if factors is None else factors)
    markets = as_names(market)
    _check_factors(names, markets, settings.exposure_decay)
    markets = markets if settings.residual_market else ()
    values, dates, incomplete = complete_rows(returns, [firm, *names])
    warm_up = first_fit(len(names))
    if len(dates) < 2 * warm_up:
        raise AnalysisError(
            f"{firm} has {len(dates)} returns on dates shared with all its factors, and the model "
            f"needs {2 * warm_up}. Add history, use a shorter period or drop the shortest factor."
        )

    share, moves = values[0], values[1:]
    market_rows = [names.index(name) for name in markets]
    other_rows = [row for row in range(len(names)) if row not in market_rows]
    order = other_rows + market_rows
    restore = np.argsort(order)
    fit = regress(share, moves[order], settings.exposure_decay, purged=len(markets))
    slopes = fit.slopes[restore]
    purge = np.zeros((len(markets), *moves.shape))
    purge[:, other_rows] = fit.purge.transpose(1, 0, 2)

    errors = np.full(len(dates), np.nan)
    expected = fit.constant[:-1] + (slopes[:, :-1] * moves[:, 1:]).sum(axis=0)
    errors[warm_up:] = (share[1:] - expected)[warm_up - 1 :]

    still = share == 0 if unchanged is None else unchanged.reindex(dates, fill_value=False)
    halted = suspended(np.asarray(still, dtype=bool))
    reported = (np.arange(len(dates)) >= 2 * warm_up - 1) & ~halted
    flat, repeated = fit.flat[restore], fit.repeated[restore]
    notes = []
    if incomplete:
        notes.append(f"{incomplete} dates are left out because a series has a gap.")
    notes.extend(_suspension_notes(firm, dates, halted))
    notes.extend(_factor_notes(names, order, moves, dates, flat & reported, repeated & reported))
    if not reported.any():
        raise AnalysisError(" ".join(notes))
    estimates = Estimates(
        firm=firm,
        dates=dates,
        share=share,
        factors=moves,
        market_rows=market_rows,
        purge=purge,
        constant=fit.constant,
        exposures=slopes + (purge * slopes[market_rows, None]).sum(axis=0),
        left_out=flat | repeated,
        errors=errors,
        reported=reported,
    )
    return ExposureFit(firm, names, markets, settings.exposure_decay, tuple(notes), estimates)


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


def _suspension_notes(firm: str, dates: pd.DatetimeIndex, halted: Mask) -> Iterator[str]:
    if halted.any():
        yield (
            f"{firm} has no result {describe_spans(dates, halted)}: its price had not moved for "
            f"{SUSPENDED_AFTER} periods, as when trading is suspended. Risk reads low for a while "
            "afterwards; leave those dates out of the series to avoid that."
        )


def _factor_notes(
    names: tuple[str, ...],
    order: list[int],
    moves: Array,
    dates: pd.DatetimeIndex,
    flat: Mask,
    repeated: Mask,
) -> Iterator[str]:
    for place, row in enumerate(order):
        if flat[row].any():
            yield (
                f"{names[row]} is left out of the fit {describe_spans(dates, flat[row])}: it "
                "hardly moves, as with a pegged currency, so no exposure to it can be measured."
            )
        if repeated[row].any():
            earlier = moves[order[:place]][:, repeated[row]]
            overlap = np.abs(earlier @ moves[row, repeated[row]])
            likeness = overlap / np.maximum(np.linalg.norm(earlier, axis=1), 1e-300)
            yield (
                f"{names[row]} is left out of the fit {describe_spans(dates, repeated[row])}: it "
                f"adds nothing to the other factors, chiefly {names[order[likeness.argmax()]]}. "
                "Keep one of the two."
            )
