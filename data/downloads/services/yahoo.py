"""Yahoo Finance, through yfinance."""

import atexit
import functools
import shutil
import tempfile
import threading
from collections.abc import Mapping
from typing import Any

import pandas as pd

from data.downloads.services import network, transport
from data.downloads.services.base import (
    START,
    FaultError,
    PassingError,
    Reply,
    Service,
    UnavailableError,
)
from data.downloads.services.routing import mock_address, under
from data.errors import DataError

_HUNDREDTHS = {"GBp": "GBP", "GBX": "GBP", "ZAc": "ZAR", "ILA": "ILS"}
_PRICES_URL = "https://query2.finance.yahoo.com"
_NO_PRICES = (
    "The service has no prices for it. Check the ticker and its exchange suffix, as in LHA.DE."
)
# Yahoo turns away the user agent of the requests library.
_BROWSER = (
    "Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) "
    "Chrome/131.0.0.0 Safari/537.36"
)
# yfinance has one session and one set of options for the whole process.
_LOCK = threading.Lock()


def _fetch(identifier: str) -> Reply:
    if identifier.endswith("=X"):
        raise DataError(
            "Yahoo's exchange rates are a day stale. Take currencies from FRED, the ECB or the "
            "Bank of England."
        )
    with _LOCK:
        close, about = _history_by_either_client(identifier)
    currency, instrument = about.get("currency"), about.get("instrumentType")
    times = pd.DatetimeIndex(close.index)
    # Converting the zone would move European closes to the day before.
    close = close.set_axis(times.tz_localize(None).normalize())
    today = pd.Timestamp.now(times.tz).tz_localize(None).normalize()
    close = close[close.index < today]  # today's row may be a live price
    if currency in _HUNDREDTHS:
        return Reply(close / 100, _HUNDREDTHS[currency], instrument)
    return Reply(close, currency or None, instrument)


def _history_by_either_client(identifier: str) -> tuple[pd.Series, Mapping[str, Any]]:
    """Ask as a browser, which Yahoo prefers, or else with the system's certificate store.

    yfinance's own client, curl, cannot use that store on every system. Where a company inspects
    its traffic, Yahoo sees the company's proxy and not the client, so the change costs nothing.
    """
    network.trusted_authorities()  # curl would pass over a wrong variable, or fail obscurely
    try:
        return transport.with_retries(lambda: _history(identifier, _curl_session()))
    except network.CertificateError:
        return transport.with_retries(lambda: _history(identifier, _system_session()))


def _history(identifier: str, session: Any) -> tuple[pd.Series, Mapping[str, Any]]:
    import yfinance
    from yfinance.exceptions import YFRateLimitError, YFTickerMissingError

    if mock_address():
        _use_scratch_cache()
    ticker = yfinance.Ticker(identifier, session=_routed(session))
    # yfinance remembers failed replies too, which would defeat every later attempt.
    yfinance.data.YfData.cache_get.cache_clear()
    # Otherwise a network that is down looks like a mistyped ticker.
    hidden = yfinance.config.debug.hide_exceptions
    yfinance.config.debug.hide_exceptions = False
    try:
        # If the service is silent, yfinance waits three times: twice for a cookie, then for prices.
        timeout = transport.SILENCE_SECONDS / 2
        frame = ticker.history(start=START.isoformat(), auto_adjust=True, timeout=timeout)
        if not frame.empty:
            about = ticker.get_history_metadata()
            return frame["Close"], {key: about.get(key) for key in ("currency", "instrumentType")}
    except YFRateLimitError:
        raise UnavailableError(transport.RATE_LIMITED) from None
    except YFTickerMissingError:
        pass
    except UnavailableError:
        raise
    except Exception as error:  # an unofficial service can break its client in any way
        raise _explain(error) from error
    finally:
        yfinance.config.debug.hide_exceptions = hidden
    raise DataError(_NO_PRICES)


def _explain(error: Exception) -> Exception:
    if failure := network.explain(error, _destination(_PRICES_URL)):
        return failure
    if getattr(getattr(error, "response", None), "status_code", None) == 404:
        return DataError(_NO_PRICES)
    return PassingError(
        FaultError(
            "The service has a fault, or has changed. Try again later, upgrade yfinance, or upload "
            "the series as a file."
        )
    )


def _curl_session() -> Any:
    try:
        from curl_cffi import requests
    except ImportError:  # yfinance does without it where it cannot be built
        return _system_session()
    return requests.Session(impersonate="chrome", trust_env=False, cookies=_cookies())


def _system_session() -> Any:
    session = network.new_session()
    session.cookies = _cookies()
    session.headers["User-Agent"] = _BROWSER
    return session


@functools.cache
def _cookies() -> Any:
    """One jar for all sessions, since yfinance keeps the crumb that belongs to its cookie."""
    from requests.cookies import RequestsCookieJar

    return RequestsCookieJar()


def _routed(session: Any) -> Any:
    """Send all of yfinance's requests, those for cookies included, by the proxy or to the mock."""
    send = session.request

    def request(method: str, url: str, **options: Any) -> Any:
        if mock_address():
            options["allow_redirects"] = False
        url = _destination(url)
        return send(method, url, **options | {"proxies": network.proxies(url)})

    session.request = request
    return session


def _destination(url: str) -> str:
    mock = mock_address()
    return under(mock, url) if mock else url


@functools.cache
def _use_scratch_cache() -> None:
    """A mock's time zones and cookies must not be remembered as Yahoo's."""
    import yfinance

    folder = tempfile.mkdtemp(prefix="varprism-yfinance-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    yfinance.set_tz_cache_location(folder)


SERVICE = Service(
    "Yahoo Finance",
    "LHA.DE",
    # Not an ISIN, for which yfinance would pick a listing of its own accord.
    r"(?![A-Z]{2}[A-Z0-9]{9}[0-9]$)\^?[A-Z0-9][A-Z0-9&-]{0,19}(\.[A-Z]{1,4})?(=[FX])?",
    _fetch,
    notice="Yahoo Finance is unofficial here, and its data is licensed for personal use only.",
)
