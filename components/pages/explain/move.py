"""Return attribution."""

from dash import html

from analytics import SECTOR, SPECIFIC, Attribution
from components.access import is_read_only
from components.core.page import Answer, Block, Chart, Content, Node
from components.core.view import View
from components.elements import controls, widgets
from components.figures.explain import waterfall
from components.figures.factors import factor_lines
from components.figures.var_split import Scale
from components.text import formats as fmt
from components.text.topics import explanations, sentences

_LARGEST_LISTED = 7
_PARTS = {"share": "The share", "factors": "Factors", "sector": SECTOR, "specific": SPECIFIC}
_NAME_PEERS = (
    "On the Data page, press “Add a firm or edit”. Give the firm and its peers the same Sector, "
    "and save. "
)


def answer(view: View) -> Answer:
    return explanations.why_it_moved(view, view.once(explanations.attribution))


def _used(view: View) -> str:
    used = sentences.settings_used(view, "exposure_decay", "market")
    return f"Returns in {view.study.spec.currency} · {used}"


def dates(view: View) -> Node:
    return [
        controls.segmented(view, "last", "The last", explanations.recent_spans(view)),
        controls.date(view, "from", "From", "Or any date"),
        controls.date(view, "to", "To", "The as-of date"),
    ]


def parts(view: View) -> Content:
    found = view.once(explanations.attribution)
    steps, texts = explanations.move_bars(view, found)
    colours = [view.colours.get(name, view.theme.ink) for name in steps.index]
    drawn = waterfall(steps, [view.firm], texts, colours, Scale("Return, %"), view.theme)
    return Content(drawn, found.parts.to_frame(), _used(view))


def name_peers(view: View) -> Content:
    if SECTOR in view.unexplained or is_read_only():
        return Content(None)
    return Content(html.P([_NAME_PEERS, widgets.link("Go to the Data page", "/data")]))


def _is_one_period(found: Attribution) -> bool:
    """Then the first chart says all there is to say."""
    return len(found.largest_specific(2)) < 2


def cumulative(view: View) -> Content:
    found = view.once(explanations.attribution)
    if _is_one_period(found):
        return Content(None)
    table = found.cumulative.assign(**{view.firm: found.cumulative.sum(axis=1)})
    colours = view.colours | {view.firm: view.theme.ink}
    drawn = factor_lines(
        table, colours, Scale("Return since the start, %", hover=".1%"), found.last, view.theme
    )
    drawn["layout"] |= {"shapes": [], "uirevision": f"{found.first} {found.last}"}
    return Content(drawn, table, _used(view))


def largest(view: View) -> Content:
    found = view.once(explanations.attribution)
    if _is_one_period(found):
        return Content(None)
    table = found.largest_specific(_LARGEST_LISTED)
    rows = [
        [fmt.day(date), *(fmt.percent(value, signed=True) for value in table.loc[date])]
        for date in table.index
    ]
    header = [f"{view.period.noun.capitalize()} to", *(_PARTS[name] for name in table.columns)]
    return Content(widgets.table(header, rows), table, _used(view))


BLOCKS = [
    Chart(
        "parts",
        "The move, by source",
        "Each step is what one source added or took away. The last bar is the share’s return.",
        parts,
        dates,
        tab="move",
    ),
    Block(
        "peers",
        "Was it the whole sector?",
        "To tell, the study must know the firm’s peers.",
        name_peers,
        downloads=False,
        tab="move",
    ),
    Chart(
        "cumulative",
        "How it built up",
        "The coloured lines add up to the share’s return.",
        cumulative,
        half=True,
        dated=True,
        tab="move",
    ),
    Block(
        "largest",
        "The largest firm-specific moves",
        "Look for the firm’s own news on these dates.",
        largest,
        half=True,
        tab="move",
    ),
]
