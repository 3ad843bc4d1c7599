"""Was it us, the sector, the commodity or the market? And are the figures today's?"""

import datetime
import re
import shutil
import tomllib

import pytest
import tomli_w

from analytics import attribute_return
from components.core.view import View
from components.pages import overview
from components.pages.explain import move
from data.storage.library import Library


def view(query):
    return View(Library(), query)


@pytest.mark.parametrize("date", ["2008-10-15", "2015-08-26", "2016-08-03", "2017-03-29"])
def test_the_answer_names_all_four_and_its_points_add_up_to_the_return(date):
    seen = view(f"date={date}&last=1")
    told = move.answer(seen)
    said = f"{told.headline} {told.detail}"
    for cause in "firm-specific causes", "its sector", "Oil", "S&P 500":
        assert said.count(f"{cause} (") == 1
    points = [float(each.replace("−", "-")) for each in re.findall(r"\((\S+) points\)", said)]
    dates = seen.result.dates
    week = attribute_return(seen.analysis.fit(seen.firm), dates[dates.get_loc(date) - 1], date)
    assert sum(points) == pytest.approx(100 * week.total, abs=0.05 * len(points))


def test_a_firm_without_peers_is_told_what_that_hides_and_how_to_name_them():
    alone, with_peers = view("firm=General Electric"), view("firm=Exxon Mobil")
    assert "Without peers" in move.answer(alone).detail and move.name_peers(alone).body
    assert "Without peers" not in move.answer(with_peers).detail
    assert move.name_peers(with_peers).body is None


@pytest.mark.parametrize("block", [move.cumulative, move.largest])
def test_one_week_is_not_drawn_as_a_history(block):
    assert block(view("last=1")).body is None
    assert block(view("last=4")).body is not None


def test_the_overview_says_when_a_firms_latest_figures_are_old(tmp_path):
    sample = view("").study.path
    shutil.copytree(sample.parent, tmp_path / "study")
    path = tmp_path / "study" / sample.name
    study = tomllib.loads(path.read_text())
    study["series"][view("").study.firm("Exxon Mobil").series]["end"] = datetime.date(2012, 6, 27)
    path.write_text(tomli_w.dumps(study))
    library = Library(path)
    assert "its data end on 27 Jun 2012" in overview.answer(View(library, "")).detail
    for query in "firm=Chevron", "date=2010-06-30":
        assert "are old" not in overview.answer(View(library, query)).detail
