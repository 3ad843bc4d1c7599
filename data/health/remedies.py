"""Store a remedy in a study, and list those that it holds."""

import calendar
import datetime
from collections.abc import Iterator
from typing import Any

import numpy as np
from pydantic import ValidationError

from data.errors import DataError, suggest
from data.health.findings import Remedy
from data.health.wording import when
from data.returns.redating import moved, moved_back
from data.study.schema import Answers, SeriesSpec, StudySpec
from data.study.series_names import describe_series
from data.wording import count

Exclusion = datetime.date | tuple[datetime.date, datetime.date]

# Beyond this many, a series' weekends are listed as one remedy.
_WEEKENDS_LISTED = 3


def apply(spec: StudySpec, remedy: Remedy) -> StudySpec:
    """Put a remedy in force in a study's description. No file is read or written.

    To see its effect, save the result with `data.study_file.write_study` beside the data files,
    and load that study.

    Parameters
    ----------
    spec : StudySpec
        The study's description, such as ``study.spec``. It is not changed.
    remedy : Remedy
        One of a finding's remedies, one from `applied`, or one of your own.

    Returns
    -------
    StudySpec
        A new description, in which the series' entry has the remedy's changes.

    Raises
    ------
    DataError
        If the study has no such series, or if the changes would make the study invalid.

    Examples
    --------
    >>> import datetime
    >>> from data import health, load_study
    >>> later = health.Remedy("Start in 2005", "oil", {"start": datetime.date(2005, 1, 3)})
    >>> health.apply(load_study().spec, later).series["oil"].start
    datetime.date(2005, 1, 3)
    """
    key = remedy.series
    if key and key not in spec.series:
        raise DataError(f"{spec.name} has no series {key!r}. {suggest(key, spec.series)}")
    try:
        changes = remedy.changes
        if key:
            changes = {"series": {**spec.series, key: _changed(spec.series[key], remedy.changes)}}
        return StudySpec.model_validate(spec.model_dump(exclude_unset=True) | changes)
    except ValidationError as error:
        reason = error.errors()[0]["msg"].removeprefix("Value error, ")
        name = describe_series(spec, key) if key else spec.name
        raise DataError(f"{name} cannot be changed so: {reason}.") from error


def _changed(before: SeriesSpec, changes: dict[str, Any]) -> SeriesSpec:
    """When a series' dates move, the dates of its earlier remedies move with them."""
    entry = before.model_dump(exclude_unset=True)
    after = SeriesSpec.model_validate(entry | changes)
    if (after.last_of, after.shift_days) == (before.last_of, before.shift_days):
        return after

    def follow(value: Any) -> Any:
        if isinstance(value, datetime.date):
            return moved(after, moved_back(before, np.array([value], "datetime64[D]")))[0].item()
        if isinstance(value, dict):
            return {name: follow(each) for name, each in value.items()}
        return tuple(map(follow, value)) if isinstance(value, tuple) else value

    return SeriesSpec.model_validate(follow(entry) | changes)


def applied(spec: StudySpec) -> list[Remedy]:
    """List the remedies in force, each with its undoing.

    Those are starts, ends, left-out dates, breaks, inversions and moved dates. A corrected kind,
    unit or frequency is not listed, since it cannot be told from an original one.

    Parameters
    ----------
    spec : StudySpec
        The study's description, such as ``study.spec``.

    Returns
    -------
    list of Remedy
        In the order of the study's series. Each label is a sentence on what is in force, and
        passing that remedy to `apply` undoes it. More than three left-out weekends of one series
        are listed as one remedy.

    Examples
    --------
    >>> from data import health, load_study
    >>> spec = health.apply(load_study().spec, health.Remedy("Invert", "eur", {"invert": True}))
    >>> [undo] = health.applied(spec)
    >>> undo.label
    'Euro is inverted.'
    >>> health.applied(health.apply(spec, undo))
    []
    """
    in_force = [
        Remedy(f"{describe_series(spec, key)}{words}.", key, {name: value})
        for key, series in spec.series.items()
        for words, name, value in _in_force(series)
    ]
    for file, answers in spec.files.items():
        if answers.times:
            label = f"The evening times in {file} count as the next day."
            in_force.append(with_times(spec, file, None, label))
    return in_force


def with_times(spec: StudySpec, file: str, times: str | None, label: str) -> Remedy:
    """The remedy that changes how one file's times of day are read."""
    answers = spec.files.get(file, Answers()).model_copy(update={"times": times})
    files = {
        name: each for name, each in (spec.files | {file: answers}).items() if each != Answers()
    }
    return Remedy(label, "", {"files": files})


def _in_force(series: SeriesSpec) -> Iterator[tuple[str, str, object]]:
    """For each change: the words after the series' name, the field, and the value that undoes it."""
    if series.start:
        yield f" starts on {series.start}", "start", None
    if series.end:
        yield f" ends on {series.end}", "end", None
    entries = list(dict.fromkeys(series.exclude))
    weekends = {entry for entry in entries if _is_weekend(entry)}
    if len(weekends) > _WEEKENDS_LISTED:
        entries = [entry for entry in entries if entry not in weekends]
        days = [day for entry in weekends for day in _ends(entry)]
        words = f": values on {len(weekends):,} weekends {when(min(days), max(days))} are left out"
        yield words, "exclude", tuple(entries)
    for entry in entries:
        first, last = _ends(entry)
        noun, verb = ("value", "is") if first == last else ("values", "are")
        others = tuple(each for each in series.exclude if each != entry)
        yield f": the {noun} {when(first, last)} {verb} left out", "exclude", others
    for day in dict.fromkeys(series.breaks):
        others = tuple(each for each in series.breaks if each != day)
        yield f": the return across the jump on {day} is left out", "breaks", others
    if series.invert:
        yield " is inverted", "invert", False
    if series.last_of:
        yield f": each value is taken as its {series.last_of}’s last", "last_of", None
    if series.shift_days:
        direction = "later" if series.shift_days > 0 else "earlier"
        yield (
            f" is moved {count(abs(series.shift_days), 'trading day')} {direction}",
            "shift_days",
            0,
        )


def _ends(entry: Exclusion) -> tuple[datetime.date, datetime.date]:
    return (min(entry), max(entry)) if isinstance(entry, tuple) else (entry, entry)


def _is_weekend(entry: Exclusion) -> bool:
    first, last = _ends(entry)
    return (last - first).days <= 1 and min(first.weekday(), last.weekday()) >= calendar.SATURDAY
