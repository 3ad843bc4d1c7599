"""Stress tests as a link describes them, and in words."""

from contextlib import suppress

import analytics
from analytics import SPECIFIC, AnalysisError, Episode, Hedge, Stress
from analytics.whatif.stress import EPISODES
from components.core.view import View
from components.text import formats as fmt
from components.text.topics import hedges
from data.returns.alignment import BOND_DURATION

OTHERS = {"follow": "Others move as they usually do", "held": "Others hold still"}
_FIRST_SHOCK = -20  # percent


def is_yield(view: View, factor: str) -> bool:
    spec = view.study.spec
    key = spec.factor_series(view.study.firm(view.firm)).get(factor)
    return key is not None and spec.series[key].kind == "yield"


def move(view: View, source: str, size: float) -> str:
    """A move as people quote it: a yield's in points, any other in percent."""
    if is_yield(view, source):
        return f"{fmt.number(-100 * size / BOND_DURATION, signed=True)} points"
    return fmt.percent(size, signed=True)


def first_shock(view: View, factor: str) -> float | None:
    """A fall in the market, or else in the first factor, so that the page opens on an answer."""
    factors = view.study.spec.factors
    first = next((each for each in factors if each.category == "market"), factors[0]).name
    return None if factor != first else 1 if is_yield(view, factor) else _FIRST_SHOCK


def shocks(view: View) -> dict[str, float]:
    """The typed moves, as returns."""
    found = {}
    for name in view.study.factors:
        span, scale = ((-20, 20), -BOND_DURATION) if is_yield(view, name) else ((-100, 1000), 1)
        if (typed := view.query.entry(f"shock.{name}", *span, first_shock(view, name))) is not None:
            found[name] = typed * scale / 100
    return found


def others_follow(view: View) -> bool:
    return view.query.choice("others", OTHERS) == "follow"


def named_shocks(view: View, moves: dict[str, float]) -> str:
    return fmt.listing([f"{name} {move(view, name, size)}" for name, size in moves.items()])


def own_hedges(view: View) -> dict[str, Hedge]:
    """The saved hedges, after the one on the sliders unless that is among them."""

    def terms(hedge: Hedge) -> dict[str, str]:
        return hedges.as_query(view, hedge)

    saved, current = hedges.saved(view), view.once(hedges.brought_along)
    is_new = current and current.factors and terms(current) not in map(terms, saved.values())
    return {"Hedge on screen": current} | saved if is_new else saved


def chosen_hedge(view: View) -> Hedge:
    """A saved scenario if one is picked, else the hedge that came along from the Hedging page."""
    saved = hedges.saved(view)
    name = view.query.choice("scenario", saved, "")
    return saved[name] if name else view.once(hedges.brought_along)


def named_episodes(view: View) -> dict[str, Episode]:
    """Those that the factors' data covers."""
    history, found = view.analysis.factor_history(view.firm), {}
    for name, (start, end) in EPISODES.items():
        with suppress(AnalysisError):
            found[name] = analytics.episode(history, start, end)
    return found


def effect(view: View, stress: Stress, hedged: bool) -> str:
    """The end of a sentence: "would cost Delta $120m (12.0%), or $80m with the hedge"."""
    money, size = view.money, stress.unhedged
    verb = "cost" if size < 0 else "gain"
    text = f"would {verb} {view.firm} {money.of(abs(size))} ({fmt.percent(abs(size))})"
    if not hedged:
        return text
    if money.of(stress.hedged) == money.of(0):
        return f"{text}, or nothing with the hedge"
    turned = (
        ""
        if (stress.hedged < 0) == (size < 0)
        else "a loss of "
        if stress.hedged < 0
        else "a gain of "
    )
    return f"{text}, or {turned}{money.of(abs(stress.hedged))} with the hedge"


def chief_cause(stress: Stress) -> str:
    parts = stress.table["unhedged"].drop(SPECIFIC)
    return str(parts.idxmin() if stress.unhedged < 0 else parts.idxmax())


def under_each_hedge(view: View, stress: Stress) -> dict[str, float]:
    """The effect of the same moves with each of `own_hedges`. NaN if one cannot be valued."""
    moves = {factor: stress.table["move"][factor] for factor in view.study.factors}
    effects = {}
    for name, hedge in view.once(own_hedges).items():
        try:
            found = analytics.stress_test(view.once(hedges.outlook), moves, hedge)
            # A hedge leaves the firm's own move alone, which a reverse stress includes.
            effects[name] = stress.unhedged + found.hedged - found.unhedged
        except AnalysisError:
            effects[name] = float("nan")
    return effects
