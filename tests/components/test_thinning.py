import base64

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.common import made_up_study
from components.core.view import View
from components.figures.base import line, timeline
from components.figures.palette import LIGHT
from components.figures.thinning import finish
from components.pages import component_var
from data.storage.library import Library


def unpacked(array):
    return np.frombuffer(base64.b64decode(array["bdata"]), "<f4")


def drawn(series, **viewport):
    figure = timeline([line(series, "Name", "#000000", hover="")], LIGHT, series.index[-1], "")
    trace = finish(figure, **viewport)["data"][0]
    return pd.Series(unpacked(trace["y"]), pd.DatetimeIndex(trace["x"]))


def noise(seed, length):
    values = np.random.default_rng(seed).standard_t(3, length).astype("f4")
    return pd.Series(values, pd.bdate_range("1990-01-01", periods=length))


@given(st.integers(0, 999), st.integers(1, 9000), st.integers(200, 2000))
def test_thinning_keeps_true_values_both_ends_and_the_extremes(seed, length, width):
    series = noise(seed, length)
    kept = drawn(series, width=width)
    assert len(kept) <= width + 3 and (kept == series[kept.index].to_numpy()).all()
    assert {series.index[0], series.index[-1], series.idxmax(), series.idxmin()} <= set(kept.index)


def test_zooming_in_restores_every_date_and_a_gap_stays_open():
    series = noise(0, 9000)
    series = series.drop(series["2010":"2011"].index)
    kept = drawn(series, width=800, zoom=(np.datetime64("2000-01-01"), np.datetime64("2001-12-31")))
    assert list(kept["2000":"2001"].index) == list(series["2000":"2001"].index) and len(kept) < 800
    assert kept["2010":"2012-01-01"].isna().tolist() == [True, True]


@pytest.fixture(scope="module")
def many(tmp_path_factory):
    return Library(made_up_study(tmp_path_factory.mktemp("many"), 30, 2, 1500))


def test_many_firms_come_a_page_at_a_time_but_are_ranked_all_together(many):
    view = View(many, "firm=Firm+14", patient=True)
    assert list(view.results) == [f"Firm {n}" for n in range(12, 24)]
    assert list(View(many, "firms_from=25").results) == [f"Firm {n}" for n in range(24, 30)]
    expected = {firm: view.analysis.result(firm).at().var for firm in view.study.firms}
    assert view.peers.sum(axis=1).to_dict() == pytest.approx(expected)


def test_a_thinned_stack_keeps_its_peak_on_its_date(many):
    view = View(many, "firms=one&years=all")
    total = finish(component_var.stack(view).body, 300)["data"][-1]
    values = unpacked(total["y"])
    assert len(values) < 160 and values.max() == pytest.approx(view.result.var.max())
    assert total["x"][values.argmax()] == f"{view.result.var.idxmax():%Y-%m-%d}"
