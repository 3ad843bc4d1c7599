"""Judging forecasts by the size of their errors: quantile loss, and the test of shortfall."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
import scipy
from scipy import special

from analytics.arrays import Array
from analytics.backtests.breach_tests import Statistic
from analytics.breach_count import SIGNIFICANCE, enough_expected
from analytics.methods.registry import Forecast
from analytics.newey_west import mean_t_value

Standing = Literal["better", "worse", "indistinguishable", "too little data"]


def quantile_losses(forecast: Forecast, confidence: float) -> pd.Series:
    """By date, ``(return - threshold) * (1 - confidence - breach)``: least for the true quantile."""
    threshold = forecast.threshold(confidence)
    margin = forecast.returns.reindex(threshold.index) - threshold
    breach = (margin < 0).astype(int)
    return margin * (1 - confidence - breach)


@dataclass(frozen=True)
class Comparison:
    """A Diebold-Mariano test of one forecast's losses against a reference's on the same dates."""

    excess: float
    """The mean loss over the reference's, less one. Below zero is better."""
    t_value: float
    p_value: float
    standing: Standing


def diebold_mariano(losses: Array, reference: Array, confidence: float) -> Comparison:
    """The mean difference over its Newey-West error, tested on both sides by the normal law."""
    t_value = mean_t_value(losses - reference)
    p_value = float(2 * special.ndtr(-abs(t_value)))
    standing: Standing = "indistinguishable"
    # Without breaches the lowest VaR wins by a steady margin, which would pass for significant.
    if not enough_expected(len(losses), confidence):
        standing = "too little data"
    elif p_value < SIGNIFICANCE:
        standing = "worse" if t_value > 0 else "better"
    excess = losses.mean() / reference.mean() - 1 if reference.any() else math.nan
    return Comparison(float(excess), t_value, p_value, standing)


def acerbi_szekely(
    returns: Array, threshold: Array, shortfall: Array, confidence: float
) -> Statistic:
    """Acerbi and Szekely's second test of expected shortfall.

    The statistic, ``1 - mean(breach * return / shortfall) / (1 - confidence)``, is zero on average
    for a correct model, and negative where risk is understated. The authors simulate its law from
    each date's whole forecast. Here a method gives only VaR and shortfall, so the two-sided
    p-value assumes a binomial count of breaches, each passing VaR by an exponential amount with
    the forecast mean. Dates whose forecast shortfall is no loss are left out.
    """
    losing = shortfall < 0
    returns, threshold, shortfall = returns[losing], threshold[losing], shortfall[losing]
    if not (count := len(returns)):
        return Statistic()
    rate = 1 - confidence
    total = float((returns / shortfall)[returns < threshold].sum())
    # Each breach adds this much to the total for certain, and 1 on average.
    floor = min(float((threshold / shortfall).mean()), 1 - 1e-9)
    breaches = np.arange(1, count + 1)
    chances, chance_of_none = scipy.stats.binom.pmf(breaches, count, rate), confidence**count
    beyond = np.maximum(total - breaches * floor, 0) / (1 - floor)
    at_most = chances @ special.gammainc(breaches, beyond)
    at_least = chances @ special.gammaincc(breaches, beyond)
    # A record without any breach has a total of exactly zero.
    if total >= 0:
        at_most += chance_of_none
    if total <= 0:
        at_least += chance_of_none
    return Statistic(1 - total / (count * rate), min(1.0, 2 * float(min(at_most, at_least))))
