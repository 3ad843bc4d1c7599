"""Loading a study: its file and the series that it names are read and checked."""

import hashlib
import json
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cache
from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd

from data.errors import DataError, suggest
from data.reading import AmbiguousFile, Table, read_table
from data.returns.series import to_level
from data.storage.files import inside, read_bytes
from data.study import Study
from data.study.schema import SeriesSpec, StudySpec
from data.study.study_file import parse_study

SAMPLE = Path(__file__).parents[1] / "sample" / "study.toml"


def load_study(path: str | PathLike[str] = SAMPLE) -> Study:
    """Read a study file and all the data files that it names.

    Nothing is downloaded and nothing is written. Values that merely look wrong are loaded as they
    are: `data.health.check` finds those.

    Parameters
    ----------
    path : str or path-like, optional
        A study's TOML file, or a folder with exactly one. The data files must lie in the study
        file's folder or below it. The default is the sample study.

    Returns
    -------
    Study
        The study, with each series on its own dates.

    Raises
    ------
    DataError
        If a file is missing, too large or unreadable, if the study file is invalid, or if a series
        lacks its column or has values that are impossible for its kind and unit. Also if a data
        file can be read in two ways; the message then gives the line to add to the study file.

    Examples
    --------
    >>> from data import load_study
    >>> study = load_study()
    >>> study.firms[:2]
    ('Exxon Mobil', 'Range Resources')
    >>> study.factors
    ('Oil', 'Euro', 'Pound', 'Five-year Treasury', 'S&P 500')
    """
    file = find_study_file(Path(path))
    content = read_bytes(file)
    spec = parse_study(content, file.name)
    digest = hashlib.sha256(content)
    tables = {}
    for name in dict.fromkeys(series.file for series in spec.series.values()):
        content = read_bytes(inside(file.parent, name))
        digest.update(content)
        try:
            tables[name] = read_table(content, name, spec.files.get(name))
        except AmbiguousFile as error:
            where = f" under [files.{json.dumps(name, ensure_ascii=False)}] in {file.name}"
            raise error.with_cure('{key} = "{value}"', where=where) from None
    budget_files = {}
    for name in sorted(spec.budget_file_names):
        budget_path = inside(file.parent, name)
        with suppress(DataError):  # reported when the budget is asked for
            budget_files[name] = read_bytes(budget_path)
            digest.update(name.encode() + hashlib.sha256(budget_files[name]).digest())
    study = build_study(file, spec, tables.__getitem__, digest.hexdigest())
    return replace(study, budget_files=budget_files)


def build_study(
    path: Path, spec: StudySpec, table_of: Callable[[str], Table], fingerprint: str
) -> Study:
    """A study from tables that need not be on disk. `table_of` is called once for each file."""
    table_of = cache(table_of)
    levels = {}
    for key, series in spec.series.items():
        levels[key] = to_level(key, series, _column(key, series, table_of(series.file)))
    notes = (note for series in spec.series.values() for note in table_of(series.file).notes)
    files = spec.series_file_names
    evening_files = frozenset(file for file in files if table_of(file).evening_stamps)
    return Study(path, spec, levels, fingerprint, tuple(dict.fromkeys(notes)), evening_files)


def _column(key: str, series: SeriesSpec, table: Table) -> pd.Series:
    """The series' values as its file has them, or the cross rate of two of its columns."""

    def values(stored_name: str) -> pd.Series:
        name = table.former_names.get(stored_name, stored_name)
        if name not in table.frame:
            raise DataError(
                f"Series {key!r} asks for the column {name!r}, which {series.file} does "
                f"not have, or has no numbers in. {suggest(name, table.frame.columns)}"
            )
        return table.frame[name]

    if series.divided_by is None:
        return values(series.column)
    quotient = values(series.column) / values(series.divided_by)
    # A division by zero becomes a price of zero, which Data health names and offers to leave out.
    return quotient.mask(np.isinf(quotient), 0.0)


def find_study_file(path: Path) -> Path:
    if not path.is_dir():
        return path.absolute()
    files = sorted(path.glob("*.toml"))
    if len(files) != 1:
        raise DataError(f"{path} holds {len(files)} TOML files. Name the study file itself.")
    return files[0].absolute()


def stamp(path: Path) -> tuple[object, ...]:
    """A cheap stand-in for a study's content: it changes when any of its files does."""
    content = read_bytes(path)
    names = sorted(parse_study(content, path.name).file_names)
    files = [inside(path.parent, name) for name in names]
    states = [file.stat() for file in files if file.exists()]
    return (str(path), content, *((state.st_mtime_ns, state.st_size) for state in states))
