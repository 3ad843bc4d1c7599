"""The limits that a study sets on a firm, and their status in words."""

from dataclasses import dataclass, replace

import pandas as pd

from analytics.explain.limit_check import LimitCheck, check_limit
from components.core.analysis import Analysis
from components.core.view import View
from components.text import formats as fmt
from components.text.topics import sentences
from data.study.scenarios_events_limits import LimitSpec

_VERDICTS = {
    "over": ("Over the limit", "bad"),
    "near": ("Near the limit", "warn"),
    "within": ("Within the limit", "good"),
}


@dataclass(frozen=True, eq=False)
class Status:
    """One of the study's limits, checked on the as-of date."""

    limit: LimitSpec
    title: str
    check: LimitCheck

    @property
    def values(self) -> pd.Series:
        return self.check.values

    @property
    def breaches(self) -> pd.DataFrame:
        return self.check.breaches

    @property
    def verdict(self) -> tuple[str, str]:
        """The standing in words, and the tone to show them in."""
        return _VERDICTS[self.check.standing]

    @property
    def reading(self) -> str:
        return f"{fmt.percent(self.check.now)} against a limit of {fmt.percent(self.check.most)}"


def statuses(view: View) -> list[Status]:
    """The firm's limits. A limit on VaR keeps the confidence and horizon that it was set with."""
    found = []
    for limit in view.study.spec.limits:
        if limit.firm != view.firm:
            continue
        if limit.factor and limit.factor not in view.sources:
            view.query.notify(f"A limit is set on {limit.factor}, which is no longer a factor.")
            continue
        if limit.factor:
            title, values = f"Share of risk from {limit.factor}", view.result.shares[limit.factor]
        else:
            settings = replace(view.settings, confidence=limit.confidence, horizon=limit.horizon)
            title = f"{fmt.level(limit.confidence)} VaR over {sentences.span(view, limit.horizon)}"
            values = Analysis(view.study, settings).result(view.firm).var
        found.append(Status(limit, title, check_limit(values, limit.most, view.date)))
    return found
