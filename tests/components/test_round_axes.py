"""Panels through time have vertical axes with round ends, which a small change leaves alone."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from components.figures.base import line
from components.figures.palette import LIGHT
from components.figures.panels import panels
from components.figures.round_axes import round_ends
from components.figures.thinning import finish


def layout_of(*columns, share_y=False, start="2020-01-03", **y):
    traces = {}
    for place, values in enumerate(columns):
        series = pd.Series(values, pd.date_range(start, periods=len(values), freq="7D"))
        traces[f"Panel {place}"] = [line(series, "Series", "#000000", hover=".2f")]
    return finish(panels(traces, LIGHT, None, "Value", share_y=share_y, **y))["layout"]


def ends(axis):
    return axis["autorangeoptions"]["minallowed"], axis["autorangeoptions"]["maxallowed"]


def test_a_sliver_below_zero_gets_a_shorter_step_than_the_peak():
    # The round ends are -0.01 and 0.3, and the axis goes on by 1% of that length.
    assert round_ends(-0.002, 0.26) == pytest.approx((-0.0131, 0.3031))


@given(st.floats(-1e6, 1e6), st.floats(1e-3, 1e6))
def test_an_axis_holds_its_values_and_they_fill_most_of_it(low, distance):
    bottom, top = round_ends(low, low + distance)
    assert bottom < low and low + distance < top
    assert distance > 0.65 * (top - bottom)


def test_a_shared_scale_holds_every_panel_and_own_scales_hold_their_own():
    columns = [[1.1, 2, 4.9]] * 5 + [[-9, np.nan, 38]]
    shared, own = (layout_of(*columns, share_y=share_y) for share_y in (True, False))
    assert ends(shared["yaxis"]) == ends(shared["yaxis4"]) == pytest.approx((-10.5, 40.5))
    assert ends(own["yaxis"]) == pytest.approx((0.96, 5.04))
    assert ends(own["yaxis6"]) == pytest.approx((-10.5, 40.5))


def test_an_axis_that_must_reach_zero_does():
    layout = layout_of([3, 4, 4.9], rangemode="tozero")
    assert ends(layout["yaxis"]) == pytest.approx((-0.05, 5.05))


def test_the_layout_stays_the_same_just_while_both_axes_do():
    layout = layout_of([1.1, 2, 4.9])
    assert layout_of([1.2, 3, 4.8]) == layout
    assert layout_of([1.1, 2, 5.1]) != layout
    assert layout_of([1.1, 2, 4.9], start="2020-01-10") != layout


def test_plotly_is_left_to_scale_a_flat_line():
    layout = layout_of([1.1, 2, 4.9], [2.0, 2.0, 2.0])
    assert "meta" not in layout and "autorangeoptions" not in layout["yaxis2"]
