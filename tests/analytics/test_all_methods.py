import pandas as pd
import pytest

from analytics import AnalysisError, Settings
from analytics.methods.all_methods import horizon_var_by_sample_length, var_by_method
from analytics.methods.base import History
from analytics.methods.registry import METHODS
from analytics.methods.sample_length import by_sample_length
from tests.support.builders import make_returns
from tests.support.fixed_forecasts import fixed

DATE = pd.Timestamp("2000-01-05")
VOLATILITIES = {method: 0.001 * place for place, method in enumerate(METHODS, 1)}


def forecast_by(method, progress):
    if method == "garch":
        raise AnalysisError("Too short.")
    progress(0.5)
    return fixed([0.0] * 10, VOLATILITIES[method])


def test_each_method_is_carried_to_the_horizon_and_ranked():
    found = var_by_method(forecast_by, DATE, 0.99)
    table = found.over(4)
    ran = [method for method in METHODS if method != "garch"]
    for method in ran:
        one_period = forecast_by(method, lambda _: None).ahead(DATE, 0.99)
        expected = [1 - (1 - loss) ** 2 for loss in one_period]
        assert list(table.loc[method, ["var", "es"]]) == pytest.approx(expected)
    highest_first = [method for method in reversed(ran) if METHODS[method].is_var]
    assert list(found.ranked(4).index) == highest_first
    assert list(table.index) == [*highest_first, "garch", "tail-median"]
    assert table["note"]["garch"] == "Too short."


def test_progress_runs_once_through_all_methods():
    reported = []
    var_by_method(forecast_by, DATE, 0.99, reported.append)
    assert reported == sorted(reported)
    assert (reported[0], reported[-1]) == (0, 1 - 0.5 / len(METHODS))


def test_an_error_that_is_not_to_be_noted_is_raised():
    with pytest.raises(AnalysisError, match="Too short"):
        var_by_method(forecast_by, DATE, 0.99, noted_errors=(KeyError,))


def test_sample_lengths_are_carried_to_the_horizon_without_the_tail_median():
    returns = make_returns()["Acme"]
    arguments = History(returns), Settings(horizon=9), returns.index[-1], [100, 200]
    one_period, found = by_sample_length(*arguments), horizon_var_by_sample_length(*arguments)
    assert set(one_period.columns) - set(found.columns) == {"tail-median"}
    for method in found.columns:
        expected = [1 - (1 - var) ** 3 for var in one_period[method]]
        assert list(found[method]) == pytest.approx(expected)
