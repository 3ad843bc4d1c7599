from statistics import NormalDist

import pytest

from analytics.backtests.breach_history import breach_table
from tests.support.fixed_forecasts import fixed


def test_each_forecast_date_has_its_return_threshold_and_breach():
    returns = [-0.9, 0.01, -0.02, -0.016, 0.05, -0.017]
    threshold = 0.01 * NormalDist().inv_cdf(0.05)
    found = breach_table(fixed(returns, 0.01, start=1), 0.95)
    assert list(found["return"]) == returns[1:]
    assert list(found["threshold"]) == pytest.approx([threshold] * 5)
    assert list(found["breach"]) == [value < threshold for value in returns[1:]]
