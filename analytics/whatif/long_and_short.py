"""A portfolio's loss from one period to the horizon, where some holdings may be short.

A share that falls leaves less to lose, and one that rises leaves more to lose for a short seller.
So the horizon damps a long holding's loss, and enlarges a short one's.
"""

import math

import numpy as np

from analytics.arrays import Array, divide
from analytics.errors import AnalysisError
from analytics.horizon import horizon_slope, to_horizon


def short_to_horizon(loss: Array, periods: int) -> Array:
    """A short holding's loss: ``1 / (1 - L) - 1``, where L is the long one's over the horizon.

    That is the rise which undoes the fall L, and it has no upper limit. Over one period returns
    are symmetric, and the loss stays as it is.
    """
    if periods == 1:
        return loss
    if np.any(loss >= 1):
        raise AnalysisError(
            "A short holding could double within one period, so its loss over several has no "
            "bound. Shorten the horizon to one period, or lower the confidence."
        )
    return (1 - loss) ** -math.sqrt(periods) - 1


def _short_slope(loss: Array, periods: int) -> Array:
    if periods == 1:
        return np.ones_like(loss)
    root = math.sqrt(periods)
    return root * (1 - loss) ** (-root - 1)


def money_loss(
    held: Array, covariance: Array, multiple: float, periods: int
) -> tuple[float, Array]:
    """The loss over the horizon in money, and its derivative with respect to each holding.

    The one-period loss per unit of gross holding is carried by the long and by the short rule.
    The two are mixed by the squares of the long and of the short holdings' summed stand-alone risks.
    The loss doubles when all holdings do, so holdings times derivatives add up to it.

    Args:
        held: The money in each firm; negative if short.
        covariance: Of the firms' one-period returns.
        multiple: The loss in standard deviations.
        periods: The horizon.
    """
    gross, signs = np.abs(held).sum(), np.sign(held)
    if not gross:
        return 0.0, np.zeros(len(held))
    volatility = np.sqrt(np.maximum(held @ covariance @ held, 0))
    loss = np.asarray(multiple * volatility / gross)
    # How the one-period loss per unit of gross holding changes, times the gross holding.
    loss_changes = multiple * divide(covariance @ held, volatility, otherwise=0) - loss * signs
    carried, slope = to_horizon(loss, periods), horizon_slope(loss, periods)
    through_mix: Array = np.zeros(len(held))

    deviations, is_short = np.sqrt(np.diag(covariance)), held < 0
    risks = np.abs(held) * deviations
    short, long = risks[is_short].sum(), risks[~is_short].sum()
    if short:
        both = short**2 + long**2
        short_part = short**2 / both
        part_changes = 2 * short * long * np.where(is_short, long, -short) / both**2
        extra = short_to_horizon(loss, periods) - carried
        carried = carried + short_part * extra
        slope = slope + short_part * (_short_slope(loss, periods) - slope)
        through_mix = gross * extra * part_changes * signs * deviations
    return float(gross * carried), signs * carried + slope * loss_changes + through_mix
