import numpy as np
import pandas as pd
import pytest

from data import DataError, align_factors, load_study
from data.returns.risk_free import risk_free_returns
from tests.support.builders import make_prices, write_study

YIELD, RETURN = ', kind = "yield", unit = "percent"', ', kind = "return", unit = "percent"'


def earned(folder, values, declared="", frequency="weekly"):
    series = f'bill = {{ file = "prices.csv", column = "bill"{declared} }}'
    prices = make_prices(200).assign(bill=values)
    study = load_study(
        write_study(folder, prices, frequency, top='risk_free = "bill"', series=series)
    )
    return risk_free_returns(study, align_factors(study, "Acme").index)


def test_a_study_without_a_risk_free_series_has_none(tmp_path):
    study = load_study(write_study(tmp_path, make_prices()))
    assert risk_free_returns(study, align_factors(study, "Acme").index) is None


def test_a_yield_earns_the_rate_known_when_the_period_began(tmp_path):
    rates = pd.Series(np.linspace(-1, 5, 200), make_prices(200).index)
    found = earned(tmp_path, rates, YIELD)
    np.testing.assert_allclose(found, rates[found.index - pd.Timedelta(days=7)] / 100 * 7 / 365.25)


def test_a_monthly_rate_serves_a_daily_study_but_not_for_ever(tmp_path):
    rates = pd.Series(3.6525, pd.to_datetime(["2020-02-03", "2020-03-02"]))
    found = earned(tmp_path, rates, YIELD, "daily")
    assert found["2020-02-20"] == pytest.approx(0.0001)
    assert found["2020-02-24"] == pytest.approx(0.0003)  # a weekend
    assert found[:"2020-02-03"].isna().all() and found["2020-05-01":].isna().all()


def test_returns_are_compounded_and_one_that_is_left_out_is_not_filled(tmp_path):
    found = earned(tmp_path, 0.01, RETURN + ", exclude = [2020-03-02]")
    assert list(found.index[found.isna()]) == [pd.Timestamp("2020-03-04")]
    np.testing.assert_allclose(found.dropna(), 1.0001**5 - 1)


def test_a_price_gives_its_change_over_each_month(tmp_path):
    level = pd.Series(100 + np.arange(200) / 100, make_prices(200).index)
    found = earned(tmp_path, level, frequency="monthly")
    np.testing.assert_allclose(found, level.resample("ME").last().pct_change()[found.index])


def test_an_unfit_series_is_named(tmp_path):
    with pytest.raises(DataError, match=r"'bill' is -0.2 on 2020-01-01.*yield"):
        earned(tmp_path, -0.2)
    with pytest.raises(DataError, match="fewer values than a weekly study"):
        earned(tmp_path, pd.Series(100.0, make_prices(200).index[::21]))
