"""The two views together: the budget's exposures beside those of its firm's share price."""

from dash import html

from components.core.page import Block, Chart, Content
from components.core.view import View
from components.elements import widgets
from components.figures import cash_flow as figures
from components.text import formats as fmt
from components.text.topics import budgets, sentences, two_views
from components.text.topics.cash_flow_stresses import is_rate

_HOW = (
    "For a listed firm, this tab tells how many months of each exposure investors have priced in. "
    "Add the firm to the study with its market value. Then press “Edit the tables” on the Data page, "
    "and say whose budget it is."
)


def _used(view: View) -> str:
    date = view.once(two_views.reflected)["date"].iloc[0]
    model = sentences.settings_used(view, "exposure_decay", "market")
    return f"{model} · the share’s exposures of {fmt.day(date)} · the budget’s next 12 months"


def bars(view: View) -> Content:
    if view.treasury.spec.firm is None:
        return Content(None)
    table = view.once(two_views.reflected)
    texts = [fmt.number(months, 1) for months in table["months"]]
    drawn = figures.months_reflected(table, texts, budgets.colours(view), view.theme)
    return Content(drawn, table, _used(view))


def in_figures(view: View) -> Content:
    if view.treasury.spec.firm is None:
        return Content([html.P(_HOW), widgets.link("Go to Data", "/data")])
    table, colours = view.once(two_views.reflected), budgets.colours(view)
    rows = [
        [
            widgets.source(str(market), colours[str(market)]),
            "+1 point" if is_rate(view, str(market)) else "+10%",
            budgets.cash(view, row["monthly_effect"], signed=True),
            budgets.cash(view, row["share_effect"], signed=True),
            fmt.number(row["months"], 1),
            two_views.interval(row["low"], row["high"]),
        ]
        for market, row in table.iterrows()
    ]
    header = [
        "Market",
        "Move",
        "A month’s cash, unhedged",
        "Market value",
        "Months",
        "95% interval",
    ]
    groups = [("", 2), ("The budget", 1), ("The share", 1), ("Reflected in the share", 2)]
    return Content(widgets.table(header, rows, groups=groups), table, _used(view))


PARTS = [
    Chart(
        "months",
        "Months of the budget in the share price",
        "At 12, the firm’s market value moves by as much as a year’s cash. The whisker is the "
        "interval.",
        bars,
        tab="share",
    ),
    Block(
        "two-views",
        "The two views",
        "The budget tells what a move does to cash. The share tells what it does to market value.",
        in_figures,
        downloads=False,
        tab="share",
    ),
]
