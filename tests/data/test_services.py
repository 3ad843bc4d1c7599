import io
import os
import subprocess
import sys
import zipfile

import pandas as pd
import pytest

from data import size_limits
from data.downloads.services import (
    COLUMN,
    SERVICES,
    UnavailableError,
    check_identifier,
    download,
    ecb,
    fred,
    french,
    routing,
    series_table,
    split_identifiers,
    transport,
)
from data.errors import DataError
from data.reading import read_table
from data.study.schema import SeriesSpec
from tests.support.mock_services import made_up, mock_services
from tests.support.serving import ROOT

EXAMPLES = {key: service.example for key, service in SERVICES.items()}


@pytest.fixture(autouse=True)
def mock(monkeypatch):
    monkeypatch.setattr(transport, "PAUSES", (0, 0))
    with mock_services() as mock:
        yield mock


def assert_same(values, expected):
    assert list(values.index) == list(expected.index)
    assert values.to_numpy() == pytest.approx(expected.to_numpy(), rel=1e-12)


@pytest.mark.parametrize("service", SERVICES)
def test_a_download_is_what_the_service_sent_and_survives_saving(service):
    """For Yahoo that is the adjusted close, on the exchange's date, without today's live price."""
    result = download(service, EXAMPLES[service])
    assert_same(result.values, made_up(EXAMPLES[service]).dropna())
    assert result.to_csv().startswith(b"date,value\n2015-01-02,")
    assert_same(read_table(result.to_csv(), "saved.csv").frame[COLUMN], result.values)


def test_pence_become_pounds():
    result = download("yahoo", " iag.l ")
    assert result.currency == "GBP"
    assert_same(result.values, made_up("IAG.L").dropna() / 100)


@pytest.mark.parametrize(
    ("service", "identifier", "expected"),
    [
        ("yahoo", "^N225", ("JPY", "price", None)),
        ("ecb", "EXR/D.USD.EUR.SP00.A", ("USD", "price", None)),
        ("boe", "XUDLUSS", ("USD", "price", None)),
        ("yahoo", "^TNX", ("USD", "yield", "percent")),
        ("fred", "DGS5", (None, "yield", "percent")),
        ("french", EXAMPLES["french"], (None, "return", "percent")),
    ],
)
def test_currency_kind_and_unit(service, identifier, expected):
    result = download(service, identifier)
    assert (result.currency, result.kind, result.unit) == expected
    entry = SeriesSpec.model_validate(series_table(service, identifier, result))
    assert (entry.kind, entry.unit, entry.download.id) == (*expected[1:], identifier)


@pytest.mark.parametrize("service", SERVICES)
@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ("missing", "Check the (identifier|ticker)"),
        ("empty", "Check the (identifier|ticker)"),
        ("error-page", "error page|has a fault"),
        ("forbidden", "HTTP 403|has a fault"),
        ("rate-limit", "too many requests"),
        ("server-error", "has a fault"),
    ],
)
def test_a_failure_names_series_cause_and_cure(mock, service, fault, words):
    mock.fail(EXAMPLES[service], fault)
    with pytest.raises(DataError, match=words) as error:
        download(service, EXAMPLES[service])
    assert f"{EXAMPLES[service]} from {SERVICES[service].label}" in str(error.value)
    assert isinstance(error.value, UnavailableError) == (fault == "rate-limit")


@pytest.mark.parametrize(
    ("fault", "requests"), [("missing", 1), ("rate-limit", 1), ("server-error", 3), ("cut", 3)]
)
def test_retries_are_bounded(mock, fault, requests):
    mock.fail("DGS5", fault)
    with pytest.raises(DataError):
        download("fred", "DGS5")
    assert mock.count("DGS5") == requests


@pytest.mark.parametrize(
    ("service", "identifier", "fault"),
    [
        ("fred", "DGS5", "server-error"),
        ("fred", "DGS5", "cut"),
        ("fred", "DGS5", "moved"),
        ("yahoo", "^STOXX50E", "server-error"),
    ],
)
def test_a_passing_fault_is_overcome(mock, service, identifier, fault):
    mock.fail(identifier, fault, times=2)
    assert_same(download(service, identifier).values, made_up(identifier).dropna())


@pytest.mark.parametrize(
    ("service", "fault"), [("fred", "hang"), ("fred", "stall"), ("yahoo", "hang")]
)
def test_silence_times_out_and_is_not_retried(mock, monkeypatch, service, fault):
    monkeypatch.setattr(transport, "SILENCE_SECONDS", 0.3)
    mock.fail(EXAMPLES[service], fault)
    with pytest.raises(UnavailableError, match="did not answer in time"):
        download(service, EXAMPLES[service])
    assert mock.count(EXAMPLES[service]) <= 1


def test_only_the_ecb_may_be_silent_for_long(mock, monkeypatch):
    monkeypatch.setattr(transport, "SILENCE_SECONDS", 0.3)
    for service in "ecb", "fred":
        mock.fail(EXAMPLES[service], "slow")
    assert_same(download("ecb", EXAMPLES["ecb"]).values, made_up(EXAMPLES["ecb"]).dropna())
    with pytest.raises(UnavailableError, match="in time"):
        download("fred", EXAMPLES["fred"])


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("30_Industry_Portfolios_daily/Food", "30_Industry_Portfolios_daily/Food"),
        ("6_Portfolios_2x3_daily/small  lobm", "6_Portfolios_2x3_daily/SMALL LoBM"),
    ],
)
def test_frenchs_portfolios_come_from_the_value_weighted_table(typed, meant):
    assert_same(download("french", typed).values, made_up(meant).dropna())


def test_a_list_is_split_at_spaces_but_not_within_frenchs_columns():
    assert split_identifiers("yahoo", " DAL, UAL;AAL  ^GSPC,") == ["DAL", "UAL", "AAL", "^GSPC"]
    assert split_identifiers("french", "6_P/SMALL LoBM 6_P/ME1 BM2, 30_I/Food") == [
        "6_P/SMALL LoBM",
        "6_P/ME1 BM2",
        "30_I/Food",
    ]


def test_a_reply_is_bounded_in_time_and_size(monkeypatch):
    monkeypatch.setattr(transport, "REPLY_SECONDS", -1)
    with pytest.raises(UnavailableError, match="in time"):
        download("fred", "DGS5")
    monkeypatch.setattr(size_limits, "FILE_BYTES", 1000)
    with pytest.raises(DataError, match="larger than the limit"):
        download("fred", "DGS5")


@pytest.mark.parametrize(("fault", "requests"), [("redirect", 1), ("moved", 4)])
def test_redirects_stay_on_the_host_and_end(mock, fault, requests):
    mock.fail("DGS5", fault)
    with pytest.raises(DataError, match="redirects"):
        download("fred", "DGS5")
    assert mock.count("DGS5") == requests


@pytest.mark.parametrize("service", SERVICES)
@pytest.mark.parametrize(
    "text", ["", "https://example.invalid/a", "../A", "A/..", "A?B=1", "A,B", "A\nB", "A" * 101]
)
def test_only_identifiers_are_taken(mock, service, text):
    with pytest.raises(DataError, match="is not an identifier"):
        download(service, text)
    assert mock.requests == []


@pytest.mark.parametrize(
    ("service", "identifier", "words"),
    [
        ("freed", "DGS5", "Did you mean 'fred'"),
        ("ecb", "EXR/D..EUR.SP00.A", "not an identifier"),
        ("yahoo", "DE0008232125", "not an identifier"),
        ("yahoo", "EURUSD=X", "a day stale"),
        ("french", "F-F_Research_Data_Factors_daily/MktRF", "Did you mean 'Mkt-RF'"),
    ],
)
def test_near_misses_are_explained(service, identifier, words):
    with pytest.raises(DataError, match=words):
        download(service, identifier)


def test_file_names_are_plain_and_distinct():
    tickers = ["BRK-B", "BRK.B", "^FTSE", "FTSE", "M&M.NS", "CL=F"]
    names = {series_table("yahoo", ticker)["file"] for ticker in tickers}
    names |= {series_table(*pair)["file"] for pair in EXAMPLES.items()}
    assert len(names) == len(tickers) + len(EXAMPLES)
    assert all(name.removesuffix(".csv").replace("-", "").isalnum() for name in names)
    assert check_identifier("fred", " dgs5 ") == "DGS5"
    assert check_identifier("ecb", "exr.d.usd.eur.sp00.a") == EXAMPLES["ecb"]


@pytest.mark.parametrize(
    "address", ["http://example.invalid:80", "http://127.0.0.1:80@example.invalid", "127.0.0.1"]
)
def test_a_mock_must_be_on_loopback(monkeypatch, address):
    with monkeypatch.context() as changed:
        changed.setenv(routing.VARIABLE, address)
        with pytest.raises(DataError, match="not a loopback address"):
            routing.mock_address()


def test_a_fresh_process_imports_late_reaches_the_mock_and_leaves_home_alone(mock, tmp_path):
    code = (
        "import sys, data.downloads.catalogue, data.downloads.refresh, data.downloads.services\n"
        "assert not {'requests', 'yfinance'} & set(sys.modules)\n"
        "print(data.downloads.services.download('yahoo', 'DAL').currency)"
    )
    env = os.environ | mock.env | {"HOME": str(tmp_path), "XDG_CACHE_HOME": str(tmp_path)}
    run = subprocess.run([sys.executable, "-c", code], cwd=ROOT, env=env, capture_output=True)
    assert run.stdout.strip() == b"USD", run.stderr
    assert mock.count("fc.yahoo.com") and mock.count("getcrumb") and mock.count("range=1d")
    assert list(tmp_path.iterdir()) == []


def reply_with(monkeypatch, module, content):
    monkeypatch.setattr(module, "get", lambda *_, **__: content)


def test_monthly_values_of_the_ecb_fall_on_month_ends(monkeypatch):
    reply_with(monkeypatch, ecb, b"KEY,TIME_PERIOD,OBS_VALUE\nA,2024-02,1.5\nA,2024-01,1.25\n")
    assert download("ecb", "EXR/M.USD.EUR.SP00.E").to_csv() == (
        b"date,value\n2024-01-31,1.25\n2024-02-29,1.5\n"
    )


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (b"A,2024-Q1,1", "neither daily nor monthly"),
        (b"A,2024-01-02,1\nB,2024-01-02,2", "several series"),
        (b"A,2024-01-02,1\nA,2024-01-02,2", "two values for one date"),
        (b"A,2024-01-02,", "no values"),
        (b"A,2024-13-02,1", "error page"),
    ],
)
def test_odd_replies_of_the_ecb_are_refused(monkeypatch, rows, words):
    reply_with(monkeypatch, ecb, b"KEY,TIME_PERIOD,OBS_VALUE\n" + rows)
    with pytest.raises(DataError, match=words):
        download("ecb", EXAMPLES["ecb"])


@pytest.mark.parametrize(
    ("module", "file", "date", "value"),
    [
        (fred, "fred_1.csv", "2020-01-27", 58.54),
        (fred, "fred_2.csv", "2025-07-01", 2.152),
        (ecb, "ecb_4.csv", "2026-04-21", 2.618729355),
        (french, "french_1.csv", "2024-12-31", -0.46),
        (french, "french_2.csv", "2019-08-31", -2.58),
    ],
)
def test_saved_replies_of_the_real_services(shared, monkeypatch, module, file, date, value):
    content = (shared / "exports" / file).read_bytes()
    if module is french:
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w") as archive:
            archive.writestr("factors.CSV", content)
        content = packed.getvalue()
    reply_with(monkeypatch, module, content)
    values = download(file.partition("_")[0], module.SERVICE.example).values
    assert (values.index[-1], values.iloc[-1]) == (pd.Timestamp(date), pytest.approx(value))
