"""How the share moves with each factor, through time and by period."""

import math

import pandas as pd

import analytics
from analytics import AnalysisError, PeriodFit
from components.core.page import Block, Chart, Content, Node, Page
from components.core.view import View
from components.elements import controls, widgets
from components.figures.factors import exposure_panels
from components.text import formats as fmt
from components.text.topics import sensitivities, sentences
from components.text.topics.date_ranges import default_periods, parse_period

_PEERS = {"off": "This firm", "on": "With the others"}
_MOST_PERIODS = 8
# Each mark, and the p-value under which an exposure gets it.
_STARS = {"**": 0.05, "*": 0.1}


def through_time(view: View) -> Content:
    bands, peers = view.analysis.bands(view.firm), {}
    if view.query.choice("peers", _PEERS) == "on":
        peers = {
            firm: result.model.fit.exposures
            for firm, result in view.results.items()
            if firm != view.firm
        }
    drawn = exposure_panels(view.firm, bands, peers, view.colours, view.date, view.theme)

    def data() -> pd.DataFrame:
        own = {"exposure": bands.exposures, "lower": bands.lower, "upper": bands.upper}
        tables = {view.firm: pd.DataFrame({name: table.stack() for name, table in own.items()})}
        tables |= {peer: pd.DataFrame({"exposure": table.stack()}) for peer, table in peers.items()}
        return pd.concat(tables, names=["firm", "date", "factor"])

    used = sentences.settings_used(view, "exposure_decay", "market")
    return Content(
        drawn, data, f"{used} · {fmt.level(bands.level)} band from robust standard errors"
    )


def round_moves(view: View) -> Content:
    header, *rows = sensitivities.as_table(view)
    used = sentences.settings_used(view, "exposure_decay", "market")
    return Content(
        widgets.table(header, rows),
        sensitivities.as_data(sensitivities.of_factors(view)),
        f"Money {view.money.basis} · {used}",
    )


def _default_periods(view: View) -> list[str]:
    """Periods within the firm's own history, each with enough returns for a regression."""
    fits, _ = view.analysis.each_firm(view.analysis.fit, [view.firm])
    if (fit := fits.get(view.firm)) is None:
        return []
    moved = pd.DatetimeIndex(fit.returns.index[fit.returns != 0])
    coefficients = len(fit.factors) + 1
    return default_periods(moved, fewest=2 * coefficients)


def period_input(view: View) -> Node:
    default = _default_periods(view)
    return controls.tags(
        "periods",
        "Periods",
        view.query.items("periods")[:_MOST_PERIODS] or default,
        default,
        placeholder="Add one, such as 2008-2009, and press Enter",
        maxTags=_MOST_PERIODS,
        w="100%",
    )


def by_period(view: View) -> Content:
    fit = view.analysis.fit(view.firm)
    fits, problems = {}, []
    for text in view.query.items("periods")[:_MOST_PERIODS] or _default_periods(view):
        try:
            fits[text] = analytics.fit_period(fit, *parse_period(text))
        except AnalysisError as error:
            problems.append(widgets.notice(f"{text[:60]}: {error}"))
    fits["All dates"] = analytics.fit_period(fit)
    periods = list(fits.values())
    rows = [
        [
            widgets.source(name, view.colours[name]),
            *(_estimate(period.table.loc[name]) for period in periods),
        ]
        for name in fit.factors
    ]
    constants = [_estimate(period.constant, scale=100) for period in periods]
    rows.append([f"Constant, % a {view.period.noun}", *constants])
    footer = [
        ["R²", *(fmt.percent(period.r_squared, 0) for period in periods)],
        ["Volatility", *(fmt.percent(period.volatility) for period in periods)],
        [f"{view.period.noun.capitalize()}s", *(f"{period.observations:,}" for period in periods)],
    ]
    data = pd.concat(
        {name: _as_data(each) for name, each in fits.items()}, names=["period", "factor"]
    )
    return Content(
        [
            *problems,
            widgets.table(
                ["Factor", *fits],
                rows,
                [[name, *(widgets.pair(cell, "") for cell in cells)] for name, *cells in footer],
            ),
        ],
        data,
        f"{sentences.settings_used(view, 'market')} · ordinary least squares, equal weights",
    )


def _estimate(row: Node, scale: float = 1) -> Node:
    if math.isnan(row["exposure"]):
        return widgets.quiet("not measurable")
    stars = next((mark for mark, level in _STARS.items() if row["p_value"] < level), "")
    value = widgets.toned(
        fmt.number(scale * row["exposure"]) + stars, "strong" if stars else "plain"
    )
    return widgets.pair(value, f"({fmt.number(row['t_value'])})")


def _as_data(period: PeriodFit) -> pd.DataFrame:
    table = pd.concat([period.table, period.constant.to_frame("Constant").T])
    return table.assign(r_squared=period.r_squared, observations=period.observations)


PAGE = Page(
    "/exposures",
    "Exposures",
    "Share price",
    sensitivities.main_exposure,
    [
        Chart(
            "history",
            "Exposures through time",
            "At 0.5, the share gains 0.5% when the factor gains 1%; a bond gains when its yield "
            "falls. Where the band covers zero, the link is unproven.",
            through_time,
            lambda view: [
                controls.segmented(view, "peers", "Firms shown", _PEERS),
                controls.firm_pages(view),
            ],
            dated=True,
        ),
        Block(
            "moves",
            "What a move does",
            "The average response of the share to a move in one factor, on the as-of date.",
            round_moves,
        ),
        Block(
            "periods",
            "Exposures by period",
            "A separate regression for each period, with t-values in brackets. ** and * mark "
            "exposures that differ from zero at the 5% and 10% levels.",
            by_period,
            period_input,
        ),
    ],
    per_firm=True,
)
