"""How much the factors move, and how they move together."""

from analytics import SPECIFIC, AnalysisError
from components.core.page import Answer, Chart, Content, Node, Page
from components.core.view import View
from components.elements import controls
from components.figures.factors import correlation_history, volatility_panels
from components.figures.matrix import matrix
from components.figures.var_split import Scale
from components.text import formats as fmt
from components.text.topics import sentences

_SCALES = {"shared": "One scale", "own": "Own scales"}


def answer(view: View) -> Answer:
    now = view.now.table["volatility"]
    factor, noun = str(now.drop(view.unexplained).idxmax()), view.period.noun

    def typical(name: str) -> str:
        size = fmt.percent(now[name])
        if not view.year_ago:
            return f"{size} a {noun}"
        before = view.year_ago.table["volatility"][name]
        return f"{size} a {noun}, {sentences.change(size, fmt.percent(before), now[name] > before)}"

    several = len(now.drop(view.unexplained)) > 1
    lead = f"{factor} is the most volatile factor: it" if several else factor
    return Answer(
        f"{lead} typically moves {typical(factor)}.",
        f"{fmt.possessive(view.firm)} own, firm-specific volatility is {typical(SPECIFIC)}.",
    )


def volatilities(view: View) -> Content:
    names = _names(view)
    values = view.result.model.volatilities.rename(columns=names)
    colours = {names.get(name, name): colour for name, colour in view.colours.items()}
    scale = Scale(f"Volatility, % a {view.period.noun}")
    shared = view.query.choice("scale", _SCALES) == "shared"
    drawn = volatility_panels(values, colours, scale, view.date, view.theme, share_y=shared)
    return Content(drawn, values, _used(view))


def correlations(view: View) -> Content:
    _require_two(view)
    values = view.result.model.correlations(view.date).rename(
        index=_names(view), columns=_names(view)
    )
    texts = values.map(fmt.number)
    drawn = matrix(values, texts, texts, 1, view.theme)
    return Content(drawn, values.rename_axis("factor"), f"On {fmt.day(view.date)} · {_used(view)}")


def _defaults(view: View) -> dict[str, str]:
    factors = view.study.factors
    return {"first": factors[0], "second": factors[min(1, len(factors) - 1)]}


def pair_controls(view: View) -> Node:
    factors = {name: name for name in view.study.factors}
    return [
        controls.select(view, name, f"{name.capitalize()} factor", factors, default)
        for name, default in _defaults(view).items()
    ]


def pair(view: View) -> Content:
    _require_two(view)
    first, second = (
        view.query.choice(name, view.study.factors, default)
        for name, default in _defaults(view).items()
    )
    if first == second:
        raise AnalysisError("Choose two different factors.")
    values = view.result.model.correlation(first, second)
    drawn = correlation_history(values, view.date, view.theme)
    return Content(drawn, values.to_frame("correlation"), f"{first} and {second} · {_used(view)}")


def _names(view: View) -> dict[str, str]:
    """A purged market is calmer than the index that people know, so its label says so."""
    markets = view.result.model.fit.markets
    if len(markets) >= len(view.study.factors):
        return {}  # There is no other factor to purge the markets of.
    return {name: f"{name} (residual)" for name in markets}


def _require_two(view: View) -> None:
    if len(view.study.factors) < 2:
        raise AnalysisError("This study has one factor. A correlation needs two.")


def _used(view: View) -> str:
    return sentences.settings_used(view, "variance_decay", "exposure_decay", "mean", "market")


PAGE = Page(
    "/volatility",
    "Volatility",
    "For analysts",
    answer,
    [
        Chart(
            "history",
            "Volatility of each source",
            "The size of a typical move, with recent moves counting most.",
            volatilities,
            lambda view: controls.segmented(view, "scale", "Scale", _SCALES),
            dated=True,
        ),
        Chart(
            "matrix",
            "Correlations on the as-of date",
            "Orange pairs move together, blue pairs against each other.",
            correlations,
            half=True,
        ),
        Chart(
            "pair",
            "One correlation through time",
            "Above zero, the two factors tend to move the same way.",
            pair,
            pair_controls,
            half=True,
            dated=True,
        ),
    ],
)
