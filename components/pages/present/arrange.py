"""The presenter's panel: which slides, in what order, with what comments, on whose template."""

from pathlib import PurePosixPath
from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html

from components.access import is_read_only
from components.core.actions import Action, Outcome, Request
from components.core.page import Node
from components.core.view import View
from components.elements import forms, widgets
from components.reports import deck
from data import DataError
from data.storage.stored_names import plain_name, stored_name
from data.study.deck_schema import LONGEST_COMMENT, DeckSpec
from data.study.study_file import revised

_TITLES = {topic.name: topic.title for topic in deck.TOPICS}


def controls(view: View) -> Node:
    """The panel is all controls, so that moving through the slides keeps what was typed in it."""
    if view.query.text("arrange") != "1" or is_read_only():
        return None
    parts, wishes = view.once(deck.parts), view.study.spec.deck
    slides = deck.in_order(
        [deck.Chosen(topic, part) for part in parts for topic in part.topics], wishes
    )
    argument = forms.of_study(view) | {
        "firm": parts[0].firm or "",
        "budget": parts[-1].budget or "",
    }
    whose = " and ".join(part.name for part in parts)
    rows = html.Ol([_row(slide, len(parts) > 1) for slide in slides], className="slide-list")
    shown = [slide.name for slide in slides if slide.name not in wishes.hidden]
    order = " ".join(slide.name for slide in slides)
    close = html.Button("Close", className="button", **widgets.data(arrange=""))
    return html.Div(
        [
            html.Div([html.H2("Arrange the slides"), close], className="arrange-head"),
            html.P(
                f"This holds for Present and every export of the study. Comments are for {whose}. "
                "A slide with nothing to show, such as an event before you mark one, is skipped.",
                className="reading",
            ),
            dmc.CheckboxGroup(rows, id={"field": "slides"}, value=shown, className="slide-choice"),
            # assets/js/present.js keeps this in step with the list.
            html.Div(dcc.Input(id={"field": "order"}, type="hidden", value=order), hidden=True),
            _template(wishes, argument),
            forms.row(forms.button("Save", "arrange-slides", argument, "primary")),
        ],
        className="arrange",
        role="dialog",
        **widgets.aria(label="Arrange the slides"),
    )


def _row(slide: deck.Chosen, names_its_part: bool) -> Node:
    title = slide.title
    if names_its_part and slide.part.budget:
        title = f"Budget: {title}"

    def move(word: str, by: int) -> Node:
        marks = widgets.data(move=by) | widgets.aria(label=f"Move {word}: {title}")
        return html.Button(widgets.icon("next"), className="tool", title=f"Move {word}", **marks)

    comment = dmc.Textarea(
        id={"field": f"comment.{slide.name}"},
        value=slide.comment,
        placeholder="Your comment, shown on the slide",
        autosize=True,
        size="xs",
        **widgets.aria(label=f"Comment: {title}"),
    )
    choice = dmc.Checkbox(label=title, value=slide.name, size="sm", radius="sm")
    return html.Li(
        [choice, move("up", -1), move("down", 1), comment], **widgets.data(slide=slide.name)
    )


def _template(wishes: DeckSpec, argument: dict[str, str]) -> Node:
    if not wishes.template:
        note = "PowerPoint exports can take your company’s design, from a .pptx or .potx file."
        buttons = [forms.upload("template", "Upload a template", "upload-template", argument)]
    else:
        note = f"PowerPoint exports use the template {plain_name(wishes.template)}."
        buttons = [
            forms.upload("template", "Replace the template", "upload-template", argument),
            forms.button("Remove the template", "remove-template", argument),
        ]
    return html.Div([html.P(note, className="reading"), forms.row(*buttons)], className="template")


def _wishes(request: Request) -> dict[str, Any]:
    """The study's ``deck`` with what the panel holds. Slides that it does not list keep their state."""
    before = request.entry.spec().deck
    listed = [name for name in dict.fromkeys(request.text("order").split()) if name in _TITLES]
    shown = request.fields.get("slides")
    if not listed or not isinstance(shown, list):
        raise DataError("The list of slides did not arrive. Reload the page.")
    if not any(name in shown for name in listed):
        raise DataError("No slide is ticked. Tick at least one.")
    order = [*listed, *(name for name in before.order if name not in listed)]
    is_usual = order == [name for name in _TITLES if name in order]
    return {
        "template": before.template,
        "order": [] if is_usual else order,
        "hidden": [
            *(name for name in listed if name not in shown),
            *(name for name in before.hidden if name not in listed),
        ],
        "comments": _comments(request, before, listed),
    }


def _comments(request: Request, before: DeckSpec, listed: list[str]) -> list[dict[str, Any]]:
    """The comments on other firms and budgets, and those that the panel holds."""
    texts = {(each.slide, each.firm, each.budget): each.text for each in before.comments}
    of_shares = [topic.name for topic in deck.share.TOPICS]
    firm, budget = request.text("firm") or None, request.text("budget") or None
    for name in listed:
        text = " ".join(request.text(f"comment.{name}").split())
        if len(text) > LONGEST_COMMENT:
            raise DataError(
                f"The comment on “{_TITLES[name]}” has {len(text)} characters, and a slide has room "
                f"for {LONGEST_COMMENT}. Shorten it."
            )
        own = (name, firm, None) if name in of_shares else (name, None, budget)
        for_all = name, None, None
        if not text and own not in texts:
            texts.pop(for_all, None)  # That was the comment in the field.
        texts.pop(own, None)
        if text and text != texts.get(for_all):
            texts[own] = text
    return [
        {"slide": slide, "text": text, "firm": firm, "budget": budget}
        for (slide, firm, budget), text in texts.items()
    ]


def save(request: Request) -> Outcome:
    spec = revised(request.entry.spec(), deck=_wishes(request))
    return request.save(spec, "The slides are saved.", arrange="")


def upload_template(request: Request) -> Outcome:
    # Imported here, so that the app starts without loading the writer.
    from components.reports.powerpoint.template import without_slides

    if len(uploads := request.uploads()) != 1:
        raise DataError("Upload one template.")
    ((label, uploaded),) = uploads
    content = without_slides(uploaded, label)
    name = stored_name(PurePosixPath(label).stem, content, ".pptx")
    message = f"The design of {label} is kept with the study, without its slides."
    return _save_template(request, name, {name: content}, message)


def remove_template(request: Request) -> Outcome:
    return _save_template(request, None, {}, "The template is removed.")


def _save_template(
    request: Request, name: str | None, new_files: dict[str, bytes], message: str
) -> Outcome:
    entry = request.entry
    spec = revised(entry.spec(), deck=_wishes(request) | {"template": name})
    files = entry.files(missing_ok=True) | new_files  # The old template may be what is missing.
    saved = request.view.library.save(entry, request.text("revision"), spec, files)
    if saved.key != entry.key:
        message += f" The original stays as it is: you are now in your own copy, {saved.name}."
    return Outcome(message, query={"study": saved.key})


ACTIONS: dict[str, Action] = {
    "arrange-slides": save,
    "upload-template": upload_template,
    "remove-template": remove_template,
}
