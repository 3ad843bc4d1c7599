"""Bringing the prices of a budget's markets up to date, from a newer file or from their service."""

from collections.abc import Callable, Iterable
from contextlib import suppress

import numpy as np
import pandas as pd

from data.downloads import history, services
from data.downloads.batch import download_each
from data.editing.budget.work import Work
from data.errors import DataError
from data.study.schema import SeriesSpec
from data.wording import listing

# A source may correct a few values, or round them differently.
_SAME_VALUE = 1e-3
_FEWEST_SHARED_DATES = 5
_LATER_START = pd.Timedelta(days=10)


def take_newer_file(work: Work, file: str) -> tuple[str, str]:
    """Let a dropped file replace the older one of each market whose series it continues.

    Gives a sentence on the markets that it now serves, and one on those whose history it would
    cut short, and so does not serve. Either may be empty.
    """
    frame, renewed, shortened = work.history(file).frame, [], []
    for market, key in work.market_series.items():
        series = work.series[key]
        if series.download or series.file == file:
            continue
        with suppress(DataError, KeyError):  # One of the files lacks the series.
            old, new = _values(series, work.history(series.file).frame), _values(series, frame)
            if not _agree(old, new) or new.index[-1] < old.index[-1]:
                continue
            if new.index[0] > old.index[0] + _LATER_START:
                shortened.append(market)
                continue
            work.budget.series[key] = series.model_copy(update={"file": file})
            renewed.append(market)
    label, news, warning = work.label(file), "", ""
    if renewed:
        news = f"The prices of {listing(renewed)} now come from {label}."
    if shortened:
        warning = (
            f"{label} starts later than the stored prices of {listing(shortened)}, so those stay. "
            "Export the whole history, or choose the file under “Where the prices come from”."
        )
    return news, warning


def _values(series: SeriesSpec, frame: pd.DataFrame) -> pd.Series:
    values = frame[series.column]
    return (values / frame[series.divided_by] if series.divided_by else values).dropna()


def _agree(old: pd.Series, new: pd.Series) -> bool:
    """Whether the two are one series. A heading such as "Close" does not tell."""
    shared = old.index.intersection(new.index)
    if len(shared) < _FEWEST_SHARED_DATES:
        return False
    return bool(np.isclose(old[shared], new[shared], rtol=_SAME_VALUE).mean() > 0.9)


def online_series(work: Work, markets: Iterable[str]) -> dict[str, SeriesSpec]:
    """The series of these markets that come from a service, by key."""
    keys, series = work.market_series, work.series
    return {keys[name]: series[keys[name]] for name in markets if series[keys[name]].download}


def download_again(
    work: Work, markets: Iterable[str], progress: Callable[[str], None]
) -> tuple[list[str], list[str]]:
    """Join a new download to each market's stored prices. Gives the notes, and the failures."""
    wanted = {
        series.file: (series.download.service, series.download.id)
        for series in online_series(work, markets).values()
        if series.download
    }
    found, failed = download_each(wanted.values(), progress)
    notes, problems = [], list(dict.fromkeys(failed.values()))
    for old, source in wanted.items():
        if source not in found:
            continue
        try:
            values, note = history.updated(work.content(old), found[source].values)
        except DataError as error:
            problems.append(f"{source[1]}: {error}")
            continue
        new = work.bench.add_file(services.series_table(*source)["file"], services.to_csv(values))
        for key, series in work.series.items():
            if series.file == old:
                work.budget.series[key] = series.model_copy(update={"file": new})
        if note:
            notes.append(f"{source[1]}: {note}")
    return notes, problems
