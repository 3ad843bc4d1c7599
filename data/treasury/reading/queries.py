"""The questions that only the user can answer about a table, and where their answers are kept."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from pydantic import ValidationError

from data.errors import DataError
from data.reading.report import quote
from data.reading.words import fold, visible
from data.study.treasury_schema import ReadingSpec
from data.wording import listing

LEAVE_OUT = "leave out"
ONLY = "only: "
"""Starts the answer that keeps only the rows with one value under a heading."""
_SAMPLES = 4
_CURES_LISTED = 3


@dataclass(frozen=True)
class Query:
    """A question on one table, whether it is open or answered."""

    table: str
    key: str
    """The field of `ReadingSpec` that keeps the answer."""
    subject: tuple[str, ...]
    """The keys inside that field, such as a heading."""
    text: str
    choices: dict[str, str]
    """Each possible answer, with its label. Without any, the answer is free text."""
    samples: tuple[str, ...] = ()
    suggested: str | None = None
    answer: str | None = None
    is_required: bool = True
    """If not, the table can be read without an answer, and a note says what was assumed."""

    @property
    def id(self) -> str:
        return json.dumps([self.table, self.key, *self.subject], ensure_ascii=False)

    def cure(self, study_file: str) -> str:
        """How to give the answer in a study file."""
        values = sorted(self.choices, key=lambda value: value not in (self.suggested, LEAVE_OUT))
        ways = [
            self._as_toml(value) for value in values[:_CURES_LISTED] or [self.suggested or "..."]
        ]
        rest = [repr(value) for value in values[_CURES_LISTED:] if not value.startswith(ONLY)]
        ways += [
            self._as_toml(value) for value in values[_CURES_LISTED:] if value.startswith(ONLY)
        ][:1]
        others = f" Other answers are {listing(rest, 12)}." if rest else ""
        return (
            f"Add {' or '.join(ways)} under [budgets.reading.{self.table}] in {study_file}.{others}"
        )

    def _as_toml(self, value: str) -> str:
        key, value = _kept_as(self.key, value)
        path = ".".join([key, *(json.dumps(part, ensure_ascii=False) for part in self.subject)])
        is_number = key in ("year", "year_ends")
        return f"{path} = {value if is_number else json.dumps(value, ensure_ascii=False)}"


def _kept_as(key: str, value: str) -> tuple[str, str]:
    if key == "columns" and value.startswith(ONLY):
        return "only", value.removeprefix(ONLY)
    return key, value


def answered(
    readings: Mapping[str, ReadingSpec], query: Query, value: str
) -> dict[str, ReadingSpec]:
    """The answers by table, with one more or one changed.

    Raises
    ------
    DataError
        If the value is none of the query's choices, or cannot be kept in a study.
    """
    if query.choices and value not in query.choices:
        raise DataError(f"{quote(value)} is no answer here. Choose one from the list.")
    kept = readings.get(query.table, ReadingSpec()).model_dump()
    if query.key == "columns":
        for key in "columns", "only":
            kept[key].pop(_spelling(kept[key], query.subject[0]), None)
    key, value = _kept_as(query.key, value)
    place = kept
    for part in query.subject:
        place = place.setdefault(key, {})
        key = _spelling(place, part)
    place[key] = value
    try:
        return {**readings, query.table: ReadingSpec.model_validate(kept)}
    except ValidationError as error:
        raise DataError(
            f"{quote(value)} cannot be kept as the answer. {error.errors()[0]['msg']}."
        ) from None


def same_text(one: str, other: str) -> bool:
    return fold(visible(one)) == fold(visible(other))


def _spelling(kept: Iterable[str], name: str) -> str:
    """The name as the answers spell it. Next month's file may have it in another letter case."""
    return next((each for each in kept if same_text(each, name)), name)


def kept_answer(reading: ReadingSpec, key: str, *subject: str) -> str | None:
    found: Any = getattr(reading, key)
    for part in subject:
        found = found.get(_spelling(found, part)) if found else None
    if found is None and key == "columns" and (value := kept_answer(reading, "only", *subject)):
        return ONLY + value
    return None if found is None else str(found)


class Unanswered(Exception):
    """The table cannot be read any further until its open queries are answered."""


@dataclass
class Asker:
    """Gathers the notes and queries of one table. Reading goes on past a query as far as it can."""

    table: str
    reading: ReadingSpec
    queries: dict[str, Query] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def note(self, text: str) -> None:
        self.notes.append(text)

    def warn(self, text: str) -> None:
        """A note on what is likely a mistake. These come first, as a long list of notes is folded."""
        self.warnings.append(text)

    def ask(
        self,
        path: tuple[str, ...],
        text: str,
        choices: Mapping[str, str],
        *,
        samples: Iterable[str] = (),
        suggested: str | None = None,
        is_required: bool = True,
    ) -> str | None:
        """The answer that is kept under `path`, or None. One that no longer fits is asked again."""
        if self.reading.edited and not is_required:
            return None
        answer = kept_answer(self.reading, *path)
        if answer is not None and choices:
            kept, answer = answer, _spelling(choices, answer)
            if answer not in choices:
                text += f" The earlier answer, {quote(kept)}, does not fit this file."
                answer, is_required = None, True
        shown = tuple(dict.fromkeys(str(cell) for cell in samples if cell))[:_SAMPLES]
        query = Query(
            self.table,
            path[0],
            path[1:],
            text,
            dict(choices),
            shown,
            suggested,
            answer,
            is_required,
        )
        self.queries.setdefault(query.id, query)
        return answer

    def insist(self, *path: str) -> bool:
        """Require the answer to a query, since another depends on it. Return whether it is open."""
        for query in self.queries.values():
            if (query.key, *query.subject) == path and query.answer is None:
                self.queries[query.id] = replace(query, is_required=True)
                return True
        return False

    def stop_if_unanswered(self) -> None:
        if any(query.is_required and query.answer is None for query in self.queries.values()):
            raise Unanswered
