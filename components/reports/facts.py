"""What the deck and the workbook both report, beyond what a page already computes."""

from contextlib import suppress

import pandas as pd

import analytics
from analytics import SECTOR, AnalysisError, HedgeEffect, Replay, Stress
from analytics.explain.yearly_ranges import yearly_ranges
from analytics.model.estimates import estimates_of
from analytics.whatif.stress_findings import repeat_episodes
from components.core.view import View
from components.figures import palette
from components.text import formats as fmt
from components.text.topics import advice, hedges, sentences, stresses
from components.text.topics.date_ranges import parse_period
from data.storage.stored_names import plain_name

_ORIGIN = "Component Value-at-Risk after Hallerbach and Menkveld (1999)."
_PLAIN = (
    "Exposures come from a weighted regression of the share on the factors, and risk from weighted "
    "variances and correlations."
)
_REFINED = (
    "Exposures come from a weighted regression on {} returns, and risk reacts more to market falls."
)
_SECTOR = "Sector is the risk shared with peers."
_EXACT = "The parts add up to VaR exactly, and each date’s VaR uses only the data known by then."
_HINDSIGHT = "Stress episodes and the test of an event can use data from after the as-of date."
LIMITS = (
    "This is the shareholders’ view of the firm, net of the hedges that it already has. It is not cash "
    "flow at risk, nor an IFRS 7 or SEC Item 305 disclosure. Losses can exceed VaR, and relations "
    "measured in the past can change."
)


def _method(view: View) -> str:
    estimated = _PLAIN
    if view.settings.estimator == "refined":
        estimates = estimates_of(view.result.model)
        on_days = estimates.fitted_on_days[estimates.dates.get_loc(view.date)]
        estimated = _REFINED.format("two-day" if on_days else view.study.spec.frequency)
    texts = [_ORIGIN, estimated]
    if SECTOR in view.unexplained:
        texts.append(_SECTOR)
    texts.append(_EXACT)
    if view.date < view.result.dates[-1]:
        texts.append(_HINDSIGHT)
    return " ".join(texts)


def data_notes(view: View) -> dict[str, str]:
    """Where the data come from, and what was done to them."""
    spec = view.study.spec
    sources = dict.fromkeys(
        series.source or plain_name(series.file) for series in spec.series.values()
    )
    return {
        "Data sources": " ".join(["; ".join(sources) + ".", *filter(None, [spec.notice])]),
        "Data remedies": " ".join(view.remedies) or "No remedy was applied.",
    }


def about(view: View) -> dict[str, str]:
    """The notes that every export about a share carries, by heading."""
    spec = view.study.spec
    notes = {
        "As of": f"{fmt.day(view.date)}. {view.firm}, in the study {spec.name}. Money is {view.money.basis}.",
        "Settings": sentences.settings_in_full(view),
        **data_notes(view),
        "Notes": " ".join(view.notes()),
        "Method": _method(view),
        "Limits": LIMITS,
    }
    return {heading: text for heading, text in notes.items() if text}


def recommendation(view: View) -> analytics.Recommendation:
    """The recommended hedge, for a report. A refused limit of the policy becomes a notice."""
    found = advice.recommendation(view)
    for name in "lowest", "highest":
        hedges.errors_as_notices(view, name)
    return found


def hedge_cases(view: View) -> dict[str, tuple[HedgeEffect, Replay | None]]:
    """The effect and the replay of each of the user's hedges."""
    now, cases = view.once(hedges.outlook), view.once(stresses.own_hedges)
    found: dict[str, tuple[HedgeEffect, Replay | None]] = {}
    for name, hedge in cases.items():
        try:
            effect = analytics.apply_hedge(now, hedge)
        except AnalysisError as error:
            view.query.notify(f"The hedge {name} is left out. {error}")
            continue
        replay = None
        with suppress(AnalysisError):
            replay = advice.replay(view, hedge)
        found[name] = effect, replay
    return found


def stress_cases(view: View) -> dict[str, Stress]:
    """The user's dates and the named episodes that the data covers; with neither, its worst quarters."""
    now, episodes = view.once(hedges.outlook), stresses.named_episodes(view)
    if text := view.query.text("dates").strip():
        try:
            own = analytics.episode(view.analysis.factor_moves(view.firm), *parse_period(text))
            episodes = {stresses.dates_of(own): own} | episodes
        except AnalysisError as error:
            view.query.notify(f"The stress dates are left out. {error}")
    if not episodes:
        history = view.analysis.factor_moves(view.firm)
        quarter = min(view.period.per_year, len(history)) // 4
        worst = analytics.worst_stretches(now, history, quarter, stresses.WORST_STRETCHES)
        episodes = {stresses.dates_of(each): each for each in worst}
    if not episodes:
        raise AnalysisError("No stretch of the factors’ history would cost this firm anything.")
    return repeat_episodes(now, episodes)


def own_shock(view: View) -> dict[str, Stress]:
    """The shock that was typed on the Stress page, if any."""
    typed = any(f"shock.{name}" in view.query.values for name in view.study.factors)
    moves = stresses.shocks(view) if typed else {}
    hedges.errors_as_notices(view, "shock.")
    if not moves:
        return {}
    follow = stresses.others_follow(view)
    name = f"{stresses.named_shocks(view, moves)}, others {'following' if follow else 'held'}"
    return {name: analytics.stress_test(view.once(hedges.outlook), moves, follow=follow)}


def stress_by_hedge(view: View) -> pd.DataFrame:
    """The effect of each stress, without a hedge and then with each of the user's hedges."""
    cases = own_shock(view) | view.once(stress_cases)
    return pd.DataFrame(
        [
            [each.unhedged, *stresses.under_each_hedge(view, each).values()]
            for each in cases.values()
        ],
        list(cases),
        ["Unhedged", *view.once(stresses.own_hedges)],
    )


def by_category(view: View) -> pd.DataFrame:
    """Period-end, average, high and low VaR by category: over the last year, then year by year."""
    categories = {
        each.name: palette.CATEGORIES[each.category] for each in view.study.spec.model_factors
    }
    parts = view.result.grouped(categories).assign(Total=view.result.var)
    return yearly_ranges(parts, view.date).rename_axis(["Period", "Category"])
