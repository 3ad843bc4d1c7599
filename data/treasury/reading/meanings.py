"""The words of a row in the engine's terms, and what the row leaves unsaid."""

from collections.abc import Mapping
from dataclasses import dataclass
from difflib import get_close_matches

from data.reading.report import quote
from data.reading.words import words
from data.treasury.reading.queries import Asker, kept_answer
from data.treasury.reading.records import Record
from data.treasury.reading.units import (
    read_unit,
)
from data.treasury.reading.vocabulary import PLAIN_WORDS, VALUES, key
from data.treasury.tables import CHOICES

_EXAMPLES = {"unit": "t, thousand gal or USD", "price_unit": "USD/t, USD/EUR or %"}
_LABELS = {"month": "Each month's volume", "total": "The total over the trade's months"}


@dataclass(frozen=True)
class Context:
    """What the study and the other tables tell."""

    kinds: Mapping[str, str] | None
    """Each market's kind, if the markets are known."""
    meant: Mapping[str, str]
    """By `key` of a name, the market that the user has said it means in any table."""
    exposed: tuple[str, ...] = ()
    """The markets of the lines."""

    def kind(self, record: Record) -> str | None:
        return (self.kinds or {}).get(record.cells.get("market", ""))


def choices_of(column: str) -> dict[str, str]:
    return {value: _LABELS.get(value, value.capitalize()) for value in CHOICES.get(column, ())}


def usual_value(column: str, text: str) -> str | None:
    if column == "type" and key(text) not in VALUES[column]:
        text = " ".join(word for word in words(text) if word not in PLAIN_WORDS)
    return VALUES[column].get(key(text))


def translate(records: list[Record], column: str, asker: Asker) -> None:
    """Put the words of a column that has few choices in the engine's, and ask about the rest."""
    for record in records:
        if (text := record.cells.get(column)) is None:
            continue
        value = usual_value(column, text)
        if value is None or kept_answer(asker.reading, "values", column, text):
            question = f"{record.place}: the {column} {quote(text)} is not known. Which is it?"
            value = asker.ask(("values", column, text), question, choices_of(column))
        record.cells[column] = value or text


def name_markets(records: list[Record], context: Context, asker: Asker) -> None:
    """Call each market as the study does. A name that stays unknown is refused by the engine."""
    known = {key(name): name for name in context.kinds or ()}
    exact = {name.casefold(): name for name in context.kinds or ()}
    for record in records:
        for column in "market", "covers":
            if (text := record.cells.get(column)) is None:
                continue
            market = exact.get(text.casefold()) or known.get(key(text))
            own_answer = kept_answer(asker.reading, "values", "market", text)
            if not own_answer:
                market = market or context.meant.get(key(text))
            if context.kinds and (own_answer or not market):
                close = get_close_matches(key(text), known, n=1, cutoff=0.6)
                close += [name for name in known if name in key(text) or key(text) in name]
                own_answer = asker.ask(
                    ("values", "market", text),
                    f"{record.place}: the market {quote(text)} is not known. Which is it?",
                    {name: name for name in context.kinds},
                    suggested=known[close[0]] if close else None,
                    is_required=False,
                )
            record.cells[column] = own_answer or market or text


def given(record: Record, column: str, by: str, asker: Asker) -> str | None:
    """What the user has said of a cell that is empty, for rows with this one's `by` or for all."""
    own = kept_answer(asker.reading, "fill_for", record.cells.get(by, ""), column)
    return own or kept_answer(asker.reading, "fill", column)


def fill_each(records: list[Record], column: str, by: str, asker: Asker) -> None:
    """Ask for a column that the table lacks, once for each line or market (`by`)."""
    for record in records:
        if column in record.cells or by not in record.cells:
            continue
        name = record.cells[by]
        value = kept_answer(asker.reading, "fill", column)
        own_answer = kept_answer(asker.reading, "fill_for", name, column)
        if by == "market" and not (value or own_answer) and asker.insist("values", "market", name):
            continue
        if own_answer or not value:
            example = f", such as {_EXAMPLES[column]}" if column in _EXAMPLES else ""
            own_unit = read_unit(record.cells.get("market", ""))
            value = asker.ask(
                ("fill_for", name, column),
                f"{record.place}: the column {column!r} is missing. What is the "
                f"{column.replace('_', ' ')} of {quote(name)}{example}?",
                choices_of(column),
                suggested=own_unit.name if column == "unit" and own_unit.is_known else None,
            )
        if value:
            record.cells[column] = value


def fill_all(
    records: list[Record], column: str, question: str, choices: dict[str, str], asker: Asker
) -> None:
    """Ask once for the value of all the rows that have none in a column."""
    lacking = [record for record in records if column not in record.cells]
    if lacking and (
        value := asker.ask(("fill", column), f"{lacking[0].place}: {question}", choices)
    ):
        for record in lacking:
            record.cells[column] = value


def meaning_of_minus(where: str, column: str, asker: Asker) -> tuple[str, str]:
    """The direction or side of an amount below zero, and that of one above."""
    usual = "pay" if column == "direction" else "sell"
    answer = asker.ask(
        ("negative",),
        f"{where} has signs or brackets in place of a {column}. What does an amount below zero mean?",
        {value: f"The firm {value}s" for value in CHOICES[column]},
        suggested=usual,
        is_required=False,
    )
    below = answer or usual
    (above,) = set(CHOICES[column]) - {below}
    asker.note(f"{where}: an amount below zero is read as {below!r}, and one above as {above!r}.")
    return below, above
