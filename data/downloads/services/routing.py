"""Where a request goes: to the service, or to a mock of it on this machine."""

import os
import re

from data.errors import DataError

VARIABLE = "VARPRISM_MOCK_SERVICES"
_LOOPBACK = re.compile(r"https?://(127\.0\.0\.1|\[::1\]):[0-9]{1,5}")


def mock_address() -> str | None:
    address = os.environ.get(VARIABLE, "")
    # To ignore a mistyped address would send a test to the real services.
    if address and not _LOOPBACK.fullmatch(address):
        raise DataError(
            f"{VARIABLE} is not a loopback address such as http://127.0.0.1:8000. Unset it."
        )
    return address or None


def under(mock: str, url: str) -> str:
    """The mock's address for a service's URL: the host becomes the first part of the path."""
    return f"{mock}/{url.partition('://')[2]}"
