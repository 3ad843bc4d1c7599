"""What a check gives back."""

from dataclasses import dataclass, field
from typing import Any, Literal

import pandas as pd

Severity = Literal["error", "warning", "note"]
"""An error leaves a firm without a result, a warning may distort a result, a note does neither."""


@dataclass(frozen=True)
class Remedy:
    """A change to a study, mostly to one series. It takes effect only when passed to `apply`.

    Attributes
    ----------
    label : str
        Words for the user: what the change would do or, from `applied`, what it would undo.
    series : str
        The key of the series, as in ``study.levels``. It is empty for a change to the study's own
        keys, such as ``frequency``.
    changes : dict
        New values for fields of the entry, such as ``exclude``, ``breaks``, ``start`` or ``unit``.
        Each replaces the field's whole value. So after applying one remedy, check the study again
        before applying another to the same series.
    """

    label: str
    series: str
    changes: dict[str, Any] = field(hash=False)


@dataclass(frozen=True)
class Finding:
    """One thing that looks wrong in a series, as `check` reports it.

    Attributes
    ----------
    series : str
        The key of the series, as in ``study.levels``. `describe_series` gives its name.
    kind : str
        The sort of fault, for programs: ``"spike"``, ``"split"``, ``"gap"``, ``"stale"`` and so on.
    title : str
        The sort of fault in a few words, for people.
    severity : {"error", "warning", "note"}
        An error leaves a firm without a result, and a warning may distort a result. A note is about
        something that reaches no result, or that is probably real.
    text : str
        Sentences on what was seen and what it means. They often call the series "It".
    first, last : pandas.Timestamp
        The first and the last date concerned, both included. One finding may cover several
        occurrences between them.
    remedies : tuple of Remedy
        The changes on offer, to choose from. There may be none.
    is_real : bool
        Whether the user has marked it as real, with `mark_real`. It is then no longer named beside
        the results.
    """

    series: str
    kind: str
    title: str
    severity: Severity
    text: str
    first: pd.Timestamp
    last: pd.Timestamp
    remedies: tuple[Remedy, ...] = ()
    is_real: bool = False

    @property
    def needs_attention(self) -> bool:
        """Whether it is a warning that is not marked as real, or an error, real or not."""
        return self.severity == "error" or (self.severity == "warning" and not self.is_real)


def use_frequency(frequency: str) -> Remedy:
    return Remedy(f"Use {frequency} returns", "", {"frequency": frequency})
