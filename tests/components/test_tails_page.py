import numpy as np
import pandas as pd
import pytest
from scipy import stats

from analytics.methods.registry import METHODS
from components.core.view import View
from components.pages.tails import checks, horizons, laws, methods
from data.storage.library import Library
from tests.support.builders import make_prices, write_study


def view_of(folder, prices, query="", **parts):
    return View(Library(write_study(folder, prices, **parts)), query, patient=True)


def prices_from(moves):
    return make_prices(len(moves) + 1).assign(share=100 * np.exp(np.append(0, moves).cumsum()))


def test_the_headline_states_history_and_the_normal_law_in_the_firms_money(tmp_path):
    moves = 0.02 * np.random.default_rng(0).standard_t(4, 600)
    view = view_of(tmp_path, prices_from(moves), firm="market_value = 5e9")
    seen = -np.expm1(np.sort(moves)[5])
    normal = -np.expm1(stats.norm.ppf(0.01, moves.mean(), moves.std()))
    assert laws.answer(view).headline == (
        f"Acme has fatter tails than the normal law: one day in 100 lost at least "
        f"${5000 * seen:.0f}m ({seen:.1%}), where that law expects ${5000 * normal:.0f}m."
    )


def test_normal_returns_are_not_called_fat_or_correlated(tmp_path):
    view = view_of(tmp_path, make_prices(600))
    assert "cannot be told from the normal law" in laws.answer(view).headline
    assert set(checks.independence(view).data["verdict"]) == {"No pattern found"}


@pytest.mark.parametrize(("echo", "habit"), [(0.5, "continue"), (-0.5, "reverse")])
def test_serial_correlation_is_put_in_words(tmp_path, echo, habit):
    noise = np.random.default_rng(0).normal(0, 0.01, 801)
    view = view_of(tmp_path, prices_from(noise[1:] + echo * noise[:-1]))
    assert f"Moves tend to {habit}" in horizons.answer(view).detail
    assert f"moves {habit}" in str(checks.independence(view).body)


def test_later_prices_change_nothing(tmp_path):
    prices = make_prices(300)
    query = f"date={prices.index[199]:%Y-%m-%d}&horizon=3"
    cut = view_of(tmp_path / "cut", prices[:200], query)
    whole = view_of(tmp_path / "whole", prices, query)
    for block in *laws.BLOCKS, *horizons.BLOCKS, *checks.BLOCKS, *methods.BLOCKS:
        pd.testing.assert_frame_equal(block.build(cut).data, block.build(whole).data, obj=block.key)


def test_the_component_row_is_the_overviews_figure_at_any_horizon(tmp_path):
    view = view_of(tmp_path, make_prices(150), "horizon=10&confidence=0.975")
    table = methods.table(view).data
    assert set(table.index) == set(METHODS)
    assert list(table.loc["component", ["var", "es"]]) == pytest.approx([view.now.var, view.now.es])
    assert "tail-median" not in methods.bars(view).data.index


def test_a_method_without_enough_data_says_what_it_needs(tmp_path):
    view = view_of(tmp_path, make_prices(60), "confidence=0.99")
    assert "at least 100 observations" in methods.table(view).data["note"]["historical"]
    assert "historical" not in methods.bars(view).data.index


def test_var_by_sample_length_uses_the_most_recent_returns(tmp_path):
    prices = make_prices(400)
    table = methods.sample_length(view_of(tmp_path, prices)).data
    assert list(table.index) == [63, 126, 252, 399]
    recent = prices["share"].pct_change()[-126:]
    assert table["normal"][126] == pytest.approx(-stats.norm.ppf(0.05, recent.mean(), recent.std()))


def test_a_horizon_beyond_the_history_is_named_and_not_drawn(tmp_path):
    view = view_of(tmp_path, make_prices(150), "horizon=100")
    assert "too little history for 22 days and 100 days" in laws.histogram(view).footnote
    assert horizons.answer(view).headline.startswith("There is too little data")
