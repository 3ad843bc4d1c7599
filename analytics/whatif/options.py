"""Options on a factor, valued by Black-76. Prices and strikes are fractions of today's level."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import ndtr

from analytics.arrays import Array
from analytics.errors import AnalysisError
from analytics.settings import require_choice

KINDS = ("call", "put", "collar")
_LOWEST_LEVEL = 1e-9
_FARTHEST_STRIKE = 40.0  # in logarithms


@dataclass(frozen=True, kw_only=True)
class Option:
    """A bought call or put on a factor, or a collar that costs nothing.

    Options are European, and are valued by Black-76 without discounting. All arguments are given by
    keyword.

    Parameters
    ----------
    factor : str
        The name of the factor. The option is on the factor as quoted.
    kind : {"call", "put", "collar"}
        A collar with a strike of 1 or more buys that call and sells a put. With a lower strike it
        buys that put and sells a call. The sold strike is solved so that the premiums cancel.
    notional : float
        The amount covered, as a fraction of the firm's market value.
    strike : float
        A fraction of the factor's level today: 1.1 is 10% above it.
    maturity : float
        The time to expiry in years.
    volatility : float, optional
        The implied volatility a year, in decimals. By default, the factor's own.

    Raises
    ------
    AnalysisError
        If the kind is unknown, the notional is negative, or another number is not above zero.
    """

    factor: str
    kind: str
    notional: float
    strike: float
    maturity: float
    volatility: float | None = None

    def __post_init__(self) -> None:
        require_choice("kind of option", self.kind, KINDS)
        for name in "strike", "maturity", "volatility":
            if (value := getattr(self, name)) is not None and not 0 < value < np.inf:
                raise AnalysisError(f"The option's {name} is {value:g}. Give a number above zero.")
        if not 0 <= self.notional < np.inf:
            raise AnalysisError(f"The option's notional is {self.notional:g}. Give zero or more.")

    @property
    def buys_call(self) -> bool:
        """Whether the bought option is a call, as opposed to a put."""
        return self.kind == "call" or (self.kind == "collar" and self.strike >= 1)


def black76(forward: Any, strike: Any, deviation: Any, *, call: bool) -> Array:
    """The undiscounted price. ``deviation`` is volatility times the root of the time left."""
    sign, level = (1 if call else -1), np.maximum(forward, _LOWEST_LEVEL)
    spread = np.maximum(deviation, 1e-12)  # at expiry this gives the payoff
    upper = np.log(level / strike) / spread + spread / 2
    return np.asarray(sign * (level * ndtr(sign * upper) - strike * ndtr(sign * (upper - spread))))


def zero_cost_strike(option: Option, deviation: Any) -> Array:
    """The strike at which the sold option pays for the bought one, by bisection."""
    call = option.buys_call
    price = black76(1.0, option.strike, deviation, call=call)
    near = np.zeros_like(price)
    far = np.full_like(price, -_FARTHEST_STRIKE if call else _FARTHEST_STRIKE)
    for _ in range(55):
        middle = (near + far) / 2
        too_dear = black76(1.0, np.exp(middle), deviation, call=not call) > price
        near, far = np.where(too_dear, middle, near), np.where(too_dear, far, middle)
    return np.exp(near)


def structure_value(option: Option, sold_strike: Any, level: Any, deviation: Any) -> Array:
    """Per unit of notional: the bought option, less the sold one if it is a collar."""
    value = black76(level, option.strike, deviation, call=option.buys_call)
    if option.kind == "collar":
        return value - black76(level, sold_strike, deviation, call=not option.buys_call)
    return value


@dataclass(frozen=True)
class PricedOption:
    """An option with its price on the outlook's date, as found in a `HedgeEffect`.

    Attributes
    ----------
    option : Option
        The terms.
    volatility : float
        The volatility a year that it was priced at, in decimals.
    sold_strike : float or None
        A collar's solved strike, as a fraction of the factor's level today; otherwise None.
    premium : float
        The price as a fraction of the firm's market value. It is zero for a collar.
    """

    option: Option
    volatility: float
    sold_strike: float | None
    premium: float

    def profit(self, move: Any, years_passed: float = 0) -> Array:
        """The option's value less its premium, after a move of the factor.

        Parameters
        ----------
        move : float or array-like
            The factor's return since the purchase, in decimals.
        years_passed : float, default 0
            The time since the purchase. From the maturity on, the value is the payoff.

        Returns
        -------
        numpy.ndarray
            The profit as a fraction of the firm's market value, in the shape of ``move``.
        """
        deviation = self.volatility * np.sqrt(max(self.option.maturity - years_passed, 0))
        value = structure_value(self.option, self.sold_strike, 1 + np.asarray(move), deviation)
        return self.option.notional * value - self.premium


def price_option(option: Option, own_volatility: float) -> PricedOption:
    volatility = option.volatility or own_volatility
    deviation = volatility * np.sqrt(option.maturity)
    if option.kind == "collar":
        return PricedOption(option, volatility, float(zero_cost_strike(option, deviation)), 0.0)
    premium = option.notional * float(structure_value(option, None, 1.0, deviation))
    return PricedOption(option, volatility, None, premium)
