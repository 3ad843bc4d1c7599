"""Adding online series to a draft."""

from typing import Any

from components.core.actions import Outcome, Request
from components.pages.data.editor.draft_actions import on_draft, show
from components.text import formats
from data import DataError
from data.downloads import history, services
from data.downloads.batch import Wanted, download_each
from data.downloads.catalogue import CATALOGUE
from data.downloads.known import Known, recognise
from data.downloads.services import Download
from data.editing.draft import Draft, Row, measure
from data.editing.workbench import Workbench

_MOST_DOWNLOADS = 50
_MOST_NAMED = 5
# Yahoo's words for what is no share, whatever its ticker looks like.
_NO_SHARES = ("INDEX", "FUTURE", "CURRENCY", "CRYPTOCURRENCY")


def download(request: Request, bench: Workbench) -> Outcome:
    service = request.text("service")
    names = services.split_identifiers(service, request.text("identifiers"))
    if service not in services.SERVICES or not 0 < len(names) <= _MOST_DOWNLOADS:
        raise DataError(
            f"Choose a source, and type up to {_MOST_DOWNLOADS} tickers or identifiers."
        )
    return _download_all(request, bench, [(service, name) for name in names])


def add_offers(request: Request, bench: Workbench) -> Outcome:
    chosen = request.fields.get("offers")
    if not isinstance(chosen, list):
        chosen = []
    offers = [offer for key, offer in CATALOGUE.items() if key in chosen]
    if not offers:
        raise DataError("Choose one or more factors from the list first.")
    return _download_all(request, bench, [(offer.service, offer.identifier) for offer in offers])


def _download_all(request: Request, bench: Workbench, typed: list[Wanted]) -> Outcome:
    problems = []
    wanted: dict[tuple[str, str], Wanted] = {}
    for service, text in typed:
        try:
            identifier = services.check_identifier(service, text)
        except DataError as error:
            problems.append(str(error))
        else:
            wanted.setdefault(services.identity(service, identifier), (service, identifier))
    found, failed = download_each(wanted.values(), request.progress)
    problems += dict.fromkeys(failed.values())
    news, warnings, unknown = [], [], []
    for (service, identifier), series in found.items():
        if rows := _rows_from(bench.draft, service, identifier):
            sentence, is_loss = _renew(bench, rows, service, identifier, series)
            if is_loss:
                warnings.append(sentence)
            else:
                news.append(sentence)
            continue
        known = _what_it_is(service, identifier, series)
        _add_row(bench, service, identifier, series, known or _guess(identifier, series))
        if not known:
            unknown.append(identifier)
    if unknown:
        warnings.append(
            f"Check the category and the kind of values of {formats.listing(unknown, _MOST_NAMED)}, "
            "which VaRprism does not know. The market index needs the category “Stock market”."
        )
    return show(bench, " ".join(news + warnings), problems, "warn" if warnings else "good")


def _what_it_is(service: str, identifier: str, series: Download) -> Known | None:
    known = recognise(identifier, service)
    if known and known.is_firm and series.instrument in _NO_SHARES:
        return None
    return known


def _guess(identifier: str, series: Download) -> Known:
    name = identifier.rpartition("/")[2]  # without French's data set or the ECB's flow
    return Known(name, "commodity" if series.instrument == "FUTURE" else "other")


def _add_row(
    bench: Workbench, service: str, identifier: str, series: Download, known: Known
) -> None:
    draft, entry = bench.draft, services.series_table(service, identifier, series)
    role: dict[str, Any]
    if known.is_firm:
        role = {"role": "firm", "currency": series.currency or ""}
    elif service == "french" and identifier.upper().endswith("/RF"):
        is_taken = any(row.role == "risk_free" for row in draft.rows)
        role = {"role": "unused" if is_taken else "risk_free"}
    else:
        role = {"role": "factor", "category": known.category, "country": known.country or ""}
    factors = [row for row in draft.rows if row.role == "factor"]
    if known.pair and any(row.pair in (known.pair, known.pair[::-1]) for row in factors):
        role["role"] = "unused"  # The same rate twice, either way round, could not be told apart.
    row = draft.add_row(
        file=_add_file(bench, service, identifier, series.to_csv()),
        column=entry["column"],
        name=known.name,
        pair=known.pair,
        measure=measure(series.kind, series.unit),
        series={name: entry[name] for name in ("source", "download")},
        **role,
    )
    draft.orient(row)
    for offer in CATALOGUE.values():
        # The catalogue's name for an exchange rate holds only while the rate is not inverted.
        if (offer.service, offer.identifier) == (service, identifier) and not row.invert:
            row.name = offer.name
    draft.name_apart(row)


def _add_file(bench: Workbench, service: str, identifier: str, content: bytes) -> str:
    file = bench.add_file(services.series_table(service, identifier)["file"], content)
    bench.draft.labels[file] = f"{identifier} from {services.SERVICES[service].label}"
    return file


def _rows_from(draft: Draft, service: str, identifier: str) -> list[Row]:
    """The rows that already hold a series, however its identifier was spelt."""
    wanted = services.identity(service, identifier)
    return [
        row
        for row in draft.rows
        if (source := row.series.get("download"))
        and services.identity(source["service"], source["id"]) == wanted
    ]


def _renew(
    bench: Workbench, rows: list[Row], service: str, identifier: str, series: Download
) -> tuple[str, bool]:
    """Give rows a newer download, keeping their roles. Say what happened, and if values are lost.

    This is the way out when a refresh cannot join a download to the stored history.
    """
    draft, old = bench.draft, rows[0].file
    try:
        saved = bench.content(old)
    except DataError:
        saved = b""  # The study had lost its file.
    try:
        values, note = history.updated(saved, series.values)
        sentence, is_loss = f"{identifier} is already here, and is now up to date. {note}", False
    except DataError as error:
        values, is_loss = series.values, True
        sentence = (
            f"{identifier} now holds the download alone. {error} To keep the stored history too, "
            "save as a new study."
        )
    if (content := services.to_csv(values)) == saved:
        return f"{identifier} is already here, and is up to date.", False
    new = _add_file(bench, service, identifier, content)
    for row in rows:
        if (former := row.file) == new:
            continue
        draft.replaced[former] = draft.files[former]
        row.file, row.column = new, services.COLUMN
        row.former_file = row.former_file or former
        if not any(other.file == former for other in draft.rows):
            draft.remove_file(former)
    return sentence.strip(), is_loss


ACTIONS = {"download": on_draft(download), "add-offers": on_draft(add_offers)}
