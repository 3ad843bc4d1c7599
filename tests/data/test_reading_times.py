"""Bars that are stamped at local midnight but written in UTC, and closing times that are not."""

import pandas as pd
import pytest

from tests.data.test_reading import read

DAYS = pd.bdate_range("2023-01-02", "2023-12-29")
SUNDAY_TO_THURSDAY = DAYS - pd.Timedelta(days=1)
WRITERS = {
    "zone": lambda moment: moment.isoformat(" "),
    "z": lambda moment: f"{moment:%Y-%m-%dT%H:%M:%S}.000Z",
    "no zone": lambda moment: f"{moment:%d.%m.%Y %H:%M}",
    "twelve hours": lambda moment: f"{moment:%m/%d/%Y %I:%M:%S %p}",
    "seconds": lambda moment: int(moment.timestamp()),
    "milliseconds": lambda moment: int(moment.timestamp()) * 1000,
    "excel": lambda moment: f"{moment.timestamp() / 86400 + 25569:.6f}",
}


def stamped(days, zone, clock="00:00", write=WRITERS["zone"], written_in="UTC"):
    moments = (days + pd.Timedelta(f"{clock}:00")).tz_localize(zone).tz_convert(written_in)
    return "\n".join(["Date,Close", *(f"{write(each)},{n}.5" for n, each in enumerate(moments))])


def check_flagged_and_cured(content, days):
    table = read(content)
    assert table.evening_stamps and "--times nearest-day" in table.notes[-1]
    assert (table.frame.index < days).any()
    cured = read(content, times="nearest-day")
    assert not cured.evening_stamps and list(cured.frame.index) == list(days)
    assert list(cured.frame["Close"]) == [n + 0.5 for n in range(len(days))]


@pytest.mark.parametrize("days", [DAYS, DAYS[::5]], ids=["daily", "weekly"])
@pytest.mark.parametrize(
    "zone", ["Europe/Berlin", "Europe/London", "Asia/Tokyo", "Australia/Sydney", "Asia/Kolkata"]
)
def test_local_midnight_in_utc_is_flagged_and_cured(zone, days):
    check_flagged_and_cured(stamped(days, zone), days)


@pytest.mark.parametrize("form", WRITERS)
def test_every_way_to_write_a_time_is_understood(form):
    check_flagged_and_cured(stamped(DAYS, "Europe/London", write=WRITERS[form]), DAYS)


def test_midnight_in_a_week_that_begins_on_sunday():
    check_flagged_and_cured(stamped(SUNDAY_TO_THURSDAY, "Asia/Riyadh"), SUNDAY_TO_THURSDAY)


@pytest.mark.parametrize(
    ("days", "zone", "clock", "written_in"),
    [
        (DAYS, "America/New_York", "16:00", "UTC"),
        (DAYS[4::5], "America/New_York", "16:00", "UTC"),
        (DAYS, "America/New_York", "00:00", "UTC"),
        (DAYS, "Europe/Berlin", "00:00", "Europe/Berlin"),
        (SUNDAY_TO_THURSDAY, "Asia/Jerusalem", "17:00", "UTC"),
        (SUNDAY_TO_THURSDAY, "Asia/Jerusalem", "17:30", "UTC"),
        (SUNDAY_TO_THURSDAY, "Asia/Jerusalem", "17:00", "Asia/Jerusalem"),
        (SUNDAY_TO_THURSDAY, "Asia/Riyadh", "15:00", "UTC"),
    ],
)
def test_a_stamp_on_its_own_day_is_not_flagged(days, zone, clock, written_in):
    table = read(stamped(days, zone, clock, written_in=written_in))
    assert not table.evening_stamps and list(table.frame.index) == list(days)


def test_a_live_quote_in_the_last_row_does_not_hide_the_stamps():
    assert read(stamped(DAYS, "Asia/Tokyo") + "\n2024-01-04 03:17:21+00:00,1.5").evening_stamps
