"""One series in the editor: its preview, and the fields that say what it is."""

from collections.abc import Mapping
from typing import Any

from dash import html

from components.core.page import Node
from components.elements import forms, widgets
from components.figures import palette
from components.pages.data.editor.amounts import write_millions
from components.pages.data.editor.preview import preview, values_of
from data.editing import draft_business
from data.editing.currencies import rate_name
from data.editing.draft import Draft, Row
from data.editing.draft_rates import is_supplied
from data.reading import Table
from data.wording import listing

_ROLES = {
    "firm": "Firm",
    "factor": "Factor",
    "local": "Local market or bond",
    "exchange_rate": "Exchange rate",
    "shares": "Shares outstanding",
    "risk_free": "Risk-free rate",
    "unused": "Not used",
}
_MEASURES = {
    "price": "Prices or levels",
    "yield percent": "Yields in percent",
    "yield decimal": "Yields in decimals",
    "yield basis-points": "Yields in basis points",
    "return percent": "Returns in percent",
    "return decimal": "Returns in decimals",
}
_DIRECTIONS = {"quoted": "As quoted", "inverted": "Inverted"}
_SCALES = {1.0: "Shares", 1e3: "Thousands", 1e6: "Millions"}
_HINTS = {
    "shares": "The counts weight the firm in a sector index. Each holds from its date to the next.",
    "firm": "Currency is that of the prices; left empty, it is the reporting currency. Firms of one "
    "sector are peers. What a firm buys or sells keeps hedge advice on the right side.",
    "currency": "To convert a share listed in this currency too, enter its code under Currency.",
}


def series_row(draft: Draft, row: Row, table: Table, key: dict[str, str]) -> Node:
    """The row of one series of ``table``. ``key`` names the draft and the file, for the buttons."""
    label = rate_name(row.pair, row.invert) if row.pair and row.foreign else row.source
    remove = forms.button("Remove", "remove-row", key | {"row": row.id}, "plain", label)
    title = html.Div([html.B(label), remove])
    hints = [
        html.P(text, className=f"footnote optional for-{role}")
        for role, text in _HINTS.items()
        if not (role == "currency" and row.currency)
    ]
    return html.Div(
        [
            html.Div([title, _glance(row, table)], className="series-head"),
            forms.row(*_fields(row)),
            _business(draft, row),
            *_quotation(row),
            *_use_by_a_budget(draft, row),
            *hints,
        ],
        className="series",
        role="group",
        **widgets.aria(label=label),
    )


def _glance(row: Row, table: Table) -> Node:
    if lacking := [column for column in row.columns if column not in table.frame]:
        return widgets.notice(f"The file has no series {lacking[0]}.", "bad")
    values = values_of(row, table.frame)
    if values.empty:
        return widgets.notice(f"{' and '.join(row.columns)} share no date in this file.", "bad")
    return preview(row, values)


def _fields(row: Row) -> list[Node]:
    """The fields of every role. The style sheet shows only those of the chosen role."""

    def text(name: str, label: str, value: str, **look: Any) -> Node:
        return forms.text(f"{row.id}.{name}", label, value, **look)

    def select(name: str, label: str, choices: Mapping[str, str], value: str, **look: Any) -> Node:
        return forms.select(f"{row.id}.{name}", label, choices, value, **look)

    def millions(name: str, label: str, placeholder: str, value: float | None, width: int) -> Node:
        look = {"placeholder": placeholder, "w": width, "autoComplete": "off", **_only("firm")}
        return text(name, label, write_millions(value), **look)

    # A study file may hold a scale that is none of the usual ones.
    scales = {row.scale: f"{row.scale:g} shares"} | _SCALES
    scale_choices = {repr(scale): words for scale, words in scales.items()}
    measures = {"price": _MEASURES["price"]} if row.divided_by else _MEASURES
    direction = "inverted" if row.invert else "quoted"
    return [
        select("role", "Role", _ROLES, row.role, w=165),
        text("name", "Name", row.name, w=155, **_only("firm factor local")),
        select(
            "measure",
            "Values are",
            measures,
            row.measure,
            w=170,
            **_only("firm factor local exchange_rate risk_free"),
        ),
        select(
            "category", "Category", palette.CATEGORIES, row.category, w=130, **_only("factor local")
        ),
        text("country", "Country", row.country, placeholder="US", w=80, **_only("firm local")),
        text("currency", "Currency", row.currency, w=100, **_only("firm exchange_rate currency")),
        select(
            "invert",
            "Direction",
            _DIRECTIONS,
            direction,
            w=110,
            **_only("exchange_rate currency inverted"),
        ),
        millions(
            "market_value", "Market value, millions", "Fixed; or give shares", row.market_value, 150
        ),
        millions("shares", "Shares, millions", "Or these", row.shares, 104),
        text("owner", "Of the firm", row.owner, w=170, **_only("shares")),
        select("scale", "Counted in", scale_choices, repr(row.scale), w=120, **_only("shares")),
    ]


def _business(draft: Draft, row: Row) -> Node:
    factors = {key: each.name for key, each in draft_business.tradable_factors(draft).items()}
    sector = row.use.get("sector", "")
    fields = [forms.text(f"{row.id}.sector", "Sector", sector, placeholder="No peers", w=165)]
    for side in draft_business.SIDES:
        chosen = draft_business.chosen_factors(draft, row, side)
        fields.append(forms.several(f"{row.id}.{side}", f"What it {side}", factors, chosen, w=250))
    return html.Div(forms.row(*fields), **_only("firm"))


def _use_by_a_budget(draft: Draft, row: Row) -> list[Node]:
    markets = [each["name"] for each in draft.rest.get("markets", ()) if each["series"] == row.key]
    if not markets:
        return []
    text = f"Whatever its role here, it gives the budget’s prices of {listing(markets)}."
    return [html.P(text, className="footnote")]


def _only(cases: str) -> dict[str, Any]:
    """The classes that show a field only in these cases, which are separated by spaces.

    A case is a role, "currency" for a factor of that category, or "inverted" for such a series.
    """
    classes = [f"for-{case}" for case in cases.split()]
    return {"className": " ".join(["optional", *classes])}


def _quotation(row: Row) -> list[Node]:
    if not row.pair:
        return []
    priced, unit = row.pair
    text = f"As quoted, this is {unit} per {priced}. Inverted, it is {priced} per {unit}."
    if row.divided_by:
        text = f"A cross rate: the file’s column {row.column} divided by {row.divided_by}. {text}"
    elif row.foreign:
        text = f"The file’s column {row.column}. {text}"
    if is_supplied(row):
        text = f"Added to convert the shares that are listed in {row.currency}. {text}"
    return [html.P(text, className="footnote optional for-exchange_rate for-currency")]
