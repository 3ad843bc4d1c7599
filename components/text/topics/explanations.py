"""Why the share moved and why its risk changed: dates from the link, results, and words."""

from dataclasses import replace

import pandas as pd

import analytics
from analytics import SECTOR, SPECIFIC, AnalysisError, Attribution, Bridge, EventTest, Outlook
from analytics.backtests.coverage import SIGNIFICANCE
from components.core.analysis import Analysis
from components.core.page import Answer
from components.core.view import View
from components.text import formats as fmt
from data.study.scenarios_events_limits import EventSpec

_NO_EVENT = "Mark an event, such as a new hedging policy, to see whether the market noticed."


def _span(view: View, first: str, last: str) -> tuple[pd.Timestamp, pd.Timestamp]:
    """The dates in the link's parameters ``first`` and ``last``.

    By default they span the year up to the as-of date.
    """
    end = view.query.date(last) or view.date
    year_ago = end - pd.DateOffset(years=1)
    if view.year_ago and end == view.date:
        year_ago = view.year_ago.date
    return view.query.date(first) or year_ago, end


def recent_spans(view: View) -> dict[str, str]:
    """The spans that end on the as-of date: a year, and then shorter ones by their periods."""
    year = view.period.per_year
    shorter = {str(year // 4): "Quarter", str(round(year / 12)): "Month"}
    return {"year": "Year"} | shorter | {"1": view.period.noun.capitalize()}


def attribution(view: View) -> Attribution:
    fit, (start, end) = view.analysis.fit(view.firm), _span(view, "from", "to")
    recent = view.query.choice("last", recent_spans(view))
    if recent != "year" and view.query.date("from") is None:
        place = int(fit.dates.searchsorted(end, side="right")) - 1
        start = fit.dates[max(0, place - int(recent))]
    return analytics.attribute_return(fit, start, end)


def has_dates(view: View) -> bool:
    """Whether the user has chosen a move to explain."""
    is_recent = view.query.choice("last", recent_spans(view)) != "year"
    return is_recent or bool(view.query.text("from") or view.query.text("to"))


def _nearest_dates_note(view: View, found: Attribution) -> str:
    """A sentence for when the dates used are not those typed.

    A few days can matter: a share may lose a sixth on the day after a quarter's end.
    """
    ends = (view.query.date("from"), found.first), (view.query.date("to"), found.last)
    missed = [fmt.day(asked) for asked, used in ends if asked is not None and asked != used]
    if not missed:
        return ""
    return (
        f" The study’s {view.study.spec.frequency} results have no close on {' or '.join(missed)}, "
        "so the nearest is used and the return can differ from the one quoted for your dates."
    )


def move_bars(view: View, found: Attribution) -> tuple[pd.Series, list[str]]:
    """A waterfall's values, the share's return last, and each bar's text."""
    steps = pd.concat([found.parts, pd.Series({view.firm: found.total})])
    return steps, [fmt.percent(step, signed=True) for step in steps]


def cause(view: View, source: str) -> str:
    """A source as a sentence names it."""
    if source not in view.unexplained:
        return source
    return "firm-specific causes" if source == SPECIFIC else "its sector"


def _points(part: float, digits: int = 1) -> str:
    return f"{fmt.number(100 * part, digits, signed=True)} points"


def _other_parts(view: View, parts: pd.Series) -> list[str]:
    """The parts in words, largest first. Minor factors are summed, so that nothing is left out."""
    by_size = list(parts.abs().sort_values(ascending=False).index)
    categories = {factor.name: factor.category for factor in view.study.spec.factors}
    # "Was it us, the industry, fuel or the market?" is answered however small those parts are.
    named = {*by_size[:2], *view.unexplained}
    for category in "commodity", "market":
        named.update([name for name in by_size if categories.get(name) == category][:1])
    minor = [name for name in by_size if name not in named]
    if len(minor) == 1:
        minor = []
    words = [
        f"{cause(view, name)} ({_points(parts[name])})" for name in by_size if name not in minor
    ]
    if minor:
        words.append(f"the other factors ({_points(parts[minor].sum())})")
    return words


def why_it_moved(view: View, found: Attribution) -> Answer:
    parts, total = found.parts, found.total
    chief = str(parts.idxmin() if total < 0 else parts.idxmax())
    detail = f"Other parts: {fmt.listing(_other_parts(view, parts.drop(chief)))}."
    if SECTOR not in view.unexplained:
        detail += " Without peers, news of the whole sector counts as firm-specific."
    return Answer(
        f"{fmt.possessive(view.firm)} share {'fell' if total < 0 else 'rose'} {fmt.percent(abs(total))} "
        f"from {fmt.day(found.first)} to {fmt.day(found.last)}, chiefly through "
        f"{cause(view, chief)} ({_points(parts[chief])}).",
        detail + _nearest_dates_note(view, found),
    )


def bridge_ends(view: View) -> tuple[Outlook, Outlook]:
    """The two VaRs to compare: the firm's on two dates, or a peer's and the firm's on one date."""
    dates = view.result.dates
    span = _span(view, "since", "until")
    since, until = view.query.date("since"), view.query.date("until")
    if has_dates(view) and not (since and until):
        # A date that is left empty is taken from the move that the user is explaining.
        move = view.once(attribution)
        span = since or move.first, until or move.last
    start, end = (max(date, dates[0]) for date in span)
    after = analytics.outlook(view.result, end)
    peers = [firm for firm in view.study.firms if firm != view.firm]
    if peer := view.query.choice("peer", peers, ""):
        result = view.analysis.result(peer)
        if not view.has_result(result, after.date):
            raise AnalysisError(
                f"{peer} has no result on {fmt.day(after.date)}. Choose another date or firm."
            )
        return analytics.outlook(result, after.date), after
    before = analytics.outlook(view.result, start)
    if before.date >= after.date:
        raise AnalysisError(
            f"There is no earlier result to compare {fmt.day(after.date)} with. Choose a start before "
            f"the end, from {fmt.day(dates[0])}."
        )
    return before, after


def bridge(view: View) -> Bridge:
    return analytics.var_bridge(*view.once(bridge_ends))


def end_names(view: View) -> tuple[str, str]:
    before, after = view.once(bridge_ends)
    if before.result.firm != after.result.firm:
        return before.result.firm, after.result.firm
    return fmt.day(before.date), fmt.day(after.date)


def bridge_money(view: View) -> fmt.Money:
    """Two firms are compared in percent, whatever their sizes."""
    before, _ = view.once(bridge_ends)
    return view.money if before.result.firm == view.firm else fmt.Money(view.study.spec.currency)


def why_it_changed(view: View, found: Bridge) -> Answer:
    money, rose = bridge_money(view), found.end > found.start
    start, end = end_names(view)
    steps = found.steps.sort_values(ascending=not rose)

    def named(step: str) -> str:
        # A change in a percentage is in points: "−0.7%" would read as a part of VaR.
        size = money.of(steps[step], signed=True) if money.market_value else _points(steps[step], 2)
        return f"{step.lower()} ({size})"

    whose, gap = f"{fmt.possessive(view.firm)} VaR", money.brief(abs(found.end - found.start))
    against_peer = end == view.firm
    if against_peer:
        date = view.once(bridge_ends)[1].date
        subject = f"{whose} is" if date == view.date else f"On {fmt.day(date)}, {whose} was"
        subject += f" {gap}{money.of_value} {'above' if rose else 'below'} {fmt.possessive(start)}"
    else:
        ends = f"from {money.brief(found.start)} to {money.brief(found.end)}{money.of_value}"
        when = f"since {start}" if end == fmt.day(view.date) else f"between {start} and {end}"
        subject = f"{whose} {'rose' if rose else 'fell'} {ends} {when}"
    others = fmt.listing([named(step) for step in steps.index[1:]])
    detail = f"The rest: {others}."
    if money.market_value:
        detail += f" {money.explained}"
    return Answer(f"{subject}, chiefly through {named(steps.index[0])}.", detail)


def bridge_bars(view: View, found: Bridge) -> tuple[pd.Series, list[str], list[str]]:
    """A waterfall's values with both ends, the names of the ends, and each bar's text."""
    start, end = totals = [f"VaR, {name}" for name in end_names(view)]
    values = pd.concat([pd.Series({start: found.start}), found.steps, pd.Series({end: found.end})])
    money = bridge_money(view)
    texts = [money.brief(value, signed=name not in totals) for name, value in values.items()]
    return values, totals, texts


def chosen_event(view: View) -> EventSpec:
    events = {event.name: event for event in view.events}
    if not events:
        raise AnalysisError(_NO_EVENT)
    return events[view.query.choice("event", events, list(events)[-1])]


def event_windows(view: View) -> dict[str, str]:
    """The years that can be compared on each side of an event, the default first."""
    years = (3, 5) if view.study.spec.frequency == "monthly" else (2, 1, 3)
    return {str(count): fmt.count(count, "year") for count in years}


def compared_dates(found: EventTest) -> str:
    """The dates before the event "against" those after it."""
    before, after = (
        f"{fmt.day(dates[0])} to {fmt.day(dates[-1])}" for dates in (found.before, found.after)
    )
    return f"{before} against {after}"


def event_test(view: View) -> EventTest:
    return _compared(view, view.analysis.fit(view.firm))


def _compared(view: View, fit: analytics.ExposureFit) -> EventTest:
    periods = int(view.query.choice("window", event_windows(view))) * view.period.per_year
    return analytics.compare_around(fit, chosen_event(view).date, periods)


def _direct_changes(view: View, factors: list[str]) -> str:
    """The same exposures with the market held fixed, where they include its part."""
    markets = view.analysis.own_fit(view.firm).markets
    factors = [name for name in factors if name not in markets]
    if not (markets and factors):
        return ""
    market_fixed = Analysis(view.study, replace(view.settings, residual_market=False))
    direct = _compared(view, market_fixed.own_fit(view.firm)).exposures
    moves = [
        f"from {fmt.number(direct['before'][name])} to {fmt.number(direct['after'][name])} for {name}"
        for name in factors
    ]
    return f"The direct part went {fmt.listing(moves)}; the rest comes through the market. "


def what_the_event_changed(view: View) -> Answer:
    if not view.events:
        return Answer(_NO_EVENT)
    event = chosen_event(view)
    try:
        found = view.once(event_test)
    except AnalysisError as error:
        return Answer(
            f"There is too little data to tell whether the market noticed “{event.name}”.",
            str(error),
        )
    table, whose = found.exposures, fmt.possessive(view.firm)
    changed = table[table["p_value"] < SIGNIFICANCE].sort_values("p_value")
    together = "differ" if found.p_value < SIGNIFICANCE else "do not differ"
    detail = (
        f"Taken together, the exposures {together} by more than chance (p-value "
        f"{fmt.p_value(found.p_value)}). Anything else that happened at the time counts too."
    )
    if changed.empty:
        return Answer(f"No exposure of {view.firm} changed clearly after “{event.name}”.", detail)
    moves = [
        f"to {name} went from {fmt.number(before)} to {fmt.number(after)}"
        for name, before, after, _ in changed.head(2).itertuples()
    ]
    direct = _direct_changes(view, list(changed.index[:2]))
    return Answer(
        f"After “{event.name}”, {whose} exposure {' and that '.join(moves)}.", direct + detail
    )
