"""Every method over the same dates, ranked."""

from dash import html

from analytics import AnalysisError
from analytics.backtests.coverage import Verdict
from analytics.backtests.league import Place
from analytics.methods.registry import METHODS
from components.core.page import Answer, Block, Content, Node
from components.core.view import View
from components.elements import widgets
from components.pages.backtest import wording
from components.reports.tables import league_table
from components.text import formats as fmt
from components.text.topics import sentences
from components.text.topics.method_league import MethodRanking, rank_all_methods


def _ranking(view: View) -> MethodRanking:
    analysis, firm, date = view.analysis, view.firm, view.date
    if view.record().returns.empty:
        raise AnalysisError("No forecast had come due by this date. Choose a later one.")
    return view.long(
        (view.study.fingerprint, firm, view.settings, date, "league"),
        "Backtesting every method",
        lambda progress: rank_all_methods(analysis, firm, date, progress),
    )


def answer(view: View) -> Answer:
    table = view.once(_ranking).league
    leader, *others = table.places
    subject = f"{fmt.possessive(view.firm)} {fmt.level(table.confidence)} VaR"
    span = fmt.count(len(table.dates), view.period.noun)
    if leader.against_leader.standing == "too little data":
        return Answer(
            f"There is too little data to rank the methods for {subject}.",
            f"They share {span} of forecasts. Choose a later date or a lower confidence.",
        )
    headline = f"The best method for {subject} was “{METHODS[leader.method].label}”."
    own = table.place("component")
    if own and own is not leader:
        gap = own.against_leader
        margin = "clearly behind" if gap.standing == "worse" else "too close to tell apart"
        headline += f" The dashboard’s own came {fmt.ordinal(own.rank)}, {margin}."
    worse = sum(place.against_leader.standing == "worse" for place in others)
    details = [
        f"Over the same {span}, the leader is clearly better than {worse or 'none'} of the "
        f"{fmt.count(len(others), 'other method')}."
    ]
    count = leader.scorecard.coverage
    if count.verdict != "consistent":
        details.append(f"Yet it {count.verdict} risk: {sentences.breach_count(view, count)}.")
    return Answer(headline, " ".join(details))


def _row(view: View, place: Place) -> list[Node]:
    def verdict(found: Verdict) -> Node:
        # Three cells of a row can lack data, and the full words would not fit a narrow screen.
        if found == "too little data":
            return widgets.quiet("Too little data")
        return wording.verdict(found)

    method, card, gap = METHODS[place.method], place.scorecard, place.against_leader
    name = html.Abbr(method.label, title=method.about)
    leads = place.rank == 1 and gap.standing != "too little data"
    return [
        html.Span([f"{place.rank}. ", html.B(name) if place.method == "component" else name]),
        widgets.pair(view.money.of(card.mean_var), fmt.percent(card.mean_var)),
        widgets.pair(f"{card.coverage.breaches:,}", fmt.percent(card.coverage.rate)),
        widgets.pair(verdict(card.coverage.verdict), "in clusters" if card.clustered else ""),
        verdict(card.shortfall_verdict),
        fmt.percent(gap.excess, signed=True) if place.rank > 1 else fmt.MISSING,
        widgets.toned("Leader", "good") if leads else wording.standing(gap),
    ]


def ranking(view: View) -> Content:
    found = view.once(_ranking)
    table, count = found.league, found.league.places[0].scorecard.coverage
    header = [
        "Method",
        "Average VaR",
        f"Breaches, {sentences.expected_breaches(count)} expected",
        "VaR",
        "Expected shortfall",
        "Error over the leader’s",
        "Against the leader",
    ]
    body = [widgets.table(header, [_row(view, place) for place in table.places], stacked=True)]
    if found.unranked:
        reasons = [html.Li(f"{METHODS[key].label}: {why}") for key, why in found.unranked.items()]
        summary = f"{fmt.count(len(reasons), 'method')} not ranked"
        body.append(widgets.folded(summary, html.Ul(reasons, className="notes")))
    return Content(
        html.Div(body),
        league_table(view.firm, table),
        f"{wording.between(table.dates)} · {wording.used(view, 'confidence', 'window')} · "
        f"money {view.money.basis} · Diebold-Mariano test against the leader at 5%",
    )


BLOCKS = [
    Block(
        "league",
        "League of methods",
        "Ranked by forecast error (quantile loss), which charges for every loss beyond VaR and, more "
        "lightly, for VaR that was not needed. “Worse” means steadily worse: a large gap from a "
        "few periods can be luck. The method in bold is the dashboard’s own.",
        ranking,
        tab="league",
    )
]
