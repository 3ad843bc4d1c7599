"""Checks of large steps. Each step gets the first explanation that fits it, and no other."""

from collections.abc import Iterator

import numpy as np

from data.health.findings import Finding, Remedy
from data.health.moves import Moves, measure
from data.health.subject import Subject, by_use
from data.health.wording import LISTED, when
from data.returns.periods import Days
from data.returns.series import days_of
from data.study import Study
from data.wording import count, listing

# Sizes are changes in the logarithm of a price; scores are robust standard deviations.
HUNDREDFOLD_TOLERANCE = np.log(1.4)

# A spike is a step that is undone within a few steps, all but for a part of its size.
SPIKE_SCORE = 8.0
SPIKE_REMAINDER = 0.25
LONGEST_SPIKE = 3

# A split is a large rise, a large fall in a calm market, or a still larger fall in any market.
SPLIT_RISE = np.log(1.9)
SPLIT_FALL = np.log(0.75)
SPLIT_IN_ANY_MARKET = np.log(0.52)
SPLIT_SCORE = 6.0
RIGHTS_FALL = np.log(0.87)
RIGHTS_SCORE = 4.5
CALM_MARKET = -0.02  # the lowest simple return of the market, and of other shares, that is calm

# A rebasing is a large step whose neighbours on both sides stay below a part of its size.
REBASED_MARKET = np.log(1.3)
REBASED_OTHER = np.log(1.6)
REBASED_SCORE = 8.0
REBASED_NEIGHBOURS = 5
REBASED_ECHO = 1 / 3

# Any other step this large is noted.
LARGE_MOVE = np.log(1.3)
LARGE_YIELD_MOVE = 0.0075
LARGE_SCORE = 7.0

_PEERS = 10
_JUMPS_OFFERED = 8
_UNUSED = "No return uses this, so results are not affected."
# By kind, the title and the advice.
_EXPLANATIONS = {
    "rebased": (
        "Likely change of base or unit",
        "It stays at the new level and is calm on both sides, as when an index is rebased or two "
        "sources are joined. Such a jump inflates risk: leave it out, unless it was real, as a "
        "devaluation is.",
    ),
    "split": (
        "Likely split or rights issue",
        "Unadjusted prices jump like this at a split or a rights issue, though the owners gain or "
        "lose nothing: check the firm's news, and keep the move if it was real.",
    ),
    "lone-fall": (
        "Bad news or a rights issue",
        "Other shares did not follow: keep such a fall if it was bad news, as most are, and leave it "
        "out if it was a rights issue or a spin-off.",
    ),
}


def jumps(subject: Subject) -> Iterator[Finding]:
    moves = measure(subject)
    hundredfold = np.abs(np.abs(moves.size) - np.log(100)) < HUNDREDFOLD_TOLERANCE
    if subject.spec.kind == "yield":
        hundredfold[:] = False
    if hundredfold.any():
        yield _hundredfold(subject, moves, np.flatnonzero(hundredfold))
    free = ~hundredfold  # the steps that have no explanation yet

    into, out = _spike_steps(moves, free)
    yield from _spikes(subject, moves, into, out)
    free[into] = free[out] = False

    if subject.is_share:
        splits, falls = _share_steps(subject, moves, free)
        yield from _by_date(subject, moves, splits, "split")
        yield from _by_date(subject, moves, falls, "lone-fall")
        free[splits] = free[falls] = False
    else:
        shifts = _rebased_steps(subject, moves, free)
        yield from _by_date(subject, moves, shifts, "rebased")
        free[shifts] = False

    least = LARGE_YIELD_MOVE if subject.spec.kind == "yield" else LARGE_MOVE
    yield from _large(
        subject, moves, free & (np.abs(moves.size) > least) & (moves.score > LARGE_SCORE)
    )


def _hundredfold(subject: Subject, moves: Moves, steps: np.ndarray) -> Finding:
    days, sign = moves.days[steps + 1], np.sign(moves.size[steps])
    remedies = [subject.leave_out_jumps(days)]
    used = subject.step_used(days).any()
    into, out = steps[::2], steps[1::2]
    returns_each_time = len(into) == len(out) and (sign[::2] != sign[1::2]).all()
    if returns_each_time and subject.spec.kind == "price":
        first, last = moves.days[into + 1], moves.days[out]
        used = subject.value_used(first, last).any()
        if (out - into <= LONGEST_SPIKE).all():
            remedies = subject.leave_out(first, last) + remedies
    text = f"It {_change(subject, moves, steps[0])}"
    if len(steps) > 1:
        text += f", and jumps as far {count(len(steps) - 1, 'more time')} up to {days[-1]}"
    advice = "The source seems to mix units, such as pence and pounds." if used else _UNUSED
    return subject.finding(
        "hundredfold",
        "Hundredfold jump",
        "warning" if used else "note",
        f"{text}. {advice}",
        (days[0], days[-1]),
        remedies,
    )


def _spike_steps(moves: Moves, free: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The step into each spike, and the step that undoes it."""
    into: list[int] = []
    out: list[int] = []
    steps = np.flatnonzero(free & (moves.score > SPIKE_SCORE * (1 - SPIKE_REMAINDER)))
    near = np.diff(steps) <= LONGEST_SPIKE
    for one, other in zip(steps[:-1][near], steps[1:][near], strict=True):
        undone = abs(moves.size[one : other + 1].sum()) < SPIKE_REMAINDER * abs(moves.size[one])
        ends_last_spike = bool(out) and out[-1] == one
        if undone and moves.score[one] > SPIKE_SCORE and not ends_last_spike:
            into.append(one)
            out.append(other)
    return np.array(into, int), np.array(out, int)


def _spikes(subject: Subject, moves: Moves, into: np.ndarray, out: np.ndarray) -> Iterator[Finding]:
    days = moves.days
    for severity, chosen in by_use(subject.value_used(days[into + 1], days[out])):
        up, down = into[chosen], out[chosen]
        first, last = days[up + 1], days[down]
        worst = np.abs(moves.size[up]).argmax()
        others = listing(map(when, np.delete(first, worst), np.delete(last, worst)), LISTED)
        if subject.spec.kind == "return":
            # The fault is in two rows: the return into the spike, and the return out of it.
            remedies = [subject.leave_out_jumps(days[np.union1d(up, down) + 1])]
        else:
            remedies = subject.leave_out(first, last)
        text = f"It {_change(subject, moves, up[worst])} and is back by {days[down[worst] + 1]}"
        if others:
            text += f"; it does the like {others}"
        advice = _UNUSED
        if severity == "warning":
            advice = "Unless it was a brief panic, that is a faulty quote."
        yield subject.finding(
            "spike",
            "Spike that reverses" if len(up) == 1 else "Spikes that reverse",
            severity,
            f"{text}. {advice}",
            (first[0], last[-1]),
            remedies,
        )


def _share_steps(subject: Subject, moves: Moves, free: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The steps that look like a split, and smaller falls that look like a rights issue."""
    odd = ((moves.size < RIGHTS_FALL) | (moves.size > SPLIT_RISE)) & (moves.score > RIGHTS_SCORE)
    steps = np.flatnonzero(free & odd)
    size, before, after = moves.size[steps], moves.days[steps], moves.days[steps + 1]
    spec = subject.study.spec
    firm = next(firm for firm in spec.firms if firm.series == subject.key)
    keys = spec.factor_series(firm)
    markets = [keys[factor.name] for factor in spec.model_factors if factor.category == "market"]
    peers = [each.series for each in spec.firms if each.series != subject.key][:_PEERS]
    market = _median_return(subject.study, markets, before, after)
    calm = np.minimum(market, _median_return(subject.study, peers, before, after)) > CALM_MARKET
    split = (size < SPLIT_IN_ANY_MARKET) | (size > SPLIT_RISE) | (calm & (size < SPLIT_FALL))
    split &= moves.score[steps] > SPLIT_SCORE
    lone_fall = ~split & calm & (market >= 0) & (size < 0)
    return steps[split], steps[lone_fall]


def _median_return(study: Study, keys: list[str], before: Days, after: Days) -> np.ndarray:
    """The median return of other series over the same days; zero where none has a value."""
    if not len(before):
        return np.array([])
    found: list[list[float]] = [[] for _ in before]
    for key in keys:
        days, values = days_of(study.levels[key]), study.levels[key].to_numpy()
        start, end = (days.searchsorted(each, "right") - 1 for each in (before, after))
        for row in np.flatnonzero((start >= 0) & (end > start) & (values[start] > 0)):
            found[row].append(float(values[end[row]]) / float(values[start[row]]) - 1)
    return np.array([np.median(each) if each else 0.0 for each in found])


def _rebased_steps(subject: Subject, moves: Moves, free: np.ndarray) -> np.ndarray:
    """Steps to a new level that lasts, amid calm. A real crash comes with other large moves."""
    size = np.abs(moves.size)
    if subject.spec.kind == "yield":
        # A central bank can move a rate by any amount, so only a change of unit counts.
        ratio = np.abs(np.log(moves.values[1:] / moves.values[:-1]))
        odd = (np.abs(ratio - np.log(100)) < HUNDREDFOLD_TOLERANCE) & (size > LARGE_YIELD_MOVE)
    else:
        odd = size > (REBASED_MARKET if "market" in subject.categories else REBASED_OTHER)

    def is_shift(step: int) -> bool:
        before = size[max(step - REBASED_NEIGHBOURS, 0) : step]
        after = size[step + 1 : step + 1 + REBASED_NEIGHBOURS]
        path = moves.size[step : step + 2 * REBASED_NEIGHBOURS].cumsum()
        calm = np.append(before, after).max(initial=0) < REBASED_ECHO * size[step]
        lasts = np.median(path) / moves.size[step] > 1 - REBASED_ECHO
        return bool(calm and lasts)

    steps = np.flatnonzero(free & odd & (moves.score > REBASED_SCORE))
    return np.array([step for step in steps.tolist() if is_shift(step)], int)


def _by_date(subject: Subject, moves: Moves, steps: np.ndarray, kind: str) -> Iterator[Finding]:
    title, advice = _EXPLANATIONS[kind]
    for severity, chosen in by_use(subject.step_used(moves.days[steps + 1])):
        days = moves.days[steps[chosen] + 1]
        text = f"It {_changes(subject, moves, steps[chosen])}. "
        text += advice if severity == "warning" else _UNUSED
        remedies = _one_by_one(subject, moves, steps[chosen])
        yield subject.finding(kind, title, severity, text, (days[0], days[-1]), remedies)


def _large(subject: Subject, moves: Moves, flags: np.ndarray) -> Iterator[Finding]:
    steps = np.flatnonzero(flags)
    if steps.size:
        yield subject.finding(
            "large-move",
            "Very large move" if len(steps) == 1 else "Very large moves",
            "note",
            f"It {_changes(subject, moves, steps)}. Such a move may well be real, and then it "
            "belongs in the risk: leave it out only if you know that it is a fault.",
            (moves.days[steps[0] + 1], moves.days[steps[-1] + 1]),
            _one_by_one(subject, moves, steps),
        )


def _one_by_one(subject: Subject, moves: Moves, steps: np.ndarray) -> list[Remedy]:
    """A remedy for each jump: to drop real moves along with a faulty one would hide risk."""
    if len(steps) == 1:
        return [subject.leave_out_jumps(moves.days[steps + 1])]
    return [
        subject.leave_out_jumps(np.array([day]), f"Leave out the jump on {day}")
        for day in moves.days[_largest(moves, steps) + 1]
    ]


def _largest(moves: Moves, steps: np.ndarray) -> np.ndarray:
    """The few largest of the steps, in order of time."""
    largest_first = np.argsort(-np.abs(moves.size[steps]))
    return np.sort(steps[largest_first[:_JUMPS_OFFERED]])


def _changes(subject: Subject, moves: Moves, steps: np.ndarray) -> str:
    if len(steps) == 1:
        return _change(subject, moves, steps[0])
    named = _largest(moves, steps)
    words = [f"{_amount(subject, moves, step)} on {moves.days[step + 1]}" for step in named]
    if len(steps) > len(named):
        words.append(f"jumps on {count(len(steps) - len(named), 'more date')}")
    return listing(words)


def _change(subject: Subject, moves: Moves, step: int) -> str:
    words = f"{_amount(subject, moves, step)} on {moves.days[step + 1]}"
    if subject.spec.kind == "return":
        return words
    before, after = map(subject.quote, moves.values[step : step + 2])
    return f"{words} (from {before} to {after})"


def _amount(subject: Subject, moves: Moves, step: int) -> str:
    # An inverted series' move is described as in the file, to agree with the values quoted with it.
    size = -moves.size[step] if subject.spec.invert else moves.size[step]
    verb = "rises" if size > 0 else "falls"
    if subject.spec.kind == "yield":
        return f"{verb} {100 * abs(size):.2f} points"
    return f"{verb} {abs(np.expm1(size)):,.1%}"
