from itertools import combinations

import numpy as np
import pandas as pd
import pytest

from components.core.view import View
from components.figures import palette
from components.figures.explain import waterfall
from components.figures.matrix import matrix
from components.figures.names import labels
from components.figures.panels import panels
from components.figures.thinning import finish
from components.figures.var_split import Scale, split_bars
from components.pages import backtest, data
from components.pages.data import sector_index
from data.storage.library import Library
from data.study.schema import FactorSpec
from tests.browser.looks import awkward_study


def test_names_that_begin_alike_keep_their_ends():
    names = ["Consolidated Airways A", "Consolidated Airways B", "Northern Freight Lines", "<i>"]
    assert labels(names, 15, bold=names[:1]) == [
        "<b>Consolida…ays A</b>",
        "Consolida…ays B",
        "Northern Freig…",
        "&lt;i&gt;",
    ]


def test_a_narrow_chart_shortens_its_names_and_leaves_the_drawing_as_it_was():
    name = "Trade-weighted dollar, emerging markets"
    parts = pd.Series({name: 0.01})
    drawn = split_bars(parts, None, ["$10m"], {name: "#000000"}, Scale(""), palette.LIGHT)
    narrow, wide = (finish(drawn, width)["layout"]["yaxis"]["ticktext"] for width in (400, 1200))
    assert (narrow, wide) == (["Trade-weighted do…"], [name])


def test_cells_show_their_figures_only_where_they_fit():
    names = [f"A long factor name {place}" for place in range(12)]
    values = pd.DataFrame(-0.25, names, names)
    drawn = matrix(values, values.astype(str), values.astype(str), 1, palette.LIGHT)
    shown = [finish(drawn, width)["data"][0]["texttemplate"] for width in (540, 750)]
    assert shown == ["", "%{text}"]


def test_a_narrow_panel_keeps_the_figure_in_its_title():
    titles = [f"{name}: exponent −0.97" for name in ("Mean", "Variance", "Kurtosis")]
    traces = {title: [] for title in titles}
    drawn = panels(traces, palette.LIGHT, None, "", share_y=False, x={"type": "log"})
    shown = [each["text"] for each in finish(drawn, 620)["layout"]["annotations"]]
    assert shown == [f"<b>{title}</b>" for title in titles]


XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])
# Machado, Oliveira and Fernandes (2009), at full severity.
VISIONS = {
    "protan": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "deutan": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
}


def linear(colour):
    parts = np.array([*bytes.fromhex(colour[1:])]) / 255
    return np.where(parts < 0.04045, parts / 12.92, ((parts + 0.055) / 1.055) ** 2.4)


def luminance(colour):
    return XYZ[1] @ linear(colour)


@pytest.mark.parametrize("vision", VISIONS)
def test_the_usual_sources_differ_for_the_colour_blind(vision):
    def lab(colour):
        x, y, z = np.cbrt(XYZ @ np.clip(VISIONS[vision] @ linear(colour), 0, 1) / XYZ.sum(axis=1))
        return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])

    for first, second in combinations(View(Library()).colours.values(), 2):
        assert np.linalg.norm(lab(first) - lab(second)) > 15, (first, second)


@pytest.mark.parametrize(("theme", "least"), [(palette.LIGHT, 1.5), (palette.DARK, 2.5)])
def test_every_factor_colour_stands_out_from_the_ground(theme, least):
    factors = [FactorSpec(name=f"F{n}", category="other", series="s") for n in range(20)]
    for colour in palette.factor_colours(factors).values():
        dark, light = sorted(map(luminance, (colour, theme.surface)))
        assert (light + 0.05) / (dark + 0.05) > least, colour


def test_the_backtest_of_all_firms_says_when_it_shows_only_some(tmp_path):
    view = View(Library(awkward_study(tmp_path, 14, 1, 600)), "tab=firms&firms_from=13")
    answer = backtest.answer(view)
    assert answer.headline.endswith("of 2 firms shown.") and "has 14 firms" in answer.detail
    rates = next(block for block in backtest.PAGE.blocks if block.key == "rates")
    assert rates.controls(view).value == "13"


def test_the_index_tab_opens_with_the_index():
    answer = data.answer(View(Library(), "tab=index"))
    assert "put into this index" in answer.headline and "largest member" in answer.detail


@pytest.mark.parametrize(("dates", "green"), [(75, False), (600, True)])
def test_a_short_record_gets_no_green_light(tmp_path, dates, green):
    view = View(Library(awkward_study(tmp_path, 3, 3, dates)))
    tests = next(block for block in backtest.PAGE.blocks if block.title == "The tests")
    assert ("Green" in str(tests.build(view).body)) is green


def test_the_small_members_of_a_large_index_are_folded_away(tmp_path):
    shown, folded = sector_index.weights(View(Library(awkward_study(tmp_path, 14, 1, 200)))).body
    assert str(shown).count("scope='row'") == 12 and "2 smaller members" in str(folded)


def test_a_fall_to_just_above_zero_has_its_label_inside_the_bar():
    steps = pd.Series({"up": 0.136, "down": -0.131, "total": 0.005})
    drawn = waterfall(steps, ["total"], "abc", ["#000000"] * 3, Scale("Return"), palette.LIGHT)
    assert drawn["data"][0]["textposition"] == ["outside", "inside", "outside"]
