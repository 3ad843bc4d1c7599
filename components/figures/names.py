"""Users' text in a figure: made inert, and cut to length."""

import html
from collections import Counter
from collections.abc import Sequence
from typing import Any


def label(text: object, most: int | None = None) -> str:
    """A user's text, made inert: Plotly reads tags, entities and ``%{...}`` in its labels."""
    text = str(text)
    if most and len(text) > most:
        text = text[: most - 1].rstrip() + "…"
    return html.escape(text, quote=False).replace("%{", "&#37;{")


def labels(names: Sequence[str], most: int, bold: Sequence[str] = ()) -> list[str]:
    """Labels that are seen together. Names that begin alike lose their middle, not their end."""
    alike = Counter(label(name, most) for name in names)
    end_length = most // 3

    def cut(name: str) -> str:
        if alike[label(name, most)] == 1 or len(name) <= most:
            return label(name, most)
        start, end = name[: most - end_length - 1], name[-end_length:]
        return label(f"{start.rstrip()}…{end.lstrip()}")

    return [f"<b>{cut(str(name))}</b>" if name in bold else cut(str(name)) for name in names]


def axis_title(text: str) -> dict[str, Any]:
    title: dict[str, Any] = {"text": label(text), "font": {"size": 12}}
    # For a standoff Plotly measures the axis's labels at every repaint, even if it has no title.
    if text:
        title["standoff"] = 8
    return title
