"""A treasurer's small spreadsheets, and the budget editor as a browser would work it."""

import base64
import datetime
import json
from urllib.parse import urlencode

import numpy as np
import pandas as pd

from components.core.actions import Request
from components.core.view import View
from components.pages.data.budget import actions, screen
from tests.data.workbook_files import xlsx

_DAYS = pd.bdate_range("2023-01-02", "2026-01-30")
_WALKS = np.random.default_rng(5).standard_normal((2, len(_DAYS))).cumsum(axis=1)
_WALKS -= _WALKS[:, [_DAYS.get_loc("2025-12-31")]]
HISTORY = pd.DataFrame(
    {"Diesel": 700 * np.exp(0.02 * _WALKS[0]), "EURUSD": 1.25 * np.exp(0.005 * _WALKS[1])}, _DAYS
).round(4)
TRADE_HEADINGS = [
    *("Deal", "Market", "Type", "Side", "Volume", "Unit", "Per", "First", "Last"),
    *("Agreed at", "Price unit"),
]
SWAP = ["S1", "Diesel", "Swap", "Buy", 500, "t", "month", "Jan-26", "Dec-26", 690, "USD/t"]


def history_file(until="2025-12-31", since=None):
    return HISTORY.loc[since:until].to_csv(index_label="Date").encode()


def workbook(trades=(SWAP,), tonnes=1000, *, with_lines=True):
    """With titles, a total, dates for months, and a heading that no one else would use."""
    months = [datetime.date(2026, month, 1) for month in range(1, 13)]
    plan = [
        ["Nordhaul: fuel plan 2026"],
        [],
        ["Line", "Market", "Direction", "Unit", *months, "Total"],
        ["Trucks", "Diesel", "Pay", "t", *[tonnes] * 12, 12 * tonnes],
    ]
    deals = [["Open deals"], [], TRADE_HEADINGS, *trades]
    return xlsx({"Plan": plan, "Deals": deals} if with_lines else {"Deals": deals})


def _nodes(node):
    if isinstance(node, list):
        for child in node:
            yield from _nodes(child)
    elif node is not None:
        yield node
        yield from _nodes(getattr(node, "children", None))


def _dropped(files):
    return [
        [name, f"data:,{base64.b64encode(content).decode()}"] for name, content in files.items()
    ]


class Treasurer:
    """Presses the screen's own buttons, with its fields as drawn but for those that are given."""

    def __init__(self, library, files=None, **argument):
        self.library = library
        if files:
            argument["files"] = _dropped(files)
        self.outcome = actions.start(Request(View(library), argument, {}))
        self.query = urlencode(self.outcome.query)

    @property
    def nodes(self):
        return list(_nodes(screen.build(View(self.library, self.query))))

    @property
    def text(self):
        return " ".join(node for node in self.nodes if isinstance(node, str))

    def _with_id(self, kind):
        ids = [(getattr(node, "id", None), node) for node in self.nodes]
        return {id[kind]: node for id, node in ids if isinstance(id, dict) and kind in id}

    @property
    def fields(self):
        return {name: getattr(node, "value", None) for name, node in self._with_id("field").items()}

    def field(self, words):
        """The name of the one field that is about these words."""
        (name,) = (
            name
            for name, node in self._with_id("field").items()
            if words in getattr(node, "aria-label", "")
        )
        return name

    def choice(self, market, words):
        """The field and the value that give a market the prices whose label has these words."""
        name = f"market|source|{market}"
        items = [item for group in self._with_id("field")[name].data for item in group["items"]]
        return {name: next(item["value"] for item in items if words in item["label"])}

    def rows(self, table):
        return [dict(row) for row in self._with_id("grid")[table].rowData]

    @property
    def all_ticked(self):
        boxes = [node for node in self.nodes if type(node).__name__ == "Checkbox"]
        return {"accepted": [box.value for box in boxes]}

    def press(self, label="", fields=None, grids=None):
        """Without a label, the main button."""
        button = next(
            node
            for node in self.nodes
            if type(node).__name__ == "Button"
            and (
                getattr(node, "aria-label", node.children) == label
                if label
                else "primary" in node.className
            )
        )
        argument = json.loads(getattr(button, "data-argument"))
        return self._act(getattr(button, "data-action"), argument, fields, grids)

    def drop(self, files):
        return self._act("add-budget-files", {"draft": self.draft, "files": _dropped(files)})

    @property
    def draft(self):
        return View(self.library, self.query).query.text("draft")

    def _act(self, action, argument, fields=None, grids=None):
        drawn = {name: node.rowData for name, node in self._with_id("grid").items()}
        argument |= {"grids": drawn | (grids or {})}
        request = Request(View(self.library, self.query), argument, self.fields | (fields or {}))
        self.outcome = screen.SCREEN.actions[action](request)
        return self.outcome
