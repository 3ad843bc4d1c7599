"""Which slides a share has, and their usual order."""

from components.core.view import View
from components.reports import facts
from components.reports.deck import changes, risk, whatifs
from components.reports.slide import Topic
from components.text.topics import explanations, stresses

TOPICS = (
    Topic("headline", "Headline", risk.headline),
    Topic("split", "Where the risk comes from", risk.split),
    Topic("history", "How the risk has changed", risk.history),
    Topic("exposures", "What moves the share", risk.exposures),
    Topic("peers", "Against the other firms", risk.peers),
    Topic("move", "Why the share moved", changes.move),
    Topic("change", "Why risk changed", changes.change),
    Topic("event", "An event", changes.event),
    Topic("hedging", "What a hedge would do", whatifs.hedging),
    Topic("stress", "Stress", whatifs.stress),
    Topic("hedged-stress", "Your stresses and hedges", whatifs.hedged_stress),
    Topic("model-check", "Can it be trusted?", risk.model_check),
    Topic("about", "About", risk.about),
)


def running_order(view: View) -> list[Topic]:
    """The `TOPICS`, without those on things that the study lacks or the user has not worked on."""
    tried = view.for_whatifs
    shock, own = facts.own_shock(tried), tried.once(stresses.own_hedges)
    applies = {
        "peers": len(view.study.firms) > 1,
        "move": explanations.has_dates(view),
        "event": bool(view.events),
        "hedged-stress": bool(shock or own),
    }
    return [topic for topic in TOPICS if applies.get(topic.name, True)]
