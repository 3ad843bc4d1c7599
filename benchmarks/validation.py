"""The tables of docs/validation.md, as Markdown: ``python -m benchmarks.validation [STUDY]``."""

import argparse
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import pandas as pd

from analytics import Settings
from analytics.backtests.scoring import diebold_mariano, quantile_losses
from analytics.backtests.tuning import Tuning, tune_decays
from analytics.methods.registry import METHODS
from benchmarks.published import SOURCES
from components.core.analysis import USER_ERRORS, Analysis
from components.reports.tables import league_table
from components.text import formats as fmt
from components.text.topics.method_league import rank_all_methods
from data import Study, load_study

CONFIDENCES = 0.95, 0.99


def markdown(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = ["| " + " | ".join(map(str, row)) + " |" for row in (header, *rows)]
    lines.insert(1, "|---" * len(header) + "|")
    return "\n".join(lines) + "\n"


def firm_league(analysis: Analysis, firm: str) -> pd.DataFrame:
    """The page's league, with each method also tested against the component model."""
    league = rank_all_methods(analysis, firm).league
    table, confidence = league_table(firm, league), league.confidence
    losses = {
        key: quantile_losses(analysis.forecast(firm, key), confidence).loc[league.dates].to_numpy()
        for key in ("component", *table["model"])
    }
    duels = [diebold_mariano(losses[k], losses["component"], confidence) for k in table["model"]]
    return table.assign(excess=[d.excess for d in duels], duel=[d.standing for d in duels])


def _method_label(key: str, ranked_firms: int, all_firms: int) -> str:
    label = METHODS[key].label
    return f"{label} ({ranked_firms} firms)" if ranked_firms < all_firms else label


def leagues(study: Study, confidence: float) -> Iterator[str]:
    analysis = Analysis(study, Settings(confidence=confidence))
    tables, failures = analysis.each_firm(lambda firm: firm_league(analysis, firm))
    yield from (f"{firm} is left out. {reason}\n" for firm, reason in failures.items())
    if not tables:
        return
    table = pd.concat(tables.values())
    groups = sorted(table.groupby("model", sort=False), key=lambda each: each[1]["excess"].mean())
    yield markdown(
        [
            *(f"Method, {fmt.level(confidence)}", "Loss", "Mean rank", "Leads"),
            *("Beats / trails", "Breaches", "Under / over"),
        ],
        (
            [
                _method_label(str(key), len(rows), len(tables)),
                fmt.percent(rows["excess"].mean(), signed=True),
                fmt.number(rows["rank"].mean(), 1),
                (rows["rank"] == 1).sum(),
                _tally(rows["duel"], "better", "worse"),
                fmt.percent(rows["breaches"].sum() / rows["observations"].sum(), 2),
                _tally(rows["verdict"], "understates", "overstates"),
            ]
            for key, rows in groups
        ),
    )
    periods = table["observations"]
    leaders = table[table["rank"] == 1]
    yield (
        "Leaders: "
        + "; ".join(
            f"{firm}, {METHODS[key].label}"
            for firm, key in zip(leaders["firm"], leaders["model"], strict=True)
        )
        + "."
    )
    yield f"{fmt.count(len(tables), 'firm')}, {periods.min():,} to {periods.max():,} periods each."
    for firm, rows in table[table["duel"] == "better"].groupby("firm", sort=False):
        rivals = (f"{METHODS[r.model].label} ({r.excess:.1%})" for r in rows.itertuples())  # type: ignore[index]
        yield f"- {firm}: Component VaR is clearly beaten by {'; '.join(rivals)}."
    yield tuning(analysis) + "\n"


def tuning(analysis: Analysis) -> str:
    def tune(firm: str) -> Tuning:
        return tune_decays(
            lambda tried: Analysis(analysis.study, tried).fit(firm), analysis.settings
        )

    outcomes = [found.outcome for found in analysis.each_firm(tune)[0].values()]
    if not outcomes:
        return "There is too little history to tune the decays."
    excess = sum(outcome.excess for outcome in outcomes) / len(outcomes)
    standings = Counter(outcome.standing for outcome in outcomes)
    return (
        f"Tuned decays in the second half: loss {fmt.percent(excess, signed=True)}; firms: "
        f"{', '.join(f'{count} {standing}' for standing, count in standings.items())}."
    )


def _tally(values: Iterable[str], first: str, second: str) -> str:
    counts = Counter(values)
    return f"{counts[first]} / {counts[second]}"


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", type=Path, nargs="?", help="by default, the sample")
    path = parser.parse_args(arguments).study
    try:
        study = load_study(path) if path else load_study()
    except USER_ERRORS as error:
        parser.error(str(error))
    for source, rows in SOURCES.items():
        print(f"### {source}\n\n{markdown(['Figure', 'Published', 'Ours'], rows())}")
    print(f"### {study.spec.name}\n")
    for confidence in CONFIDENCES:
        print(*leagues(study, confidence), sep="\n", flush=True)


if __name__ == "__main__":
    main()
