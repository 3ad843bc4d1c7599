"""The row of tabs on a page."""

from dash import html

from components.core.page import Node, Tabs
from components.core.view import View
from components.elements import controls, widgets


def tabs(view: View, path: str, choice: Tabs) -> Node:
    """The tabs for analysts stand aside as links, unless one of them is open."""
    opened = view.query.choice("tab", choice.titles)
    aside = [key for key in choice.for_analysts if key != opened]
    in_row = {key: title for key, title in choice.titles.items() if key not in aside}
    parts = [controls.segmented(view, "tab", "Section", in_row, size="sm")]
    if aside:
        links = [widgets.link(choice.titles[key], path, tab=key) for key in aside]
        parts.append(html.P(["For analysts:", *links], className="tabs-aside"))
    return html.Div(parts, className="tabs")
