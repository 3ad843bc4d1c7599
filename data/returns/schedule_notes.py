"""What a user must be told about the dates between which a firm's returns are taken."""

from collections.abc import Mapping

import numpy as np

from data.returns.matching import Matched, days_meant, is_periodic
from data.returns.periods import PERIODS, Days, period_labels
from data.study.schema import Frequency, StudySpec
from data.study.series_names import describe_series
from data.wording import count, listing

_DATES_NAMED = 3
# No holiday is longer than this many weekdays but a few in Asia, and those are worth a note.
_LONGEST_HOLIDAY = 2
# Values that typically lie this many weekdays apart blur a period's return.
_FAR_APART = {"weekly": 1, "monthly": 3}


def left_out_notes(cause: str, days: Days, left_out: np.ndarray) -> tuple[str, ...]:
    if not left_out.any():
        return ()
    return (f"Returns across {cause} are left out: {_spans(days, left_out)}.",)


def long_return_notes(
    frequency: Frequency, matched: Matched, kept: np.ndarray, series_days: Mapping[str, Days]
) -> tuple[str, ...]:
    """A note on the returns that count as one period's, though they span more."""
    before, after = matched.labels[:-1], matched.labels[1:]
    if frequency == "monthly":
        is_long = after > period_labels(before + 1, frequency, "Wednesday")
    elif frequency == "weekly":
        is_long = after > before + 7
    else:
        # A day counts if the first series, which is the share, traded on it.
        traded = next(iter(series_days.values()))
        skips_a_close = traded.searchsorted(after) - traded.searchsorted(before) > 1
        is_long = skips_a_close | (np.busday_count(before + 1, after) > _LONGEST_HOLIDAY)
    is_long &= kept
    if not is_long.any():
        return ()
    noun = PERIODS[frequency].noun
    return (
        f"For want of a value in between, more than one {noun} counts as one in "
        f"{count(int(is_long.sum()), 'return')}: {_spans(matched.days, is_long)}.",
    )


def matching_notes(
    spec: StudySpec, matched: Matched, series_days: Mapping[str, Days]
) -> tuple[str, ...]:
    """Notes on the series that are matched by period with values of other dates."""
    if not matched.days.size:
        return ()
    noun, notes = PERIODS[spec.frequency].noun, []
    for key, meant in days_meant(series_days, spec.frequency).items():
        own = series_days[key]
        if not is_periodic(own, spec.frequency):
            continue
        name = describe_series(spec, key) if key in spec.series else key
        if (meant != own).any():
            notes.append(
                f"The values of {name} are dated on the 1st, and taken as each month’s last."
            )
        apart = _weekdays_between(meant[own.searchsorted(matched.own_days[key])], matched.days)
        if apart >= _FAR_APART[spec.frequency]:
            notes.append(
                f"The values of {name} are matched by {noun}, though they are dated about "
                f"{count(apart, 'trading day')} from the other series’. That weakens exposures."
            )
    return tuple(notes)


def _weekdays_between(days: Days, others: Days) -> int:
    """The typical distance. A weekend date stands for its Friday."""
    one, other = (np.busday_offset(each, 0, "backward") for each in (days, others))
    return int(np.median(np.abs(np.busday_count(one, other))))


def _spans(days: Days, chosen: np.ndarray) -> str:
    return listing(
        (f"{days[row]} to {days[row + 1]}" for row in np.flatnonzero(chosen)), _DATES_NAMED
    )
