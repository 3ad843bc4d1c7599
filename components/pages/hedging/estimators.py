"""Hallerbach's five ways to split a simulated VaR, against recomputing it."""

import analytics
from analytics.whatif.estimator_comparison import compare_estimators
from analytics.whatif.estimators import ESTIMATORS
from components.core.page import Block, Content
from components.core.view import View
from components.elements import controls, widgets
from components.text import formats as fmt
from components.text.topics import hedges, sentences

_SOURCES = {"simulated": "Monte Carlo", "historical": "Historical"}


def comparison(view: View) -> Content:
    now, money = view.once(hedges.outlook), view.money
    if view.query.choice("scenarios", _SOURCES) == "simulated":
        scenarios = analytics.simulated_scenarios(now)
    else:
        scenarios = analytics.historical_scenarios(now)
    found = compare_estimators(now, view.once(hedges.current), scenarios)
    table = found.components.rename(columns=lambda key: ESTIMATORS[key].label)
    table["Brute force"] = found.brute_force
    table["Incremental VaR"] = found.incremental_var
    table["Component ES"] = found.component_es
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
    gaps = map(money.of, found.largest_gaps)
    footer = [["Total", *totals], ["Largest gap to brute force", *gaps, "", "", ""]]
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
