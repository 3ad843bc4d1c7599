"""How well each proxy stands in for the market that it covers."""

from typing import Any

from analytics import AnalysisError
from components.core.page import Block, Content, Node
from components.core.view import View
from components.elements import widgets
from components.text import formats as fmt
from components.text.topics import budgets, cover


def basis(view: View) -> Content:
    pairs, amount = view.treasury.basis_risk(), budgets.money(view).amount
    if pairs.empty:
        raise AnalysisError(
            "To see what a proxy would leave, choose one under “Try a trade”. In the Hedges table, "
            "the column “covers” names the market that a trade stands in for."
        )

    def row(pair: Any) -> list[Node]:
        risks = pair.cfar_unhedged, pair.cfar_left
        return [
            f"{pair.proxy} for {pair.covers}",
            *(amount(risk) if pair.cfar_unhedged else fmt.MISSING for risk in risks),
            *map(fmt.number, (pair.correlation, pair.hedge_ratio, pair.volume_ratio)),
            fmt.percent(pair.risk_left, 0),
            widgets.toned(*cover.basis_verdict(pair.risk_left)),
        ]

    header = [
        *("Proxy", "Unhedged", "At the best ratio", "Correlation"),
        *("By value", "By volume", "Volatility left", "Match"),
    ]
    groups = [("", 1), ("Cash flow at risk", 2), ("", 1), ("Best ratio", 2), ("", 2)]
    return Content(
        widgets.table(header, map(row, pairs.itertuples()), groups=groups),
        pairs,
        f"{budgets.settings_used(view)} · from weekly price changes, which can understate how "
        "closely monthly averages move together",
    )


BLOCKS = [
    Block(
        "basis",
        "Basis risk",
        "The best ratio is how much of the proxy to swap for each unit covered. The money is for "
        "the volume that proxies cover, taken alone.",
        basis,
        tab="proxies",
    )
]
