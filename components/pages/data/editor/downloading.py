"""Adding online series to a draft."""

import re
from typing import Any

from components.core.actions import Outcome, Request
from components.pages.data.editor.draft_actions import on_draft, show
from data import DataError
from data.downloads import services
from data.downloads.catalogue import CATALOGUE, Offer
from data.editing.draft import Draft, measure
from data.editing.workbench import Workbench

_MOST_DOWNLOADS = 50


def download(request: Request, bench: Workbench) -> Outcome:
    service = request.text("service")
    names = re.findall(r"[^\s,;]+", request.text("identifiers"))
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


def _download_all(request: Request, bench: Workbench, wanted: list[tuple[str, str]]) -> Outcome:
    offers = {(offer.service, offer.identifier): offer for offer in CATALOGUE.values()}
    problems = []
    for place, (service, identifier) in enumerate(wanted, 1):
        source = services.SERVICES[service].label
        request.progress(f"Downloading {identifier} from {source} ({place} of {len(wanted)})")
        try:
            found = services.download(service, identifier)
        except DataError as error:
            problems.append(str(error))
            continue
        entry = services.series_table(service, identifier, found)
        file = bench.add_file(entry["file"], found.to_csv())
        bench.draft.labels[file] = f"{identifier} from {source}"
        if any(row.file == file for row in bench.draft.rows):
            problems.append(f"{identifier} is already here.")
            continue
        role: dict[str, Any] = {"name": identifier, "role": "factor"}
        if offer := offers.get((service, identifier)):
            role = _offered(offer, bench.draft)
        elif service == "yahoo" and not identifier.startswith("^"):  # Yahoo marks indices with ^.
            role |= {"role": "firm", "currency": found.currency or ""}
        bench.draft.add_row(
            file=file,
            column=entry["column"],
            measure=measure(found.kind, found.unit),
            series={name: entry[name] for name in ("source", "download")},
            **role,
        )
    return show(bench, problems=problems)


def _offered(offer: Offer, draft: Draft) -> dict[str, Any]:
    """A catalogue entry's role. A rate against the reporting currency also converts prices."""
    role = {
        "name": offer.name,
        "role": "factor",
        "category": offer.category,
        "country": offer.country or "",
        "pair": offer.pair,
    }
    if not offer.pair or draft.currency not in offer.pair:
        return role
    priced, priced_in = offer.pair
    invert = priced == draft.currency
    other = priced_in if invert else priced
    return role | {
        "currency": other,
        "invert": invert,
        "name": f"{other} in {draft.currency}" if invert else offer.name,
    }


ACTIONS = {"download": on_draft(download), "add-offers": on_draft(add_offers)}
