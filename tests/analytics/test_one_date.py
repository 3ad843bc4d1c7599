"""The short cuts that a slider takes must give what the long way gives."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analytics import Settings, exposure_bands, fit_exposures
from analytics.model.bands import distinguishable_on
from analytics.weighting import ew_moments
from data import align, load_study


@settings(max_examples=40, deadline=None, derandomize=True)
@given(
    decay=st.sampled_from([0.05, 0.5, 0.94, 0.998, 1.0]),
    at=st.lists(st.integers(0, 699), max_size=200),
    centred=st.booleans(),
)
def test_moments_at_some_dates_are_those_of_every_date(decay, at, centred):
    values, at = np.random.default_rng(0).normal(size=(3, 700)), np.array(at, dtype=int)
    whole = ew_moments(values, decay, centred=centred)
    for some, every in zip(ew_moments(values, decay, centred=centred, at=at), whole, strict=True):
        np.testing.assert_allclose(some, every[..., at], rtol=1e-9, atol=1e-12)


@pytest.mark.parametrize("preset", ["calibrated", "refined"])
def test_one_dates_verdict_on_an_exposure_is_that_of_the_bands(preset):
    firm = align(load_study(), "Walmart")
    fit = fit_exposures(
        firm.returns,
        firm.firm,
        market=firm.markets,
        settings=Settings.preset(preset),
        daily=firm.daily,
    )
    expected = exposure_bands(fit).distinguishable.iloc[::30]
    assert 0.2 < expected.to_numpy().mean() < 0.8
    for date, row in expected.iterrows():
        assert distinguishable_on(fit, date) == row.to_dict()
