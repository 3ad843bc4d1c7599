"""A study whose series are loaded."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from data.errors import DataError, suggest
from data.study.schema import FirmSpec, IndexSpec, StudySpec


@dataclass(frozen=True, eq=False, repr=False)
class Study:
    """A study whose series are loaded. Get one from `load_study`, and pass it to `align`.

    Attributes
    ----------
    path : pathlib.Path
        The study file.
    spec : StudySpec
        What the study file says, checked and frozen. docs/study-file.md describes each key.
    levels : mapping of str to pandas.Series
        Each series by its key under ``[series]``, on its own ascending dates and without missing
        values. A price is in the unit of its file, a yield is in decimals (0.03 is 3%), and returns
        are compounded into a level. The study's remedies and ``invert`` are applied.
    fingerprint : str
        A hash that changes whenever the study file or one of its data files does.
    notes : tuple of str
        Sentences on what was skipped or interpreted in reading the data files.
    evening_files : frozenset of str
        The data files whose times look like local midnight written in UTC, on the evening before.
    budget_files : mapping of str to bytes
        The content of each budget file that could be read, by name. The tables are only parsed when
        a budget is asked for, so that a fault in them leaves the rest of the study usable.
    """

    path: Path
    spec: StudySpec
    levels: Mapping[str, pd.Series]
    fingerprint: str
    notes: tuple[str, ...] = ()
    evening_files: frozenset[str] = frozenset()
    budget_files: Mapping[str, bytes] = field(default_factory=dict)

    @property
    def firms(self) -> tuple[str, ...]:
        """The names of all that can be analysed: the firms, then the indices and portfolios."""
        return tuple(firm.name for firm in self.spec.firms_and_indices)

    @property
    def factors(self) -> tuple[str, ...]:
        """The names of the factors, in the file's order, without those of the category ``sector``."""
        return tuple(factor.name for factor in self.spec.model_factors)

    def firm(self, name: str) -> FirmSpec | IndexSpec:
        """Look up a firm, an index or a portfolio.

        Parameters
        ----------
        name : str
            One of `firms`, spelt exactly.

        Returns
        -------
        FirmSpec or IndexSpec
            Its entry in the study file. An index or portfolio that names no country is given the
            country with most members, or with most money held.

        Raises
        ------
        DataError
            If the study has no such name. The message suggests the nearest one, or lists them.
        """
        for firm in self.spec.firms:
            if firm.name == name:
                return firm
        for index in self.spec.indices:
            if index.name == name:
                return index.model_copy(update={"country": self.spec.country_of(index)})
        raise DataError(f"{self.spec.name} has no firm {name!r}. {suggest(name, self.firms)}")

    def __repr__(self) -> str:
        return f"<Study {self.spec.name!r}: {len(self.firms)} firms, {len(self.factors)} factors>"
