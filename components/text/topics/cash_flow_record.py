"""In words: whether cash flow at risk has held in the past."""

from analytics.cashflow.record import TrackRecord
from components.core.page import Answer
from components.core.view import View
from components.text import formats as fmt

_HEADLINES = {
    "too little data to tell": "There is too little history to tell whether cash flow at risk holds",
    "consistent": "Cash flow at risk has held up",
    "understates risk": "Cash flow at risk has been too low",
    "overstates risk": "Cash flow at risk has been too high",
}


def track_record(view: View, *, hedged: bool = True) -> TrackRecord:
    treasury = view.treasury
    view.long(treasury.placements_key, "Placing the budget in the past", treasury.placements)
    return treasury.track_record(hedged=hedged)


def answer(view: View) -> Answer:
    record = track_record(view)
    verdict = _HEADLINES[record.verdict]
    if not record.windows:
        return Answer(f"{verdict}.", record.explanation)
    low, high = record.usual_range
    dates = record.table.index
    return Answer(
        f"{verdict}: the shortfall passed it in {record.breaches} of "
        f"{fmt.count(record.windows, 'past window')}, where a right model would show {low} to {high}.",
        f"The same budget was placed at each month’s end from {dates[0]:%b %Y} to "
        f"{dates[-1]:%b %Y}, as far as all its markets have prices. The windows overlap, so they "
        f"tell only as much as {fmt.count(round(record.independent_windows), 'separate one')}, "
        "and that range allows for it.",
    )
