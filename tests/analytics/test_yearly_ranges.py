from statistics import mean

import pandas as pd
import pytest

from analytics.explain.yearly_ranges import yearly_ranges
from tests.support.builders import make_prices


def test_each_period_matches_a_plain_loop_and_ignores_later_dates():
    figures = make_prices(1200, freq="D")
    date = pd.Timestamp("2022-03-15")
    spans = {
        "Last 12 months": ("2021-03-16", "2022-03-15"),
        "2022": ("2022-01-01", "2022-03-15"),
        "2021": ("2021-01-01", "2021-12-31"),
        "2020": ("2020-01-01", "2020-12-31"),
    }
    found = yearly_ranges(figures, date)
    assert list(found.index.unique("Period")) == list(spans)
    for period, (first, last) in spans.items():
        for name, column in figures.items():
            values = [value for day, value in column.items() if first <= f"{day:%Y-%m-%d}" <= last]
            expected = {
                "Period-end": values[-1],
                "Average": mean(values),
                "High": max(values),
                "Low": min(values),
            }
            assert found.loc[period, name].to_dict() == pytest.approx(expected)
