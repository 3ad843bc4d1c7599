"""What a study file may say about its slides. docs/study-file.md describes each key."""

from typing import Annotated, Self

from pydantic import StringConstraints, model_validator

from data.study.fields import Name, Spec, Text

LONGEST_COMMENT = 300


class CommentSpec(Spec):
    """The presenter's words on a slide. Without a firm or a budget, they stand in every deck."""

    slide: Name
    text: Annotated[
        str, StringConstraints(strip_whitespace=True, min_length=1, max_length=LONGEST_COMMENT)
    ]
    firm: Name | None = None
    budget: Name | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.firm and self.budget:
            raise ValueError("a comment is on a firm's slide or on a budget's. Remove one of them")
        return self


class DeckSpec(Spec):
    template: Text | None = None
    order: tuple[Name, ...] = ()
    """These slides come first, and all others follow in their usual order."""
    hidden: tuple[Name, ...] = ()
    comments: tuple[CommentSpec, ...] = ()
