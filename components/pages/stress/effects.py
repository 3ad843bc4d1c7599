"""The tables and the chart of what a stress does to the share."""

import pandas as pd
from dash import html

from analytics.whatif.stress_findings import chief_cause
from components.core.page import Content, Node
from components.core.view import View
from components.elements import controls, widgets
from components.figures.var_split import Scale, split_bars
from components.pages.stress import cases
from components.text import formats as fmt
from components.text.topics import advice, hedges, sentences, stresses


def _amount(view: View, size: float) -> Node:
    return widgets.pair(*view.money.pair(size, signed=True))


def _move(view: View, source: str, size: float) -> Node:
    if not stresses.is_yield(view, source):
        return stresses.move(view, source, size)
    # Over an episode the bond's moves are compounded, so the points are not exact.
    return widgets.pair(
        f"bond {fmt.percent(size, signed=True)}", f"about {stresses.move(view, source, size)}"
    )


def _used(view: View) -> str:
    used = sentences.settings_used(view, "exposure_decay", "variance_decay")
    fixed = ", market held fixed" if stresses.has_two_routes(view) else ""
    return f"Exposures of {fmt.day(view.date)}{fixed} · money {view.money.basis} · {used}"


def _effect_columns(view: View) -> list[str]:
    return ["unhedged", "hedged"] if cases.is_hedged(view) else ["unhedged"]


def episodes(view: View) -> Content:
    found, results = view.once(cases.episodes), view.once(cases.episode_stresses)
    columns = _effect_columns(view)
    ways = pd.DataFrame([stresses.route_columns(view, stress) for stress in results.values()])
    rows = [
        [
            controls.shortcut(name, episode=name),
            stresses.dates_of(found[name]),
            chief_cause(stress),
            *(fmt.percent_parts(parts) if parts else ()),
            *(_amount(view, getattr(stress, column)) for column in columns),
        ]
        for (name, stress), parts in zip(results.items(), ways.to_numpy().tolist(), strict=True)
    ]
    header = ["Episode", "Dates", "Chief cause", *ways.columns, *map(str.capitalize, columns)]
    records = [
        (name, found[name].first, found[name].last, stress.unhedged, stress.hedged)
        for name, stress in results.items()
    ]
    data = pd.DataFrame(records, columns=["episode", "first", "last", "unhedged", "hedged"])
    data = data.join(ways.rename(columns=lambda title: title.lower().replace(" ", "_")))
    return Content(widgets.table(header, rows, stacked=True), data, _used(view))


def _sources(view: View) -> pd.DataFrame:
    """The stress by source. One that is no factor has a row only where it moves."""
    table = view.once(cases.chosen).stress.table
    return table[table.index.isin(view.study.factors) | (table["move"] != 0)]


def bars(view: View) -> Content:
    table = _sources(view)
    texts = [view.money.brief(size, signed=True) for size in table["hedged"]]
    before = table["unhedged"] if cases.is_hedged(view) else None
    scale = Scale("Effect, % of market value", ".1~%")
    return Content(
        split_bars(table["hedged"], before, texts, view.colours, scale, view.theme, "Unhedged"),
        table,
        _used(view),
    )


def hedge_control(view: View) -> Node:
    names = {name: name for name in hedges.saved(view)}
    start = "As on the Hedging page" if view.once(hedges.brought_along) else "No hedge"
    choice = controls.select(
        view, "scenario", "Saved hedge", names, "", placeholder=start, clearable=True
    )
    return [choice if names else None, widgets.link("Set a hedge", "/hedging")]


def figures(view: View) -> Content:
    table, stress = _sources(view), view.once(cases.chosen).stress
    columns = _effect_columns(view)
    rows = [
        [
            widgets.source(name, view.colours[name]),
            _move(view, name, table["move"][name]),
            *(_amount(view, table[column][name]) for column in columns),
        ]
        for name in table.index
    ]
    total = ["Total", "", *(_amount(view, getattr(stress, column)) for column in columns)]
    header = ["Source", "Move", *map(str.capitalize, columns)]
    body = [widgets.table(header, rows, [total], stacked=True)]
    if hedge := view.once(stresses.chosen_hedge):
        terms = hedges.trades(view, hedge)
        body.append(
            html.P(f"The hedge: {'. '.join(terms)}.", className="reading") if terms else None
        )
        body.extend(map(widgets.notice, advice.warnings(view, hedge)))
    return Content(body, table, _used(view))


def side_by_side(view: View) -> Content:
    stress = view.once(cases.chosen).stress
    if not (effects := stresses.under_each_hedge(view, stress)):
        return Content(None)
    data = pd.DataFrame(
        [("Unhedged", stress.unhedged), *effects.items()], columns=["hedge", "effect"]
    )
    data["against_unhedged"] = data["effect"] - stress.unhedged
    rows = []
    for row, name, size, gain in data.itertuples():
        against_unhedged = fmt.MISSING if row == 0 else view.money.brief(gain, signed=True)
        rows.append([name, _amount(view, size), against_unhedged])
    body = [widgets.table(["Hedge", "Effect", "Against unhedged"], rows)]
    # The warnings on the chosen hedge stand under the stress's own figures.
    chosen = view.once(stresses.chosen_hedge)
    others = {name: each for name, each in view.once(stresses.own_hedges).items() if each != chosen}
    body += map(widgets.notice, advice.named_warnings(view, others))
    return Content(body, data, _used(view))
