import pytest

from tests.browser.driving import visit
from tests.browser.looks import awkward_study, faults
from tests.support.serving import served

pytestmark = pytest.mark.thorough

# The pages that crowd first, at the width at which they do.
CROWDED = {
    820: ["/component-var", "/hedging?tab=estimators"],
    1280: ["/", "/hedging"],
}


@pytest.fixture(scope="module")
def crowded(browser, tmp_path_factory):
    with served(awkward_study(tmp_path_factory.mktemp("crowded"), 7, 12, 900)) as address:
        yield address


@pytest.mark.parametrize(("width", "paths"), CROWDED.items())
def test_twelve_factors_and_long_names_fit(page, crowded, width, paths):
    page.set_viewport_size({"width": width, "height": 900})
    for path in paths:
        visit(page, crowded + path)
        assert faults(page) == [], path
