"""The services that series are downloaded from. docs/downloads.md describes each."""

import hashlib
import re
from contextlib import suppress
from typing import Any

import numpy as np

from data import size_limits
from data.downloads.known import recognise
from data.downloads.services import boe, ecb, fred, french, yahoo
from data.downloads.services.base import (
    COLUMN,
    Download,
    FaultError,
    Measure,
    Service,
    UnavailableError,
    to_csv,
)
from data.downloads.services.transport import NO_VALUES
from data.errors import DataError, suggest

__all__ = [
    "COLUMN",
    "SERVICES",
    "Download",
    "FaultError",
    "Service",
    "UnavailableError",
    "check_identifier",
    "download",
    "identity",
    "series_table",
    "split_identifiers",
    "to_csv",
]

SERVICES: dict[str, Service] = {
    "fred": fred.SERVICE,
    "ecb": ecb.SERVICE,
    "boe": boe.SERVICE,
    "french": french.SERVICE,
    "yahoo": yahoo.SERVICE,
}
_LONGEST_IDENTIFIER = 100  # what a study file holds


def split_identifiers(service: str, text: str) -> list[str]:
    """The identifiers in a typed list. Commas, semicolons and spaces part them."""
    # French's columns hold spaces, so there a space parts only before the next data set.
    separator = r"[,;]|\s+(?=[^\s,;]+/)" if service == "french" else r"[\s,;]"
    return [part.strip() for part in re.split(separator, text) if part.strip()]


def identity(service: str, identifier: str) -> tuple[str, str]:
    """What all spellings of one series have in common."""
    with suppress(DataError):  # What is no identifier is refused when it is downloaded.
        identifier = check_identifier(service, identifier)
    return service, identifier.upper()


def check_identifier(service: str, identifier: str) -> str:
    """The identifier as the service spells it, or a `DataError` if it cannot be one."""
    if service not in SERVICES:
        raise DataError(
            f"There is no service {service!r} to download {identifier!r} from. "
            + suggest(service, SERVICES)
        )
    source = SERVICES[service]
    text = re.sub(r"[ \xa0]+", " ", identifier.strip())
    if not source.case_sensitive:
        text = text.upper()
    if service == "ecb" and "/" not in text:
        text = text.replace(".", "/", 1)  # The ECB's own pages join flow and key with a dot.
    if len(text) > _LONGEST_IDENTIFIER or not re.fullmatch(source.pattern, text):
        raise DataError(
            f"{identifier[:_LONGEST_IDENTIFIER]!r} is not an identifier at {source.label}. "
            f"Type one such as {source.example}, not a web address or a name."
        )
    return text


def download(service: str, identifier: str) -> Download:
    """A series' history since 1990, or all of it from Kenneth French's library."""
    identifier = check_identifier(service, identifier)
    source = SERVICES[service]
    try:
        reply = source.fetch(identifier)
        values = reply.values.astype(float)
        values = values[np.isfinite(values)].sort_index()
        if values.empty:
            raise DataError(NO_VALUES)
        if not values.index.is_unique:
            raise DataError("The service sent two values for one date. Try again later.")
        if len(values) > size_limits.DATES:
            raise DataError(
                f"It has more than {size_limits.DATES:,} dates. Upload a part as a file."
            )
    except DataError as error:
        kind = type(error) if isinstance(error, UnavailableError | FaultError) else DataError
        raise kind(f"Cannot download {identifier} from {source.label}. {error}") from error
    values = values.rename(COLUMN).rename_axis("date")
    known = recognise(identifier, service)
    currency = reply.currency or (known.currency if known and known.kind == "price" else None)
    return Download(values, currency, *_measure(service, identifier), reply.instrument)


def _measure(service: str, identifier: str) -> Measure:
    known = recognise(identifier, service)
    return (known.kind, known.unit) if known else SERVICES[service].measure


def series_table(service: str, identifier: str, download: Download | None = None) -> dict[str, Any]:
    """The entry under `[series]` for a series, whether or not it has been downloaded yet."""
    identifier = check_identifier(service, identifier)
    source = SERVICES[service]
    kind, unit = (download.kind, download.unit) if download else _measure(service, identifier)
    readable = re.sub(r"[^a-z0-9]+", "-", identifier.lower()).strip("-")[:60]
    # The digest keeps apart what the readable part confuses, such as BRK-B and BRK.B.
    digest = hashlib.sha256(identifier.encode()).hexdigest()[:8]
    return {
        "file": f"{service}-{readable}-{digest}.csv",
        "column": COLUMN,
        "kind": kind,
        **({"unit": unit} if unit else {}),
        "source": f"{source.label}, {identifier}",
        "download": {"service": service, "id": identifier},
    }
