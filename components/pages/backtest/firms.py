"""All firms side by side: the paper's Tables 2 and 3."""

import numpy as np
import pandas as pd

from analytics import AnalysisError
from analytics.backtests.coverage import CONFIDENCE_LEVELS
from components.core.page import Answer, Block, Chart, Content, Node
from components.core.view import View
from components.elements import controls, widgets
from components.figures.matrix import matrix
from components.pages.backtest.wording import COMPARED, until, used
from components.reports.tables import coverage_table
from components.text import formats as fmt
from components.text.topics import sentences

_MARKS = {"understates": " ▲", "overstates": " ▼"}
# Each mark, and the one-sided p-value under which a pair gets it, as in the paper's Table 3.
_STARS = {"**": 0.01, "*": 0.025}
_STRONGEST_COLOUR = 10  # a t-value
_ROW_HEIGHT = 38  # pixels


def answer(view: View) -> Answer:
    confidence = view.settings.confidence
    tests = pd.concat(
        coverage_table(view.analysis, firm, ["component"], view.date, [confidence])
        for firm in view.results or [view.firm]
    )
    firms = {verdict: list(rows["firm"]) for verdict, rows in tests.groupby("verdict")}
    subject, every = f"The {fmt.level(confidence)} VaR", len(view.study.firms)
    paged = len(view.firm_pages) > 1
    others = [f"The study has {every} firms; choose others under “Firms”."] if paged else []
    if set(firms) == {"too little data"}:
        return Answer(
            f"There is too little data to tell whether the {fmt.level(confidence)} VaR holds up.",
            " ".join(others),
        )
    findings = {
        "understates": "It understates risk for {}.",
        "overstates": "It overstates risk for {}.",
        "too little data": "There is too little data to tell for {}.",
    }
    found = [text.format(fmt.listing(firms[key])) for key, text in findings.items() if key in firms]
    return Answer(
        f"{subject} holds up for {len(firms.get('consistent', []))} of "
        f"{fmt.count(len(tests), 'firm')}{' shown' if paged else ''}.",
        " ".join([*found, *others]),
    )


def rates(view: View) -> Content:
    tables = [
        coverage_table(view.analysis, firm, list(COMPARED), view.date)
        for firm in view.results or [view.firm]
    ]
    data = pd.concat(tables, ignore_index=True)

    def cell(test: Node) -> Node:
        if not test.observations:
            return fmt.MISSING
        mark = _MARKS.get(test.verdict, "")
        tone = "plain" if test.verdict == "consistent" else sentences.TONES[test.verdict]
        rate = widgets.toned(fmt.percent(test.rate) + mark, tone)
        return widgets.pair(rate, f"({fmt.number(test.t_value, 1)})")

    rows = [[table["firm"][0], *map(cell, table.itertuples())] for table in tables]
    average = data.groupby(["model", "confidence"], sort=False)["rate"].mean()
    # Each compared method has a column for every confidence level.
    levels = CONFIDENCE_LEVELS * len(COMPARED)
    footer = [
        ["Average", *map(fmt.percent, average)],
        ["Promised", *(fmt.percent(1 - level) for level in levels)],
    ]
    body = widgets.table(
        ["Confidence", *map(fmt.level, levels)],
        rows,
        footer,
        groups=[("", 1), *((label, len(CONFIDENCE_LEVELS)) for label in COMPARED.values())],
        stacked=True,
    )
    return Content(
        body, data, f"{until(view)} · {used(view)} · marks from the exact binomial test at 5%"
    )


def _stars(p_value: float) -> str:
    return next((mark for mark, level in _STARS.items() if p_value < level), "")


def joint_breaches(view: View) -> Content:
    found = view.analysis.concurrence(list(view.results), view.firm, view.date)
    # Each pair is shown once, below the diagonal. That empties the first row and the last column.
    below = np.tri(len(found.joint), k=-1, dtype=bool)
    t_values = found.t_values.where(below).iloc[1:, :-1]
    if t_values.isna().all(axis=None):
        raise AnalysisError(
            "There are too few breaches by this date to compare. Choose a later one."
        )
    stars = found.p_values.map(_stars)
    texts = found.excess.map(fmt.number, digits=1) + stars
    texts += "<br>(" + found.t_values.map(fmt.number, digits=1) + ")"
    hovers = (
        found.joint.astype(str)
        + " joint breaches, "
        + found.expected.map(fmt.number, digits=1)
        + " by chance (t-value "
        + found.t_values.map(fmt.number, digits=1)
        + ")"
    )
    drawn = matrix(
        t_values, texts.iloc[1:, :-1], hovers, _STRONGEST_COLOUR, view.theme, _ROW_HEIGHT
    )
    data = pd.DataFrame({name: table.stack() for name, table in vars(found).items()})
    used = sentences.settings_used(view, "confidence", "variance_decay", "mean", "market")
    return Content(
        drawn,
        data[below.ravel()].rename_axis(["first", "second"]),
        f"{until(view)} · each series against its own RiskMetrics VaR · "
        f"{fmt.possessive(view.firm)} factors · {used} · stars from Fisher’s exact test",
    )


BLOCKS = [
    Block(
        "rates",
        "Breach rates of all firms",
        "How often VaR was breached, with t-values in brackets. ▲ understates risk, "
        "▼ overstates it, and grey is too little data to tell.",
        rates,
        controls.firm_pages,
        tab="firms",
    ),
    Chart(
        "joint",
        "Do bad periods come together?",
        "Orange pairs were breached together more often than by chance. Where there is room, a cell "
        "gives the excess and its t-value; ** and * are significant at 99% and 97.5%.",
        joint_breaches,
        tab="firms",
    ),
]
