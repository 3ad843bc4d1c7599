"""A study's limits, checked on every date."""

from dataclasses import dataclass, replace

import pandas as pd

from components.core.analysis import Analysis
from components.core.view import View
from components.text import formats as fmt
from components.text.topics import sentences
from data.study.scenarios_events_limits import LimitSpec

_NEAR = 0.9


@dataclass(frozen=True, eq=False)
class Status:
    limit: LimitSpec
    title: str
    values: pd.Series
    """What is limited, through time."""
    now: float
    breaches: pd.DataFrame
    """Each run over the limit up to the as-of date: first, last, periods, peak."""

    @property
    def verdict(self) -> tuple[str, str]:
        """In words, and as a tone."""
        if self.now > self.limit.most:
            return "Over the limit", "bad"
        return (
            ("Near the limit", "warn")
            if self.now > _NEAR * self.limit.most
            else ("Within the limit", "good")
        )

    @property
    def reading(self) -> str:
        return f"{fmt.percent(self.now)} against a limit of {fmt.percent(self.limit.most)}"


def statuses(view: View) -> list[Status]:
    found = []
    for limit in view.study.spec.limits:
        if limit.firm != view.firm:
            continue
        if limit.factor and limit.factor not in view.colours:
            view.query.notify(f"A limit is set on {limit.factor}, which is no longer a factor.")
            continue
        if limit.factor:
            title, values = f"Share of risk from {limit.factor}", view.result.shares[limit.factor]
        else:
            settings = replace(view.settings, confidence=limit.confidence, horizon=limit.horizon)
            title = f"{fmt.level(limit.confidence)} VaR over {sentences.span(view, limit.horizon)}"
            values = Analysis(view.study, settings).result(view.firm).var
        found.append(
            Status(
                limit, title, values, values[view.date], _runs(values.loc[: view.date], limit.most)
            )
        )
    return found


def _runs(values: pd.Series, most: float) -> pd.DataFrame:
    over = values > most
    table = pd.DataFrame(
        {"date": values.index, "value": values.to_numpy(), "run": (~over).cumsum().to_numpy()}
    )
    runs = table[over.to_numpy()].groupby("run")
    columns = {
        "first": ("date", "first"),
        "last": ("date", "last"),
        "periods": ("date", "size"),
        "peak": ("value", "max"),
    }
    return runs.agg(**columns).reset_index(drop=True)
