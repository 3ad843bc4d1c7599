"""What the browser says of its window, so that the server draws no more than is seen."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from components.core.query import parse_date

# In pixels, as in the style sheet.
_AROUND_A_CHART, _HALVES_FROM = 200, 1220
_NARROWEST_CHART, _WIDEST_CHART = 330, 1500


@dataclass(frozen=True)
class Viewport:
    """Blocks are named by their ids."""

    width: int = 1920
    zooms: Mapping[str, tuple[np.datetime64, np.datetime64]] = field(default_factory=dict)
    later: frozenset[str] = frozenset()
    """Blocks out of sight, which the browser will ask for once the controls rest."""
    done: frozenset[str] = frozenset()
    """Blocks that it already has for this query."""

    @classmethod
    def of(cls, request: Mapping[str, Any]) -> "Viewport":
        """Whatever in the request makes no sense is ignored."""

        def names(key: str) -> frozenset[str]:
            given = request.get(key)
            return frozenset(map(str, given) if isinstance(given, list) else ())

        width, given, zooms = request.get("width"), request.get("zooms"), {}
        for name, edges in given.items() if isinstance(given, dict) else ():
            dates = (
                [parse_date(str(edge)[:10]) for edge in edges] if isinstance(edges, list) else []
            )
            days = sorted(np.datetime64(date, "D") for date in dates if date is not None)
            if len(days) == 2:
                zooms[name] = days[0], days[1]
        return cls(
            width if isinstance(width, int) else cls.width,
            zooms,
            names("later"),
            names("done"),
        )

    def chart_width(self, *, half: bool) -> int:
        full = min(max(self.width - _AROUND_A_CHART, _NARROWEST_CHART), _WIDEST_CHART)
        return full // 2 if half and self.width > _HALVES_FROM else full
