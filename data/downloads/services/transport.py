"""One GET with bounds on its time, size, retries and redirects."""

import time
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, TypeVar
from urllib.parse import urljoin, urlsplit

from data import size_limits
from data.downloads.services import network
from data.downloads.services.base import FaultError, PassingError, UnavailableError
from data.downloads.services.network import TIMED_OUT, UNREACHABLE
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
RATE_LIMITED = "The service has had too many requests. Wait a few minutes and try again."

T = TypeVar("T")


def with_retries(attempt: Callable[[], T]) -> T:
    for pause in PAUSES:
        started = time.monotonic()
        try:
            return attempt()
        except PassingError as error:
            if time.monotonic() - started >= SILENCE_SECONDS:
                raise error.final from None  # too slow to be worth repeating
            time.sleep(pause)
    try:
        return attempt()
    except PassingError as error:
        raise error.final from None


def get(
    url: str, query: Mapping[str, str], agent: str | None = None, silence: float | None = None
) -> bytes:
    """The body of a successful reply.

    ``agent`` replaces the library's user agent. ``silence`` is the seconds for which a service may
    send nothing once it has taken the connection; by default `SILENCE_SECONDS`.
    """
    if mock := mock_address():
        url = under(mock, url)
    with network.new_session() as session:
        session.proxies = network.proxies(url)
        if agent:
            session.headers["User-Agent"] = agent
        return with_retries(lambda: _attempt(session, url, query, silence or SILENCE_SECONDS))


def _attempt(
    session: "requests.Session", url: str, query: Mapping[str, str], silence: float
) -> bytes:
    import requests

    started = time.monotonic()
    timeout = (SILENCE_SECONDS, silence)  # to connect, and to read
    allowed = REPLY_SECONDS + silence - SILENCE_SECONDS
    try:
        for _ in range(_REDIRECTS + 1):
            with session.get(
                url, params=query, timeout=timeout, stream=True, allow_redirects=False
            ) as response:
                if not response.is_redirect:
                    check_status(response.status_code)
                    return _body(response, time.monotonic() + allowed)
                target = urljoin(url, response.headers["Location"])
            if urlsplit(target)[:2] != urlsplit(url)[:2]:
                break
            url, query = target, {}
    except requests.RequestException as error:
        failure = network.explain(error, url) or PassingError(UnavailableError(UNREACHABLE))
        # Silence in the middle of a body is reported as a broken connection.
        if isinstance(failure, PassingError) and time.monotonic() - started >= silence:
            failure = UnavailableError(TIMED_OUT)
        raise failure from None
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
        raise PassingError(FaultError(f"The service has a fault (HTTP {status}). Try again later."))
    if status != 200:
        raise FaultError(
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
