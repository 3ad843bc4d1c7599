"""What stays out of a reader's way: pages that a study cannot use, and default settings."""

import pytest

from components.core.view import View
from components.pages import PAGES
from components.shell.layout import _links
from components.text.topics.sentences import settings_in_full, settings_used
from data.storage.library import Library
from tests.components.test_study_kinds import unlisted  # noqa: F401


def offered(path, view):
    return [node.href for node in _links(path, view) if hasattr(node, "href")]


def test_a_study_with_no_share_is_offered_only_what_it_can_use(unlisted):  # noqa: F811
    assert offered("/data", unlisted) == ["/cash-flow", "/hedge-book", "/data", "/present"]
    assert offered("/", unlisted)[0] == "/"
    assert offered("/", View(Library())) == [page.path for page in PAGES]


def test_default_settings_take_three_words():
    view = View(Library(), "confidence=0.99")
    short = "Weekly returns · 99% confidence · horizon 1 week · default model settings"
    assert settings_used(view) == short
    assert "exposure decay 0.99" in settings_in_full(view)


@pytest.mark.parametrize(
    "query",
    [
        "exposure_decay=0.95",
        "variance_decay=0.9",
        "tail=normal",
        "market=fixed",
        "preset=calibrated",
    ],
)
def test_one_changed_setting_brings_them_all_back(query):
    view = View(Library(), query)
    assert settings_used(view) == settings_in_full(view)
