"""Dates as findings name them."""

LISTED = 4
"""The most names or dates that a finding spells out."""


def when(first: object, last: object) -> str:
    return f"on {first}" if first == last else f"from {first} to {last}"
