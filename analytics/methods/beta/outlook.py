"""The scenarios of one date, with betas that are estimated, typed, or some of each."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from analytics.arrays import Array
from analytics.errors import AnalysisError
from analytics.inputs import SPECIFIC, as_date, require_confidence
from analytics.methods.beta.history import evenly_spread
from analytics.methods.beta.quantiles import tail_weights
from analytics.methods.beta.simulation import Simulation, span_in_words
from analytics.model.estimates import estimates_of
from analytics.summary import Summarised
from analytics.tail_rank import weighted_tail_end

RISK_FREE = "Risk-free return"
_DEGREES = 5


@dataclass(frozen=True, eq=False, repr=False)
class BetaOutlook(Summarised):
    """What one date's scenarios say of the next horizon, as `beta_outlook` returns it.

    Losses and the gain are positive fractions of value.

    Attributes
    ----------
    confidence : float
        The confidence of the VaR.
    var, es : float
        VaR and expected shortfall, at most 1.
    gain : float
        The upside VaR: the gain that is passed as rarely as the VaR is.
    betas : pandas.Series
        The betas that were used, by factor.
    estimated : pandas.Series or None
        The estimated betas; None for a firm with too little history.
    specific_volatility : float
        The weighted root mean square of the firm-specific scenarios.
    scenarios : pandas.DataFrame
        Each scenario's ``return`` and ``weight``, by the date whose factor returns are replayed.
        The weights sum to 1.
    sources : pandas.Series
        The parts of ``es`` that come from each factor, the firm and the risk-free return.
    """

    confidence: float
    var: float
    es: float
    gain: float
    betas: pd.Series
    estimated: pd.Series | None
    specific_volatility: float
    scenarios: pd.DataFrame
    sources: pd.Series

    def histogram(self, bins: int = 60) -> pd.DataFrame:
        """The weight of the scenarios by their return.

        Parameters
        ----------
        bins : int, default 60
            The number of bins, which are equally wide and centred on a return of zero.

        Returns
        -------
        pandas.DataFrame
            A row per bin, with its edges ``from`` and ``to`` and its ``weight``. The outer bins
            also hold all that lies beyond them.
        """
        returns, weights = self.scenarios["return"], self.scenarios["weight"]
        reach = 2.5 * max(abs(self.es), abs(self.gain), 1e-4)
        found, edges = np.histogram(
            returns.clip(-reach, reach), bins, (-reach, reach), weights=weights
        )
        return pd.DataFrame({"from": edges[:-1], "to": edges[1:], "weight": found})


def beta_outlook(
    simulation: Simulation,
    date: Any,
    confidence: float,
    typed: Mapping[str, float] | None = None,
    specific_volatility: float | None = None,
) -> BetaOutlook:
    """The beta-conditional forecast of one date, with estimated or typed betas.

    Parameters
    ----------
    simulation : Simulation
        The result of `simulate`.
    date : date-like
        The date of issue. Only returns up to and including it are used.
    confidence : float
        The confidence of the VaR, strictly between 0.5 and 1.
    typed : mapping of str to float, optional
        Betas by factor that replace the estimated ones. Without estimates, the other betas are 0.
    specific_volatility : float, optional
        The firm-specific volatility over one horizon, in decimals. The firm's own specific returns
        are rescaled to it; a firm without any gets Student-t returns of this size. It is ignored if
        the recipe has no specific returns.

    Returns
    -------
    BetaOutlook

    Raises
    ------
    AnalysisError
        If the confidence is out of range, there are too few scenarios, betas are neither estimated
        nor typed, a typed beta is not finite or names no factor, or the volatility is negative.
    """
    date, level = as_date(date, simulation.betas.index), 1 - confidence
    require_confidence(confidence)
    history = estimates_of(simulation)
    fits = simulation.betas.loc[:date]
    estimated = fits.iloc[-1] if len(fits) else None
    count, end = simulation.require_scenarios(date, confidence), int(history.known(date))
    betas = _betas(simulation, date, estimated, typed or {})
    columns = slice(end - count, end)
    weights = simulation.recipe.decay ** np.arange(count)[::-1].astype(float)
    weights /= weights.sum()
    specific: Array = np.zeros(count)
    if simulation.recipe.specific:
        if estimated is not None:
            known = np.array([len(simulation.returns.loc[:date])])
            specific = history.specific(known, columns)[0]
        if specific_volatility is not None:
            specific = _resized(specific, weights, specific_volatility)
    past = history.past.values[:, columns]
    parts = np.vstack([betas.to_numpy()[:, None] * past[1:], specific, past[0]])
    total = parts.sum(axis=0)
    sources = -(parts @ tail_weights(total, weights, level))
    return BetaOutlook(
        confidence=confidence,
        var=min(-_quantile(total, weights, level), 1),
        es=min(float(sources.sum()), 1),
        gain=-_quantile(-total, weights, level),
        betas=betas,
        estimated=estimated,
        specific_volatility=math.sqrt(weights @ specific**2),
        scenarios=pd.DataFrame(
            {"return": total, "weight": weights}, history.past.dates[columns].rename("date")
        ),
        # No loss passes 100%, and the parts still add up.
        sources=pd.Series(sources / max(sources.sum(), 1), [*betas.index, SPECIFIC, RISK_FREE]),
    )


def _betas(
    simulation: Simulation,
    date: pd.Timestamp,
    estimated: pd.Series | None,
    typed: Mapping[str, float],
) -> pd.Series:
    names = simulation.betas.columns
    for name, beta in typed.items():
        if name not in names:
            raise AnalysisError(f"There is no factor {name!r}. Choose from: {', '.join(names)}.")
        if not math.isfinite(beta):
            raise AnalysisError(f"The beta on {name} is not a number. Give one, such as 1.2.")
    if estimated is None and not typed:
        raise AnalysisError(
            f"Betas need {simulation.window} returns{span_in_words(simulation.recipe)} from a "
            f"share that trades, and there are {len(simulation.returns.loc[:date])} by "
            f"{date:%Y-%m-%d}. Type the betas, or use a shorter horizon or a later date."
        )
    base = pd.Series(0.0, names) if estimated is None else estimated
    return pd.Series([typed.get(name, base[name]) for name in names], names, dtype=float)


def _quantile(values: Array, weights: Array, level: float) -> float:
    order = values.argsort()
    end = weighted_tail_end(weights[order].cumsum(), level)
    return float(values[order[end]])


def _resized(specific: Array, weights: Array, volatility: float) -> Array:
    if not 0 <= volatility < math.inf:
        raise AnalysisError(
            f"The firm-specific volatility is {volatility:g}. Give a number of zero or more."
        )
    if not specific.any():
        specific = special.stdtrit(_DEGREES, evenly_spread(len(specific))[::-1])
    return specific * volatility / math.sqrt(weights @ specific**2)
