"""The sector index: choose members, see the index, save it as a firm."""

from contextlib import suppress
from dataclasses import replace
from itertools import count

import dash_mantine_components as dmc
import pandas as pd
from dash import html

from components.core.actions import Action, Outcome, Request
from components.core.analysis import USER_ERRORS
from components.core.cache import cached
from components.core.page import Answer, Block, Chart, Content, Node
from components.core.view import FIRMS_A_PAGE, View
from components.elements import controls, forms, widgets
from components.figures.sector_index import index_history
from components.text import formats as fmt
from data import DataError, align
from data.indices import with_index, without_index
from data.returns.sector_index import BASE, QUARTERLY, SectorIndex, build_index
from data.study.schema import IndexSpec
from data.wording import listing

TAB = "index"
_WEIGHTINGS = {"shares": "By shares, if all are given", "equal": "Equal"}
# The parameters that mean nothing on another page.
_OWN = ("tab", "members", "weighting", "country", "index")
_LISTED = 8
_NAMED = 8


def _members(view: View) -> list[str]:
    """The firms that the link names. None stands for all."""
    firms, wanted = [firm.name for firm in view.study.spec.firms], view.query.items("members")
    if not set(wanted) <= set(firms):
        view.query.reject("members", "names a firm that is not in this study")
        return []
    return [firm for firm in firms if firm in wanted]


def _countries(view: View) -> dict[str, str]:
    """The choices of country, where some factor differs by it."""
    spec = view.study.spec
    local = any(isinstance(factor.series, dict) for factor in spec.factors)
    countries = {str(firm.country): str(firm.country) for firm in spec.firms if local}
    return {"most": "Most members’ country"} | countries


def _chosen(view: View) -> IndexSpec:
    members = _members(view) or [firm.name for firm in view.study.spec.firms]
    if len(members) < 2:
        raise DataError(
            "An index needs two or more firms. Choose more, or add some in the study editor."
        )
    equal = view.query.choice("weighting", _WEIGHTINGS) == "equal"
    return IndexSpec(name="The index", members=tuple(members), equal_weights=equal)


def _index(view: View) -> SectorIndex:
    study, chosen = view.study, _chosen(view)
    key = study.fingerprint, build_index, chosen.members, chosen.equal_weights
    return cached(key, lambda: build_index(study, chosen))


def _date(view: View) -> pd.Timestamp:
    """The index's last day with members, up to the as-of date."""
    weights, wanted = view.once(_index).weights, view.query.date("date")
    with suppress(*USER_ERRORS):  # The index is shown even if the chosen firm has no result.
        wanted = view.date
    dates = weights.index[weights.any(axis=1)]
    earlier = dates if wanted is None else dates[dates <= wanted]
    return earlier[-1] if len(earlier) else dates[0]


def _free_name(view: View) -> str:
    """A name that replaces no saved index."""
    names = (f"Sector index {number}".removesuffix(" 1") for number in count(1))
    return next(name for name in names if name not in view.study.firms)


def _choices(view: View) -> Node:
    firms = {firm.name: firm.name for firm in view.study.spec.firms}
    members = dmc.MultiSelect(
        id=controls.setting("members"),
        label="Members (all firms if empty)",
        placeholder="Choose firms",
        data=controls.options(firms),
        value=_members(view),
        searchable=True,
        clearable=True,
        size="xs",
        miw=280,
    )
    fields = [
        forms.text("index_name", "Index name", view.query.text("index") or _free_name(view), w=200)
    ]
    if len(countries := _countries(view)) > 2:
        country = view.query.choice("country", countries)
        fields.append(forms.select("index_country", "Local factors of", countries, country, w=190))
    save = forms.button("Save the index", "save-index", forms.of_study(view), "primary")
    return [
        members,
        controls.select(view, "weighting", "Weights", _WEIGHTINGS, w=200),
        html.Div(forms.row(*fields, save), style={"flexBasis": "100%"}),
    ]


def answer(view: View) -> Answer:
    try:
        index, date = view.once(_index), view.once(_date)
    except DataError:  # The first block says why, beside the controls that mend it.
        return Answer("No index can be built from this choice of firms.")
    weights, money = index.weights.loc[:date].iloc[-1], fmt.Money(view.study.spec.currency)
    members = int((weights > 0).sum())
    return Answer(
        f"{money.amount(BASE)} put into this index on {fmt.day(index.level.index[0])} was worth "
        f"{money.amount(index.level[date])} on {fmt.day(date)}.",
        f"By then its only member was {weights.idxmax()}."
        if members == 1
        else f"By then its largest member was {weights.idxmax()}, at {fmt.percent(weights.max(), 0)}.",
    )


def summary(view: View) -> Content:
    index, date = view.once(_index), view.once(_date)
    members = fmt.count(int((index.weights.loc[:date].iloc[-1] > 0).sum()), "member")
    body = [html.P(f"The index had {members} on {fmt.day(date)}. {index.weighting}")]
    body += [widgets.notice(note) for note in index.notes]
    hint = "" if index.by_shares else "Shares outstanding are entered in the study editor."
    return Content(body, footnote=hint)


def history(view: View) -> Content:
    index = view.once(_index)
    drawn = index_history(index, view.study.spec.currency, view.once(_date), view.theme)
    divisor = index.changes["divisor"].reindex(index.level.index).ffill()
    data = pd.DataFrame({"level": index.level, "divisor": divisor})
    return Content(drawn, data, "On the days on which every member of the time has a price.")


def weights(view: View) -> Content:
    history, date = view.once(_index).weights.loc[: view.once(_date)], view.once(_date)
    now = history.iloc[-1].sort_values(ascending=False, kind="stable")

    def row(name: str) -> list[Node]:
        held = history.index[history[name] > 0]
        if now[name]:
            return [name, fmt.percent(now[name]), fmt.day(held[0])]
        if held.empty:
            return [name, widgets.quiet("Not yet in"), fmt.MISSING]
        left = history.index[history.index > held[-1]][0]
        return [name, widgets.quiet(f"Left {fmt.day(left)}"), fmt.day(held[0])]

    header, rows = ["Member", "Weight", "First entry"], [*map(row, now.index)]
    body = [widgets.table(header, rows[:FIRMS_A_PAGE])]
    if rest := rows[FIRMS_A_PAGE:]:
        more = fmt.count(len(rest), "smaller member")
        body.append(widgets.folded(more, widgets.table(header, rest)))
    return Content(body, now.rename("weight").to_frame(), f"At the close of {fmt.day(date)}.")


def changes(view: View) -> Content:
    resets = view.once(_index).changes
    table = resets.assign(change=resets["divisor"].pct_change()).loc[: view.once(_date)]
    # Quarterly updates only fill the room that the other changes leave.
    ranked = table.assign(notable=table["reason"] != QUARTERLY).sort_values(["notable", "date"])
    listed = ranked.tail(_LISTED).sort_index(ascending=False)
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
    more = f"The download lists all {len(table):,}." if len(table) > _LISTED else ""
    return Content(widgets.table(["Date", "Cause", "Divisor"], rows), table, more)


def saved(view: View) -> Content:
    spec = view.study.spec

    def item(index: IndexSpec) -> Node:
        key, names = forms.of_study(view) | {"index": index.name}, [*index.members, *index.holdings]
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
                html.P(f"{kind} {listing(names, _NAMED)}.", className="reading"),
                html.Div(
                    forms.row(*tools, forms.reveal("Remove", question, sure)),
                    style={"marginTop": 6},
                ),
            ]
        )

    return Content([*map(item, spec.indices)] or html.P("Nothing is saved yet.", className="quiet"))


def save(request: Request) -> Outcome:
    view, name, spec = request.view, request.text("index_name"), request.entry.spec()
    chosen, country = _chosen(view), request.text("index_country")
    named = "" if country == "most" else country
    changed = with_index(
        spec,
        name,
        chosen.members,
        equal_weights=chosen.equal_weights,
        country=named or None,
    )
    # An index that cannot be aligned is refused here, and not on every page afterwards.
    align(replace(view.study, spec=changed), name)
    done = "updated" if len(changed.indices) == len(spec.indices) else "saved"
    return request.save(
        changed,
        f"{name} is {done}, and chosen in the Firm list.",
        firm=name,
        index="",
        country=named,
    )


def _named(request: Request) -> IndexSpec:
    for index in request.entry.spec().indices:
        if index.name == request.text("index"):
            return index
    raise DataError("The study no longer has that index. Reload the page.")


def show(request: Request) -> Outcome:
    index = _named(request)
    query = {
        "members": "\n".join(index.members),
        "weighting": "equal" if index.equal_weights else "",
        "country": index.country or "",
        "index": index.name,
    }
    return Outcome(query=query)


def analyse(request: Request) -> Outcome:
    kept = {name: text for name, text in request.view.query.values.items() if name not in _OWN}
    return Outcome(
        path="/", query=kept | {"study": request.entry.key, "firm": _named(request).name}
    )


def remove(request: Request) -> Outcome:
    name = _named(request).name
    query = {"firm": ""} if request.view.query.text("firm") == name else {}
    return request.save(without_index(request.entry.spec(), name), f"{name} is removed.", **query)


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
ACTIONS: dict[str, Action] = {
    "save-index": save,
    "show-index": show,
    "analyse-index": analyse,
    "remove-index": remove,
}
