"""One GET with bounds on its time, size, retries and redirects."""

import time
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, TypeVar
from urllib.parse import urljoin, urlsplit

from data import size_limits
from data.downloads.services.base import UnavailableError
from data.downloads.services.routing import mock_address, under
from data.errors import DataError

if TYPE_CHECKING:
    import requests

SILENCE_SECONDS = 20.0
REPLY_SECONDS = 90.0
PAUSES = (0.5, 1.5)
"""Seconds before the second and the third attempt."""
_REDIRECTS = 3

NO_SUCH_SERIES = "The service has no such series. Check the identifier."
NO_VALUES = "The service sent no values. Check the identifier, or try again later."
NOT_DATA = "The service sent an error page and no data. Check the identifier, or try again later."
TIMED_OUT = "The service did not answer in time. Try again later, or upload the series as a file."
UNREACHABLE = "The service cannot be reached. Check the internet connection and any proxy."
RATE_LIMITED = "The service has had too many requests. Wait a few minutes and try again."

T = TypeVar("T")


class PassingError(Exception):
    """A failure that may not recur, with the error to raise if it does."""

    def __init__(self, final: DataError) -> None:
        self.final = final


def with_retries(attempt: Callable[[], T]) -> T:
    for pause in PAUSES:
        try:
            return attempt()
        except PassingError:
            time.sleep(pause)
    try:
        return attempt()
    except PassingError as error:
        raise error.final from None


def get(url: str, query: Mapping[str, str], agent: str | None = None) -> bytes:
    """The body of a successful reply. ``agent`` replaces the library's user agent."""
    import requests

    mock = mock_address()
    with requests.Session() as session:
        session.trust_env = not mock  # a proxy would carry a mock's requests off the machine
        if agent:
            session.headers["User-Agent"] = agent
        return with_retries(lambda: _attempt(session, under(mock, url) if mock else url, query))


def _attempt(session: "requests.Session", url: str, query: Mapping[str, str]) -> bytes:
    import requests

    started = time.monotonic()
    try:
        for _ in range(_REDIRECTS + 1):
            with session.get(
                url, params=query, timeout=SILENCE_SECONDS, stream=True, allow_redirects=False
            ) as response:
                if not response.is_redirect:
                    check_status(response.status_code)
                    return _body(response, started + REPLY_SECONDS)
                target = urljoin(url, response.headers["Location"])
            if urlsplit(target)[:2] != urlsplit(url)[:2]:
                break
            url, query = target, {}
    except requests.exceptions.SSLError:
        raise UnavailableError(
            "The service's certificate is not trusted. Behind a company proxy, set "
            "REQUESTS_CA_BUNDLE to the company's certificate file."
        ) from None
    except requests.RequestException as error:
        # Silence in the middle of a body is reported as a broken connection.
        if isinstance(error, requests.Timeout) or time.monotonic() - started >= SILENCE_SECONDS:
            raise UnavailableError(TIMED_OUT) from None
        raise PassingError(UnavailableError(UNREACHABLE)) from None
    raise DataError(
        "The service redirects to another site or in a circle. Check the identifier and that the "
        "network needs no sign-in, or upload the series as a file."
    )


def check_status(status: int) -> None:
    if status in (400, 404):
        raise DataError(NO_SUCH_SERIES)
    if status == 429:
        raise UnavailableError(RATE_LIMITED)
    if status >= 500:
        raise PassingError(DataError(f"The service has a fault (HTTP {status}). Try again later."))
    if status != 200:
        raise DataError(
            f"The service refused (HTTP {status}). Try again later, or upload the series as a file."
        )


def _body(response: "requests.Response", deadline: float) -> bytes:
    body = bytearray()
    for chunk in response.iter_content(4096):
        body += chunk
        if len(body) > size_limits.FILE_BYTES:
            raise DataError(
                f"The reply is larger than the limit of {size_limits.FILE_BYTES // 10**6} MB. "
                "Check the identifier."
            )
        if time.monotonic() > deadline:
            raise UnavailableError(TIMED_OUT)
    return bytes(body)
