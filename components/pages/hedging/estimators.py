"""Hallerbach's five ways to split a simulated VaR, against recomputing it."""

import pandas as pd

import analytics
from analytics.whatif.estimators import ESTIMATORS
from analytics.whatif.hedges import decompose_outcomes, period_outcomes
from analytics.whatif.scenario_var import sample_var
from components.core.page import Block, Content
from components.core.view import View
from components.elements import controls, widgets
from components.text import formats as fmt
from components.text.topics import hedges, sentences

_SOURCES = {"simulated": "Monte Carlo", "historical": "Historical"}
_BRUTE_FORCE = "Brute force"


def comparison(view: View) -> Content:
    now, money, confidence = view.once(hedges.outlook), view.money, view.settings.confidence
    source = view.query.choice("scenarios", _SOURCES)
    scenarios = (
        analytics.simulated_scenarios if source == "simulated" else analytics.historical_scenarios
    )(now)
    outcomes = period_outcomes(now, view.once(hedges.current), scenarios)
    found = {
        each.label: decompose_outcomes(now, outcomes, None, key) for key, each in ESTIMATORS.items()
    }
    table = pd.DataFrame({name: each.table["component_var"] for name, each in found.items()})
    growth = next(iter(found.values())).var / sample_var(
        outcomes.to_numpy().sum(axis=1), confidence
    )
    table[_BRUTE_FORCE] = growth * analytics.brute_force_components(outcomes, None, confidence)
    gaps = table.sub(table[_BRUTE_FORCE], axis=0).abs().max().drop(_BRUTE_FORCE)
    exact = next(iter(found.values())).table
    table = table.assign(
        **{"Incremental VaR": exact["incremental_var"], "Component ES": exact["component_es"]}
    )
    rows = [
        [
            widgets.source(name, view.colours.get(name, view.theme.ink)),
            *map(money.of, table.loc[name]),
        ]
        for name in table.index
    ]
    totals = [
        fmt.MISSING if name == "Incremental VaR" else money.of(table[name].sum())
        for name in table.columns
    ]
    footer = [["Total", *totals], ["Largest gap to brute force", *map(money.of, gaps), "", "", ""]]
    used = (
        f"{len(scenarios):,} scenarios, so the totals can differ from those above · "
        f"money {money.basis} · {sentences.settings_used(view)}"
    )
    return Content(
        widgets.table(["Position", *table.columns], rows, footer),
        table.rename_axis("position"),
        used,
    )


BLOCKS = [
    Block(
        "estimators",
        "Five ways to split the hedged VaR",
        "They assume no distribution; the conditional mean is the one in use. Brute force recomputes "
        "VaR with each position 10% larger and smaller, so it is noisy and need not add up.",
        comparison,
        lambda view: controls.segmented(view, "scenarios", "Scenarios", _SOURCES),
        tab="estimators",
    )
]
