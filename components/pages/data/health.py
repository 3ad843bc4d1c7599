"""The health of a study's data: findings and their remedies, coverage, and each firm's sample."""

from dataclasses import asdict

import pandas as pd
from dash import html

from components.core.analysis import findings
from components.core.page import Answer, Block, Chart, Content, Node
from components.core.view import View
from components.elements import forms, widgets
from components.figures.coverage import coverage_bars
from components.pages.data.studies import TAB
from components.text import formats as fmt
from data import health
from data.treasury.versions import newest_versions

_SEVERITIES = {
    "error": ("Stops a result", "bad"),
    "warning": ("Worth a look", "warn"),
    "note": ("Minor", "quiet"),
}
_MOST_LISTED = 100


def answer(view: View) -> Answer:
    study = view.study
    severities = [each.severity for each in findings(study) if each.needs_attention]
    errors, warnings = severities.count("error"), severities.count("warning")
    if errors:
        verdict = f"has {fmt.count(errors, 'fault')} to mend before every firm has a result"
    elif warnings:
        verdict = f"has {fmt.count(warnings, 'finding')} worth a look"
    else:
        verdict = "shows nothing that would distort a result"
    portfolios = len([index for index in study.spec.indices if index.holdings])
    indices = len(study.spec.indices) - portfolios
    parts = [fmt.count(len(study.spec.firms), "firm")]
    if indices:
        parts.append(fmt.count(indices, "index", "indices"))
    if portfolios:
        parts.append(fmt.count(portfolios, "portfolio"))
    parts.append(fmt.count(len(study.factors), "factor"))
    if not study.firms:
        parts = []
    if study.spec.budgets:
        parts.append(fmt.count(len(newest_versions(study.spec)), "budget"))
    returns = f", as {study.spec.frequency} returns" if study.firms else ""
    return Answer(
        f"The data of {study.spec.name} {verdict}.",
        f"{fmt.listing(parts)}{returns} in {study.spec.currency}. Nothing is repaired unless you "
        "choose a remedy.",
    )


def _remedy_button(view: View, remedy: health.Remedy, *, undo: bool = False) -> Node:
    argument = forms.of_study(view) | {"remedy": repr(remedy)}
    if undo:
        return forms.button("Undo", "remedy", argument | {"undo": "yes"}, "plain", remedy.label)
    return forms.button(remedy.label, "remedy", argument)


def _finding_item(view: View, finding: health.Finding) -> Node:
    spec = view.study.spec
    title = f"{health.describe_series(spec, finding.series)}: {finding.title}"
    mark = health.mark_real(spec, finding, real=not finding.is_real)
    argument = forms.of_study(view) | {"remedy": repr(mark)}
    badge = widgets.toned(*_SEVERITIES[finding.severity])
    buttons = [_remedy_button(view, remedy) for remedy in finding.remedies]
    if finding.is_real:
        argument["undo"] = "yes"
        if finding.severity != "error":
            badge, buttons = widgets.toned("Marked as real", "quiet"), []
    label = "Remove the mark" if finding.is_real else mark.label
    buttons.append(forms.button(label, "mark-real", argument, "plain", title))
    return html.Li([badge, html.Div([html.B(title), html.P(finding.text)]), forms.row(*buttons)])


def problems(view: View) -> Content:
    spec, found = view.study.spec, findings(view.study)

    def listed(chosen: list[health.Finding]) -> list[Node]:
        items = [_finding_item(view, each) for each in chosen[:_MOST_LISTED]]
        nodes: list[Node] = [html.Ul(items, className="findings")]
        if len(chosen) > _MOST_LISTED:
            nodes.append(html.P(f"The download lists {len(chosen) - _MOST_LISTED} more."))
        return nodes

    serious = [each for each in found if each.needs_attention]
    body = listed(serious) if serious else [html.P("Nothing needs your attention.")]
    if real := [each for each in found if each.is_real and not each.needs_attention]:
        body += listed(real)
    if notes := [each for each in found if each.severity == "note" and not each.is_real]:
        body.append(widgets.folded(fmt.count(len(notes), "minor finding"), listed(notes)))
    body.append(widgets.reading_notes(view.study.notes))
    if applied := health.applied(spec):
        lines = [html.Li([each.label, _remedy_button(view, each, undo=True)]) for each in applied]
        body += [html.H3("Remedies in force"), html.Ul(lines, className="applied")]
    columns = ["series", "severity", "title", "first", "last", "text", "is_real"]
    return Content(body, pd.DataFrame([asdict(each) for each in found], columns=columns))


def timeline(view: View) -> Content:
    spec = view.study.spec
    stretches = health.coverage(view.study)
    names = {key: health.describe_series(spec, key) for key in stretches}
    colours = {
        key: view.colours[factor]
        for firm in spec.firms
        for factor, key in spec.factor_series(firm).items()
    }
    marks = [
        (each.series, each.first, each.title)
        for each in findings(view.study)
        if each.needs_attention
    ]
    rows = [(names[key], *stretch) for key, own in stretches.items() for stretch in own]
    drawn = coverage_bars(stretches, names, colours, marks, view.theme)
    return Content(drawn, pd.DataFrame(rows, columns=["series", "first", "last"]))


def samples(view: View) -> Content:
    spec, found = view.study.spec, health.samples(view.study)
    if not found:
        return Content(None)

    def edge(date: pd.Timestamp | None, key: str | None) -> list[Node]:
        name = health.describe_series(spec, key) if key else fmt.MISSING
        return [fmt.day(date) if date else fmt.MISSING, html.Span(name, className="wraps")]

    rows = [
        [
            each.firm,
            *edge(each.first, each.starts_with),
            *edge(each.last, each.ends_with),
            f"{each.returns:,}",
        ]
        for each in found
    ]
    header = [
        "Firm",
        "From",
        "Start set by",
        "To",
        "End set by",
        f"{view.period.noun.capitalize()}s",
    ]
    return Content(widgets.table(header, rows), pd.DataFrame([asdict(each) for each in found]))


BLOCKS = [
    Block(
        "findings",
        "Data health",
        "What looks wrong in the series, and what you can do about it. A large move may well be real.",
        problems,
        tab=TAB,
    ),
    Chart("coverage", "Coverage", "The dates on which each series has values.", timeline, tab=TAB),
    Block(
        "samples",
        "Each firm’s sample",
        "A firm is analysed on the dates that it shares with all its factors.",
        samples,
        tab=TAB,
    ),
]
