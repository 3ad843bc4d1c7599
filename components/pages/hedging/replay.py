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
    if not view.once(hedges.current):
        raise AnalysisError("Set a hedge above to replay it.")
    return view.once(advice.current_replay)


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
    return widgets.stat(
        title, widgets.toned(word, tone), f"Volatility {change} since {found.returns.index[0].year}"
    )


def _used(view: View, found: Replay) -> str:
    span = f"{fmt.count(len(found.returns), view.period.noun)} up to {fmt.day(view.date)}"
    used = sentences.settings_used(view, "confidence", "exposure_decay", "market")
    return f"{span} · before costs · {used}"


def record(view: View) -> Content:
    found, noun = _replay(view), view.period.noun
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
            *(widgets.pair(*view.money.pair(value)) for value in (unhedged, hedged)),
            view.money.brief(hedged - unhedged, signed=True),
        ]
        for name, unhedged, hedged in table.itertuples()
    ]
    body = [
        widgets.notice(hedges.hindsight(found), "good" if found.verdict == "helped" else "warn"),
        widgets.table(["Measure", "Unhedged", "Hedged", "Change"], rows),
    ]
    return Content(
        body, table.rename_axis("measure"), f"Money {view.money.basis} · {_used(view, found)}"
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
