"""How much of each month's exposure is covered, at what price, and whether the policy allows it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from analytics.arrays import Array, divide
from analytics.cashflow.budget import first_open_month
from analytics.cashflow.marking import MarkedBudget, marks_of
from analytics.cashflow.marks import Marks
from analytics.cashflow.position import Position, accruals, legs
from analytics.cashflow.terms import SWAPS, Trade
from analytics.cashflow.units import units_in

TOLERANCE = 1e-9
NO_VOLUME = 1e-6
"""Lines or trades that cancel leave a rounding error below this, which is no volume."""
BREACHES = ("below", "above")


@dataclass(frozen=True, eq=False)
class Volumes:
    """Exposure and hedges (markets, months) in the engine's units. A hedge that offsets is positive."""

    side: Array
    """1 where the firm pays on balance, so that buying hedges, and -1 where it receives."""
    exposure: Array
    swaps: Array
    options: Array
    proxies: Array

    @property
    def hedged(self) -> Array:
        return self.swaps + self.options + self.proxies

    @property
    def cover(self) -> Array:
        return divide(self.hedged, self.exposure)


def net_receipts(marks: Marks, lines: Position) -> Array:
    """Net volumes after pass-through. A currency's include what other markets cost in it."""
    book, expected = marks.book, marks.expected
    receipts = lines.slope / accruals(book)
    for row, market in enumerate(book.markets.values()):
        if (currency := book.currency_row(market)) is not None:
            receipts[currency] += lines.slope[row] * expected[row] + lines.fixed[row]
    return np.where(np.abs(receipts) < NO_VOLUME, 0.0, receipts)


def proxy_size(marks: Marks, proxy: str, covered: str) -> Array:
    """The covered market's units that one of the proxy's stands for: by measure, or else by value."""
    book = marks.book
    source, target = book.markets[proxy], book.markets[covered]
    density = target.barrels_per_tonne or source.barrels_per_tonne
    if size := units_in(source.unit, target.unit, density):
        return np.full(len(book.months), size)
    worth = marks.exchange if source.is_rate else marks.exchange * marks.expected
    return divide(worth[book.row(proxy)], worth[book.row(covered)], 0.0)


def volumes_of(marks: Marks) -> Volumes:
    book, receipts = marks.book, net_receipts(marks, marks.lines)
    usual_side = np.where(receipts.sum(axis=1, keepdims=True) > 0, -1.0, 1.0)
    side = np.where(receipts == 0, usual_side, -np.sign(receipts))
    swaps, options, proxies = np.zeros((3, *side.shape))
    pairs = {(trade.market, trade.covers) for trade in marks.trades if trade.covers}
    sizes = {pair: proxy_size(marks, *pair) for pair in pairs}
    for trade in marks.trades:
        row, columns = book.row(trade.covers or trade.market), book.columns(trade)
        volume = _protection(trade, side[row, columns])
        if trade.covers:
            proxies[row, columns] += volume * sizes[trade.market, trade.covers][columns]
        elif trade.type in SWAPS:
            swaps[row, columns] += volume
        else:
            options[row, columns] += volume
    return Volumes(side, np.abs(receipts), swaps, options, proxies)


def committed(marks: Marks, side: Array) -> Array:
    """The net volume on which the hedges cost when the price moves far the firm's way.

    Sold options show here, although they are no cover. Proxies are left out.
    """
    volumes = np.zeros_like(side)
    for trade in marks.trades:
        if not trade.covers:
            place = marks.book.row(trade.market), marks.book.columns(trade)
            volumes[place] -= _protection(trade, -side[place])
    return volumes


def _protection(trade: Trade, side: Array) -> Array:
    """The volume on which the trade pays when the price moves far against the firm."""
    if trade.type == "call":
        return trade.sign * trade.volume * (side > 0)
    if trade.type == "put":
        return trade.sign * trade.volume * (side < 0)
    return trade.sign * trade.volume * side


def bands_of(marks: Marks, months_later: int = 0) -> tuple[Array, Array]:
    """The least and the most cover (markets, months), or NaN. Month 1 is the first that is not over."""
    book = marks.book
    numbers = np.array(book.months) - first_open_month(marks.date) + 1 - months_later
    minimum, maximum = np.full((2, *marks.forwards.shape), np.nan)
    for band in book.bands:
        place = book.row(band.market), (band.from_month <= numbers) & (numbers <= band.to_month)
        minimum[place], maximum[place] = band.minimum, band.maximum
    return minimum, maximum


def _status(volumes: Volumes, minimum: Array, maximum: Array) -> np.ndarray:
    share, has_band = volumes.cover, ~np.isnan(minimum)
    has_no_exposure = volumes.exposure == 0
    hedges_nothing = has_no_exposure & np.isfinite(maximum) & (volumes.hedged > NO_VOLUME)
    cases = {
        "above": (share > maximum + TOLERANCE) | hedges_nothing,
        "below": share < minimum - TOLERANCE,
        "no exposure": has_no_exposure,
        "within": has_band,
    }
    return np.select(list(cases.values()), list(cases), "no policy")


def cover(marked: MarkedBudget) -> pd.DataFrame:
    """Set each month's hedges against its exposure and the policy.

    Exposure is net of opposite lines and of pass-through. A currency's includes what commodities and
    interest cost in it at the forwards. An option counts in full if it pays when the price moves far
    against the firm, and not at all otherwise.

    Parameters
    ----------
    marked : MarkedBudget
        The result of `mark_to_market`. The window plays no part.

    Returns
    -------
    pandas.DataFrame
        A row per ``market`` and ``month`` that is not over and has an exposure or a hedge.

        - ``direction`` is ``"pay"`` or ``"receive"``. ``exposure`` and ``hedged`` are in ``unit``.
        - ``cover`` is their ratio, and the sum of ``swaps``, ``options`` and ``proxies``.
        - ``minimum`` and ``maximum`` are the band. ``status`` is ``"within"``, ``"below"``,
          ``"above"``, ``"no policy"`` or ``"no exposure"``.
        - ``breach_from`` is the date on which a month that is now in order enters a band that it
          does not meet. ``coming_status``, ``coming_minimum`` and ``coming_maximum`` say how.
        - In ``price_unit`` and before margins and premiums: ``budget_price``, ``forward_price``,
          the ``hedged_price`` of the covered volume, and the ``blended_price`` of all of it.
          Options count at their payoff at the forwards.
    """
    marks = marks_of(marked)
    volumes, (minimum, maximum) = volumes_of(marks), bands_of(marks)
    markets, status = list(marks.book.markets.values()), _status(volumes, minimum, maximum)
    sizes = np.array([[market.shown_size] for market in markets])
    gains = _gains(marks, volumes)
    prices = {
        "budget_price": marks.budget_prices,
        "forward_price": marks.expected,
        "hedged_price": marks.expected - divide(gains, volumes.hedged),
        "blended_price": marks.expected - divide(gains, volumes.exposure),
    }
    grids = {
        "direction": np.where(volumes.side > 0, "pay", "receive"),
        "exposure": volumes.exposure / sizes,
        "hedged": volumes.hedged / sizes,
        "cover": volumes.cover,
        "swaps": divide(volumes.swaps, volumes.exposure),
        "options": divide(volumes.options, volumes.exposure),
        "proxies": divide(volumes.proxies, volumes.exposure),
        "minimum": minimum,
        "maximum": np.where(np.isinf(maximum), np.nan, maximum),
        "status": status,
        **_coming_breaches(marks, volumes, status),
        **{name: _as_quoted(marks, grid) for name, grid in prices.items()},
    }
    shown = marks.is_open & ((volumes.exposure > 0) | (volumes.hedged != 0))
    rows, columns = np.nonzero(shown)
    return pd.DataFrame(
        {
            "market": [markets[row].name for row in rows],
            "month": marks.book.periods[columns],
            "unit": [markets[row].shown_unit for row in rows],
            "price_unit": [markets[row].shown_quote.label for row in rows],
            **{name: grid[shown] for name, grid in grids.items()},
        }
    )


def cover_by_market(marked: MarkedBudget) -> pd.DataFrame:
    """The figures of `cover` over the window's open months, with a row per exposed market.

    Prices are weighted by volume, and a rate's volumes are its average balance. ``months_below``,
    ``months_above`` and ``breaches_to_come`` count all the budget's months, as the policy does.
    """
    marks = marks_of(marked)
    volumes, ahead = volumes_of(marks), marks.ahead
    status = _status(volumes, *bands_of(marks))
    coming = _coming_breaches(marks, volumes, status)["coming_status"]

    def summed(grid: Array) -> Array:
        return grid[:, ahead].sum(axis=1)

    exposure, hedged = summed(volumes.exposure), summed(volumes.hedged)
    gains, sizes = summed(_gains(marks, volumes)), marks.window_sizes
    at_forwards = summed(volumes.exposure * marks.expected)
    prices = {
        "budget_price": divide(summed(volumes.exposure * marks.budget_prices), exposure),
        "forward_price": divide(at_forwards, exposure),
        "hedged_price": divide(summed(volumes.hedged * marks.expected) - gains, hedged),
        "blended_price": divide(at_forwards - gains, exposure),
    }
    table = marked.markets[["unit", "price_unit"]].assign(
        direction=np.where(summed(volumes.side * volumes.exposure) > 0, "pay", "receive"),
        exposure=exposure / sizes,
        hedged=hedged / sizes,
        cover=divide(hedged, exposure),
        swaps=divide(summed(volumes.swaps), exposure),
        options=divide(summed(volumes.options), exposure),
        proxies=divide(summed(volumes.proxies), exposure),
        **{name: _as_quoted(marks, values) for name, values in prices.items()},
        months_below=(status == "below").sum(axis=1),
        months_above=(status == "above").sum(axis=1),
        breaches_to_come=(coming != "").sum(axis=1),
    )
    return table.iloc[np.flatnonzero(volumes.exposure[:, marks.is_open].sum(axis=1))]


def _as_quoted(marks: Marks, prices: Array) -> Array:
    markets = marks.book.markets.values()
    with np.errstate(divide="ignore"):
        return np.array([each.shown_quote.write(prices[row]) for row, each in enumerate(markets)])


def _gains(marks: Marks, volumes: Volumes) -> Array:
    """By how much the hedges lower the price at the forwards, times the volume."""
    book, expected = marks.book, marks.expected
    money, gains = accruals(book) * marks.exchange, np.zeros_like(expected)
    for trade in marks.trades:
        row, columns = book.row(trade.market), book.columns(trade)
        covered = book.row(trade.covers or trade.market)
        for kind, strike, sign in legs(trade):
            payoff = expected[row, columns] - strike
            if kind != "forward":
                payoff = np.maximum(payoff if kind == "call" else -payoff, 0)
            gains[covered, columns] += sign * trade.volume * payoff * money[row, columns]
    return volumes.side * gains / money


def _coming_breaches(marks: Marks, volumes: Volumes, status: np.ndarray) -> dict[str, np.ndarray]:
    """When and how each month that is now in order first falls out of it, with no new trades."""
    dates = np.full(status.shape, "NaT", dtype="datetime64[s]")
    coming = np.full(status.shape, "", dtype=object)
    lows, highs = np.full((2, *status.shape), np.nan)
    in_order = ~np.isin(status, BREACHES)
    for later in range(1, len(marks.book.months)):
        minimum, maximum = bands_of(marks, later)
        then = _status(volumes, minimum, maximum)
        if (new := in_order & np.isin(then, BREACHES)).any():
            next_month = np.datetime64(first_open_month(marks.date) + later, "M")
            dates[new] = next_month.astype("datetime64[D]") - np.timedelta64(1, "D")
            coming[new], lows[new], highs[new] = then[new], minimum[new], maximum[new]
            in_order &= ~new
    return {
        "breach_from": dates,
        "coming_status": coming,
        "coming_minimum": lows,
        "coming_maximum": np.where(np.isinf(highs), np.nan, highs),
    }
