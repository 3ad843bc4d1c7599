"""Limits on VaR or on a factor's share of it."""

import pandas as pd

from analytics import AnalysisError
from components.core.actions import Outcome, Request
from components.core.page import Answer, Block, Chart, Content, Node
from components.core.view import View
from components.elements import controls, forms, widgets
from components.figures import palette
from components.figures.explain import against_limit
from components.text import formats as fmt
from components.text.topics import limits, sentences
from components.text.topics.limits import Status
from components.text.typed_numbers import read_number
from data import DataError
from data.study.scenarios_events_limits import LimitSpec
from data.study.study_file import revised

_NO_LIMIT = "Set a limit to see its status on the overview and its breaches in history."
_TOTAL = " total"  # No factor can have this key, because no factor's name starts with a space.
_RUNS_LISTED = 8


def answer(view: View) -> Answer:
    found = view.once(limits.statuses)
    if not found:
        return Answer(_NO_LIMIT)
    over = sum(status.check.standing == "over" for status in found)
    if len(found) == 1:
        headline = f"{view.firm} is {'over' if over else 'within'} its limit."
    elif over:
        headline = f"{view.firm} is over {over} of its {len(found)} limits."
    else:
        headline = f"{view.firm} is within all its {len(found)} limits."
    return Answer(headline, " ".join(f"{status.title}: {status.reading}." for status in found))


def tools(view: View) -> Node:
    subjects = {_TOTAL: "VaR, as now set above"} | {
        name: f"Share of risk from {name}" for name in view.sources
    }
    return forms.row(
        forms.select("limit_on", "Limit on", subjects, _TOTAL, w=260),
        forms.text("limit_most", "At most, %", w=110),
        forms.button("Set the limit", "add-limit", forms.of_study(view), "primary"),
    )


def listed(view: View) -> Content:
    def row(status: Status) -> list[Node]:
        key = forms.of_study(view) | {"limit": status.limit.model_dump_json()}
        return [
            controls.shortcut(status.title, limit=status.title),
            widgets.toned(*status.verdict),
            status.reading,
            fmt.count(status.check.periods_over, view.period.noun),
            forms.button("Remove", "remove-limit", key, "plain", status.title),
        ]

    rows = [row(status) for status in view.once(limits.statuses)]
    if not rows:
        return Content(None)
    return Content(widgets.table(["Limit", "Status", "Now", "Over it in the past", "Change"], rows))


def _chosen(view: View) -> Status | None:
    found = {status.title: status for status in view.once(limits.statuses)}
    return found.get(view.query.text("limit"), next(iter(found.values()), None))


def history(view: View) -> Content:
    if (status := _chosen(view)) is None:
        return Content(None)
    colour = view.colours.get(status.limit.factor or "", palette.ACCENT)
    drawn = against_limit(
        status.values, status.limit.most, status.title, colour, view.date, view.theme
    )
    data = pd.DataFrame({"value": status.values, "limit": status.limit.most})
    return Content(
        drawn,
        data,
        sentences.settings_used(view, "exposure_decay", "variance_decay", "tail", "mean", "market"),
    )


def breaches(view: View) -> Content:
    if (status := _chosen(view)) is None:
        return Content(None)
    if status.breaches.empty:
        raise AnalysisError(
            f"{status.title} had never been over its limit by {fmt.day(view.date)}."
        )
    latest_first = status.breaches[::-1].head(_RUNS_LISTED)
    rows = [
        [fmt.day(first), fmt.day(last), f"{periods:,}", fmt.percent(peak)]
        for first, last, periods, peak in latest_first.itertuples(index=False)
    ]
    header = ["From", "To", f"{view.period.noun.capitalize()}s", "Peak"]
    return Content(
        widgets.table(header, rows),
        status.breaches,
        f"{status.title} · {fmt.count(len(status.breaches), 'breach', 'breaches')} in all",
    )


def add(request: Request) -> Outcome:
    view, spec = request.view, request.entry.spec()
    percent = read_number(request.text("limit_most").removesuffix("%"))
    if percent is None or not 0 < percent <= 100:
        raise DataError("Enter the limit as a percentage above 0 and up to 100, such as 7.5.")
    most = percent / 100
    factor = request.text("limit_on")
    # `text` strips the space that tells `_TOTAL` from a factor called "total".
    if factor in view.colours and request.fields["limit_on"] != _TOTAL:
        limit = LimitSpec(firm=view.firm, most=most, factor=factor)
    else:
        limit = LimitSpec(
            firm=view.firm,
            most=most,
            confidence=view.settings.confidence,
            horizon=view.settings.horizon,
        )
    # A limit that differs only in its level is replaced.
    others = [each for each in spec.limits if each.model_copy(update={"most": most}) != limit]
    done = "The limit is set." if len(others) == len(spec.limits) else "The limit is changed."
    return request.save(revised(spec, limits=[*others, limit]), done)


def remove(request: Request) -> Outcome:
    spec = request.entry.spec()
    kept = [limit for limit in spec.limits if limit.model_dump_json() != request.text("limit")]
    return request.save(revised(spec, limits=kept), "The limit is removed.")


ACTIONS = {"add-limit": add, "remove-limit": remove}
BLOCKS = [
    Block(
        "limits",
        "Limits",
        "A limit on VaR is in percent of market value, and keeps its confidence and horizon.",
        listed,
        tools,
        downloads=False,
        tab="limits",
    ),
    Chart(
        "limit-history",
        "Against the limit",
        "Dots mark the dates over it.",
        history,
        half=True,
        dated=True,
        tab="limits",
    ),
    Block(
        "limit-breaches",
        "Breaches",
        "The latest runs over the limit.",
        breaches,
        half=True,
        tab="limits",
    ),
]
