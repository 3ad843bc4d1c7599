"""A loopback server that answers as the five services do, with made-up series."""

import datetime
import functools
import io
import json
import os
import ssl
import threading
import zipfile
import zlib
from contextlib import contextmanager
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from unittest.mock import patch
from urllib.parse import parse_qsl, unquote, urlsplit

import numpy as np
import pandas as pd

from data.downloads.catalogue import CATALOGUE
from data.downloads.known import recognise
from data.downloads.services.routing import VARIABLE

FAULTS = (
    "missing",  # as for an unknown identifier
    "empty",  # success, and no values
    "error-page",  # success, and HTML
    "forbidden",
    "rate-limit",
    "server-error",
    "hang",
    "stall",  # silence after half of the body
    "cut",  # the connection closes after half of the body
    "moved",  # a redirect on the same host
    "redirect",  # a redirect to this server under another host name
    "short",  # only the last 100 values
    "rebased",  # only the last 100 values, all 2% lower, as after a dividend
    "slow",  # silence for SLOW_SECONDS, and then the values
)
SLOW_SECONDS = 0.8
LISTINGS = {
    "AF.PA": ("EUR", "Europe/Paris"),
    "IAG.L": ("GBp", "Europe/London"),
    "LHA.DE": ("EUR", "Europe/Berlin"),
    "AAL": ("USD", "America/New_York"),
    "UAL": ("USD", "America/New_York"),
    "DAL": ("USD", "America/New_York"),
    "^GSPC": ("USD", "America/New_York"),
    "^GDAXI": ("EUR", "Europe/Berlin"),
    "^FCHI": ("EUR", "Europe/Paris"),
    "^FTSE": ("GBP", "Europe/London"),
    "^STOXX50E": ("EUR", "Europe/Zurich"),
    "^N225": ("JPY", "Asia/Tokyo"),
    "^TNX": ("USD", "America/Chicago"),
    "CL=F": ("USD", "America/New_York"),
    "LBR=F": ("USD", "America/Chicago"),
    "OSEBX.OL": ("NOK", "Europe/Oslo"),
}
LIVE_PRICE = 9999.0
_FRENCH = "F-F_Research_Data_Factors_daily"
_FRENCH_COLUMNS = {
    _FRENCH: ("Mkt-RF", "SMB", "HML", "RF"),
    "30_Industry_Portfolios_daily": ("Food ", "Beer ", "Smoke"),
    "6_Portfolios_2x3_daily": ("SMALL LoBM", "ME1 BM2", "BIG HiBM"),
}
_SERVICE_OF = {offer.identifier: offer.service for offer in CATALOGUE.values()}
_SERVICE_OF |= {"EXR/D.USD.EUR.SP00.A": "ecb", "XUDLUSS": "boe", "SP500": "fred"}
_SERVICE_OF |= dict.fromkeys(LISTINGS, "yahoo")
_SERVICE_OF |= {
    f"{data_set}/{column.strip()}": "french"
    for data_set, columns in _FRENCH_COLUMNS.items()
    for column in columns
}
_PAGE = b"<!DOCTYPE html><html><body><h1>Sorry</h1>\n<p>02 Jan 2020,1.5</p></body></html>"
# Two days back, so that no time zone finds the last close to be today's.
_DAYS = pd.bdate_range("2015-01-02", datetime.date.today() - datetime.timedelta(days=2))


def _noise(name):
    return np.random.default_rng(zlib.crc32(name.encode())).standard_normal(len(_DAYS))


@functools.cache
def made_up(identifier):
    """A series as its service quotes it. Every New Year's Day is a gap."""
    service = _SERVICE_OF.get(identifier, "yahoo")
    known, own = recognise(identifier, service), _noise(identifier)
    if identifier == f"{_FRENCH}/RF":
        values = np.full(len(own), 0.01)
    elif service == "french":
        values = (0.6 * own).round(2)
    elif known is None or known.is_firm:
        moves = 0.012 * _noise("market") - 0.005 * _noise("DJFUELUSGULF") + 0.016 * own
        values = 40 * np.exp(moves.cumsum())
    elif known.kind == "yield":
        values = 2.5 + 0.03 * own.cumsum()
    elif known.category == "market":
        values = 4000 * np.exp((0.009 * _noise("market") + 0.004 * own).cumsum())
    else:
        start, volatility = (1.2, 0.005) if known.pair else (50, 0.02)
        values = start * np.exp(volatility * own.cumsum())
    return pd.Series(values.round(4), _DAYS).mask(_DAYS.day_of_year == 1)


@dataclass
class Mock:
    address: str
    requests: list[str] = field(default_factory=list)
    """The host, path and query of every request so far."""
    faults: dict[str, tuple[str, float]] = field(default_factory=dict)
    closed: threading.Event = field(default_factory=threading.Event)

    @property
    def env(self):
        return {VARIABLE: self.address}

    def fail(self, identifier, how="missing", times=float("inf")):
        """Answer the next ``times`` requests for a series with one of `FAULTS`."""
        assert how in FAULTS
        if _SERVICE_OF.get(identifier) == "french":
            identifier = identifier.partition("/")[0]  # The columns come in one file.
        self.faults[identifier] = (how, times)

    def mend(self):
        self.faults.clear()

    def count(self, text):
        return sum(text in request for request in self.requests)

    def next_fault(self, identifier):
        how, times = self.faults.get(identifier, (None, 0))
        self.faults[identifier] = (how, times - 1)
        return how if times > 0 else None


def _served(service, identifier, fault):
    if fault == "missing" or _SERVICE_OF.get(identifier) != service:
        return None
    values = made_up(identifier)
    window = values.iloc[-100:]
    return {"empty": values.iloc[:0], "short": window, "rebased": 0.98 * window}.get(fault, values)


def _fred(identifier, query, fault):
    if (values := _served("fred", identifier, fault)) is None:
        return 404, _PAGE
    values = values.loc[query["cosd"] :].rename(identifier).rename_axis("observation_date")
    return 200, values.to_csv().encode()


def _ecb(identifier, query, fault):
    if (values := _served("ecb", identifier, fault)) is None:
        return 404, b"No results found."
    values = values.loc[query["startPeriod"] :].dropna()
    columns = {"KEY": identifier.replace("/", "."), "FREQ": "D", "TIME_PERIOD": values.index}
    table = pd.DataFrame(columns | {"OBS_VALUE": values.to_numpy()})
    return 200, table.to_csv(index=False).encode() if len(table) else b""


def _boe(identifier, query, fault):
    if (values := _served("boe", identifier, fault)) is None:
        return 200, _PAGE
    first, last = (pd.to_datetime(query[key], format="%d/%b/%Y") for key in ("Datefrom", "Dateto"))
    values = values.loc[first:last].dropna().rename(identifier).rename_axis("DATE")
    return 200, values.to_csv(date_format="%d %b %Y", lineterminator="\r\n").encode()


def _french(identifier, query, fault):
    names = _FRENCH_COLUMNS.get(identifier)
    if not names or fault == "missing":
        return 404, _PAGE
    columns = [_served("french", f"{identifier}/{name.strip()}", fault) for name in names]
    table = pd.concat(columns, axis=1, keys=names)

    def block(values):
        return values.fillna(-99.99).to_csv(date_format="%Y%m%d", float_format="%8.2f")

    tables = block(table)
    if identifier != _FRENCH:
        tables = f"  Average Value Weighted Returns -- Daily\n{tables}\n\n"
        tables += f"  Average Equal Weighted Returns -- Daily\n{block(table + 1)}"
    text = f"Made-up returns, in percent.\n\n{tables}\nCopyright nobody\n"
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(f"{identifier}.CSV", text.replace("\n", "\r\n"))
    return 200, packed.getvalue()


def _instrument(ticker):
    if ticker.endswith("=F"):
        return "FUTURE"
    return "INDEX" if ticker.startswith("^") or ticker == "OSEBX.OL" else "EQUITY"


def _yahoo(identifier, query, fault):
    if (values := _served("yahoo", identifier, fault)) is None:
        error = {"code": "Not Found", "description": "No data found, symbol may be delisted"}
        return 404, json.dumps({"chart": {"result": None, "error": error}}).encode()
    currency, zone = LISTINGS[identifier]
    now, values = pd.Timestamp.now(zone), values.dropna()
    stamp = int(now.timestamp())
    meta = {
        "currency": currency,
        "symbol": identifier,
        "instrumentType": _instrument(identifier),
        "exchangeTimezoneName": zone,
        "regularMarketTime": stamp,
        "priceHint": 2,
        "validRanges": ["1d", "5d", "1mo", "max"],
    }
    result = {"meta": meta, "indicators": {"quote": [{}], "adjclose": [{}]}}
    if len(values):
        opens = (values.index + pd.Timedelta(hours=9)).tz_localize(zone)
        adjusted = [*values, LIVE_PRICE]
        quote = {key: [2 * each for each in adjusted] for key in ("open", "high", "low", "close")}
        result["timestamp"] = [*opens.as_unit("s").asi8.tolist(), stamp]
        result["indicators"] = {
            "quote": [quote | {"volume": [1000] * len(adjusted)}],
            "adjclose": [{"adjclose": adjusted}],
        }
    return 200, json.dumps({"chart": {"result": [result], "error": None}}).encode()


def _route(path, query):
    """The function that answers at a service's address, and the identifier asked for."""
    if path == "/fred.stlouisfed.org/graph/fredgraph.csv":
        return _fred, query["id"]
    if path == "/www.bankofengland.co.uk/boeapps/database/_iadb-fromshowcolumns.asp":
        return _boe, query["SeriesCodes"]
    for prefix, answer in {
        "/data-api.ecb.europa.eu/service/data/": _ecb,
        "/mba.tuck.dartmouth.edu/pages/faculty/ken.french/ftp/": _french,
        "/query2.finance.yahoo.com/v8/finance/chart/": _yahoo,
    }.items():
        if path.startswith(prefix):
            return answer, path.removeprefix(prefix).removesuffix("_CSV.zip")
    return None, ""


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        mock, url = self.server.mock, urlsplit(self.path)
        mock.requests.append(unquote(self.path))
        path, query = unquote(url.path), dict(parse_qsl(url.query))
        answer, identifier = _route(path, query)
        if answer is None:
            self._answer_other(path)
            return
        fault = mock.next_fault(identifier)
        default_agent = self.headers.get("User-Agent", "").startswith("python-requests")
        if fault == "slow":
            mock.closed.wait(SLOW_SECONDS)
        if fault == "hang" or (answer is _fred and not default_agent):
            mock.closed.wait(120)
        elif fault == "forbidden" or (answer is _boe and default_agent):
            self._send(403, _PAGE)
        elif answer is _yahoo and default_agent:
            self._send(429, _PAGE)
        elif fault in ("moved", "redirect"):
            host = f"http://localhost:{self.server.server_port}" if fault == "redirect" else ""
            self._send(302, b"", location=host + self.path)
        elif status := {"error-page": 200, "rate-limit": 429, "server-error": 503}.get(fault):
            self._send(status, _PAGE)
        else:
            self._send(*answer(identifier, query, fault), half=fault in ("stall", "cut"))
            if fault == "stall":
                mock.closed.wait(120)

    def _answer_other(self, path):
        if path.endswith("/v1/test/getcrumb"):
            self._send(200, b"crumb")
        elif path.endswith("/v7/finance/quote"):
            self._send(200, b'{"quoteResponse": {"result": [], "error": null}}')
        else:
            self._send(404, _PAGE)  # as Yahoo's cookie page does

    def _send(self, status, body, location=None, half=False):
        try:
            self.send_response(status)
            self.send_header("Content-Length", str(len(body)))
            if location:
                self.send_header("Location", location)
            self.end_headers()
            self.wfile.write(body[: len(body) // 2] if half else body)
        except ConnectionError:
            pass  # the client gave up, as it does on a reply that is too large

    def log_message(self, *_):
        pass


@contextmanager
def mock_services(certificate=None):
    """Points this process, and any started from it with its environment, at the mock.

    With ``certificate``, a PEM file that holds its key too, the mock speaks HTTPS.
    """
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as server:
        scheme = "http"
        if certificate:
            context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            context.load_cert_chain(certificate)
            scheme, server.socket = "https", context.wrap_socket(server.socket, server_side=True)
        mock = server.mock = Mock(f"{scheme}://127.0.0.1:{server.server_port}")
        thread = threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True)
        thread.start()
        try:
            with patch.dict(os.environ, mock.env):
                yield mock
        finally:
            mock.closed.set()
            server.shutdown()
            thread.join()
