"""Store a remedy in a study, and list those that it holds."""

import datetime
from collections.abc import Iterator

from pydantic import ValidationError

from data.errors import DataError, suggest
from data.health.findings import Remedy
from data.health.wording import describe_series, when
from data.study.schema import SeriesSpec, StudySpec

Exclusion = datetime.date | tuple[datetime.date, datetime.date]

# Beyond this many, a series' weekends are listed as one remedy.
_WEEKENDS_LISTED = 3


def apply(spec: StudySpec, remedy: Remedy) -> StudySpec:
    """The study with the remedy in force. No data file changes."""
    key = remedy.series
    if key not in spec.series:
        raise DataError(f"{spec.name} has no series {key!r}. {suggest(key, spec.series)}")
    try:
        entry = spec.series[key].model_dump(exclude_unset=True) | remedy.changes
        series = {**spec.series, key: SeriesSpec.model_validate(entry)}
        return StudySpec.model_validate(spec.model_dump(exclude_unset=True) | {"series": series})
    except ValidationError as error:
        reason = error.errors()[0]["msg"].removeprefix("Value error, ")
        raise DataError(f"{describe_series(spec, key)} cannot be changed so: {reason}.") from error


def applied(spec: StudySpec) -> list[Remedy]:
    """Every remedy in force. Its label is a sentence, and to `apply` it is to undo it."""
    return [
        Remedy(f"{describe_series(spec, key)}{words}.", key, {name: value})
        for key, series in spec.series.items()
        for words, name, value in _in_force(series)
    ]


def _in_force(series: SeriesSpec) -> Iterator[tuple[str, str, object]]:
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


def _ends(entry: Exclusion) -> tuple[datetime.date, datetime.date]:
    return (min(entry), max(entry)) if isinstance(entry, tuple) else (entry, entry)


def _is_weekend(entry: Exclusion) -> bool:
    first, last = _ends(entry)
    return (last - first).days <= 1 and min(first.weekday(), last.weekday()) >= 5
