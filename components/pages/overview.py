"""How much could we lose, from what, against last year and other firms, and can it be believed?"""

from dataclasses import replace

import pandas as pd
from dash import html

import analytics
from components.core.page import Answer, Block, Chart, Content, Figures, Node, Page
from components.core.view import View
from components.elements import widgets
from components.figures.var_split import Scale, peer_bars, split_bars
from components.pages.briefing import briefing, explain_link
from components.pages.stacks import stacked
from components.reports.deck.captions import money_and_settings
from components.text import formats as fmt
from components.text.topics import explanations, limits, sensitivities, sentences

_MOVES_SHOWN = 6
_STALE = pd.Timedelta(days=92)


def answer(view: View) -> Answer:
    source = sentences.main_source(view)
    return Answer(sentences.loss(view), f"{source.headline} {source.detail}{_staleness(view)}")


def _staleness(view: View) -> str:
    """A sentence for when "Latest" is long ago for this firm, which would pass for today."""
    if view.query.date("date"):
        return ""
    ends = sorted(view.study.levels[firm.series].index[-1] for firm in view.study.spec.firms)
    if not ends or ends[len(ends) // 2] - view.date < _STALE:
        return ""
    return f" These figures are old: its data end on {fmt.day(view.date)}, before the other firms’."


def headline_figures(view: View) -> Content:
    test = view.coverage()
    verdict = widgets.toned(sentences.VERDICTS[test.verdict], sentences.TONES[test.verdict])
    check = widgets.stat(
        "Model check",
        verdict,
        widgets.explained(sentences.model_check(view, test)),
        widgets.link("See the backtest", "/backtest"),
    )
    var, es = _loss(view, "Value at Risk", "var"), _loss(view, "Expected shortfall", "es")
    return Content([var, es, _last_move(view), check, *map(_limit, limits.statuses(view))])


def _last_move(view: View) -> Node:
    """The latest period's return, split into the factors' part, the sector's and the firm's own."""
    dates = view.result.dates
    place = int(dates.searchsorted(view.date))
    if place == 0:
        return None
    found = analytics.attribute_return(view.analysis.fit(view.firm), dates[place - 1], view.date)
    parts = {"the factors": found.parts.drop(view.unexplained).sum()}
    parts |= {explanations.cause(view, name): found.parts[name] for name in view.unexplained}
    sizes = fmt.percent_parts(list(parts.values()))
    return widgets.stat(
        f"The share’s last {view.period.noun}",
        fmt.percent(found.total, signed=True),
        fmt.listing([f"{size} from {cause}" for size, cause in zip(sizes, parts, strict=True)]),
        explain_link("See the move", last="1"),
    )


def _loss(view: View, title: str, measure: str) -> Node:
    money, now = view.money, getattr(view.now, measure)
    value = widgets.pair(*money.pair(now))
    span = f"In {sentences.span(view)}, {money.basis}"
    return widgets.stat(title, value, span, sentences.trend(view, measure))


def _limit(status: limits.Status) -> Node:
    past = f"{fmt.count(len(status.breaches), 'breach', 'breaches')} so far"
    return widgets.stat(status.title, widgets.toned(*status.verdict), status.reading, past)


def split(view: View) -> Content:
    table, money = view.now.table, view.money
    factors = table["component_var"].drop(view.unexplained).sort_values(ascending=False)
    now = table["component_var"][[*factors.index, *view.unexplained]]
    before = view.year_ago.table["component_var"] if view.year_ago else None
    parts = {name: fmt.percent(table["share"][name], 0) for name in now.index}
    texts = [f"{part} of risk" for part in parts.values()]
    if money.market_value:
        texts = [f"{money.of(now[name])} · {part}" for name, part in parts.items()]
    drawn = split_bars(now, before, texts, view.colours, _scale(), view.theme)
    data = pd.DataFrame({"component_var": now, "a_year_ago": before}).rename_axis("factor")
    return Content(drawn, data, money_and_settings(view))


def _move(view: View, move: sensitivities.Sensitivity) -> Node:
    # The two parts of an effect that may not exist are not worth a reader's time.
    remarks = [sensitivities.parts(move)] if move.distinguishable else []
    if move.is_translation:
        remarks.append(sensitivities.translation(view, move.factor))
    if not move.distinguishable and not pd.isna(move.effect):
        remarks.append(sentences.INDISTINCT.capitalize())
    return html.Li(
        [
            widgets.source(sensitivities.sentence(move), view.colours[move.factor]),
            html.B(view.money.of(move.effect, signed=True)),
            *(html.Small(remark) for remark in remarks if remark),
        ],
        className=None if move.distinguishable else "unsure",
    )


def what_moves_it(view: View) -> Content:
    # Clear exposures come first, so that the folded end of a long list holds the unsure ones.
    moves = sorted(sensitivities.of_factors(view), key=lambda move: not move.distinguishable)
    lines = [_move(view, move) for move in moves]
    body = [html.Ul(lines[:_MOVES_SHOWN], className="moves")]
    if rest := lines[_MOVES_SHOWN:]:
        body.append(widgets.folded(f"{len(rest)} more", html.Ul(rest, className="moves")))
    used = sentences.settings_used(view, "exposure_decay", "market")
    return Content(body, sensitivities.as_data(moves), f"Money {view.money.basis} · {used}")


def history(view: View) -> Content:
    parts = view.result.component_var
    content = stacked(
        view, {view.firm: parts}, view.colours, _scale(), sentences.settings_used(view)
    )
    return replace(content, data=parts)


def peers(view: View) -> Content:
    if len(view.study.firms) == 1:
        return Content(None)
    everyone, shown = view.peers, view.nearest_peers
    first = list(everyone.index).index(shown.index[0])
    texts = [fmt.percent(total) for total in shown.sum(axis=1)]
    place, among = sentences.rank(view)
    texts[list(shown.index).index(view.firm)] += f" · {place}"
    drawn = peer_bars(shown, texts, view.firm, view.colours, _scale(), view.theme)
    used = f"{among} · {sentences.settings_used(view)}"
    if absent := sum(each.name not in everyone.index for each in view.study.spec.firms):
        used = f"{fmt.count(absent, 'firm')} without a result on this date · {used}"
    if len(shown) < len(everyone):
        used = f"Places {first + 1} to {first + len(shown)} of {len(everyone)} · {used}"
    return Content(drawn, everyone, used)


def split_table(view: View) -> Content:
    table, money = view.now.table, view.money
    before = view.year_ago.table["component_var"] if view.year_ago else float("nan")

    def row(name: Node, var: float, share: float, earlier: float, es: float) -> list[Node]:
        return [
            name,
            widgets.pair(money.of(var), fmt.percent(var, 2)),
            fmt.percent(share, 0),
            money.of(var - earlier, signed=True),
            widgets.pair(money.of(es), fmt.percent(es, 2)),
        ]

    data = table[["component_var", "share"]].assign(
        a_year_ago=before, component_es=table["component_es"]
    )
    header = [
        "Source",
        "Value at Risk",
        "Share of risk",
        "Change on a year ago",
        "Expected shortfall",
    ]
    body = widgets.table(
        header,
        [row(widgets.source(name, view.colours[name]), *data.loc[name]) for name in data.index],
        [row("Total", *data.sum(skipna=False))],
    )
    return Content(
        body, data.rename_axis("factor"), f"Money {money.basis} · {sentences.settings_used(view)}"
    )


def _scale() -> Scale:
    return Scale("VaR, % of market value")


PAGE = Page(
    "/",
    "Overview",
    "Share price",
    answer,
    [
        Figures("figures", headline_figures),
        Figures("briefing", briefing),
        Chart(
            "split",
            "Where the risk comes from",
            "The bars add up to VaR. A negative one offsets others.",
            split,
            half=True,
        ),
        Block(
            "sensitivities",
            "What moves the share",
            "The average response of the share to a move in one factor.",
            what_moves_it,
            half=True,
        ),
        Chart(
            "history",
            "How the risk has changed",
            "The colours are the sources of VaR, and the line is their sum.",
            history,
            half=True,
            dated=True,
        ),
        Chart(
            "peers",
            "Against the other firms",
            "Each firm’s VaR on the same date, split by source, with the total at the right.",
            peers,
            half=True,
        ),
        Block(
            "table",
            "The split in figures",
            "Value at Risk and expected shortfall by source, in money and in percent of market value.",
            split_table,
        ),
    ],
)
