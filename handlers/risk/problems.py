"""The words for Risk Manager's refusals and outages."""

from handlers.kit.answers import Message, say
from handlers.kit.blocks import clip
from handlers.kit.text import Text, Translator
from ponto.risk.event_updates import Refusal, refusal_of
from ponto.rules.documents import redact
from riskmanager import RefusedError, RiskManagerError


def explain(t: Translator, error: RiskManagerError) -> Message:
    if isinstance(error, RefusedError):
        return say(refused(t, refusal_of(error), error.reason))
    return say(t("Risk Manager is not answering right now. Try again in a few minutes."))


def refused(t: Translator, refusal: Refusal, reason: str) -> Text:
    match refusal:
        case Refusal.NOT_FOUND:
            return t("Risk Manager did not find that event or query.")
        case Refusal.FORBIDDEN:
            return t("Your Risk Manager account is not allowed to do that.")
        case Refusal.NOT_OPEN:
            return t("The event is no longer open.")
        case Refusal.NOT_APPLIED:
            return t("Risk Manager did not apply the change, and gave no reason.")
        case Refusal.CREDENTIALS:
            return t("Risk Manager is refusing this app's access. Please tell whoever runs it.")
    return t("Risk Manager refused it: {reason}", reason=clip(redact(reason), 500))
