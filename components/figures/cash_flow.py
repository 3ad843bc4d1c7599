"""A budget's cash: its spread, its fan by month, its parts, and its record."""

from collections.abc import Mapping, Sequence

import pandas as pd

from components.figures.base import Figure, Trace, axis, figure, iso, line, time_axis
from components.figures.explain import waterfall
from components.figures.palette import ACCENT, ALERT, GREY, Theme, step_colours, translucent
from components.figures.var_split import Scale, split_bars
from components.figures.whatif import curve, plane, point
from components.text.formats import Money

WITH, WITHOUT = "With hedges", "Without hedges"
_TICKS, _HOVER = ",~r", ",.1f"
_MOST_MONTHLY_TICKS = 13
_NO_HOVER = {"hovertemplate": None, "hoverinfo": "skip"}


def _sides(has_hedges: bool) -> list[tuple[str, str, str]]:
    """The columns to draw, each with its name and colour."""
    if has_hedges:
        return [("unhedged", WITHOUT, GREY), ("hedged", WITH, ACCENT)]
    return [("hedged", WITHOUT, ACCENT)]


def distribution(
    shares: pd.DataFrame,
    bad_cases: Mapping[str, float],
    odds: str,
    money: Money,
    theme: Theme,
    *,
    has_hedges: bool,
) -> Figure:
    """The share of paths by their cash against budget. ``bad_cases`` are by column of ``shares``."""
    size, unit = money.axis_unit(abs(shares.index.to_numpy()).max())
    shares, top = shares.set_axis(shares.index / size), float(shares.to_numpy().max())

    def upright(at: float, name: str, colour: str, dash: str) -> Trace:
        ends = pd.Series([0, top], [at / size] * 2)
        return curve(ends, name, colour, "", dash=dash, width=1.6) | _NO_HOVER

    areas, lines = [], [upright(0, "Budget", theme.ink, "solid")]
    for column, name, colour in _sides(has_hedges):
        fill = {"fill": "tozeroy", "fillcolor": translucent(colour, 0.3)}
        areas.append(curve(shares[column], name, colour, ".1%", shape="hvh", width=1.3) | fill)
        lines.append(upright(bad_cases[column], f"{odds} case {name.lower()}", colour, "dash"))
    across = Scale(f"Cash against budget, {unit}", _TICKS, _HOVER)
    return plane([*areas, *lines], across, Scale("Share of outcomes"), theme, rangemode="tozero")


def fan(
    bands: pd.DataFrame,
    realised: pd.Series,
    expected_now: pd.Series | None,
    confidence: float,
    money: Money,
    theme: Theme,
) -> Figure:
    """Cumulative cash against budget at each month's end, with the passed months inside it."""
    months = pd.PeriodIndex(bands.index)
    size, unit = money.axis_unit(
        pd.concat([bands["low"], bands["high"], realised.reindex(months)]).abs().max()
    )
    # Every line starts from zero, at the end of the month before the window.
    ends = iso(months.insert(0, months[0] - 1).to_timestamp(how="end"))

    def path(values: pd.Series, name: str, colour: str, skip: int = 0, **style: object) -> Trace:
        return {
            "type": "scatter",
            "mode": "lines",
            "name": name,
            "x": ends[skip : len(values) + 1],
            "y": [0.0, *(values / size)][skip:],
            "line": {"color": colour, "width": 2, **style},
            "hovertemplate": f"{name}: %{{y:{_HOVER}}}<extra></extra>",
        }

    traces = []
    for low, high, name, opacity in (
        ("low", "high", f"{100 * (2 * confidence - 1):.0f}% of outcomes", 0.22),
        ("lower_quartile", "upper_quartile", "Half of outcomes", 0.4),
    ):
        fill = {"name": name, "fill": "tonexty", "fillcolor": translucent(ACCENT, opacity)}
        traces.append(path(bands[low], f"{name}, from", ACCENT, width=0) | {"showlegend": False})
        traces.append(path(bands[high], f"{name}, to", ACCENT, width=0) | fill)
    name = "Expected" if expected_now is None else "Expected at the start"
    traces.append(path(bands["expected"], name, ACCENT))
    if expected_now is not None and len(realised) < len(months):
        traces.append(path(expected_now, "Expected now", ALERT, len(realised), dash="dot"))
    if len(realised):
        dots = {"mode": "lines+markers", "cliponaxis": False}
        traces.append(path(realised, "What happened", ALERT, width=2.6) | dots)
    ticks = "M1" if len(months) <= _MOST_MONTHLY_TICKS else "M3"
    across = time_axis(
        theme, dtick=ticks, ticklabelmode="period", fixedrange=True, range=[ends[0], ends[-1]]
    )
    across |= {"tickformat": "%b\n%Y", "tickformatstops": [], "hoverformat": "To the end of %b %Y"}
    up = axis(theme, f"Cumulative cash against budget, {unit}", tickformat=_TICKS, fixedrange=True)
    return figure(traces, theme, 320, xaxis=across, yaxis=up, hovermode="x unified")


def cash_bars(
    hedged: pd.Series,
    unhedged: pd.Series | None,
    texts: Sequence[str],
    colours: Mapping[str, str],
    title: str,
    money: Money,
    theme: Theme,
) -> Figure:
    """A bar per row with the hedges, and a tick without them."""
    size, unit = money.axis_unit(pd.concat([hedged, unhedged]).abs().max())
    ticks = None if unhedged is None else unhedged / size
    scale = Scale(f"{title}, {unit}", _TICKS, _HOVER)
    return split_bars(hedged / size, ticks, texts, colours, scale, theme, WITHOUT)


def bridge(
    values: pd.Series, ends: Sequence[str], texts: Sequence[str], money: Money, theme: Theme
) -> Figure:
    """CFaR at both ``ends``, and the steps between them."""
    size, unit = money.axis_unit(values.abs().max())
    scale = Scale(f"Cash flow at risk, {unit}", _TICKS, _HOVER)
    drawn = waterfall(values / size, ends, texts, step_colours(values, ends), scale, theme)
    drawn["data"][0]["constraintext"] = "none"  # On a phone, a label is wider than its bar.
    return drawn


def risk_by_fall(table: pd.DataFrame, fall: float, money: Money, theme: Theme) -> Figure:
    """CFaR as volumes fall, with a line at the chosen ``fall``."""
    amounts = table[["cfar_unhedged", "cfar"]]
    size, unit = money.axis_unit(amounts.to_numpy().max())
    chosen = pd.Series([0, amounts.to_numpy().max() / size], [fall] * 2)
    traces = [
        curve(table["cfar_unhedged"] / size, WITHOUT, GREY, _HOVER),
        curve(table["cfar"] / size, WITH, ACCENT, _HOVER),
        curve(chosen, "Your fall", theme.ink, "", dash="dot", width=1) | _NO_HOVER,
    ]
    across, up = Scale("Fall in volumes", ".0%", ".0%"), Scale(f"Cash flow at risk, {unit}", _TICKS)
    return plane(traces, across, up, theme, rangemode="tozero")


def record(table: pd.DataFrame, money: Money, theme: Theme) -> Figure:
    """Each past window's outcome against the CFaR of its start. Losses point down."""
    size, unit = money.axis_unit(table[["cfar", "shortfall"]].abs().to_numpy().max())
    outcomes = -table["shortfall"] / size
    traces = [
        line(outcomes, "Outcome", GREY, hover=_HOVER),
        line(-table["cfar"] / size, "Cash flow at risk", ACCENT, hover=_HOVER),
    ]
    if len(breaches := outcomes[table["breach"]]):
        marks = point(0, 0, "Breach", ALERT, "", "diamond") | _NO_HOVER
        traces.append(marks | {"x": iso(breaches.index), "y": breaches.tolist()})
    across = time_axis(theme, title="Start of the window")
    up = axis(theme, f"Cash against what was expected, {unit}", tickformat=_TICKS)
    return figure(traces, theme, 340, xaxis=across, yaxis=up, hovermode="x unified")


def months_reflected(
    table: pd.DataFrame, texts: Sequence[str], colours: Mapping[str, str], theme: Theme
) -> Figure:
    """A bar per market, with a whisker over its interval."""
    scale = Scale("Months of the budget’s unhedged exposure", _TICKS, _HOVER)
    drawn = split_bars(table["months"], None, texts, colours, scale, theme)
    drawn["data"][0]["error_x"] = {
        "array": (table["high"] - table["months"]).tolist(),
        "arrayminus": (table["months"] - table["low"]).tolist(),
        "color": theme.ink,
        "thickness": 1.5,
    }
    return drawn
