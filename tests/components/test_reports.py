import html
import io
import json
import re
import zipfile

import pytest
from pptx import Presentation
from pptx.enum.chart import XL_CATEGORY_TYPE
from python_calamine import CalamineWorkbook

from cli import main
from components import reports
from components.core.view import View
from components.pages import explain, overview, present
from components.reports.deck import chosen
from components.text.topics import limits
from data.storage.library import Library
from tests.components.test_pages import shown
from tests.support.builders import make_prices, write_study

QUERY = "firm=Walmart&horizon=13&confidence=0.99&date=2012-06-30&hedge.Euro=50"
NAME = '=1+1 <b>&"Ø'


def made(suffix, query=QUERY, study=None):
    return reports.report(View(Library(study), query, patient=True), suffix)


def sheets(content):
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def charts(deck):
    return [shape.chart for slide in deck.slides for shape in slide.shapes if shape.has_chart]


def words(deck):
    return [text for slide in deck.slides for text in slide.element.xpath(".//a:t/text()")]


def on_screen():
    return [
        present.answer(View(Library(), f"{QUERY}&slide={n + 1}")).headline
        for n in range(len(chosen(View(Library(), QUERY))))
    ]


def test_the_deck_has_the_screens_headlines_and_figures_in_native_charts():
    deck, view = Presentation(io.BytesIO(made("pptx"))), View(Library(), QUERY)
    assert deck.slide_width / deck.slide_height == pytest.approx(16 / 9, rel=1e-6)
    titles = [slide.shapes.title.text for slide in deck.slides]
    assert titles == ["Walmart", *on_screen()] and titles[1] == overview.answer(view).headline
    headline, split, history, peers, bridge, _ = charts(deck)
    ends = zip(*(series.values for series in headline.plots[0].series), strict=True)
    assert list(map(sum, ends)) == pytest.approx([view.now.var, view.year_ago.var])
    bars = dict(zip(split.plots[0].categories, split.plots[0].series[0].values, strict=True))
    assert bars == pytest.approx(overview.split(view).data["component_var"].to_dict())
    assert history.plots[1].series[0].values[-1] == pytest.approx(view.now.var)
    assert max(history.plots[1].series[0].values) == pytest.approx(
        view.result.var["2002-06-27":"2012-06-27"].max()
    )
    assert history.category_axis.category_type == XL_CATEGORY_TYPE.TIME_SCALE
    assert peers.plots[0].series[0].values == pytest.approx(view.peers["Oil"].tolist())
    heights = bridge.plots[0].series[1].values
    assert (heights[0], heights[-1]) == pytest.approx((view.year_ago.var, view.now.var))


def test_the_workbook_has_the_screens_figures_as_numbers():
    book, view = sheets(made("xlsx")), View(Library(), QUERY)
    assert book["Summary"][4][:4] == pytest.approx(
        ["Value at Risk", view.now.var, view.year_ago.var, 1e9 * view.now.var]
    )
    column = book["Split"][3].index("Component VaR")
    assert {row[0]: row[column] for row in book["Split"][4:]} == pytest.approx(
        overview.split_table(view).data["component_var"].to_dict()
    )
    year = view.result.component_var.loc["2011", ["Euro", "Pound"]].sum(axis=1)
    (row,) = [row for row in book["Categories"] if row[:2] == ["2011", "Currencies"]]
    assert row[2:6] == pytest.approx([year.iloc[-1], year.mean(), year.max(), year.min()])
    assert book["Hedges"][4][0] == "Hedge on screen"


def test_the_web_page_has_the_screens_headlines_and_figures():
    page = made("html").decode().partition("<script>")[0]
    headlines = re.findall("<h[12].*?>(.*?)</h", re.sub("</?span[^>]*>", "", page))
    assert [*map(html.unescape, headlines)] == on_screen()
    bars = json.loads(html.unescape(re.findall('data-figure="(.*?)"', page)[1]))["data"][0]["x"]
    assert sum(bars) == pytest.approx(View(Library(), QUERY).now.var)


@pytest.fixture
def awkward(tmp_path):
    prices = make_prices(600, columns=("share", "factor", "peer"))
    path = write_study(
        tmp_path,
        prices,
        share=', start = 2020-02-03, source = "Own books"',
        series='peer = { file = "prices.csv", column = "peer" }',
        firm='[[firms]]\nname = "Peer"\nseries = "peer"',
    )
    path.write_text(
        path.read_text().replace('"Acme"', f"'{NAME}'").replace('"Oil"', "'=2+2'"), encoding="utf-8"
    )
    return path


@pytest.mark.parametrize("suffix", reports.TITLES)
def test_names_stay_text_and_every_file_says_how_it_was_made(awkward, tmp_path, suffix):
    target = tmp_path / f"out.{suffix}"
    with pytest.raises(SystemExit, match="0"):
        main(["report", str(awkward), "--firm", NAME, "-o", str(target)])
    content, workbooks = target.read_bytes(), []
    if suffix == "pptx":
        deck = Presentation(io.BytesIO(content))
        text, workbooks = (
            " ".join(words(deck)),
            [c.part.chart_workbook.xlsx_part.blob for c in charts(deck)],
        )
        assert any(name.startswith(NAME) for name in charts(deck)[3].plots[0].categories)
    elif suffix == "xlsx":
        text, workbooks = (
            " ".join(
                str(cell) for rows in sheets(content).values() for row in rows for cell in row
            ),
            [content],
        )
        assert NAME in [row[0] for row in sheets(content)["Peers"]]
    else:
        markup = content.decode().partition("<script>")[0]
        assert "<b>" not in markup
        text = html.unescape(markup)
    for blob in workbooks:
        with zipfile.ZipFile(io.BytesIO(blob)) as archive:
            assert not any(
                b"<f>" in archive.read(name) for name in archive.namelist() if "sheets/" in name
            )
    carried = (
        f"{NAME} has a",
        "19 Apr 2022",
        "exposure decay 0.99",
        "Own books",
        "starts on 2020-02-03",
        "not cash flow at risk",
    )
    assert [piece for piece in carried if piece not in text] == []


@pytest.mark.parametrize("suffix", reports.TITLES)
@pytest.mark.parametrize("length", [53, 400])
def test_a_study_with_little_in_it_still_exports(tmp_path, suffix, length):
    study = write_study(tmp_path, make_prices(length))
    view = View(Library(study), patient=True)
    assert len(reports.report(view, suffix)) > 5000
    assert "peers" not in [slide.name for slide in chosen(view)]


def test_limits_keep_their_own_confidence_and_list_their_breaches(tmp_path):
    saved = '[[limits]]\nfirm = "Acme"\nmost = 0.019\n'
    saved += '[[limits]]\nfirm = "Acme"\nfactor = "Oil"\nmost = 0.01\n'
    saved += '[[events]]\nname = "Policy"\ndate = 2020-10-01'
    study = write_study(tmp_path, make_prices(), firm=saved)
    var = View(Library(study)).result.var
    total, share = limits.statuses(View(Library(study), "confidence=0.99&horizon=5"))
    assert total.values.equals(var) and share.verdict[0] == "Over the limit"
    assert total.breaches["periods"].sum() == (var > 0.019).sum() > 0
    assert len(total.breaches) == ((var > 0.019) & ~(var.shift() > 0.019)).sum()
    assert "Over the limit" in shown(overview.PAGE, study=study)
    assert "Policy: 2 Jan 2020 to 30 Sep 2020 against 2 Oct 2020" in shown(
        explain.PAGE, study=study
    )


@pytest.mark.parametrize("slide", range(1, 18))
def test_every_slide_draws(slide):
    page = shown(present.PAGE, f"slide={slide}")
    assert f"{slide} of 17" in page and "nothing to show" not in page
