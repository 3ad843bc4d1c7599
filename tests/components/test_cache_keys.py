"""A setting that changes a result must change the key that the result is cached under."""

import dataclasses

import numpy as np
import pytest
from plotly.io.json import to_json_plotly

from analytics import Settings
from components.core import cache, view
from components.core.view import View
from components.pages import PAGES
from components.shell import frame
from data.storage.library import Library
from tests.support.builders import make_prices, write_study

# For each field of `Settings`, and for the firm and the date, a link that changes only that.
CHANGES = {
    "estimator": "preset=refined",
    "confidence": "confidence=0.99",
    "exposure_decay": "exposure_decay=0.95",
    "variance_decay": "variance_decay=0.85",
    "mean": "mean=ew",
    "tail": "tail=normal",
    "residual_market": "market=fixed",
    "horizon": "horizon=4",
    "window": "lookback=100",
    "firm": "firm=Rival",
    "date": "date=2005-06-29",
}
MORE = """
sector = "Air"
[[factors]]
name = "Market"
category = "market"
series = "market"

[[firms]]
name = "Rival"
series = "rival"
sector = "Air"
"""


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    columns = ("share", "factor", "market", "rival")
    prices = make_prices(330, columns=columns, freq="W-WED", start="2000-01-05")
    series = "\n".join(
        f'{key} = {{ file = "prices.csv", column = "{key}" }}' for key in columns[2:]
    )
    folder = tmp_path_factory.mktemp("keys")
    return Library(write_study(folder, prices, "weekly", series=series, firm=MORE))


def everything_shown(library, query):
    return {
        (page.key, tab): to_json_plotly(
            frame.render(page, View(library, f"{query}&tab={tab}", patient=True))
        )
        for page in PAGES
        if page.about_firm
        for tab in page.tabs or [""]
    }


STORES = cache._results, cache._lasting


def forget():
    for store in STORES:
        store.clear()


def test_a_drag_that_fills_the_cache_leaves_what_no_slider_changes():
    forget()
    cache.cached("study", lambda: "loaded", lasting=True)
    for step in range(10):
        cache.cached(step, lambda: np.empty(cache._MOST_BYTES // 4, dtype="u1"))
    assert cache.lookup(0) is None
    assert cache.cached("study", lambda: "loaded again", lasting=True) == "loaded"
    forget()


@pytest.fixture(scope="module")
def defaults(library):
    """What the pages show under the default settings, and all that this leaves in the cache."""
    forget()
    return everything_shown(library, ""), [dict(store) for store in STORES]


def test_every_setting_is_tried():
    assert {field.name for field in dataclasses.fields(Settings)} <= set(CHANGES)


@pytest.mark.parametrize("change", CHANGES.values())
def test_no_page_shows_a_result_that_was_cached_for_other_settings(library, defaults, change):
    shown_by_default, cached_by_default = defaults
    forget()
    afresh = everything_shown(library, change)
    assert afresh != shown_by_default

    forget()
    for store, entries in zip(STORES, cached_by_default, strict=True):
        store.update(entries)
    after_the_defaults = everything_shown(library, change)
    assert [place for place in afresh if after_the_defaults[place] != afresh[place]] == []


def test_links_carry_exactly_the_parameters_that_every_view_reads(library):
    class Noting(dict):
        def get(self, name, default=None):
            asked.add(name)
            return default

        def __contains__(self, name):
            asked.add(name)
            return False

    asked, seen = set(), View(library)
    seen.query.values = Noting()
    assert seen.now.var > 0
    seen = View(Library())
    seen.query.values = Noting()
    assert seen.treasury.months == 12
    assert asked == set(view.PARAMETERS)
