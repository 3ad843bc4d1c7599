"""Bringing the prices of a budget's markets up to date, from a newer file or from their service."""

from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import suppress

import numpy as np
import pandas as pd

from data.downloads import history, services
from data.downloads.batch import download_each
from data.editing.budget.work import Work
from data.errors import DataError
from data.storage.library import slug
from data.study.schema import Answers, SeriesSpec
from data.wording import listing

# A source may correct a few values, or round them differently.
_SAME_VALUE = 1e-3
_FEWEST_SHARED_DATES = 5
_LONGEST_GAP = pd.Timedelta(days=10)


def take_newer_file(work: Work, file: str) -> tuple[str, str]:
    """Bring up to date each market whose series a dropped file continues.

    A file with the whole history replaces the stored one, and a shorter one is joined to it. Gives
    a sentence on the markets that it serves, and one on those that it names but does not fit.
    Either may be empty.
    """
    frame, label = work.history(file).frame, work.label(file)
    stored = {market: work.series[key] for market, key in work.market_series.items()}
    headings = Counter(series.column for series in stored.values())
    replaced, extended, unfit = [], [], []
    for market, series in stored.items():
        if series.download or series.file == file:
            continue
        with suppress(DataError, KeyError):  # One of the files lacks the series.
            old, new = _values(series, work.history(series.file).frame), _values(series, frame)
            if new.empty or new.index[-1] < old.index[-1]:
                continue
            # A heading such as "Close" does not tell which market it is.
            is_named = headings[series.column] == 1
            if not (_agree(old, new) or (is_named and _follows(old, new))):
                if is_named:
                    unfit.append(market)
                continue
            if new.index[0] <= old.index[0] + _LONGEST_GAP:
                renewed = file
                replaced.append(market)
            else:
                renewed = _joined_file(work, series, frame, market)
                extended.append(market)
            key = work.market_series[market]
            work.budget.series[key] = series.model_copy(update={"file": renewed})
    news, warning = [], ""
    if replaced:
        news.append(f"The prices of {listing(replaced)} now come from {label}.")
    if extended:
        news.append(f"{label} is joined to the stored prices of {listing(extended)}.")
    if unfit:
        warning = (
            f"{label} does not continue the stored prices of {listing(unfit)}: it differs from "
            "them, or leaves a gap. They stay. Export more of the history, or choose the file under "
            "“Where the prices come from”."
        )
    return " ".join(news), warning


def _joined_file(work: Work, series: SeriesSpec, newer: pd.DataFrame, market: str) -> str:
    """Store the series' columns with the newer values after the old ones, and give the file."""
    columns = [column for column in (series.column, series.divided_by) if column]
    whole = newer[columns].combine_first(work.history(series.file).frame[columns])
    content = whole.to_csv(index_label="date", lineterminator="\n").encode()
    file = work.bench.add_file(f"{slug(market)} to {whole.index[-1]:%Y-%m-%d}.csv", content)
    work.bench.draft.files[file] = Answers(decimal="point")
    return file


def _values(series: SeriesSpec, frame: pd.DataFrame) -> pd.Series:
    values = frame[series.column]
    return (values / frame[series.divided_by] if series.divided_by else values).dropna()


def _agree(old: pd.Series, new: pd.Series) -> bool:
    """Whether their shared dates show the two to be one series."""
    shared = old.index.intersection(new.index)
    if len(shared) < _FEWEST_SHARED_DATES:
        return False
    return bool(np.isclose(old[shared], new[shared], rtol=_SAME_VALUE).mean() > 0.9)


def _follows(old: pd.Series, new: pd.Series) -> bool:
    """Whether the new values start where the old ones end, with no step larger than any before."""
    shared = old.index.intersection(new.index)
    if len(shared):
        return bool(np.allclose(old[shared], new[shared], rtol=_SAME_VALUE))
    is_next = old.index[-1] < new.index[0] <= old.index[-1] + _LONGEST_GAP
    return is_next and abs(new.iloc[0] - old.iloc[-1]) <= old.diff().abs().max()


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
