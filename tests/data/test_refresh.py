import pytest
import tomli_w

from data.downloads.batch import download_each
from data.downloads.refresh import download_all, refresh_study
from data.downloads.services import series_table, transport
from data.errors import DataError
from data.study.schema import SeriesSpec
from tests.support.mock_services import mock_services

JET = series_table("fred", "DJFUELUSGULF")
BRENT = series_table("fred", "DCOILBRENTEU")
GILT = series_table("boe", "IUDSNPY")
OWN = {"file": "own.csv", "column": "value"}


@pytest.fixture(autouse=True)
def mock(monkeypatch):
    monkeypatch.setattr(transport, "PAUSES", (0, 0))
    with mock_services() as mock:
        yield mock


def write_study(folder, **series):
    table = {
        "format": 1,
        "name": "Test",
        "currency": "USD",
        "frequency": "weekly",
        "series": {"own": OWN, **series},
        "factors": [{"name": "Fuel", "category": "commodity", "series": "own"}],
        "firms": [{"name": "Firm", "series": "own"}],
    }
    folder.mkdir(exist_ok=True)
    path = folder / "study.toml"
    path.write_text("# A comment of the user's.\n" + tomli_w.dumps(table), "utf-8")
    return path


def refresh(path):
    return refresh_study(path, lambda line: None)


def specs(**series):
    return {key: SeriesSpec.model_validate(table) for key, table in series.items()}


def test_each_series_is_announced_and_downloaded_once(mock):
    mock.fail("DCOILBRENTEU")
    lines = []
    series = specs(own=OWN, brent=BRENT, jet=JET, again=JET | {"invert": True})
    files, failed = download_all(series, lines.append)
    assert (list(files), list(failed)) == ([JET["file"]], ["brent"])
    assert lines == [
        "Downloading DCOILBRENTEU from FRED (1 of 2)",
        "Downloading DJFUELUSGULF from FRED (2 of 2)",
    ]
    assert len(mock.requests) == 2


def test_a_silent_service_is_waited_for_once(mock, monkeypatch):
    monkeypatch.setattr(transport, "SILENCE_SECONDS", 0.5)
    mock.fail("DJFUELUSGULF", "hang")
    files, failed = download_all(specs(jet=JET, brent=BRENT, gilt=GILT), lambda line: None)
    assert list(files) == [GILT["file"]]
    assert "DCOILBRENTEU" in failed["brent"] and "did not answer in time" in failed["brent"]
    assert mock.count("DCOILBRENTEU") == 0


def test_a_service_is_given_up_after_two_faults_in_a_row(mock):
    names = ["DGS5", "DEXUSEU", "DEXUSUK", "DEXJPUS", "DEXSZUS", "DEXCAUS"]
    for name in "DGS5", "DEXUSUK", "DEXJPUS":
        mock.fail(name, "server-error")
    found, failed = download_each([("fred", name) for name in names], lambda line: None)
    assert list(found) == [("fred", "DEXUSEU")]
    assert [mock.count(name) for name in names] == [3, 1, 3, 3, 0, 0]
    assert "HTTP 503" in failed["fred", "DEXCAUS"]
    assert failed["fred", "DEXCAUS"].endswith("not asked for DEXSZUS and DEXCAUS.")


@pytest.mark.parametrize(("service", "identifier"), [("fred", "SP500"), ("yahoo", "DAL")])
def test_a_rolling_window_is_joined_to_the_stored_history(mock, tmp_path, service, identifier):
    table = series_table(service, identifier)
    path, file = write_study(tmp_path, it=table), tmp_path / table["file"]
    refresh(path)
    whole = file.read_bytes()
    file.write_bytes(b"".join(whole.splitlines(keepends=True)[:-30]))
    mock.fail(identifier, "short")
    report = refresh(path)
    assert (report.updated, file.read_bytes()) == (("it",), whole)
    assert "is joined to" in report.notes["it"]


def test_the_cure_for_a_history_that_disagrees_works(mock, tmp_path):
    table = series_table("yahoo", "DAL")
    path, file = write_study(tmp_path, dal=table), tmp_path / table["file"]
    refresh(path)
    mock.fail("DAL", "rebased")
    assert f"rename {file.resolve()} or move it away" in refresh(path).failed["dal"]
    file.rename(tmp_path / "kept.csv")
    assert refresh(path).updated == ("dal",)


def test_an_identifier_in_lower_case_refreshes_its_own_file(mock, tmp_path):
    lower = OWN | {"file": "index.csv", "download": {"service": "yahoo", "id": "^gspc"}}
    upper = lower | {"download": {"service": "yahoo", "id": "^GSPC"}}
    path = write_study(tmp_path, lower=lower, upper=upper)
    assert refresh(path).updated == ("lower", "upper")
    assert sorted(each.name for each in tmp_path.iterdir()) == ["index.csv", "study.toml"]
    assert mock.count("period1") == 1


def test_an_unknown_service_fails_alone():
    odd = OWN | {"download": {"service": "stooq", "id": "DAL"}}
    files, failed = download_all(specs(odd=odd, jet=JET), lambda line: None)
    assert list(files) == [JET["file"]]
    assert "no service 'stooq'" in failed["odd"]


def test_a_refresh_creates_then_replaces_and_leaves_the_study_file(tmp_path):
    path, file = write_study(tmp_path, jet=JET), tmp_path / JET["file"]
    text = path.read_bytes()
    assert refresh(path).updated == ("jet",)
    whole = file.read_bytes()
    file.write_bytes(b"date,value\n2015-01-02,7\n2015-01-03,8\n")  # revised, and withdrawn
    assert refresh(path).updated == ("jet",)
    assert (file.read_bytes(), path.read_bytes()) == (whole, text)
    assert sorted(tmp_path.iterdir()) == [file, path]


@pytest.mark.parametrize(
    ("fault", "words"),
    [("server-error", "HTTP 503"), ("empty", "no values"), ("rebased", "cannot be joined")],
)
def test_a_failed_refresh_keeps_the_old_data(mock, tmp_path, fault, words):
    path, file = write_study(tmp_path, jet=JET, brent=BRENT), tmp_path / JET["file"]
    refresh(path)
    before = file.read_bytes()
    mock.fail("DJFUELUSGULF", fault)
    report = refresh(path)
    assert (report.updated, file.read_bytes()) == (("brent",), before)
    assert words in report.failed["jet"]


@pytest.mark.parametrize(
    ("old", "words"),
    [
        ("date,value\n2014-12-31,1\n", "overlaps the stored history too little"),
        ("date,value\n2999-01-01,1\n", "overlaps the stored history too little"),
        (
            "date,value\n" + "".join(f"{y}-01-01,1\n" for y in range(2016, 2022)),
            "lacks 6 stored values",
        ),
        ("date,value,mine\n2015-01-02,1,2\n", "not a file that a download wrote"),
        ("date,value\n2015-01-02,n.a.\n", "not a file that a download wrote"),
        ("date,value\n2015-01-02,1\n2015-01-02,2\n", "not a file that a download wrote"),
        ("date,value\n02/01/2015,1\n", "not a file that a download wrote"),
    ],
)
def test_nothing_that_the_old_file_has_is_lost(tmp_path, old, words):
    path, file = write_study(tmp_path, jet=JET), tmp_path / JET["file"]
    file.write_text(old)
    assert words in refresh(path).failed["jet"]
    assert file.read_text() == old


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"file": "own.csv"}, "series 'own' also uses"),
        ({"file": "sub/../OWN.csv"}, "series 'own' also uses"),
        ({"file": "study.toml"}, "overwrite the study file"),
        ({"column": "Close"}, 'Set column = "value"'),
    ],
)
def test_a_download_never_breaks_the_study(mock, tmp_path, change, words):
    path = write_study(tmp_path, jet=JET | change)
    assert words in refresh(path).failed["jet"]
    assert (list(tmp_path.iterdir()), mock.requests) == ([path], [])


def test_two_downloads_cannot_share_a_file():
    series = specs(jet=JET, brent=BRENT | {"file": JET["file"]})
    files, failed = download_all(series, lambda line: None)
    assert (files, set(failed)) == ({}, {"jet", "brent"})


def test_nothing_is_written_outside_the_folder(tmp_path):
    path = write_study(tmp_path / "study", jet=JET | {"file": "../jet.csv"})
    with pytest.raises(DataError, match="outside the study's folder"):
        refresh(path)
    assert not (tmp_path / "jet.csv").exists()


def test_a_study_without_online_series_says_so(tmp_path):
    with pytest.raises(DataError, match="no online series"):
        refresh(write_study(tmp_path))
