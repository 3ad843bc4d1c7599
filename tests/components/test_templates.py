"""PowerPoint decks hold in a wide font, on the app's template and on companies' own."""

import html
import io
import re
import shutil
import subprocess
import zipfile
from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import combinations
from operator import methodcaller

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pptx import Presentation
from pptx.enum.dml import MSO_THEME_COLOR
from pptx.enum.shapes import PP_PLACEHOLDER
from pptx.util import Pt

from components import reports
from components.core.view import View
from components.reports.deck import TOPICS
from components.reports.powerpoint.colours import contrast, distance
from components.reports.powerpoint.measure import Line
from components.reports.powerpoint.template import without_slides
from data import DataError
from data.editing.template import template_workbook
from data.storage.library import Library
from data.study.study_file import revised
from tests.support import wide_font
from tests.support.builders import make_prices, write_study
from tests.support.templates import (
    ACCENTS,
    FOOTER,
    SECRET,
    TEMPLATES,
    company,
    rewritten,
)

COMMENT = "We propose to raise cover for the second half before the March meeting. " * 4
EVERY_TEMPLATE = ["own", *TEMPLATES]


def with_deck(**wishes):
    seen = View(Library(), "preset=calibrated&hedge.Oil=50", patient=True)
    seen.study = replace(seen.study, spec=revised(seen.study.spec, deck=wishes))
    return seen


def headline_only():
    return with_deck(hidden=[topic.name for topic in TOPICS[1:]])


@cache
def view():
    """The sample with its budget, a hedge, and comments of nearly the most length."""
    comments = [{"slide": name, "text": COMMENT} for name in ("headline", "hedging", "cash-cover")]
    return with_deck(comments=comments)


@cache
def made(name):
    return reports.report(view(), "pptx", None if name == "own" else company(**TEMPLATES[name]))


def opened(name):
    return Presentation(io.BytesIO(made(name)))


def edges(shape):
    return shape.left, shape.top, shape.left + shape.width, shape.top + shape.height


def overlap(one, other, allowed=0):
    across = min(one[2], other[2]) - max(one[0], other[0])
    down = min(one[3], other[3]) - max(one[1], other[1])
    return across > allowed and down > allowed


def text_height(frame, width, bold):
    """In the wide font. Text with an inherited weight counts as ``bold`` says."""
    height = 0
    for paragraph in frame.paragraphs:
        for run in paragraph.runs:
            is_bold = bold if run.font.bold is None else run.font.bold
            lines = wide_font.line_count(run.text, run.font.size, is_bold, width)
            height += lines * paragraph.line_spacing
    return height


@pytest.mark.parametrize("name", ["own", "dark 4:3"])
def test_in_a_wide_font_all_text_stays_in_its_shape_and_no_shapes_overlap(name):
    assert len(opened(name).slides) > 15
    assert_it_fits(opened(name), name)


def test_long_names_many_factors_and_long_notes_fit_and_nothing_is_lost(tmp_path):
    factors = [f"Factor {number} of the western wholesale market" for number in range(19)]
    firm = "The Worldwide Amalgamated Manufacturing and Warehousing Company of Massachusetts"
    keys = [f"f{number}" for number in range(19)]
    series = [
        f'{key} = {{ file = "prices.csv", column = "{key}", source = "{f"{key} vendor " * 30}" }}'
        for key in keys
    ]
    more = [
        f'[[factors]]\nname = "{name}"\ncategory = "other"\nseries = "{key}"\n'
        f'[[limits]]\nfirm = "Acme"\nfactor = "{name}"\nmost = 0.5'
        for name, key in zip(factors, keys, strict=True)
    ]
    prices = make_prices(columns=("share", "factor", *keys))
    path = write_study(tmp_path, prices, series="\n".join(series), firm="\n".join(more))
    path.write_text(path.read_text().replace("Acme", firm))
    seen = View(Library(path), patient=True)
    deck = Presentation(io.BytesIO(reports.report(seen, "pptx", company(**TEMPLATES["dark 4:3"]))))
    assert_it_fits(deck, "dark 4:3")
    words = Counter(
        " ".join(
            text for slide in deck.slides for text in slide.element.xpath(".//a:t/text()")
        ).split()
    )
    assert all(words[key] == 30 for key in keys) and words["wholesale"] >= 2 * 19


def assert_it_fits(deck, name):
    logos = [edges(shape) for shape in deck.slide_master.shapes if not shape.is_placeholder]
    assert len(logos) == (name != "own")
    for slide in list(deck.slides)[1:]:
        shapes = [shape for shape in slide.shapes if shape.width > Pt(5)]  # not a comment's stripe
        for one, other in combinations([*map(edges, shapes), *logos], 2):
            assert not overlap(one, other, allowed=Pt(0.5)), slide.shapes.title.text
        for shape in shapes:
            assert shape.left >= 0 and edges(shape)[2] <= deck.slide_width
            assert shape.top >= 0 and edges(shape)[3] <= deck.slide_height
            if shape.has_table:
                for row in shape.table.rows:
                    for cell, column in zip(row.cells, shape.table.columns, strict=True):
                        room = column.width - cell.margin_right
                        assert text_height(cell.text_frame, room, False) <= row.height
            elif shape.name == "Legend":
                run = shape.text_frame.paragraphs[0].runs[0]
                text = re.sub("[^ -~]", "W", shape.text)  # as wide as any symbol
                lines = wide_font.line_count(text, run.font.size, False, shape.width)
                assert lines * run.font.size <= shape.height
            elif shape.has_text_frame and shape.element.xpath(".//a:rPr[@sz]"):
                frame, is_own = shape.text_frame, name == "own"
                margins = 0 if is_own and shape.is_placeholder else 2 * frame.margin_left
                is_bold = is_own and shape.top < Pt(50)
                assert text_height(frame, shape.width - margins, is_bold) <= shape.height + Pt(0.1)


@settings(max_examples=100, derandomize=True, deadline=None)
@given(st.text(st.sampled_from(wide_font.LETTERS), max_size=60), st.booleans())
def test_no_text_is_measured_narrower_than_the_wide_font_sets_it(text, bold):
    assert Line(text, 10, bold=bold).width() >= wide_font.width(text, 10, bold)


@pytest.mark.parametrize("name", ["own", "dark 4:3"])
def test_titles_charts_tables_footers_and_numbers_are_placeholders_and_none_is_empty(name):
    for number, slide in enumerate(list(opened(name).slides)[1:], 2):
        holders = {each.placeholder_format.type: each for each in slide.placeholders}
        assert holders[PP_PLACEHOLDER.SLIDE_NUMBER].element.xpath(".//a:fld/a:t")[0].text == str(
            number
        )
        assert holders[PP_PLACEHOLDER.FOOTER].text == FOOTER or name == "own"
        content = holders[PP_PLACEHOLDER.OBJECT]
        assert content.has_chart or content.has_table
        assert all(each.text for each in slide.placeholders if each.has_text_frame)
        assert not content.has_chart or len(slide.notes_slide.notes_text_frame.text) > 50


def test_a_template_gives_its_size_fonts_and_colours_and_none_of_its_slides():
    deck = opened("dark 4:3")
    assert (deck.slide_width, deck.slide_height) == (Pt(720), Pt(540))
    assert [slide.slide_layout.name for slide in deck.slides][:3] == ["Folie 11", *["Folie 10"] * 2]
    with zipfile.ZipFile(io.BytesIO(made("dark 4:3"))) as archive:
        names = archive.namelist()
        parts = {name: archive.read(name) for name in names}
    assert len(names) == len(parts) and not any("thumbnail" in name for name in names)
    assert not any(SECRET.encode() in part for part in parts.values())
    assert b"Northwind Sans" in parts["ppt/theme/theme1.xml"]
    drawn = [part for name, part in parts.items() if re.match("ppt/(slides|charts)/", name)]
    assert not any(b"<a:latin" in part for part in drawn)
    # This template leaves its text black on a dark slide, which the deck does not follow.
    title = deck.slides[1].shapes.title.text_frame.paragraphs[0].runs[0]
    assert title.font.color.theme_color == MSO_THEME_COLOR.BACKGROUND_1


def test_sources_take_the_accents_that_can_be_seen_and_told_apart():
    short = Presentation(io.BytesIO(reports.report(headline_only(), "pptx", company())))
    chart = next(shape.chart for shape in short.slides[1].shapes if shape.has_chart)
    fills = [series.format.fill.fore_color for series in chart.plots[0].series]
    slots = [fill.theme_color for fill in fills]
    accents = dict(zip(range(MSO_THEME_COLOR.ACCENT_1, 11), ACCENTS, strict=True))
    assert slots[:3] == [MSO_THEME_COLOR[f"ACCENT_{number}"] for number in (1, 4, 5)]
    colours = [f"#{accents.get(fill.theme_color) or fill.rgb}" for fill in fills]
    assert min(distance(*pair) for pair in combinations(colours, 2)) > 0.1
    assert min(contrast(colour, "#FFFFFF") for colour in colours) > 1.8
    assert contrast("#767676", "#FFFFFF") == pytest.approx(
        4.54, abs=0.005
    )  # WCAG's well-known grey


def test_the_fan_and_the_cover_are_native_charts_of_the_budgets_figures():
    treasury = view().treasury
    charts = [
        each.chart for slide in opened("own").slides for each in slide.shapes if each.has_chart
    ]
    fan = next(chart for chart in charts if chart.plots[0].series[0].name == "Bad case")
    stacked = [
        sum(month) for month in zip(*(each.values for each in fan.plots[0].series), strict=True)
    ]
    unit = {"m": 1e6, "n": 1e9, "k": 1e3}[fan.value_axis.axis_title.text_frame.text[-1]]
    assert stacked == pytest.approx([0, *treasury.fan()["high"] / unit])
    assert fan.plots[1].series[0].values[1:] == pytest.approx(
        list(treasury.fan()["expected"] / unit)
    )
    covers = {chart.chart_title.text_frame.text: chart for chart in charts if chart.has_title}
    assert covers.keys() == set(treasury.cover()["market"])
    for market, months in treasury.cover().groupby("market"):
        bars = zip(*(each.values for each in covers[market].plots[0].series), strict=True)
        assert list(map(sum, bars)) == pytest.approx(list(months["cover"]))


def test_a_template_as_libreoffice_writes_it_keeps_title_and_content_apart():
    template = company()
    for name, old, new in (
        ("ppt/slideLayouts/slideLayout2.xml", b'<p:ph idx="1"/>', b'<p:ph type="body"/>'),
        (
            "_rels/.rels",
            b"package/2006/relationships/meta",
            b"officedocument/2006/relationships/meta",
        ),
        ("ppt/slideMasters/slideMaster1.xml", FOOTER.encode(), b"&lt;footer&gt;"),
    ):
        assert old in zipfile.ZipFile(io.BytesIO(template)).read(name)
        template = rewritten(template, name, methodcaller("replace", old, new))
    deck = Presentation(io.BytesIO(without_slides(template, "Board.potx")))
    indices = [each.placeholder_format.idx for each in deck.slide_layouts[1].placeholders]
    assert len(set(indices)) == len(indices) == 5
    content = reports.report(headline_only(), "pptx", template)
    assert zipfile.ZipFile(io.BytesIO(content)).namelist().count("docProps/core.xml") == 1
    holders = Presentation(io.BytesIO(content)).slides[1].placeholders
    texts = [each.text for each in holders if each.has_text_frame]
    assert texts[0].startswith("Exxon Mobil has") and "Share-price risk: Exxon Mobil" in texts


def with_macros():
    kind = b"application/vnd.ms-powerpoint.presentation.macroEnabled.main+xml"
    own = rb"application/[\w.-]+template\.main\+xml"
    return rewritten(company(), "[Content_Types].xml", lambda types: re.sub(own, kind, types))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (lambda: b"", "no PowerPoint file"),
        (lambda: company()[:9000], "is damaged"),
        (template_workbook, "no PowerPoint file"),
        (lambda: b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600), "encrypted"),
        (with_macros, "has macros"),
        (lambda: rewritten(company(), "ppt/a.xml", lambda _: bytes(41 * 10**6)), "too large"),
        (lambda: rewritten(company(), "ppt/theme/theme1.xml", lambda _: b"<a/>"), "is damaged"),
    ],
)
def test_a_file_that_is_no_template_is_refused_with_cause_and_cure(content, cause):
    with pytest.raises(DataError, match=f"^Board.potx .*{cause}.* save it"):
        without_slides(content(), "Board.potx")


def test_a_template_is_refused_for_other_files():
    with pytest.raises(DataError, match="only for PowerPoint"):
        reports.report(view(), "html", company())


def letters_in(left, top, right, bottom):
    """Poppler's box of a word is 1.3 times the font's size high, and the font's letters 1.164."""
    blank = (1 - 1.164 / 1.3) / 2
    across, down = blank * min(right - left, bottom - top), blank * (bottom - top)
    return left + across, top + down, right - across, bottom - down


@pytest.mark.thorough
@pytest.mark.skipif(
    not (shutil.which("soffice") and shutil.which("pdftotext")),
    reason="Rendering needs LibreOffice and poppler's pdftotext.",
)
@pytest.mark.parametrize("name", EVERY_TEMPLATE)
def test_rendered_in_a_wide_font_no_word_lies_on_another_or_leaves_the_slide(name, tmp_path):
    def in_wide_font(theme):
        return re.sub(rb'<a:latin typeface="[^"]*"', b'<a:latin typeface="DejaVu Sans"', theme)

    (tmp_path / "deck.pptx").write_bytes(
        rewritten(made(name), "ppt/theme/theme1.xml", in_wide_font)
    )
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    for command in (
        ["soffice", profile, "--headless", "--convert-to", "pdf", "deck.pptx"],
        ["pdftotext", "-bbox", "deck.pdf"],
    ):
        subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=300)
    assert b"DejaVuSans" in (tmp_path / "deck.pdf").read_bytes()
    pages = (tmp_path / "deck.html").read_text("utf-8").split("<page ")[1:]
    assert len(pages) == len(opened(name).slides)
    for page in pages:
        width, height = map(float, re.match('width="(.*?)" height="(.*?)"', page).groups())
        found = re.findall('xMin="(.*?)" yMin="(.*?)" xMax="(.*?)" yMax="(.*?)">(.*?)<', page)
        words = [(letters_in(*map(float, box)), html.unescape(word)) for *box, word in found]
        assert words and all(box[2] <= width and box[3] <= height for box, _ in words)
        pairs = combinations(words, 2)
        assert [(a, b) for (one, a), (other, b) in pairs if overlap(one, other, allowed=0.5)] == []
