"""The recommended hedge in words, and warnings on trades that are no hedge of the business.

Advice is always worked out in the firm's own currency, so that it never hedges a translation.
"""

import math
from collections.abc import Mapping

import analytics
from analytics import Hedge, Recommendation, Replay
from analytics.whatif.hedge_rule import LARGEST_TRADE
from analytics.whatif.market_route import direct_exposures
from analytics.whatif.optimal import Bounds
from analytics.whatif.wrong_way import WrongWay, wrong_way_trades
from components.core.page import Answer
from components.core.view import View
from components.text import formats as fmt
from components.text.topics import hedges, sensitivities

WARNED = "Warning: it may add to the firm’s own exposure."
RATIO_DECIMALS = 3
"""The recommended ratios go onto the sliders rounded to so many decimals."""
_ROUND_RISE = 0.1


def policy(view: View) -> tuple[list[str], Bounds]:
    """The factors and the ratios that the user allows. An empty limit is the most that a link holds."""
    factors, most = hedges.hedgeable(view), hedges.MOST_RATIO
    low, high = (view.query.entry(name, -most, most) for name in ("lowest", "highest"))
    low = -most if low is None else low
    high = most if high is None else high
    if low > high:
        view.query.refuse("highest", "It is below the lowest ratio.")
        low, high = -most, most
    return view.query.choices("over", factors, factors), (low / 100, high / 100)


def recommendation(view: View) -> Recommendation:
    """The recommended hedge. Its ratios and figures are those of ``view.at_home``."""
    return view.at_home.once(_recommendation)


def _recommendation(home: View) -> Recommendation:
    return home.analysis.recommendation(home.firm, home.date, *policy(home), home.business)


def answer(view: View) -> Answer:
    home, found = view.at_home, recommendation(view)
    if not hedges.hedgeable(view):
        return Answer(
            "The study has no factor that a firm can hedge.",
            "Add a commodity, a currency or an interest rate on the Data page.",
        )
    if not policy(view)[0]:
        return Answer("No factor is chosen for hedging.", "Choose one under Factors to hedge.")
    none = f"No hedge is recommended for {view.firm}"
    if found.verdict == "too large":
        amount = home.money.brief(found.size) + home.money.of_value
        gain = fmt.percent(-found.effect.change / found.effect.var_before)
        return Answer(
            f"{none} on this date: it would take trades of {amount} to lower VaR by {gain}.",
            f"{_record(found)} For smaller trades, choose fewer factors or set a highest ratio.",
        )
    hedging = f"Hedging {fmt.listing(found.hedge.factors, 4)} as recommended" if found.hedge else ""
    if hedging and home is not view:
        hedging = f"In {home.study.spec.currency}, h{hedging[1:]}"
    headlines = {
        "recommended": hedges.outcome(home, found.effect, hedging),
        "too little data": f"{none}: there is too little history to test one.",
        "not delivered": f"{none}: in the past, hedging did not reliably steady the share.",
        "nothing to gain now": f"{none} on this date: it would not lower VaR by even 1%.",
    }
    return Answer(headlines[found.verdict], _record(found))


def _record(found: Recommendation) -> str:
    if found.record is None or found.verdict == "too little data":
        return "Move a slider to try a hedge of your own."
    return (
        f"Since {found.record.returns.index[0].year}, hedges chosen this way at each date promised "
        f"{_less(found.promised)} volatility and delivered {_delivered(found.record)}."
    )


def _less(change: float) -> str:
    return f"{fmt.percent(abs(change))} {'more' if change > 0 else 'less'}"


def _delivered(record: Replay) -> str:
    if math.isnan(record.volatility_change):
        return "nothing"
    size = _less(record.volatility_change)
    if record.verdict in ("helped", "hurt"):
        return size
    return f"{size}, which could be chance"


def promise_and_record(view: View) -> list[list[str]]:
    """A header and rows: what the rule promises now, what it promised before, and what came."""
    found, money = recommendation(view), view.at_home.money
    effect, rows = found.effect, [["Measure", "Result"]]
    promise = f"VaR from {money.brief(effect.var_before)} to {money.brief(effect.var_after)}"
    is_declined = effect.hedge and not found.hedge
    title = "Promised now, by a hedge that is not recommended" if is_declined else "Promised now"
    rows.append([title, promise if effect.hedge else "Nothing"])
    if found.record is None or found.verdict == "too little data":
        return [*rows, ["Delivered", "Too little history to tell"]]
    since = found.record.returns.index[0].year
    return [
        *rows,
        [f"Promised since {since}, on average", f"Volatility {_less(found.promised)}"],
        [f"Delivered since {since}", f"Volatility {_delivered(found.record)}"],
    ]


def cautions(view: View) -> list[str]:
    """What a treasurer should know before making the recommended trades."""
    found = recommendation(view)
    notes: list[str] = []
    if not found.hedge:
        return notes
    now = view.at_home.once(hedges.outlook)
    direct = direct_exposures(now.result.model.fit).loc[: now.date].iloc[-1]
    through_market = now.exposures[direct.index] - direct
    by_proxy = [
        name for name in found.hedge.factors if abs(through_market[name]) > abs(direct[name])
    ]
    if by_proxy:
        notes.append(
            f"Most of the exposure to {fmt.listing(by_proxy)} comes through the stock market. "
            "Hedging it steadies the share, and may unsettle the firm’s cash flow."
        )
    amounts = found.forwards.iloc[-1].abs()
    if capped := list(amounts.index[amounts >= LARGEST_TRADE]):
        notes.append(
            f"The amount in {fmt.listing(capped)} is capped at the firm’s market value. "
            "To make it smaller, set a highest ratio."
        )
    return notes


def in_full(view: View) -> list[str]:
    """The advice as lines of text."""
    home, told = view.at_home, answer(view)
    lines = [f"As of {home.date:%Y-%m-%d}, {home.money.basis}:", told.headline]
    hedge = recommendation(view).hedge
    lines += [f"{trade}." for trade in hedges.trades(home, hedge)]
    if recommendation(view).verdict != "too little data":
        lines.append(told.detail)
    return [*lines, *cautions(view)]


def replay(view: View, hedge: Hedge) -> Replay:
    """A hedge's replay. For the recommended one it is the rule's record, which has no hindsight."""
    if view is view.at_home and not hedge.option:
        found = recommendation(view)
        gaps = (
            abs(hedge.ratios.get(name, 0) - found.hedge.ratios.get(name, 0))
            for name in view.study.factors
        )
        if found.hedge and found.record and max(gaps) < 10**-RATIO_DECIMALS:
            return found.record
    interest = view.analysis.returns(view.firm).interest
    return analytics.replay_hedge(view.once(hedges.outlook), hedge, interest=interest)


def current_replay(view: View) -> Replay:
    return replay(view, view.once(hedges.current))


def warnings(view: View, hedge: Hedge) -> list[str]:
    """Why any of the hedge's trades adds to the firm's own exposure, or hedges a translation."""
    if not hedge:
        return []
    texts = [
        f"{sensitivities.translation(view, factor)} The translation is not the firm’s to hedge."
        for factor in sensitivities.translating(view)
        if factor in hedge.factors
    ]
    wrong = wrong_way_trades(view.once(hedges.outlook), hedge, view.once(hedges.sides))
    translated = sensitivities.translating(view)
    return texts + [
        _wrong_way(view.at_home, each) for each in wrong if each.factor not in translated
    ]


def named_warnings(view: View, cases: Mapping[str, Hedge]) -> list[str]:
    """The `warnings` on several hedges, each after its hedge's name."""
    return [f"{name}: {text}" for name, hedge in cases.items() for text in warnings(view, hedge)]


def unsafe_to_hedge(view: View) -> set[str]:
    """The factors on which any ratio above zero would draw one of the `warnings`."""
    now = view.once(hedges.outlook)
    wrong = wrong_way_trades(now, Hedge(dict.fromkeys(now.factors, 1)), view.once(hedges.sides))
    return {*sensitivities.translating(view), *(trade.factor for trade in wrong)}


def current_warnings(view: View) -> list[str]:
    return warnings(view, view.once(hedges.current))


def _wrong_way(home: View, trade: WrongWay) -> str:
    business, factor = home.business, trade.factor
    if trade.instrument == "forward":
        deal = f"{'Buying' if trade.gains_on_a_rise else 'Selling'} {factor} forward"
    else:
        deal = f"A bought {'call' if trade.gains_on_a_rise else 'put'} on {factor}"
    adds = f"{deal} adds to that exposure."
    if factor in business.buys:
        return f"{home.firm} buys {factor}, so it already loses when the price rises. {adds}"
    if factor in business.sells:
        return f"{home.firm} sells {factor}, so it already loses when the price falls. {adds}"
    move = next(m for m in sensitivities.of_factors(home, _ROUND_RISE) if m.factor == factor)
    side = 1 if trade.gains_on_a_rise else -1
    is_usual = home.once(hedges.sides)["usual"][factor] == side
    loses = (
        f"{fmt.possessive(home.firm)} share {'has usually lost' if is_usual else 'now loses'} when "
        f"the price of {factor} {'falls' if trade.gains_on_a_rise else 'rises'}"
    )
    if move.market or move.holds_market_fixed:
        loses = f"With the market held fixed, {loses}"
    if not move.market:
        return f"{loses}. {adds}"
    figures = f"{factor} {move.move}: {sensitivities.parts(move)}"
    if side * move.direct / move.shock < 0:
        return f"{loses}. {adds} This date’s estimate is an exception ({figures})."
    return f"{loses}. {adds} {figures}."
