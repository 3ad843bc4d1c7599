import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from components.core.view import View
from components.figures.names import label
from components.figures.ranges import opening_years, window
from components.figures.thinning import finish
from components.pages import component_var, overview
from data.storage.library import Library

FIRST = pd.Timestamp("2000-01-05")


def view_of(query):
    return View(Library(), f"preset=calibrated&{query}")


@given(st.integers(0, 9000), st.floats(0, 1), st.sampled_from([1, 5, 10]))
def test_a_range_holds_the_as_of_date_and_as_many_years_as_there_are(days, place, years):
    last, date = (FIRST + pd.Timedelta(days=each) for each in (days, int(place * days)))
    start, end = window(FIRST, last, date, years)
    assert FIRST <= start <= date <= end <= last
    assert (end - start).days == pytest.approx(min(days, 365.25 * years), abs=2)


def test_a_click_inside_a_range_leaves_it_where_it_is():
    last = pd.Timestamp("2024-03-06")
    found = {window(FIRST, last, pd.Timestamp(day), 1) for day in ("2008-04-02", "2009-02-25")}
    assert found == {(pd.Timestamp("2008-03-06"), pd.Timestamp("2009-03-06"))}


@pytest.mark.parametrize(("crisis", "years"), [("2020-03-18", 1), ("2008-10-15", 5)])
def test_the_chart_opens_on_one_year_if_a_recent_crisis_would_flatten_today(crisis, years):
    total = pd.Series(0.07, pd.date_range(FIRST, "2024-03-06", freq="7D"))
    total[crisis] = 0.4
    delisted = 10 * total[:"2012"]
    assert opening_years([total, delisted]) == years


def test_a_link_to_an_old_date_shows_that_date_and_downloads_every_date():
    view = view_of("date=2008-10-15")
    content = overview.history(view)
    assert "2008-10-15" in finish(content.body)["data"][-1]["x"]
    assert content.table().equals(view.result.component_var)


def test_a_hidden_source_leaves_the_stack_and_the_line_but_not_the_total_under_the_pointer():
    view = view_of("firms=one&years=all&hide=Oil%0AFirm-specific")
    content = component_var.stack(view)
    *layers, line = content.body["data"]
    rest = view.result.component_var.drop(columns=["Oil", "Firm-specific"])
    assert {layer["name"] for layer in layers} == set(map(label, rest.columns))
    np.testing.assert_allclose(layers[0]["y"], rest.clip(lower=0).sum(axis=1))
    np.testing.assert_allclose(line["y"], rest.sum(axis=1))
    np.testing.assert_allclose(line["customdata"][:, -1], view.result.var)
    assert content.footnote.startswith("Not shown: Oil and Firm-specific")


def test_a_link_that_hides_everything_or_names_nonsense_shows_it_all_and_says_so():
    everything = "%0A".join(view_of("").colours).replace("&", "%26")
    for query in f"hide={everything}", "hide=Gold", "years=7":
        view = view_of(query)
        assert overview.history(view).body["data"][-1]["name"] == "Total VaR"
        assert len(view.query.notices) == 1


def test_a_firm_without_results_in_the_range_keeps_its_panel_and_says_why(shared):
    view = View(Library(shared / "data" / "airlines.toml"))
    shapes = finish(component_var.stack(view).body)["layout"]["shapes"]
    last = view.results["Lufthansa"].dates[-1]
    assert shapes[-1]["label"]["text"] == f"No results<br>after {last:%b %Y}"


@pytest.mark.parametrize("scale", ["shared", "own"])
@pytest.mark.parametrize(("width", "columns"), [(330, 2), (1200, 3)])
def test_each_firm_has_a_panel_of_its_own_at_any_width(scale, width, columns):
    drawn = finish(component_var.stack(view_of(f"scale={scale}")).body, width)
    layout, corners = drawn["layout"], set()
    for trace in drawn["data"]:
        across, up = (layout[f"{side}axis{trace[f'{side}axis'][1:]}"] for side in "xy")
        corners.add((across["domain"][0], up["domain"][1]))
    assert corners == {(title["x"], title["y"]) for title in layout["annotations"]}
    assert len(corners) == 9 and len({left for left, _ in corners}) == columns
