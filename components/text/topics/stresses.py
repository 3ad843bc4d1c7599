"""Stress tests as a link describes them, and in words."""

from collections.abc import Collection

from analytics import Episode, Hedge, Stress
from analytics.whatif.market_route import routes
from analytics.whatif.stress_findings import covered_episodes, effect_by_hedge
from components.core.view import View
from components.text import formats as fmt
from components.text.topics import hedges
from data.returns.alignment import BOND_DURATION

OTHERS = {"follow": "Others move as they usually do", "held": "Others hold still"}
WORST_STRETCHES = 3
_FIRST_SHOCK = -20  # percent
_FIRST_YIELD_SHOCK = 1  # points
_SHOCK_RANGE = -100, 1000  # percent
_YIELD_SHOCK_RANGE = -20, 20  # points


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
    """The shock that a factor's field starts with, so that the page opens on an answer.

    Only the market has one, or the first factor in a study without a market.
    """
    factors = view.study.spec.model_factors
    shocked = next((each for each in factors if each.category == "market"), factors[0])
    if factor != shocked.name:
        return None
    return _FIRST_YIELD_SHOCK if is_yield(view, factor) else _FIRST_SHOCK


def shocks(view: View) -> dict[str, float]:
    """The typed moves, as returns. A yield's move becomes the return of a bond."""
    found = {}
    for name in view.study.factors:
        if is_yield(view, name):
            allowed, percent_per_unit = _YIELD_SHOCK_RANGE, -BOND_DURATION
        else:
            allowed, percent_per_unit = _SHOCK_RANGE, 1
        typed = view.query.entry(f"shock.{name}", *allowed, first_shock(view, name))
        if typed is not None:
            found[name] = typed * percent_per_unit / 100
    return found


def others_follow(view: View) -> bool:
    return view.query.choice("others", OTHERS) == "follow"


def named_shocks(view: View, moves: dict[str, float]) -> str:
    return fmt.listing([f"{name} {move(view, name, size)}" for name, size in moves.items()])


def own_hedges(view: View) -> dict[str, Hedge]:
    """The hedge on the sliders, unless it has been saved, and then the saved hedges."""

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
    """The named episodes that the factors' data covers."""
    return covered_episodes(view.analysis.factor_moves(view.firm))


def dates_of(episode: Episode) -> str:
    return f"{fmt.day(episode.first)} to {fmt.day(episode.last)}"


def effect(view: View, stress: Stress, hedged: bool) -> str:
    """The end of a sentence: "would cost Delta $120m (12.0%), or $80m with the hedge"."""
    money, size = view.money, stress.unhedged
    verb = "cost" if size < 0 else "gain"
    text = f"would {verb} {view.firm} {money.in_full(abs(size))}"
    if not hedged:
        return text
    if money.of(stress.hedged) == money.of(0):
        return f"{text}, or nothing with the hedge"
    amount = money.brief(abs(stress.hedged))
    loses_unhedged, loses_hedged = size < 0, stress.hedged < 0
    if loses_hedged == loses_unhedged:
        return f"{text}, or {amount} with the hedge"
    return f"{text}, or a {'loss' if loses_hedged else 'gain'} of {amount} with the hedge"


def markets(view: View) -> tuple[str, ...]:
    return view.analysis.returns(view.firm).markets


def has_two_routes(view: View) -> bool:
    """Whether there is a market, and another factor that could work through it."""
    return 0 < len(markets(view)) < len(view.study.factors)


def route_columns(view: View, stress: Stress) -> dict[str, float]:
    """A stress's effect through the market and directly, which is all the rest; by heading."""
    if not has_two_routes(view):
        return {}
    found = routes(stress, view.study.factors, markets(view))
    return {"Directly": found.direct + found.other, "Through the market": found.market}


def by_route(view: View, stress: Stress, moved: Collection[str], others: str) -> str:
    """A sentence on how a stress reaches the share, or nothing if it has only one way.

    ``moved`` are the factors whose moves were given, and ``others`` names the remaining sources.
    """
    found = routes(stress, moved, markets(view))
    through = "through the market"
    if not set(markets(view)) & set(moved):
        rises = stress.table["move"][list(markets(view))].sum() > 0
        through = f"because the market then tends to {'rise' if rises else 'fall'}"
    is_whole_story = not markets(view) and len(moved) == len(view.study.factors)
    direct = "from the factors" if is_whole_story else "directly"
    sizes = {direct: found.direct, through: found.market, f"from {others}": found.other}
    sizes = {words: size for words, size in sizes.items() if size}
    if len(sizes) < 2:
        return ""
    parts = zip(fmt.percent_parts(list(sizes.values())), sizes, strict=True)
    return f"The share moves {fmt.listing([f'{size} {words}' for size, words in parts])}."


def under_each_hedge(view: View, stress: Stress) -> dict[str, float]:
    """The effect of the same moves with each of `own_hedges`; NaN where a hedge cannot be valued."""
    return effect_by_hedge(view.once(hedges.outlook), stress, view.once(own_hedges))
