"""Would the hedge have helped?"""

import pandas as pd

from analytics import AnalysisError, Replay
from components.core.page import Block, Chart, Content, Node
from components.core.view import View
from components.elements import widgets
from components.figures import palette
from components.figures.base import line, timeline
from components.text import formats as fmt
from components.text.topics import advice, hedges, sentences

_WORST_LISTED = 5


def _replay(view: View) -> Replay:
    """The replay of the hedge on screen. Without one, the record of the rule that recommends."""
    if view.once(hedges.current):
        return view.once(advice.current_replay)
    advised = advice.recommendation(view)
    if advised.record is None or not advised.forwards.to_numpy().any():
        raise AnalysisError("Set a hedge above to replay it.")
    return advised.record


def _is_of_the_rule(view: View) -> bool:
    return not view.once(hedges.current)


def summary(view: View) -> str:
    try:
        return hedges.hindsight(_replay(view))
    except AnalysisError as error:
        return str(error)


def stat(view: View) -> Node:
    title = "Would it have helped?"
    try:
        found = _replay(view)
    except AnalysisError:
        return widgets.stat(title, fmt.MISSING, "Nothing to replay yet")
    word, tone, _ = hedges.REPLAY_VERDICTS[found.verdict]
    change = fmt.percent(found.volatility_change, signed=True)
    note = f"Volatility {change} since {found.returns.index[0].year}"
    if _is_of_the_rule(view):
        title = "Would hedging have helped?"
    return widgets.stat(title, widgets.toned(word, tone), note)


def _used(view: View, found: Replay) -> str:
    span = f"{fmt.count(len(found.returns), view.period.noun)} up to {fmt.day(view.date)}"
    used = sentences.settings_used(view, "confidence", "exposure_decay", "market")
    if _is_of_the_rule(view):
        span = f"The recommended hedge, sized anew on each date · {span}"
    return f"{span} · before costs · {used}"


def record(view: View) -> Content:
    found, noun = _replay(view), view.period.noun
    money = view.at_home.money if _is_of_the_rule(view) else view.money
    verdict = hedges.hindsight(found)
    if _is_of_the_rule(view):
        verdict = f"With no hedge set above, this is the recommended one of each date. {verdict}"
    names = {
        "volatility": f"Volatility a {noun}",
        "tail_loss": f"Mean loss in the worst {fmt.level(1 - view.settings.confidence)} of {noun}s",
    }
    worst = -found.returns.nsmallest(_WORST_LISTED, "unhedged")
    table = pd.concat(
        [
            found.summary.loc[list(names)].rename(index=names),
            worst.rename(index=lambda date: f"Loss on {fmt.day(date)}"),
        ]
    )
    table.loc[f"Worst {noun} of all"] = found.summary.loc["worst_loss"]
    rows = [
        [
            name,
            *(widgets.pair(*money.pair(value)) for value in (unhedged, hedged)),
            money.brief(hedged - unhedged, signed=True),
        ]
        for name, unhedged, hedged in table.itertuples()
    ]
    body = [
        widgets.notice(verdict, "good" if found.verdict == "helped" else "warn"),
        widgets.table(["Measure", "Unhedged", "Hedged", "Change"], rows),
    ]
    return Content(
        body, table.rename_axis("measure"), f"Money {money.basis} · {_used(view, found)}"
    )


def history(view: View) -> Content:
    found = _replay(view)
    year = min(view.period.per_year, len(found.returns))
    rolling = found.returns.rolling(year).std().dropna()
    traces = [
        line(rolling["unhedged"], "Unhedged", palette.GREY, hover=".2%", width=2.4),
        line(rolling["hedged"], "Hedged", palette.ACCENT, hover=".2%"),
    ]
    drawn = timeline(
        traces,
        view.theme,
        view.date,
        f"Volatility, % a {view.period.noun}",
        tickformat=".1~%",
        rangemode="tozero",
    )
    return Content(drawn, found.returns, _used(view, found))


BLOCKS = [
    Block(
        "replay",
        "The hedge, replayed",
        "Each past period is hedged with the exposures known the period before, and an option is "
        "bought anew at each expiry. The dated rows are the share’s worst periods.",
        record,
        tab="replay",
    ),
    Chart(
        "replay-history",
        "Volatility with and without the hedge",
        "Over the year before each date. Where blue is lower, the hedge helped.",
        history,
        tab="replay",
    ),
]
