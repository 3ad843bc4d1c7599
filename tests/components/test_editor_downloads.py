import pytest

from components.core.actions import Request
from components.core.view import View
from components.elements import forms
from components.pages.data import study_actions
from data import load_study
from data.downloads.services import transport
from data.storage.library import Library
from tests.components.test_editor import Editor, reopened
from tests.support.mock_services import made_up, mock_services


@pytest.fixture(autouse=True)
def mock(monkeypatch):
    monkeypatch.setattr(transport, "PAUSES", (0, 0))
    with mock_services() as mock:
        yield mock


@pytest.fixture
def editor(tmp_path):
    library = Library(folder=tmp_path)
    return Editor(library, study_actions.new(Request(View(library, ""), {}, {})).query["draft"])


def download(editor, service, identifiers):
    return editor.press("download", service=service, identifiers=identifiers)


def roles(editor):
    return [(row.name, row.role, row.category, row.measure) for row in editor.bench.draft.rows]


def refresh(view):
    return study_actions.refresh(Request(view, forms.of_study(view), {}))


def test_tickers_in_lower_case_get_their_roles(editor):
    assert download(editor, "yahoo", "dal ^gspc, cl=f ^tnx ^GSPC").tone == "good"
    assert roles(editor) == [
        ("DAL", "firm", "other", "price"),
        ("S&P 500", "factor", "market", "price"),
        ("WTI future", "factor", "commodity", "price"),
        ("US ten-year yield", "factor", "rates", "yield percent"),
    ]


def test_an_unknown_index_or_future_is_no_firm_and_is_pointed_out(editor):
    outcome = download(editor, "yahoo", "OSEBX.OL LBR=F")
    assert [each[1:3] for each in roles(editor)] == [("factor", "other"), ("factor", "commodity")]
    assert outcome.tone == "warn" and "OSEBX.OL and LBR=F" in outcome.message


def test_the_documented_exchange_rates_convert_shares(editor):
    download(editor, "yahoo", "LHA.DE IAG.L")
    download(editor, "ecb", "exr/d.usd.eur.sp00.a")
    download(editor, "boe", "xudluss")
    download(editor, "fred", "dexjpus dexuseu")
    spec = editor.saved().entry.spec()
    rates = {code: spec.series[key] for code, key in spec.exchange_rates.items()}
    assert {code: (series.download.id, series.invert) for code, series in rates.items()} == {
        "EUR": ("EXR/D.USD.EUR.SP00.A", False),
        "GBP": ("XUDLUSS", False),
        "JPY": ("DEXJPUS", True),
    }
    assert [factor.name for factor in spec.factors] == ["EUR in USD", "GBP in USD", "JPY in USD"]


def test_frenchs_portfolios_and_risk_free_return(editor):
    typed = "6_Portfolios_2x3_daily/SMALL LoBM, F-F_Research_Data_Factors_daily/RF"
    download(editor, "french", typed)
    assert roles(editor) == [
        ("SMALL LoBM", "factor", "other", "return percent"),
        ("Risk-free return (Fama-French)", "risk_free", "other", "return percent"),
    ]


def test_a_rate_limit_ends_the_asking(editor, mock):
    mock.fail("DEXUSEU", "rate-limit")
    outcome = download(editor, "fred", "DGS5 DEXUSEU DEXUSUK DEXJPUS")
    assert (editor.names, len(mock.requests)) == (["US five-year yield"], 2)
    assert outcome.message.count("too many requests") == 1
    assert "not asked for DEXUSUK and DEXJPUS" in outcome.message


def test_a_history_that_cannot_be_joined_is_replaced_in_the_editor(editor, mock):
    download(editor, "yahoo", "DAL")
    download(editor, "fred", "SP500")
    view = editor.saved()
    mock.fail("SP500", "short")
    assert "S&P 500: The download is joined" in refresh(view).message
    editor = reopened(view)
    assert "DAL from Yahoo Finance" in editor.screen
    assert "is up to date" in download(editor, "fred", "sp500").message

    mock.fail("SP500", "rebased")
    assert "download SP500 from FRED again, and save" in refresh(view).message
    editor = reopened(view)
    before = roles(editor)
    assert download(editor, "fred", "SP500").tone == "warn"
    assert roles(editor) == before and "Put the old file back" in editor.screen
    view = editor.saved()
    study = load_study(view.entry.path)
    expected = 0.98 * made_up("SP500").iloc[-100:].dropna()
    assert list(study.levels[study.spec.factors[0].series]) == pytest.approx(list(expected))
    assert refresh(view).message == "2 series refreshed."
