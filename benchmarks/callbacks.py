"""A page's callback as the browser sends it, for timing the server alone."""

import json
from typing import Any

from components.core.page import Page
from components.shell import frame

URL = "/_dash-update-component"


def page_request(page: Page, query: str, serial: int = 1) -> dict[str, Any]:
    outputs = frame.outputs(page)
    inputs = [
        {
            "id": {"request": page.key},
            "property": "data",
            "value": {"query": query, "serial": serial},
        },
    ]
    return {
        "output": f"..{'...'.join(map(str, outputs))}..",
        "outputs": [
            {"id": each.component_id, "property": each.component_property} for each in outputs
        ],
        "inputs": inputs,
        "state": [{"id": "dark", "property": "data", "value": False}],
        "changedPropIds": [json.dumps({"request": page.key}, separators=(",", ":")) + ".data"],
    }
