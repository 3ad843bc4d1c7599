"""Hedges that are saved in the study, side by side."""

import pandas as pd
from dash import html

import analytics
from analytics import AnalysisError, Hedge
from components.core.actions import Outcome, Request
from components.core.page import Block, Content, Node
from components.core.view import View
from components.elements import controls, forms, widgets
from components.text import formats as fmt
from components.text.topics import advice, hedges, sentences
from data import DataError
from data.study.study_file import revised

_COMPARED = 4
_LONGEST_NAME = 100


def _compared(view: View) -> dict[str, Hedge]:
    saved = hedges.saved(view)
    names = view.query.choices("compare", saved, list(saved)[-_COMPARED:])
    return {name: saved[name] for name in names[:_COMPARED]}


def tools(view: View) -> Node:
    names = list(hedges.saved(view))
    save = forms.button("Save this hedge", "save-scenario", forms.of_study(view), "primary")
    choice = controls.several(
        view,
        "compare",
        "Compare up to four",
        {name: name for name in names},
        names[-_COMPARED:],
        maxValues=_COMPARED,
        miw=260,
    )
    return [
        forms.row(forms.text("scenario", "Scenario name", w=220), save),
        choice if names else None,
    ]


def comparison(view: View) -> Content:
    chosen, now, money = _compared(view), view.once(hedges.outlook), view.money
    if not chosen:
        raise AnalysisError("Set a hedge above and save it under a name, to compare it here.")
    effects, left_out = [analytics.apply_hedge(now, Hedge())], {}
    for name, hedge in chosen.items():
        try:
            effects.append(analytics.apply_hedge(now, hedge))
        except AnalysisError as error:
            left_out[name] = f"{name} is left out. {error}"
    chosen = {name: hedge for name, hedge in chosen.items() if name not in left_out}

    def helped(hedge: Hedge) -> Node:
        try:
            found = advice.replay(view, hedge)
        except AnalysisError:
            return fmt.MISSING
        word, tone, _ = hedges.REPLAY_VERDICTS[found.verdict]
        return widgets.pair(
            widgets.toned(word, tone), fmt.percent(found.volatility_change, signed=True)
        )

    def buttons(name: str) -> Node:
        key = forms.of_study(view) | {"name": name}
        return [
            forms.button("Load", "load-scenario", key, "plain", name),
            forms.button("Delete", "delete-scenario", key, "plain", name),
        ]

    def figure_rows(figures: dict[str, list[float]]) -> list[list[Node]]:
        return [
            [name, *(money.of(value, signed=name == "Change in VaR") for value in values)]
            for name, values in figures.items()
        ]

    totals = {
        "Value at Risk": [each.var_after for each in effects],
        "Change in VaR": [each.change for each in effects],
        "Expected shortfall": [each.es_after for each in effects],
        "Premium": [each.option.premium if each.option else 0 for each in effects],
    }
    by_source = {
        f"VaR from {name}": [each.table["component_var_after"][name] for each in effects]
        for name in view.sources
    }
    trades = [
        html.Span(". ".join(hedges.trades(view, hedge)), className="wraps")
        for hedge in chosen.values()
    ]
    rows = [
        ["Trades", fmt.MISSING, *trades],
        *figure_rows(totals),
        ["Would it have helped? (volatility)", fmt.MISSING, *map(helped, chosen.values())],
        *figure_rows(by_source),
        ["Scenario", "", *map(buttons, chosen)],
    ]
    header = ["Unhedged", *chosen]
    data = pd.DataFrame(totals | by_source, header).T.rename_axis("measure")
    used = f"Money {money.basis} · {sentences.settings_used(view)}"
    notices = [forms.row(widgets.notice(why), *buttons(name)) for name, why in left_out.items()]
    notices += map(widgets.notice, advice.named_warnings(view, chosen))
    return Content([*notices, widgets.table(["Measure", *header], rows)], data, used)


def _others(request: Request, name: str) -> list[object]:
    """All of the study's scenarios but this firm's scenario of that name."""
    kept = request.entry.spec().scenarios
    return [each for each in kept if (each.firm, each.name) != (request.view.firm, name)]


def save(request: Request) -> Outcome:
    view, name = request.view, request.text("scenario")
    hedge = hedges.current(view)
    if view.query.errors or not hedge:
        raise DataError("Set a hedge first, and mend any field that has a message.")
    if not 0 < len(name) <= _LONGEST_NAME:
        raise DataError(f"Give the scenario a name of up to {_LONGEST_NAME} characters.")
    others = _others(request, name)
    name_is_taken = len(others) < len(request.entry.spec().scenarios)
    if name_is_taken:
        raise DataError(
            f"There is already a scenario called {name}. Choose another name, or delete that one."
        )
    spec = revised(
        request.entry.spec(), scenarios=[*others, hedges.as_scenario(name, view.firm, hedge)]
    )
    return request.save(spec, f"{name} is saved.", compare="")


def load(request: Request) -> Outcome:
    if (hedge := hedges.saved(request.view).get(request.text("name"))) is None:
        raise DataError("That scenario is no longer in the study. Reload the page.")
    return Outcome(query=hedges.as_query(request.view, hedge))


def delete(request: Request) -> Outcome:
    name = request.text("name")
    hedge = hedges.saved(request.view).get(name, Hedge())
    spec = revised(request.entry.spec(), scenarios=_others(request, name))
    # The deleted hedge goes to the sliders, so that a click by mistake loses nothing.
    message = f"{name} is deleted. Its hedge is on the sliders, should you want to save it again."
    return request.save(spec, message, compare="", **hedges.as_query(request.view, hedge))


ACTIONS = {"save-scenario": save, "load-scenario": load, "delete-scenario": delete}
BLOCKS = [
    Block(
        "scenarios",
        "Saved scenarios",
        "A scenario keeps its ratios and its option, and is valued on the date and settings chosen now.",
        comparison,
        tools,
        tab="scenarios",
    )
]
