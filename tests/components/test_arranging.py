"""The presenter's choice of slides, comments and template: stored, and followed everywhere."""

import base64
import html
import io
import re

import pytest
from pptx import Presentation
from python_calamine import CalamineWorkbook

from components import reports
from components.core.actions import VIEWING, Request
from components.core.view import View
from components.elements import forms
from components.pages import present
from components.pages.data import study_actions
from components.pages.present import arrange
from components.reports import deck
from data import DataError
from data.storage import archive
from data.storage.library import Library
from tests.components.test_editor import Editor
from tests.components.test_pages import shown
from tests.support.builders import make_prices, write_study
from tests.support.templates import SECRET, company

USUAL = [topic.name for topic in deck.share.TOPICS]
COMMENT = "<b>Fuel</b> & =1+1"


class Presenter:
    def __init__(self, folder, top=""):
        prices = make_prices(600, columns=("share", "factor", "peer"))
        peer = f'[[firms]]\nname = "Peer"\nseries = "peer"\n{top}'
        series = 'peer = { file = "prices.csv", column = "peer" }'
        self.library = Library(
            write_study(folder, prices, series=series, firm=peer), folder / "data"
        )
        self.key = next(iter(self.library.entries()))

    def view(self, query=""):
        return View(self.library, f"study={self.key}&{query}", patient=True)

    def press(self, action, order=USUAL, slides=USUAL, firm="Acme", files=(), **comments):
        view = self.view()
        argument = forms.of_study(view) | {"firm": firm, "budget": "", "files": files}
        fields = {"order": " ".join(order), "slides": list(slides)}
        fields |= {f"comment.{name}": text for name, text in comments.items()}
        self.key = arrange.ACTIONS[action](Request(view, argument, fields)).query["study"]

    def upload(self, name, content):
        self.press("upload-template", files=[[name, f",{base64.b64encode(content).decode()}"]])

    def exported(self, query=""):
        return Presentation(io.BytesIO(reports.report(self.view(query), "pptx")))


@pytest.fixture
def presenter(tmp_path):
    return Presenter(tmp_path)


def test_the_choice_the_order_and_the_comments_hold_on_screen_and_in_the_files(presenter):
    usual = [slide.headline for slide in deck.deck(presenter.view())]
    order = ["about", "history", *USUAL]
    presenter.press("arrange-slides", order, ["headline", "history", "about"], history=COMMENT)
    wanted = [usual[-1], usual[2], usual[0]]
    assert [present.answer(presenter.view(f"slide={n}")).headline for n in (1, 2, 3)] == wanted
    assert COMMENT in str(present.footer(presenter.view("slide=2")).body)
    slides = list(presenter.exported().slides)[1:]
    assert [slide.shapes.title.text for slide in slides] == wanted
    assert [COMMENT in slide.element.xpath(".//a:t/text()") for slide in slides] == [0, 1, 0]
    page = reports.report(presenter.view(), "html").decode().partition("<script>")[0]
    assert [*map(html.unescape, re.findall("<h[12].*?>(.*?)</h", page))] == wanted
    assert html.escape(COMMENT) in page


def test_a_comment_stays_with_its_firm(presenter):
    presenter.press("arrange-slides", headline="On Acme")
    assert deck.chosen(presenter.view("firm=Peer"))[0].comment == ""
    presenter.press("arrange-slides", firm="Peer", headline="On Peer")
    assert deck.chosen(presenter.view())[0].comment == "On Acme"
    presenter.press("arrange-slides", headline=" ")
    stored = presenter.view().study.spec.deck
    assert [each.text for each in stored.comments] == ["On Peer"] and stored.order == ()


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ({"slides": []}, "Tick at least one"),
        ({"split": "x" * 301}, "“Where the risk comes from” has 301 characters"),
        ({"order": ["nonsense"]}, "Reload the page"),
    ],
)
def test_what_cannot_be_saved_is_refused(presenter, typed, message):
    with pytest.raises(DataError, match=message):
        presenter.press("arrange-slides", **typed)
    assert not presenter.view().entry.stored


def test_a_study_file_may_name_only_some_slides_and_a_misspelt_one_is_named(tmp_path):
    keys = '[deck]\norder = ["stress"]\nhidden = ["per", "split"]\n'
    keys += 'comments = [{ slide = "stress", text = "For all" }]'
    view = Presenter(tmp_path, keys).view("firm=Peer")
    slides = deck.chosen(view)
    assert [each.name for each in slides][:3] == ["stress", "headline", "history"]
    assert slides[0].comment == "For all" and "'peers'" in view.query.notices[0]


def test_viewers_get_no_panel_and_none_of_its_actions(monkeypatch):
    assert "arrange-slides" in shown(present.PAGE, "arrange=1")
    for module in present, arrange:
        monkeypatch.setattr(module, "is_read_only", lambda: True)
    assert not re.search("arrange-slides|data-arrange", shown(present.PAGE, "arrange=1"))
    assert not VIEWING & arrange.ACTIONS.keys()


def test_a_template_is_kept_through_a_zip_and_the_editor_and_can_be_removed(presenter):
    presenter.upload("Board.potx", company(size=(720, 540)))
    presenter.press("arrange-slides", slides=["headline"], headline=COMMENT)
    entry = presenter.view().entry
    wishes = entry.spec().deck
    assert len(Presentation(entry.path.parent / wishes.template).slides) == 0

    spec, files = archive.unpack(archive.pack(entry.spec(), entry.files()), "study.zip")
    presenter.key = presenter.library.create(presenter.library.renamed_copy(spec), files).key
    view = presenter.view()
    opened = study_actions.ACTIONS["edit-study"](Request(view, forms.of_study(view), {}))
    Editor(presenter.library, opened.query["draft"]).press("save-draft", share_name="Acme Ltd")
    assert presenter.view().firm == "Acme Ltd"
    exported = presenter.exported()
    texts = [text for slide in exported.slides for text in slide.element.xpath(".//a:t/text()")]
    assert exported.slide_width / exported.slide_height == 4 / 3
    assert len(exported.slides) == 2 and COMMENT in texts and SECRET not in texts

    presenter.press("remove-template")
    assert not list(presenter.view().entry.path.parent.glob("*.pptx"))
    assert presenter.exported().slide_width > exported.slide_width


def test_a_missing_template_stops_only_powerpoint(tmp_path):
    presenter = Presenter(tmp_path, '[deck]\ntemplate = "gone.potx"')
    with pytest.raises(DataError, match=r"gone\.potx is missing"):
        presenter.exported()
    assert b"Acme has a 1-in-20" in reports.report(presenter.view(), "html")
    presenter.press("remove-template", slides=["headline"])
    assert len(presenter.exported().slides) == 2


def test_the_history_says_on_which_market_value_its_past_amounts_are(tmp_path):
    presenter = Presenter(tmp_path, "shares = 1e6")
    assert "today’s market value" in deck.risk.history(presenter.view("firm=Peer")).reading
    assert "today’s market value" not in deck.risk.history(presenter.view("firm=Acme")).reading


def test_the_typed_shock_leaves_the_workbook_with_its_slide(presenter):
    def has_the_shock():
        view = presenter.view()
        content = reports.report(presenter.view(f"shock.{view.study.factors[0]}=-10"), "xlsx")
        rows = CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_name("Stress")
        return "others following" in str(rows.to_python())

    assert has_the_shock()
    presenter.press("arrange-slides", slides=["stress"])
    assert not has_the_shock()


def test_a_misspelt_key_of_the_deck_gets_a_suggestion(tmp_path):
    with pytest.raises(DataError, match=r"deck has the unknown key 'hiden'.*'hidden'"):
        Presenter(tmp_path, '[deck]\nhiden = ["peers"]').view().study  # noqa: B018
