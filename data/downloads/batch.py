"""Downloading several series in turn, and giving up on a service that is down."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable

from data.downloads.services import SERVICES, Download, FaultError, UnavailableError, download
from data.errors import DataError
from data.wording import listing

# A service and an identifier.
Wanted = tuple[str, str]

# One series can have a fault of its own. Two in a row are taken to be the service's.
_FAULTS_IN_A_ROW = 2
_MOST_SKIPPED_NAMED = 5


def download_each(
    wanted: Iterable[Wanted], progress: Callable[[str], None]
) -> tuple[dict[Wanted, Download], dict[Wanted, str]]:
    """Download each series once, and return those that arrived and why the others did not.

    A service that is out of reach, silent, rate-limiting or repeatedly at fault is not asked for
    its remaining series. Those share the reason of its last failure, which names them together.
    """
    queue = list(dict.fromkeys(wanted))
    found: dict[Wanted, Download] = {}
    failed: dict[Wanted, str] = {}
    faults: Counter[str] = Counter()
    given_up: dict[str, str] = {}
    skipped: dict[str, list[str]] = defaultdict(list)
    for number, (service, identifier) in enumerate(queue, 1):
        if service in given_up:
            skipped[service].append(identifier)
            continue
        if source := SERVICES.get(service):
            line = f"Downloading {identifier} from {source.label} ({number} of {len(queue)})"
            progress(f"{line}. {source.delay}" if source.delay else line)
        try:
            found[service, identifier] = download(service, identifier)
        except DataError as error:
            failed[service, identifier] = str(error)
            faults[service] = faults[service] + 1 if isinstance(error, FaultError) else 0
            if isinstance(error, UnavailableError) or faults[service] >= _FAULTS_IN_A_ROW:
                given_up[service] = identifier
        else:
            faults[service] = 0
    for service, identifiers in skipped.items():
        names = listing(identifiers, _MOST_SKIPPED_NAMED)
        # One reason serves the last failure and the series after it, so the cause is said once.
        last = given_up[service]
        reason = f"{failed[service, last]} The service was then not asked for {names}."
        failed |= {(service, identifier): reason for identifier in (last, *identifiers)}
    return found, failed
