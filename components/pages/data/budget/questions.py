"""The budget editor's questions: on the tables, on price files, and on where prices come from."""

import dash_mantine_components as dmc
from dash import html

from components.core.page import Node
from components.elements import forms, widgets
from components.elements.controls import options
from components.elements.widgets import aria
from components.pages.data.budget.progress import Progress
from components.text import formats
from data import DataError
from data.downloads.services import SERVICES
from data.editing.budget import newer_prices
from data.editing.budget.markets import SAME, Need
from data.editing.budget.offers import usual_density
from data.editing.budget.work import Work
from data.reading import AmbiguousFile
from data.treasury.reading import Query

_MOST_SAMPLES = 3


def as_sentence(text: str) -> str:
    """A message that begins with its place in a workbook. A file's name keeps its case."""
    return f"S{text[1:]}" if text.startswith("sheet ") else text


def question(work: Work, query: Query) -> Node:
    name = f"query|{query.id}"
    value = work.budget.entered.get(name) or query.answer or query.suggested
    words: list[Node] = [as_sentence(query.text)]
    if samples := [f"“{each}”" for each in query.samples[:_MOST_SAMPLES]]:
        words.append(html.Small(f"Such as {', '.join(samples)}"))
    if query.choices:
        more = {"placeholder": "Choose"} | aria(label=query.text)
        field = forms.select(name, "", query.choices, value, **more)
    else:
        field = forms.text(name, "", value or "", **aria(label=query.text))
    return html.Div([html.P(words), field], className="question")


def about_price_files(work: Work) -> list[Node]:
    """What stands in the way of reading a dropped file of prices."""
    notices = []
    for file in work.budget.price_files:
        try:
            work.history(file)
        except AmbiguousFile as ambiguity:
            asked = ambiguity.questions[0]
            key = {"draft": work.bench.key, "file": file, "key": asked.key}
            buttons = [
                forms.button(text, "answer-on-prices", key | {"answer": answer})
                for answer, text in asked.choices.items()
            ]
            notices.append(widgets.notice([html.P(asked.text), forms.row(*buttons)]))
        except DataError as error:
            notices.append(widgets.notice(str(error), "bad"))
    return notices


def market_choice(work: Work, need: Need) -> Node:
    def entered(part: str, default: str | None) -> str | None:
        return work.budget.entered.get(f"market|{part}|{need.name}", default)

    groups = {
        "In your files": {each.key: each.label for each in need.offers if not each.needs_download},
        "Another name for": {SAME + other: f"The same as {other}" for other in need.others},
        "Online": {each.key: each.label for each in need.offers if each.needs_download},
    }
    fields = [
        dmc.Select(
            id={"field": f"market|source|{need.name}"},
            label=f"Prices of {need.name}",
            data=[{"group": title, "items": options(of)} for title, of in groups.items() if of],
            value=entered("source", None) or need.suggested,
            placeholder="Choose, or drop a file of prices above",
            allowDeselect=False,
            size="xs",
            className="grows",
        )
    ]
    if not need.code:
        likely, present = need.offer(need.suggested or ""), work.markets.get(need.name)
        example = likely.price_unit if likely else ""
        density = present.barrels_per_tonne if present else usual_density(need.name)
        unit, barrels = [
            forms.text(
                f"market|unit|{need.name}",
                "Their unit",
                entered("unit", "") or "",
                placeholder="As listed" if example else "USD/t, or %",
                className="for-file",
                **aria(label=f"Unit of the prices of {need.name}"),
            ),
            forms.text(
                f"market|density|{need.name}",
                "Barrels in a tonne",
                entered("density", f"{density:g}" if density else "") or "",
                placeholder="For oil only",
                className="for-prices",
                **aria(label=f"Barrels in a tonne of {need.name}"),
            ),
        ]
        is_rate = likely is not None and likely.series.kind == "yield"
        fields += [unit] if is_rate else [unit, barrels]
    reason = html.P(need.reason, className="footnote") if need.reason else None
    return html.Div([forms.row(*fields), reason], className="market-choice")


def terms_of_use(needs: list[Need]) -> Node:
    """The notices of the services that are proposed."""
    likely = (need.offer(need.suggested or "") for need in needs)
    sources = [offer.series.download for offer in likely if offer and offer.needs_download]
    notices = dict.fromkeys(SERVICES[source.service].notice for source in sources if source)
    return html.P(" ".join(notices), className="footnote")


def download_button(work: Work) -> Node:
    if not newer_prices.online_series(work, work.market_series):
        return None
    return forms.button(
        "Download newer prices", "download-budget-prices", {"draft": work.bench.key}
    )


def settled(work: Work, progress: Progress) -> list[Node]:
    """The answers and the markets that need no attention, folded away until one is to be changed."""
    folds = []
    if kept := [query for query in progress.queries if query.answer is not None]:
        summary = f"{formats.count(len(kept), 'answer')} on how to read the tables"
        folds.append(widgets.folded(summary, [question(work, query) for query in kept]))
    names = [name for name in work.market_series if name not in work.budget.reopened]
    if names:
        items = html.Ul([_market_source(work, name) for name in names], className="applied")
        folds.append(widgets.folded("Where the prices come from", [items, download_button(work)]))
    return folds


def _market_source(work: Work, name: str) -> Node:
    series, market = work.series[work.market_series[name]], work.markets.get(name)
    source = work.label(series.file)
    if not series.download:
        source = f"{' ÷ '.join(filter(None, [series.column, series.divided_by]))} in {source}"
    if market:
        unit = market.price_unit or str(series.unit).replace("-", " ")
    else:
        unit = f"{name} per {work.currency}" if series.invert else f"{work.currency} per {name}"
    key = {"draft": work.bench.key, "market": name}
    change = forms.button("Change", "reopen-market", key, "plain", name)
    return html.Li([f"{name}: {source}, in {unit}", change])
