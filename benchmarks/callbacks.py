"""The request for a page's content as the browser sends it, for timing the server alone."""

from typing import Any

from components.core.page import Page
from components.shell import content

CONTENT = content.ROUTE
URL = "/_dash-update-component"
"""Where buttons and visits go, as Dash callbacks."""


def page_request(page: Page, query: str) -> dict[str, Any]:
    return {"page": page.key, "query": query}
