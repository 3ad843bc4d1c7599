"""Checks of single values: prices of zero or less, and values that stand still."""

from collections.abc import Iterator

from data.health.findings import Finding, Severity
from data.health.subject import Subject, by_use, runs
from data.health.wording import LISTED, when
from data.returns.series import unknown_steps
from data.wording import listing

STALE_DAILY_VALUES = 10
STALE_OTHER_VALUES = 5
# A series counts as daily if its usual step is shorter than this many days.
_DAILY_SPACING = 5


def non_positive(subject: Subject) -> Iterator[Finding]:
    bad = subject.values <= 0
    if subject.spec.kind == "yield" or not bad.any():
        return
    first, last = (subject.days[rows] for rows in runs(bad))
    used = subject.value_used(first, last).any()
    value = subject.quote(subject.values[bad].min())
    size = value if bad.sum() == 1 else f"zero or less (as low as {value})"
    remedies = subject.leave_out(first, last)
    if bad.sum() > 1:
        remedies += subject.trim(first[0], last[-1])
    effect = "Such a price gives no return, so a firm that needs it has no result."
    if not remedies:
        effect = "Such a price gives no return: choose another column, or another kind."
    yield subject.finding(
        "non-positive",
        "Price of zero or less",
        "error" if used else "note",
        f"The price is {size} {listing(map(when, first, last), LISTED)}. "
        + (effect if used else "No return starts or ends there, so results are not affected."),
        (first[0], last[-1]),
        remedies,
    )


def stale(subject: Subject) -> Iterator[Finding]:
    days, values = subject.days, subject.values
    still = (values[1:] == values[:-1]) & ~unknown_steps(subject.spec, days[:-1], days[1:])
    if subject.spec.kind != "yield":
        still &= values[1:] > 0
    start, end = runs(still)
    fewest = STALE_DAILY_VALUES if subject.spacing < _DAILY_SPACING else STALE_OTHER_VALUES
    equal_values = end - start + 2  # a run of n still steps joins n + 1 values
    long = equal_values >= fewest
    start, end = start[long], end[long] + 1
    if not start.size:
        return
    # A pegged rate converts a price correctly. It does harm only in a regression.
    regressed = subject.is_share or subject.is_factor
    used = subject.value_used(days[start + 1], days[end]) & regressed
    if still.all():
        effect = "Results are not affected."
        severity: Severity = "note"
        if used.any() and subject.is_share:
            severity, effect = "error", "Such a share has no result: replace it or remove it."
        elif used.any():
            severity = "warning"
            effect = "The model leaves this factor out, so its risk is not measured: replace it or remove it."
        yield subject.finding(
            "stale",
            "Value never changes",
            severity,
            f"It stands still {when(days[0], days[-1])}, as a pegged currency does. {effect}",
        )
        return
    for severity, chosen in by_use(used):
        first, repeat, last = days[start[chosen]], days[start[chosen] + 1], days[end[chosen]]
        level = ""
        if len(first) == 1 and subject.spec.kind != "return":
            level = f" at {subject.quote(values[start[chosen][0]])}"
        effect = "Results are not affected."
        if severity == "warning":
            effect = "That makes risk look lower than it is."
        yield subject.finding(
            "stale",
            "Value stands still",
            severity,
            f"It stands still{level} {listing(map(when, first, last), LISTED)}, "
            f"as after a suspension, under a peg or when a source repeats its last value. {effect}",
            (first[0], last[-1]),
            subject.leave_out(repeat, last),
        )
