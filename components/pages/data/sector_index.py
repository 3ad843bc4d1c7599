"""The Data page's tab that builds a sector index and shows it."""

import dash_mantine_components as dmc
import pandas as pd
from dash import html

from components.core.page import Answer, Block, Chart, Content, Node
from components.core.view import FIRMS_A_PAGE, View
from components.elements import controls, forms, widgets
from components.figures.sector_index import index_history
from components.pages.data.index_choice import (
    WEIGHTINGS,
    chosen_index,
    chosen_members,
    country_choices,
    shown_date,
)
from components.text import formats as fmt
from data import DataError
from data.returns.sector_index import BASE, QUARTERLY
from data.study.schema import IndexSpec
from data.wording import listing

TAB = "index"
_MOST_CHANGES_LISTED = 8
_MOST_MEMBERS_NAMED = 8


def _free_name(view: View) -> str:
    """A name that replaces no saved index."""
    name, number = "Sector index", 1
    while name in view.study.firms:
        number += 1
        name = f"Sector index {number}"
    return name


def _choices(view: View) -> Node:
    firms = {firm.name: firm.name for firm in view.study.spec.firms}
    members = dmc.MultiSelect(
        id=controls.setting("members"),
        label="Members (all firms if empty)",
        placeholder="Choose firms",
        data=controls.options(firms),
        value=chosen_members(view),
        searchable=True,
        clearable=True,
        size="xs",
        miw=280,
    )
    fields = [
        forms.text("index_name", "Index name", view.query.text("index") or _free_name(view), w=200)
    ]
    countries = country_choices(view)
    if len(countries) > 2:  # The default and a single country would be the same choice.
        country = view.query.choice("country", countries)
        fields.append(forms.select("index_country", "Local factors of", countries, country, w=190))
    save = forms.button("Save the index", "save-index", forms.of_study(view), "primary")
    return [
        members,
        controls.select(view, "weighting", "Weights", WEIGHTINGS, w=200),
        html.Div(forms.row(*fields, save), style={"flexBasis": "100%"}),
    ]


def answer(view: View) -> Answer:
    try:
        index, date = view.once(chosen_index), view.once(shown_date)
    except DataError:  # The first block says why, beside the controls that mend it.
        return Answer("No index can be built from this choice of firms.")
    weights, money = index.weights.loc[:date].iloc[-1], fmt.Money(view.study.spec.currency)
    if (weights > 0).sum() == 1:
        detail = f"By then its only member was {weights.idxmax()}."
    else:
        share = fmt.percent(weights.max(), 0)
        detail = f"By then its largest member was {weights.idxmax()}, at {share}."
    return Answer(
        f"{money.amount(BASE)} put into this index on {fmt.day(index.level.index[0])} was worth "
        f"{money.amount(index.level[date])} on {fmt.day(date)}.",
        detail,
    )


def summary(view: View) -> Content:
    index, date = view.once(chosen_index), view.once(shown_date)
    members = fmt.count(int((index.weights.loc[:date].iloc[-1] > 0).sum()), "member")
    body = [html.P(f"The index had {members} on {fmt.day(date)}. {index.weighting}")]
    body += [widgets.notice(note) for note in index.notes]
    hint = "" if index.by_shares else "Shares outstanding are entered in the study editor."
    return Content(body, footnote=hint)


def history(view: View) -> Content:
    index = view.once(chosen_index)
    drawn = index_history(index, view.study.spec.currency, view.once(shown_date), view.theme)
    divisor = index.changes["divisor"].reindex(index.level.index).ffill()
    data = pd.DataFrame({"level": index.level, "divisor": divisor})
    return Content(drawn, data, "On the days on which every member of the time has a price.")


def weights(view: View) -> Content:
    index, date = view.once(chosen_index), view.once(shown_date)
    history = index.weights.loc[:date]
    now = history.iloc[-1].sort_values(ascending=False, kind="stable")

    def row(name: str) -> list[Node]:
        held = history.index[history[name] > 0]
        if now[name]:
            return [name, fmt.percent(now[name]), fmt.day(held[0])]
        if held.empty:
            return [name, widgets.quiet("Not yet in"), fmt.MISSING]
        left = history.index[history.index > held[-1]][0]
        return [name, widgets.quiet(f"Left {fmt.day(left)}"), fmt.day(held[0])]

    header = ["Member", "Weight", "First entry"]
    rows = [row(name) for name in now.index]
    body = [widgets.table(header, rows[:FIRMS_A_PAGE])]
    if rest := rows[FIRMS_A_PAGE:]:
        more = fmt.count(len(rest), "smaller member")
        body.append(widgets.folded(more, widgets.table(header, rest)))
    return Content(body, now.rename("weight").to_frame(), f"At the close of {fmt.day(date)}.")


def changes(view: View) -> Content:
    resets = view.once(chosen_index).changes
    table = resets.assign(change=resets["divisor"].pct_change()).loc[: view.once(shown_date)]
    # Quarterly updates only fill the room that the other changes leave.
    ranked = table.assign(notable=table["reason"] != QUARTERLY).sort_values(["notable", "date"])
    listed = ranked.tail(_MOST_CHANGES_LISTED).sort_index(ascending=False)
    rows = [
        [
            html.Span(fmt.day(date), style={"whiteSpace": "nowrap"}),
            html.Span(reason, className="wraps"),
            fmt.percent(change, signed=True),
        ]
        for date, reason, change in zip(
            listed.index, listed["reason"], listed["change"], strict=True
        )
    ]
    more = f"The download lists all {len(table):,}." if len(table) > _MOST_CHANGES_LISTED else ""
    return Content(widgets.table(["Date", "Cause", "Divisor"], rows), table, more)


def saved(view: View) -> Content:
    spec = view.study.spec

    def item(index: IndexSpec) -> Node:
        key = forms.of_study(view) | {"index": index.name}
        names = [*index.members, *index.holdings]
        worth = fmt.Money(spec.currency).amount(index.market_value or 0)
        kind = f"A portfolio of {worth} net in" if index.holdings else "An index of"
        question = html.P(f"Remove {index.name}, with any hedges, events and limits saved for it?")
        sure = forms.button("Remove for good", "remove-index", key, "danger", index.name)
        tools = [forms.button("Analyse", "analyse-index", key, "primary", index.name)]
        if index.members:
            tools.append(forms.button("Show above", "show-index", key, about=index.name))
        return html.Div(
            [
                html.H3(index.name),
                html.P(f"{kind} {listing(names, _MOST_MEMBERS_NAMED)}.", className="reading"),
                html.Div(
                    forms.row(*tools, forms.reveal("Remove", question, sure)),
                    style={"marginTop": 6},
                ),
            ]
        )

    if not spec.indices:
        return Content(html.P("Nothing is saved yet.", className="quiet"))
    return Content([item(index) for index in spec.indices])


BLOCKS = [
    Block(
        "index",
        "Build a sector index",
        "Combine the study’s firms into one index. Once saved, it is analysed like any firm.",
        summary,
        _choices,
        downloads=False,
        tab=TAB,
    ),
    Chart(
        "index-level",
        "The index through time",
        "Only prices move it. At each mark the weights changed, and the level carried on unbroken.",
        history,
        tab=TAB,
    ),
    Block(
        "index-weights", "Weights", "Each member’s part of the index.", weights, half=True, tab=TAB
    ),
    Block(
        "index-changes",
        "Divisor changes",
        "The divisor absorbs a change of members or shares, so that the index does not jump.",
        changes,
        half=True,
        tab=TAB,
    ),
    Block(
        "index-saved",
        "Saved indices and portfolios",
        "Each is in the Firm list on every page.",
        saved,
        downloads=False,
        tab=TAB,
    ),
]
