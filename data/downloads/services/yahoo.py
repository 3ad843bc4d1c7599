"""Yahoo Finance, through yfinance."""

import atexit
import functools
import shutil
import tempfile
import threading
from typing import Any

import pandas as pd

from data.downloads.services import transport
from data.downloads.services.base import (
    PRICE,
    START,
    YIELD,
    Measure,
    Reply,
    Service,
    UnavailableError,
)
from data.downloads.services.routing import mock_address, under
from data.errors import DataError

_HUNDREDTHS = {"GBp": "GBP", "GBX": "GBP", "ZAc": "ZAR", "ILA": "ILS"}
_YIELDS = ("^IRX", "^FVX", "^TNX", "^TYX")
_NO_PRICES = (
    "The service has no prices for it. Check the ticker and its exchange suffix, as in LHA.DE."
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
        close, currency = transport.with_retries(lambda: _history(identifier))
    times = pd.DatetimeIndex(close.index)
    # Converting the zone would move European closes to the day before.
    close = close.set_axis(times.tz_localize(None).normalize())
    today = pd.Timestamp.now(times.tz).tz_localize(None).normalize()
    close = close[close.index < today]  # today's row may be a live price
    if currency in _HUNDREDTHS:
        return Reply(close / 100, _HUNDREDTHS[currency])
    return Reply(close, currency or None)


def _history(identifier: str) -> tuple[pd.Series, str]:
    import yfinance
    from yfinance.exceptions import YFRateLimitError, YFTickerMissingError

    mock = mock_address()
    ticker = yfinance.Ticker(identifier, session=_mock_session(mock) if mock else None)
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
            return frame["Close"], ticker.get_history_metadata().get("currency") or ""
    except YFRateLimitError:
        raise UnavailableError(transport.RATE_LIMITED) from None
    except YFTickerMissingError:
        pass
    except Exception as error:  # an unofficial service can break its client in any way
        raise _explain(error) from error
    finally:
        yfinance.config.debug.hide_exceptions = hidden
    raise DataError(_NO_PRICES)


def _explain(error: Exception) -> Exception:
    # Errors are told apart by name, since yfinance runs on either of two HTTP libraries.
    names = {kind.__name__ for kind in type(error).__mro__}
    if "Timeout" in names:
        return UnavailableError(transport.TIMED_OUT)
    if names & {"ConnectionError", "ProxyError"}:
        return transport.PassingError(UnavailableError(transport.UNREACHABLE))
    if getattr(getattr(error, "response", None), "status_code", None) == 404:
        return DataError(_NO_PRICES)
    return transport.PassingError(
        DataError(
            "The service has a fault, or has changed. Try again later, upgrade yfinance, or upload "
            "the series as a file."
        )
    )


def _mock_session(mock: str) -> Any:
    """A session that sends all of yfinance's requests to the mock, those for cookies included."""
    from curl_cffi import CurlOpt, requests

    class Routed(requests.Session):
        def request(self, method: Any, url: str, *args: Any, **options: Any) -> Any:
            options["allow_redirects"] = False
            return super().request(method, under(mock, url), *args, **options)

    _use_scratch_cache()
    return Routed(curl_options={CurlOpt.NOPROXY: "*"})


@functools.cache
def _use_scratch_cache() -> None:
    """A mock's time zones and cookies must not be remembered as Yahoo's."""
    import yfinance

    folder = tempfile.mkdtemp(prefix="varprism-yfinance-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    yfinance.set_tz_cache_location(folder)


def _measure(identifier: str) -> Measure:
    return YIELD if identifier in _YIELDS else PRICE


SERVICE = Service(
    "Yahoo Finance",
    "LHA.DE",
    # Not an ISIN, for which yfinance would pick a listing of its own accord.
    r"(?![A-Z]{2}[A-Z0-9]{9}[0-9]$)\^?[A-Z0-9][A-Z0-9&-]{0,19}(\.[A-Z]{1,4})?(=[FX])?",
    _fetch,
    _measure,
    notice="Yahoo Finance is unofficial here, and its data is licensed for personal use only.",
)
