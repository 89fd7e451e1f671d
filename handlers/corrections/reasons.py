"""The reasons that people usually give, each a tap away."""

from handlers.kit.text import Text, Translator
from ponto.corrections import suggestions
from ponto.corrections.drafts import Remedy, Wish
from ponto.corrections.model import LONGEST_REASON

_MOST = 10  # radio buttons that Slack shows


def usual_reasons(t: Translator, wish: Wish) -> dict[str, Text]:
    """Those that fit what is being asked for."""
    absences = {
        "appointment": t("An appointment"),
        "transport": t("Traffic or transport"),
        "personal": t("A personal matter"),
        "agreed": t("Agreed with my manager"),
    }
    by_remedy = {
        Remedy.ADD: {
            "forgot": t("I forgot to punch"),
            suggestions.FAILED_IN_SLACK: t("My punch was not recorded"),
            "outside": t("Working off site"),
        },
        Remedy.DISREGARD: {
            "mistake": t("I punched by mistake"),
            suggestions.REPEATED: t("I punched twice"),
        },
        Remedy.MOVE: {suggestions.PAST_MIDNIGHT: t("The shift ran past midnight")},
        Remedy.REORDER: {suggestions.OUT_OF_ORDER: t("Punches out of order")},
        Remedy.EXCUSE: absences,
        Remedy.EXPLAIN: absences,
    }
    fitting = {key: it for r in Remedy if r in wish.remedies for key, it in by_remedy[r].items()}
    return dict(list(fitting.items())[:_MOST])


def reason_of(t: Translator, wish: Wish) -> str:
    """The one that was tapped, then what was typed. If both do not fit, the person's own words."""
    usual, typed = usual_reasons(t, wish).get(wish.usual_reason or ""), wish.reason or ""
    both = ". ".join(filter(None, [usual.plain if usual else "", typed]))
    return both if len(both) <= LONGEST_REASON else typed
