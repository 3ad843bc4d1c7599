"""A hedge as a link, as a saved scenario and in words."""

from dataclasses import asdict
from typing import NamedTuple

import pandas as pd

import analytics
from analytics import Hedge, HedgeEffect, Option, Outlook, PricedOption, Replay
from analytics.whatif.hedges import forward_notionals
from analytics.whatif.hedges import priced as priced_option
from analytics.whatif.wrong_way import sides_on_date
from components.core.view import View
from components.text import formats as fmt
from components.text.topics import sentences
from data.study.scenarios_events_limits import ScenarioSpec

KINDS = {"none": "No option", "call": "Bought call", "put": "Bought put", "collar": "Collar"}
MOST_RATIO = 1000  # percent
# An option's terms where their fields are empty: months, and strikes in percent of today's price.
_USUAL_MATURITY, _USUAL_HIGH_STRIKE, _USUAL_LOW_STRIKE = 12, 110, 90
_ROUNDING = 1e-9


class ReplayWords(NamedTuple):
    """How a replay's verdict is told."""

    answer: str
    """The answer to "Would it have helped?"."""
    tone: str
    predicate: str
    """The rest of a sentence whose subject is the hedge."""


REPLAY_VERDICTS = {
    "helped": ReplayWords("Yes", "good", "would have helped"),
    "hurt": ReplayWords("No", "bad", "would have made things worse"),
    "no clear difference": ReplayWords("No", "warn", "would not have made a clear difference"),
    "too little data": ReplayWords(
        "Too little data to tell", "quiet", "has too little history to be judged"
    ),
}


def outlook(view: View) -> Outlook:
    return analytics.outlook(view.result, view.date)


def hedgeable(view: View) -> list[str]:
    """The factors that a firm can hedge, which the stock market is not."""
    return [each.name for each in view.study.spec.model_factors if each.category != "market"]


def usual_factor(view: View) -> str:
    """The factor that controls start on."""
    return (hedgeable(view) or view.study.factors)[0]


def sides(view: View) -> pd.DataFrame:
    """By factor, whether buying and whether selling would hedge, judged in the firm's currency."""
    business = view.business
    return sides_on_date(view.at_home.once(outlook), business.buys, business.sells)


def _fears_a_rise(view: View, factor: str) -> bool:
    side = view.once(sides).loc[factor]
    return bool(side["may_buy"] if side["may_buy"] != side["may_sell"] else side["usual"] < 0)


def ratio(view: View, factor: str) -> float:
    return view.query.number(f"hedge.{factor}", 0, -MOST_RATIO, MOST_RATIO) / 100


def current(view: View) -> Hedge:
    """The hedge that the link describes."""
    return Hedge({factor: ratio(view, factor) for factor in view.study.factors}, _option(view))


def brought_along(view: View) -> Hedge:
    """The link's hedge, for a page that has no fields for it. Refused entries become notices."""
    hedge = view.once(current)
    errors_as_notices(view, "option.")
    return hedge


def errors_as_notices(view: View, prefix: str) -> None:
    """Turn the errors of fields whose names start with ``prefix`` into notices.

    A page that lacks those fields has nowhere to show their messages, and must still draw.
    """
    for name in [name for name in view.query.errors if name.startswith(prefix)]:
        message = view.query.errors.pop(name)
        view.query.notify(f"The {name.replace('.', ' ', 1)} that was typed is not used. {message}")


def _option(view: View) -> Option | None:
    query, now = view.query, view.once(outlook)
    kind = query.choice("option", KINDS)
    factor = query.choice("option.factor", view.study.factors, usual_factor(view))
    exposure, millions = now.exposures[factor], view.money.base / 1e6
    # Left empty, the option covers the whole exposure on the side that hurts.
    above = kind == "call" or (kind != "put" and _fears_a_rise(view, factor))
    defaults = {
        "notional": abs(exposure) * millions,
        "strike": _USUAL_HIGH_STRIKE if above else _USUAL_LOW_STRIKE,
        "maturity": _USUAL_MATURITY,
        "volatility": 100 * now.annual_volatility(factor),
    }
    ranges = {
        "notional": (0, 100 * millions),
        "strike": (10, 1000),
        "maturity": (0.1, 120),
        "volatility": (0.1, 500),
    }
    typed = {name: query.entry(f"option.{name}", *span) for name, span in ranges.items()}
    for name, value in defaults.items():
        query.props[f"option.{name}"] = {"placeholder": f"{round(value, 1):g}"}
    if kind == "none":
        return None
    values = defaults | {name: value for name, value in typed.items() if value is not None}
    horizon_years = view.settings.horizon / view.period.per_year
    if values["maturity"] / 12 < horizon_years - _ROUNDING:
        query.refuse("option.maturity", f"It must last the horizon of {sentences.span(view)}.")
        values["maturity"] = _USUAL_MATURITY
    return Option(
        factor=factor,
        kind=kind,
        notional=float(values["notional"] / millions),
        strike=values["strike"] / 100,
        maturity=values["maturity"] / 12,
        volatility=None if typed["volatility"] is None else typed["volatility"] / 100,
    )


def effect(view: View) -> HedgeEffect:
    return analytics.apply_hedge(view.once(outlook), view.once(current))


def as_query(view: View, hedge: Hedge) -> dict[str, str]:
    """The parameters that `current` reads back as this hedge."""

    def text(value: float | None, scale: float) -> str:
        return "" if value is None else f"{value * scale:.10g}"

    query = {
        f"hedge.{name}": text(hedge.ratios.get(name) or None, 100) for name in view.study.factors
    }
    option = asdict(hedge.option) if hedge.option else {}
    scales = {"notional": view.money.base / 1e6, "strike": 100, "maturity": 12, "volatility": 100}
    query |= {f"option.{name}": text(option.get(name), scale) for name, scale in scales.items()}
    return query | {"option": option.get("kind", ""), "option.factor": option.get("factor", "")}


def saved(view: View) -> dict[str, Hedge]:
    """The firm's scenarios by name. A scenario that needs a removed factor gets a notice instead."""
    hedges = {}
    for each in view.study.spec.scenarios:
        if each.firm == view.firm:
            hedge = Hedge(each.ratios, Option(**each.option.model_dump()) if each.option else None)
            if lost := [name for name in hedge.factors if name not in view.study.factors]:
                view.query.notify(
                    f"The scenario {each.name} needs {lost[0]}, which is no longer a factor."
                )
            else:
                hedges[each.name] = hedge
    return hedges


def as_scenario(name: str, firm: str, hedge: Hedge) -> ScenarioSpec:
    ratios = {factor: value for factor, value in hedge.ratios.items() if value}
    option = asdict(hedge.option) if hedge.option else None
    return ScenarioSpec.model_validate(
        {"name": name, "firm": firm, "ratios": ratios, "option": option}
    )


def trades(view: View, hedge: Hedge) -> list[str]:
    """What to tell the bank: "Sell $120m of Oil forward"."""
    now, lines = view.once(outlook), []
    amounts = forward_notionals(now, hedge)[: len(now.factors)]
    for factor, amount in zip(now.factors, amounts, strict=True):
        if amount:
            size = view.money.amount(abs(amount) * view.money.base)
            purged = factor in view.result.model.fit.markets and len(view.study.factors) > 1
            net = ", net of the other factors" if purged else ""
            lines.append(
                f"{'Buy' if amount > 0 else 'Sell'} {size} of {factor} forward{net}{_pair(view, factor)}"
            )
    option = priced_option(now, hedge)
    if option:
        lines.append(option_trade(view, option))
    return lines


def _pair(view: View, factor: str) -> str:
    """What a currency is traded against, where a firm abroad would take that for its own."""
    spec = (view.abroad or view).study.spec
    entry = (view.abroad or view).study.firm(view.firm)
    is_currency = any(each.name == factor and each.category == "currency" for each in spec.factors)
    if not is_currency or not spec.exchange_rate(entry):
        return ""
    key = spec.factor_series(entry)[factor]
    if key in spec.exchange_rates.values():
        return f", against {spec.currency}"
    series = spec.series[key]
    quote = " ÷ ".join(filter(None, [series.column, series.divided_by]))
    return f", as {quote}{' inverted' if series.invert else ''}"


def option_trade(view: View, priced: PricedOption) -> str:
    option, money = priced.option, view.money
    bought, sold = ("call", "put") if option.buys_call else ("put", "call")
    text = (
        f"Buy a {12 * option.maturity:.3g}-month {bought} on {money.amount(option.notional * money.base)} "
        f"of {option.factor} at {round(100 * option.strike, 2):g}% of today’s price"
        f"{_pair(view, option.factor)}"
    )
    if priced.sold_strike is None:
        return f"{text}, for a premium of {money.amount(priced.premium * money.base)}"
    return f"{text}, paid for by selling a {sold} at {fmt.percent(priced.sold_strike)}"


def doubts(view: View, hedge: Hedge) -> list[str]:
    """A warning for each hedged exposure that may well be zero."""
    if not hedge:
        return []
    clear = view.analysis.distinguishable(view.firm, view.date)
    return [
        f"The exposure to {factor} is {sentences.INDISTINCT}, so hedging it may add risk."
        for factor in hedge.factors
        if not clear[factor]
    ]


def outcome(view: View, found: HedgeEffect, subject: str = "This hedge") -> str:
    money = view.money
    before, after = money.brief(found.var_before), money.brief(found.var_after)
    whose = f"{fmt.possessive(view.firm)} VaR"
    if money.of(abs(found.change)) == money.of(0):
        return f"{subject} leaves {whose} at {after}{money.of_value}."
    verb = "lowers" if found.change < 0 else "raises"
    size = abs(found.change / found.var_before)
    if before == after:
        only = money.brief(abs(found.change)) + money.of_value
        return f"{subject} {verb} {whose} of {after} by only {only}."
    by = fmt.percent(size, 1 if size < 0.1 else 0)
    return f"{subject} {verb} {whose} from {before} to {after}{money.of_value}, by {by}."


def hindsight(found: Replay) -> str:
    words = REPLAY_VERDICTS[found.verdict].predicate
    return (
        f"Replayed since {found.returns.index[0].year}, it {words}: volatility "
        f"{fmt.percent(found.volatility_change, signed=True)}."
    )
