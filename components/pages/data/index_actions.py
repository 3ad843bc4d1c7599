"""What the buttons of the sector index do."""

from dataclasses import replace

from components.core.actions import Action, Outcome, Request
from components.pages.data.index_choice import (
    chosen_spec,
)
from data import DataError, align
from data.indices import with_index, without_index
from data.study.schema import IndexSpec

# These parameters of the URL mean nothing on another page.
_OWN_PARAMETERS = ("tab", "members", "weighting", "country", "index")


def save(request: Request) -> Outcome:
    view, spec = request.view, request.entry.spec()
    name = request.text("index_name")
    chosen = chosen_spec(view)
    country = request.text("index_country")
    if country == "most":
        country = ""
    changed = with_index(
        spec,
        name,
        chosen.members,
        equal_weights=chosen.equal_weights,
        country=country or None,
    )
    # An index that cannot be aligned is refused here, and not on every page afterwards.
    align(replace(view.study, spec=changed), name)
    done = "updated" if len(changed.indices) == len(spec.indices) else "saved"
    return request.save(
        changed,
        f"{name} is {done}, and chosen in the Firm list.",
        firm=name,
        index="",
        country=country,
    )


def _named(request: Request) -> IndexSpec:
    for index in request.entry.spec().indices:
        if index.name == request.text("index"):
            return index
    raise DataError("The study no longer has that index. Reload the page.")


def show(request: Request) -> Outcome:
    index = _named(request)
    query = {
        "members": "\n".join(index.members),
        "weighting": "equal" if index.equal_weights else "",
        "country": index.country or "",
        "index": index.name,
    }
    return Outcome(query=query)


def analyse(request: Request) -> Outcome:
    kept = {
        name: text
        for name, text in request.view.query.values.items()
        if name not in _OWN_PARAMETERS
    }
    return Outcome(
        path="/", query=kept | {"study": request.entry.key, "firm": _named(request).name}
    )


def remove(request: Request) -> Outcome:
    name = _named(request).name
    query = {"firm": ""} if request.view.query.text("firm") == name else {}
    return request.save(without_index(request.entry.spec(), name), f"{name} is removed.", **query)


ACTIONS: dict[str, Action] = {
    "save-index": save,
    "show-index": show,
    "analyse-index": analyse,
    "remove-index": remove,
}
