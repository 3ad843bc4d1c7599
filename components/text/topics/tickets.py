"""The tickets that a link asks for, and what each would change, in words."""

from dataclasses import dataclass

import pandas as pd

from analytics import AnalysisError
from analytics.cashflow import Trial, policy, review, tickets
from analytics.cashflow.strips import strips
from components.core.page import Answer
from components.core.view import View
from components.text import formats as fmt
from components.text.topics import budgets, cover, trades
from data.treasury.saved import saved_ticket

INSTRUMENTS = {"swap": "Swap or forward", "option": "Option", "collar": "Zero-cost collar"}
PROPOSALS = {"restore": "Restore the policy", "least": "Least cash flow at risk"}
SAVED = "saved:"
"""What a scenario's name is prefixed with in a link, so that it cannot be taken for a proposal."""
COUNTED_APART = "each market’s months outside policy are counted apart"
TERMS = (
    "Sides are the firm’s · each trade settles on its month’s average price · prices are the "
    "model’s, without a bank’s spread"
)
USUAL_SHARE, MOST_SHARE = 10, 100
_MILLION = 1e6
_LARGEST_ENTRY = 1e9


@dataclass(frozen=True)
class Idea:
    """A trade to try, as the controls describe it."""

    market: str
    share: float
    instrument: str
    strike: float | None
    first: str | None
    last: str | None
    proxy: str | None


@dataclass(frozen=True)
class Tried:
    """A ticket's trial, with the cover by market that it leaves."""

    trial: Trial
    cover: pd.DataFrame

    @property
    def ticket(self) -> pd.DataFrame:
        return self.trial.trades


def try_ticket(view: View, ticket: pd.DataFrame) -> Tried:
    trial = view.treasury.trial(ticket)
    return Tried(trial, policy.cover_by_market(trial.marked))


def months_outside(by_market: pd.DataFrame) -> int:
    """The months outside the policy, counting each market apart."""
    return int(by_market[["months_below", "months_above"]].to_numpy().sum())


def open_months(view: View) -> dict[str, str]:
    """The months in which a trade can be tried, as a link names them and in words."""
    return {str(month): trades.month(month) for month in sorted({*view.treasury.cover()["month"]})}


def share(view: View) -> float:
    """The slider's further cover, in percent of the exposure."""
    return view.query.number("try.share", USUAL_SHARE, -MOST_SHARE, MOST_SHARE)


def idea(view: View) -> Idea:
    query, markets = view.query, list(cover.require_open_markets(view).index)
    market, months = query.choice("try.market", markets, "") or markets[0], open_months(view)
    proxy = query.choice("try.proxy", list(view.treasury.marked.markets.index), "")
    return Idea(
        market=market,
        share=share(view) / 100,
        instrument=query.choice("try.instrument", INSTRUMENTS),
        strike=query.entry("try.strike", -_LARGEST_ENTRY, _LARGEST_ENTRY),
        first=query.choice("try.first", months, "") or None,
        last=query.choice("try.last", months, "") or None,
        proxy=proxy if proxy not in ("", market) else None,
    )


def tried_idea(view: View) -> Tried:
    wanted, marked = view.once(idea), view.treasury.marked
    traded, kinds = wanted.proxy or wanted.market, marked.markets["kind"]
    if kinds[traded] != kinds[wanted.market]:
        raise AnalysisError(
            f"{traded} is a {kinds[traded]}, and cannot stand in for {wanted.market}. Clear the "
            f"proxy, or choose another {kinds[wanted.market]}."
        )
    if wanted.strike is not None:
        review.require_plausible_strike(marked, traded, wanted.strike)
    ticket = tickets.propose(
        marked,
        wanted.market,
        wanted.share,
        wanted.instrument,
        strike=wanted.strike,
        first=wanted.first,
        last=wanted.last,
        proxy=wanted.proxy,
    )
    return try_ticket(view, review.in_whole_units(ticket))


def idea_answer(view: View) -> Answer:
    """What the trade to try does, and why the market's cover might be one round figure or the next."""
    if view.once(cover.open_markets).empty:
        return Answer(cover.nothing_open(view))
    wanted, tried = view.once(idea), view.once(tried_idea)
    before = fmt.percent(view.once(cover.open_markets)["cover"][wanted.market], 0)
    after = fmt.percent(tried.cover["cover"][wanted.market], 0)
    if tried.ticket.empty:
        cfar = budgets.money(view).amount(tried.trial.before.cfar)
        headline = f"With {wanted.market} {before} covered, cash flow at risk is {cfar}."
        return Answer(headline, why_this_cover(view, wanted.market))
    subject = f"Taking the cover of {wanted.market} from {before} to {after}"
    if before == after:
        subject = f"This trade in {wanted.proxy or wanted.market}"
    details = [
        _off_market(view, tried.trial),
        _policy_after(view, tried),
        why_this_cover(view, wanted.market),
    ]
    return Answer(f"{subject} {_effect(view, tried.trial)}.", " ".join(filter(None, details)))


def why_this_cover(view: View, market: str) -> str:
    """CFaR at the round covers on either side of today's, and where it is least."""
    curve, amount = view.treasury.cover_curve(market), budgets.money(view).amount
    around = review.round_covers(curve)
    steps = [
        f"{amount(cfar)} at {fmt.percent(share, 0)}"
        for share, cfar in zip(around.index, around, strict=True)
    ]
    said = f"With swaps, cash flow at risk is {fmt.listing(steps)} cover."
    least = curve["cfar"][curve["is_least"]]
    if least.index[0] > 1:
        return f"{said} It keeps falling up to full cover, but swaps give up the gain from better prices."
    return f"{said} It is least, {amount(least.iloc[0])}, at {fmt.percent(least.index[0], 0)}."


def _effect(view: View, trial: Trial) -> str:
    """Such as "cuts cash flow at risk from €83m to €67m, with no premium"."""
    amount = budgets.money(view).amount
    before, after = amount(round(trial.before.cfar)), amount(round(trial.after.cfar))
    if before == after:
        change = f"leaves cash flow at risk at {after}"
    else:
        verb = "cuts" if trial.cfar_change < 0 else "raises"
        change = f"{verb} cash flow at risk from {before} to {after}"
    if trial.premium > 0:
        return f"{change}, for a premium of {amount(trial.premium)}"
    if trial.premium < 0:
        return f"{change}, and earns a premium of {amount(-trial.premium)}"
    return f"{change}, with no premium"


def _policy_after(view: View, tried: Tried) -> str:
    if not cover.has_policy(view):
        return ""
    before, after = months_outside(view.treasury.cover_by_market()), months_outside(tried.cover)
    if not after:
        return "The book is then within policy."
    if before == after:
        return f"Policy breaches, counted by market and month, stay at {after}."
    return f"Policy breaches, counted by market and month, go from {before} to {after}."


def _off_market(view: View, trial: Trial) -> str:
    if not (gain := review.off_market_gain(trial)):
        return ""
    return (
        "These terms are not today’s market: they change expected cash by "
        f"{budgets.money(view).amount(gain, signed=True)}."
    )


def premium_budget(view: View) -> float:
    """The typed budget, in the reporting currency."""
    return (view.query.entry("premium", 0, _LARGEST_ENTRY) or 0.0) * _MILLION


def on_offer(view: View) -> dict[str, str]:
    """The title of each proposal and scenario, by the key that a link gives it."""
    saved = {f"{SAVED}{each.name}": each.name for each in view.treasury.spec.scenarios}
    return PROPOSALS | saved


def chosen_key(view: View) -> str:
    """By default, the trades that restore the policy, unless it needs none."""
    usual = "least" if view.treasury.restore_policy().empty else "restore"
    return view.query.choice("ticket", on_offer(view), usual)


def ticket_of(view: View, key: str) -> pd.DataFrame:
    treasury = view.treasury
    if key == "restore":
        return treasury.restore_policy()
    if key == "least":
        budget = premium_budget(view)
        return view.long(
            (*treasury.key, "search", treasury.confidence, budget),
            "Searching for the least risk",
            lambda _: treasury.least_risk(budget),
        )
    return saved_ticket(treasury.spec, key.removeprefix(SAVED))


def tried_choice(view: View) -> Tried:
    return try_ticket(view, ticket_of(view, chosen_key(view)))


def proposed_key(view: View) -> str:
    """What a report proposes: the ticket in the link, or else the trades that restore the policy."""
    return view.query.choice("ticket", on_offer(view), "restore")


def has_proposal(view: View) -> bool:
    """Without a policy there is none to restore, so only a link can propose trades."""
    return proposed_key(view) != "restore" or cover.has_policy(view)


def tried_proposal(view: View) -> Tried:
    return try_ticket(view, ticket_of(view, proposed_key(view)))


def _size(view: View, ticket: pd.DataFrame) -> str:
    """A bank deals a run of months as one strip, so those are counted too."""
    number = len(strips(view.treasury.marked, ticket))
    if number == len(ticket):
        return fmt.count(number, "trade")
    return f"{fmt.count(len(ticket), 'trade')} in {fmt.count(number, 'strip')}"


def choice_answer(view: View) -> Answer:
    """What the chosen proposal or scenario does."""
    key = chosen_key(view)
    try:
        tried = view.once(tried_choice)
    except AnalysisError as error:
        # The list of scenarios must still be drawn, since it is the way to another.
        return Answer(f"“{on_offer(view)[key]}” cannot be tried on this budget.", str(error))
    return ticket_answer(view, key, tried)


def ticket_answer(view: View, key: str, tried: Tried) -> Answer:
    if tried.ticket.empty:
        return Answer(no_trades(view, key))
    number, effect = _size(view, tried.ticket), _effect(view, tried.trial)
    if key == "restore":
        headline = f"Restoring the policy takes {number}, and {effect}."
        return Answer(headline, _about_restoring(view, tried))
    if key == "least":
        return Answer(f"The best ticket found has {number}, and {effect}.", _limits(view, tried))
    details = [_off_market(view, tried.trial), _policy_after(view, tried)]
    return Answer(f"“{on_offer(view)[key]}” {effect}.", " ".join(filter(None, details)))


def no_trades(view: View, key: str) -> str:
    if key == "least":
        return "No trade was found that lowers cash flow at risk."
    if cover.has_policy(view):
        return "The book is within policy, so no trade is needed."
    return "No policy applies to the months ahead, so there is none to restore."


def _about_restoring(view: View, tried: Tried) -> str:
    said = ["Each trade brings one month to the nearer edge of its band.", _too_much(view, tried)]
    end = view.treasury.marked.window[-1]
    if later := int((tried.ticket["first"] > str(end)).sum()):
        said.append(
            f"Cash flow at risk ends with {trades.month(end)}, so it leaves out "
            f"{fmt.count(later, 'later trade')}."
        )
    return " ".join(filter(None, said))


def _too_much(view: View, tried: Tried) -> str:
    """Why trades that meet the policy can add risk."""
    if tried.trial.cfar_change > 0 and view.treasury.cover_by_market()["months_above"].any():
        return "Some months have more cover than the policy allows, and taking it off adds risk."
    return ""


def _limits(view: View, tried: Tried) -> str:
    said = [_policy_after(view, tried) or "With no policy, cover stays between none and full."]
    said.append(_too_much(view, tried))
    if (budget := premium_budget(view)) and not tried.trial.premium:
        said.append(
            f"The premium budget of {budgets.money(view).amount(budget)} stays unspent, as swaps "
            "remove more risk for the same cover."
        )
    said.append("Swaps also give up the gain from better prices, and no dealing cost is counted.")
    return " ".join(filter(None, said))
