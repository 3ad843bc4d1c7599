"""Cover inside the policy's band, hedged prices, and cash flow at risk against cover."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from analytics.cashflow.policy import BREACHES
from components.figures.base import Figure, Trace, label, time_axis
from components.figures.palette import ALERT, EVENT, GREY, Theme, translucent
from components.figures.panels import panels
from components.figures.var_split import Scale
from components.figures.whatif import curve, plane, point

# Each kind of hedge, and how strongly it takes its market's colour.
_KINDS = {
    "swaps": ("Swaps and forwards", 1.0),
    "options": ("Options", 0.55),
    "proxies": ("Proxies", 0.25),
}
_BAND_OPACITY = 0.09
_BAR_MILLISECONDS = 23 * 86_400_000
_MILLION = 1e6


def _month_axis(theme: Theme, panel_count: int) -> dict[str, Any]:
    months = {"tickformat": "%b %Y", "hoverformat": "%b %Y", "tickformatstops": []}
    ticks = 5 if panel_count in (1, 2, 4) else 3  # Other counts stand three or four to a row.
    return time_axis(theme, nticks=ticks, ticklabeloverflow="hide past domain") | months


def _middles(months: pd.DataFrame) -> list[str]:
    return [f"{month}-15" for month in months["month"]]


def _key(name: str, colour: str) -> Trace:
    """An entry for the legend alone, where each panel draws the thing in a colour of its own."""
    return {"type": "bar", "name": name, "x": [], "y": [], "marker": {"color": colour}}


def cover_panels(
    cover: pd.DataFrame, colours: Mapping[str, str], window_end: pd.Timestamp, theme: Theme
) -> Figure:
    """A panel per market of `analytics.cashflow.cover`, with a dotted line at the window's end."""
    keys = [
        _key(name, translucent(theme.muted, opacity))
        for kind, (name, opacity) in _KINDS.items()
        if cover[kind].any()
    ]
    traces = {}
    for market, months in cover.groupby("market", sort=False):
        name = str(market)
        traces[name] = [*keys, *_bars(months, colours[name]), *_policy(months, theme)]
    is_inside = cover["month"].min().start_time < window_end < cover["month"].max().start_time
    drawn = panels(
        traces,
        theme,
        window_end if is_inside else None,
        "Cover",
        share_y=True,
        x=_month_axis(theme, len(traces)),
        tickformat=".0%",
        rangemode="tozero",
    )
    drawn["layout"]["barmode"] = "relative"
    return drawn


def _bars(months: pd.DataFrame, colour: str) -> list[Trace]:
    return [
        {
            "type": "bar",
            "name": name,
            "showlegend": False,
            "x": _middles(months),
            "y": months[kind].tolist(),
            "width": _BAR_MILLISECONDS,
            "marker": {"color": translucent(colour, opacity), "line": {"width": 0}},
            "hovertemplate": f"{name}: %{{y:.1%}}<extra></extra>",
        }
        for kind, (name, opacity) in _KINDS.items()
        if kind == "swaps" or months[kind].any()
    ]


def _policy(months: pd.DataFrame, theme: Theme) -> list[Trace]:
    """The band, and a mark on each month that is outside it or will be."""
    traces = []
    # Arrays, since picking rows of a table would take most of the time of a slider's step.
    middles, covers = np.array(_middles(months)), np.nan_to_num(months["cover"].to_numpy())
    if months["minimum"].count():
        traces.append(_band(months, theme))
    marks = [
        ("Outside policy", np.isin(months["status"].to_numpy(), BREACHES), ALERT, "diamond"),
        (
            "Will be outside as months roll",
            pd.notna(months["breach_from"].to_numpy()),
            EVENT,
            "circle",
        ),
    ]
    for name, is_marked, colour, symbol in marks:
        if is_marked.any():
            edge = {"color": theme.surface, "width": 1}
            traces.append(
                {
                    "type": "scatter",
                    "mode": "markers",
                    "name": name,
                    "x": middles[is_marked].tolist(),
                    "y": covers[is_marked].tolist(),
                    "marker": {"color": colour, "symbol": symbol, "size": 9, "line": edge},
                    "cliponaxis": False,
                    "hovertemplate": f"{name}<extra></extra>",
                }
            )
    return traces


def _band(months: pd.DataFrame, theme: Theme) -> Trace:
    """A box for each run of months with the same band. One without a maximum reaches full cover."""
    lows, highs, covers = (months[name].to_numpy() for name in ("minimum", "maximum", "cover"))
    has_band = ~np.isnan(lows)
    ceiling = max(1.0, *lows[has_band], *np.nan_to_num(covers[has_band]))
    highs = np.nan_to_num(highs, nan=ceiling)
    boxes: list[list[Any]] = []
    for month, low, high in zip(months["month"], lows.tolist(), highs.tolist(), strict=True):
        if math.isnan(low):
            continue
        if boxes and boxes[-1][1:] == [month, low, high]:
            boxes[-1][1] = month + 1
        else:
            boxes.append([month, month + 1, low, high])
    x: list[str | None] = []
    y: list[float | None] = []
    for first, stop, low, high in boxes:
        left, right = f"{first}-01", f"{stop}-01"
        x += [left, right, right, left, left, None]
        y += [low, low, high, high, low, None]
    return {
        "type": "scatter",
        "mode": "lines",
        "name": "Policy band",
        "x": x,
        "y": y,
        "fill": "toself",
        "fillcolor": translucent(theme.ink, _BAND_OPACITY),
        "line": {"color": theme.muted, "width": 1},
        "hoverinfo": "skip",
    }


def price_panels(cover: pd.DataFrame, colours: Mapping[str, str], theme: Theme) -> Figure:
    """A panel per market of `analytics.cashflow.cover`, each in its own price unit."""
    traces = {}
    for (market, unit), months in cover.groupby(["market", "price_unit"], sort=False):
        lines = {
            "budget_price": ("Budget", theme.ink, "dash", 1.4),
            "forward_price": ("Forward", GREY, "solid", 1.4),
            "hedged_price": ("Hedged", colours[str(market)], "dot", 2),
            "blended_price": ("Blended", colours[str(market)], "solid", 2.6),
        }
        traces[f"{market}, {unit}"] = [
            {
                "type": "scatter",
                "mode": "lines" if months[column].count() > 1 else "markers",
                "name": name,
                "x": _middles(months),
                "y": months[column].tolist(),
                "line": {"color": colour, "dash": dash, "width": width},
                "hovertemplate": f"{name}: %{{y:,.5~r}}<extra></extra>",
            }
            for column, (name, colour, dash, width) in lines.items()
        ]
    return panels(traces, theme, None, "Price", share_y=False, x=_month_axis(theme, len(traces)))


def risk_against_cover(
    table: pd.DataFrame,
    tried: tuple[float, float] | None,
    band: tuple[float, float] | None,
    market: str,
    colour: str,
    currency: str,
    theme: Theme,
) -> Figure:
    """The result of `cover_curve`, with the cover and CFaR that were ``tried``, and the policy's band."""
    up = Scale(f"Cash flow at risk, {currency} million", ",~r", ",.3r")
    millions = table["cfar"] / _MILLION
    traces = [curve(millions, "With swaps", colour, up.hover)]
    if band:
        low, high, top = band[0], min(band[1], millions.index.max()), 1.05 * millions.max()
        box = pd.Series([0, 0, top, top], [low, high, high, low])
        fill = {"fill": "toself", "fillcolor": translucent(theme.ink, _BAND_OPACITY)}
        quiet = {"hovertemplate": None, "hoverinfo": "skip"}
        traces.append(curve(box, "Policy band", theme.muted, "", width=0) | fill | quiet)
    now = millions[table["is_now"]]
    traces.append(point(now.index[0], now.iloc[0], "Now", theme.ink, up.hover))
    if tried:
        share, cfar = tried
        traces.append(point(share, cfar / _MILLION, "With this trade", ALERT, up.hover, "diamond"))
    drawn = plane(traces, Scale(f"Cover of {market}", ".0%", ".0%"), up, theme, rangemode="tozero")
    drawn["layout"]["uirevision"] = label(market)
    return drawn
