"""Between steps one and two: set the sector's part of the firm-specific return apart."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from analytics.arrays import Array
from analytics.errors import AnalysisError
from analytics.inputs import SECTOR
from analytics.model.estimates import estimates_of
from analytics.model.exposures import ExposureFit
from analytics.model.sector import Sector, fit_sector


def split_sector(fit: ExposureFit, peers: pd.DataFrame | pd.Series) -> ExposureFit:
    """Split the firm-specific source in two: what the firm shares with its peers, and the rest.

    At every date, the firm's specific return is regressed on the mean of its peers', without a
    constant and with the exposure decay. The source `SECTOR` takes the R-squared's fraction of the
    specific variance, and `SPECIFIC` keeps the rest. Both have the exposure 1. VaR and the factors'
    components do not change. The sector's part is zero until 26 periods are shared with a peer.

    Parameters
    ----------
    fit : ExposureFit
        The result of `fit_exposures`. Any peers that it has are replaced.
    peers : pandas.DataFrame or pandas.Series
        The ``specific_returns`` of the peers' own fits, by date, with a column per peer and NaN
        where a peer has none. An industry fund serves too: fit it on the firm's factors as if it
        were a share, which purges it of them.

    Returns
    -------
    ExposureFit
        The same fit with one more source. If ``peers`` has no column, it has no such source.

    Raises
    ------
    AnalysisError
        If the peers are not finite numbers by unique dates, the firm is among them, or a factor is
        named like `SECTOR`.

    Examples
    --------
    With the ``returns`` that ``help(analytics)`` builds:

    >>> rival = returns["Airline"] + np.random.default_rng(1).normal(0, 0.005, 300)
    >>> peer = fit_exposures(returns.assign(Rival=rival), "Rival", factors=["Oil", "Market"])
    >>> fit = split_sector(fit_exposures(returns, "Airline"), peer.specific_returns)
    >>> list(decompose(estimate_risk(fit)).at().table.index)
    ['Oil', 'Market', 'Sector', 'Firm-specific']
    """
    estimates, table = estimates_of(fit), pd.DataFrame(peers)
    sector = None
    if len(table.columns):
        sector = fit_sector(estimates.errors, _checked(fit, table), fit.decay)
    return with_sector(fit, sector)


def sector_among(fit: ExposureFit, peers: Sequence[pd.Series]) -> Sector | None:
    """The regression behind `split_sector`, straight from the peers' ``specific_returns``.

    It is several times quicker than joining them in a table, and a slider needs it for every firm.
    """
    if not peers:
        return None
    estimates = estimates_of(fit)
    dates = estimates.dates.values
    values = np.empty((len(peers), len(dates)))
    for row, returns in enumerate(peers):
        own_dates = returns.index.values
        nearest = np.minimum(own_dates.searchsorted(dates), len(own_dates) - 1)
        values[row] = np.where(own_dates[nearest] == dates, returns.to_numpy()[nearest], np.nan)
    return fit_sector(estimates.errors, values, fit.decay)


def with_sector(fit: ExposureFit, sector: Sector | None) -> ExposureFit:
    """The same fit with this sector, or with none."""
    if sector is not None and SECTOR in fit.factors:
        raise AnalysisError(f"{SECTOR!r} names the part that peers share. Rename that factor.")
    return replace(fit, _estimates=replace(estimates_of(fit), sector=sector))


def _checked(fit: ExposureFit, peers: pd.DataFrame) -> Array:
    """The peers' returns (n, T) on the fit's dates."""
    dates = estimates_of(fit).dates
    if fit.firm in peers.columns:
        raise AnalysisError(f"{fit.firm} is among its own peers. Leave its column out.")
    index = peers.index
    if not (isinstance(index, pd.DatetimeIndex) and index.is_unique and index.tz == dates.tz):
        raise AnalysisError(
            "The peers' returns need dates like the firm's as their index, without repeats. "
            "Take them from the specific_returns of the peers' fits."
        )
    try:
        values = peers.reindex(dates).to_numpy(dtype=float).T
    except (TypeError, ValueError) as error:
        raise AnalysisError(f"The peers' returns must be numbers: {error}.") from None
    if np.isinf(values).any():
        raise AnalysisError("A peer has an infinite return. Replace it with NaN.")
    return values
