"""Between the text of a study file and a checked `StudySpec`, with messages on what is wrong."""

import tomllib
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import tomli_w
from pydantic import ValidationError
from pydantic_core import ErrorDetails

from data.errors import DataError, suggest
from data.study.deck_schema import DeckSpec
from data.study.fields import Spec
from data.study.scenarios_events_limits import EventSpec, LimitSpec, ScenarioSpec
from data.study.schema import FORMAT, FactorSpec, FirmSpec, IndexSpec, SeriesSpec, StudySpec
from data.study.treasury_schema import BudgetSpec, MarketSpec

_SECTIONS: dict[str, type[Spec]] = {
    "series": SeriesSpec,
    "factors": FactorSpec,
    "firms": FirmSpec,
    "indices": IndexSpec,
    "scenarios": ScenarioSpec,
    "events": EventSpec,
    "limits": LimitSpec,
    "markets": MarketSpec,
    "budgets": BudgetSpec,
}
_SINGULARS = {"series": "series", "indices": "index or portfolio"}
_PROBLEMS_LISTED = 5
_LONGEST_SHOWN = 60


@lru_cache(maxsize=64)
def parse_study(content: bytes, name: str) -> StudySpec:
    """Parse a study file. ``name`` is what messages call it."""
    # Windows editors save with a byte-order mark, which TOML itself does not allow.
    encoding = "utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
    try:
        table = tomllib.loads(content.decode(encoding))
    except UnicodeDecodeError:
        raise DataError(f"{name} is not UTF-8 text. Save the study file as UTF-8.") from None
    except (ValueError, RecursionError) as error:
        raise DataError(f"{name} is not a study file in TOML: {error}. Mend that line.") from None
    return validate_study(table, name)


def write_study(spec: StudySpec) -> bytes:
    """The content of a study file for this description, as TOML in UTF-8.

    Keys at their default values are omitted. Nothing is written to disk.
    """
    return tomli_w.dumps(spec.model_dump(exclude_defaults=True)).encode()


def revised(spec: StudySpec, **changes: Any) -> StudySpec:
    """The study with some top-level keys changed, checked again."""
    return validate_study(spec.model_dump() | changes, "This change cannot be saved")


def validate_study(table: Mapping[str, Any], name: str) -> StudySpec:
    version = table.get("format")
    if isinstance(version, int) and version > FORMAT:
        raise DataError(
            f"{name} has format {version}, and this VaRprism reads up to format {FORMAT}. "
            "Upgrade VaRprism to open it."
        )
    try:
        return StudySpec.model_validate(table)
    except ValidationError as error:
        # Each branch of a union reports its own problem at the same place. Keep the first.
        problems: dict[tuple[Any, ...], str] = {}
        for details in error.errors():
            place, sentence = _describe(details, table)
            problems[place] = problems.pop(place, sentence)  # listed where it was last reported
        listed = list(problems.values())
        # A list whose only entry is faulty also counts as too short, which would mislead.
        listed = [text for text in listed if "at least 1 item" not in text] or listed
        raise DataError(f"{name}: {' '.join(listed[:_PROBLEMS_LISTED])}") from None


def _describe(details: ErrorDetails, table: Mapping[str, Any]) -> tuple[tuple[Any, ...], str]:
    """The place of a problem in the study file, and a sentence on the problem."""
    path = details["loc"][:3]
    place = "the study"
    model: type[Spec] = StudySpec
    keys = path
    if len(path) > 1 and path[0] in _SECTIONS:
        section, entry, keys = str(path[0]), path[1], path[2:]
        model = _SECTIONS[section]
        if isinstance(entry, int):
            content = table[section][entry]
            entry = content.get("name", entry + 1) if isinstance(content, dict) else entry + 1
        place = f"{_SINGULARS.get(section, section[:-1])} {entry!r}"
    elif len(path) > 1 and path[0] == "deck":
        place, model, keys = "the deck", DeckSpec, details["loc"][1:]
    key = ".".join(map(str, keys))
    if details["type"] == "extra_forbidden":
        text = f"{place} has the unknown key {key!r}. {suggest(key, model.model_fields)}"
    elif details["type"] == "missing":
        text = f"{place} lacks the key {key!r}. Add it"
    elif details["type"] == "value_error":
        text = str(details["ctx"]["error"])
        if path:
            text = f"in {place}, {text}"
    else:
        shown = repr(details["input"])[:_LONGEST_SHOWN]
        if key:
            shown = f"{key} = {shown}"
        text = f"{place} has {shown}. {details['msg']}"
    if not text.endswith((".", "?")):
        text += "."
    return path, text[0].upper() + text[1:]
