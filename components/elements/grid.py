"""A table that is edited like a spreadsheet. assets/js/grid.js adds pasting and further rows."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import dash_ag_grid as dag
from dash import html

from components.access import is_read_only
from components.core.page import Node
from components.core.view import View
from components.elements.widgets import aria, data

# In pixels.
_ROW_HEIGHT = 30
_FRAME_HEIGHT = 20  # the border, and a scroll bar
_MOST_ROWS_IN_SIGHT = 12
_FEWEST_ROWS_IN_SIGHT = 4

_REMOVE_COLUMN = {
    "colId": "remove-row",
    "headerName": "Remove",
    "cellClass": "remove-row",
    "editable": False,
    "pinned": "right",
    "flex": 0,
    "width": 76,
}


@dataclass(frozen=True)
class Column:
    key: str
    title: str
    numeric: bool = False
    """Whether it is aligned to the right. Its cells are text all the same, as they were typed."""
    width: int = 110
    """The least width, in pixels."""
    pinned: bool = False
    """Whether it stays in sight while the other columns scroll."""


def grid(
    name: str, title: str, columns: Sequence[Column], rows: Sequence[Mapping[str, str]]
) -> Node:
    """Rows that can be changed, added and removed. An action reads them with `Request.rows`."""
    definitions = [_definition(column) for column in columns]
    if is_read_only():
        return _framed(name, title, definitions, rows, editable=False)
    return _framed(name, title, [*definitions, _REMOVE_COLUMN], [*rows, {}], grows=True)


def parameter_grid(
    view: View, prefix: str, title: str, headings: tuple[str, str], defaults: Mapping[str, str]
) -> Node:
    """A number beside each name, which is kept in the URL as the parameter ``prefix + name``."""
    name = _definition(Column("name", headings[0])) | {"editable": False}
    value = _definition(Column("value", headings[1], numeric=True))
    rows = [
        {"name": each, "value": view.query.text(prefix + each, default), "default": default}
        for each, default in defaults.items()
    ]
    return _framed(prefix, title, [name, value], rows, prefix=prefix)


def _definition(column: Column) -> dict[str, Any]:
    definition: dict[str, Any] = {
        "field": column.key,
        "headerName": column.title,
        "minWidth": column.width,
    }
    if column.numeric:
        definition["type"] = "rightAligned"
    if column.pinned:
        definition |= {"pinned": "left", "width": column.width}
    return definition


def _framed(
    name: str,
    title: str,
    definitions: list[dict[str, Any]],
    rows: Sequence[Mapping[str, str]],
    *,
    editable: bool = True,
    **marks: object,
) -> Node:
    in_sight = min(max(len(rows), _FEWEST_ROWS_IN_SIGHT), _MOST_ROWS_IN_SIGHT)
    table = dag.AgGrid(
        id={"grid": name},
        columnDefs=definitions,
        rowData=[dict(row) for row in rows],
        defaultColDef={
            "editable": editable,
            "sortable": False,
            "suppressMovable": True,
            "flex": 1,
            # The server reads numbers, since a number editor would drop a decimal comma.
            "cellDataType": False,
        },
        dashGridOptions={
            "rowHeight": _ROW_HEIGHT,
            "headerHeight": _ROW_HEIGHT,
            "animateRows": False,
            "enterNavigatesVerticallyAfterEdit": True,
            "stopEditingWhenCellsLoseFocus": True,
            "suppressFieldDotNotation": True,
            "context": {"name": name},
        },
        eventListeners={"cellValueChanged": ["gridCellChanged(params)"]},
        style={"height": (in_sight + 1) * _ROW_HEIGHT + _FRAME_HEIGHT},
    )
    complaint = html.P(className="grid-complaint", role="alert")
    return html.Div(
        [table, complaint],
        className="grid",
        role="group",
        **aria(label=title),
        **data(grid=name, **marks),
    )
