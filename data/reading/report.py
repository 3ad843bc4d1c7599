"""What the reader has to tell the user or to ask, gathered while it reads."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from data import size_limits
from data.errors import DataError
from data.study.schema import Answers

LISTED = 5
"""The most names that a note spells out."""
_LONGEST_QUOTE = 60


@dataclass(frozen=True)
class Question:
    key: str
    """The field of `Answers` that settles it."""
    text: str
    choices: dict[str, str]
    """Each possible answer, with what it would mean."""


class AmbiguousFile(DataError):
    """The file can be read in more than one way, and only the user knows which is meant."""

    def __init__(self, questions: Iterable[Question], message: str | None = None) -> None:
        self.questions = tuple(questions)
        super().__init__(message or " ".join(question.text for question in self.questions))

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.questions, str(self))

    def with_cure(self, wording: str, *, where: str = "") -> "AmbiguousFile":
        """The same questions, each followed by advice on how to give every possible answer.

        `wording` is a template with the fields {key} and {value}.
        """
        sentences = []
        for question in self.questions:
            ways = [
                f"{wording.format(key=question.key, value=value)} ({label})"
                for value, label in question.choices.items()
            ]
            sentences.append(f"{question.text} Add {' or '.join(ways)}{where}.")
        return AmbiguousFile(self.questions, "\n".join(sentences))


@dataclass
class Report:
    """Reading goes on past a question, so that the user gets all of them at once."""

    answers: Answers
    notes: list[str] = field(default_factory=list)
    questions: dict[str, Question] = field(default_factory=dict)
    evening_stamps: bool = False
    as_shown: bool = False
    """Whether to read a workbook's cells as a spreadsheet shows them; see `shown`."""
    first_rules_only: bool = False
    """Whether to read without the later rules that can change a name; see `former_names`."""
    used_later_rule: bool = False

    def allows_later_rule(self) -> bool:
        """Whether to apply a rule that can change a name. Call it only if the rule has work to do."""
        self.used_later_rule = True
        return not self.first_rules_only

    def note(self, text: str) -> None:
        self.notes.append(text)

    def ask(self, key: str, text: str, choices: dict[str, str]) -> None:
        self.questions.setdefault(key, Question(key, text, choices))

    def raise_questions(self) -> None:
        if self.questions:
            raise AmbiguousFile(self.questions.values())


def check_dates(name: str, count: int) -> None:
    if count > size_limits.DATES:
        raise DataError(
            f"{name} has more than the limit of {size_limits.DATES:,} dates. Export a shorter period."
        )


def quote(text: str) -> str:
    text = " ".join(text.split())
    if len(text) > _LONGEST_QUOTE:
        text = text[: _LONGEST_QUOTE - len("...")] + "..."
    return repr(text)
