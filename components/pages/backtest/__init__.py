"""Would the model have held up? Each forecast against what happened next."""

from analytics import AnalysisError
from components.core.page import Answer, Page, Tabs
from components.core.view import View
from components.pages.backtest import decays, firms, laws, league, presets, record
from components.text import formats as fmt

_TABS = {
    "record": "Track record",
    presets.TAB: "Refined or calibrated",
    "league": "League of methods",
    "decays": "Best decays",
    "firms": "All firms",
}
_ANSWERS = {
    "record": record.answer,
    presets.TAB: presets.answer,
    "league": league.answer,
    "decays": decays.answer,
    "firms": firms.answer,
}


def answer(view: View) -> Answer:
    """The chosen tab's answer. If that tab fails, the page still draws, so the others stay in reach."""
    date = view.date  # A firm without any result fails here, and the frame says why.
    try:
        return _ANSWERS[view.query.choice("tab", _TABS)](view)
    except AnalysisError as error:
        return Answer(f"This cannot be judged for {view.firm} on {fmt.day(date)}.", str(error))


PAGE = Page(
    "/backtest",
    "Backtest",
    "Share price",
    answer,
    [
        Tabs(_TABS, for_analysts=("league", "decays")),
        *record.BLOCKS,
        *laws.BLOCKS,
        *presets.BLOCKS,
        *league.BLOCKS,
        *decays.BLOCKS,
        *firms.BLOCKS,
    ],
    decays.ACTIONS | presets.ACTIONS,
)
