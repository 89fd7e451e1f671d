"""The one place where an error becomes a message."""

import logging
import secrets
from dataclasses import replace

from handlers.kit.answers import Message, say
from handlers.kit.blocks import section
from handlers.kit.routes import Route, Routes
from handlers.kit.text import Translator, join
from ponto.core.errors import UserError
from store.core.errors import StoreUncertainError

log = logging.getLogger(__name__)


def apologise(t: Translator, error: Exception, *, route: Route, user: str) -> Message:
    """Log an unexpected error, and apologise with a reference that is also in the log."""
    reference = secrets.token_hex(4)
    where = {"route": route.name, "user": user, "reference": reference}
    log.error("request failed", exc_info=error, extra=where)
    return say(
        t(":warning: Something went wrong on my side (reference {code}).", code=reference),
        t("Check `/ponto pending` to see what was recorded before you try again."),
    )


def explain(routes: Routes, t: Translator, error: Exception, *, route: Route, user: str) -> Message:
    kind = next((kind for kind in type(error).__mro__ if kind in routes.explanations), None)
    if kind is None:
        return apologise(t, error, route=route, user=user)
    if not isinstance(error, UserError):
        log.warning("request failed", extra={"route": route.name, "user": user, "cause": error})
    try:
        message = routes.explanations[kind](t, error)
    except Exception as surprise:
        return apologise(t, surprise, route=route, user=user)
    if not route.is_punch or isinstance(error, StoreUncertainError):
        return message
    nothing = t(":x: *Nothing was recorded.*")
    return replace(
        message,
        summary=join(" ", [nothing, message.summary]),
        blocks=[section(nothing), *message.blocks],
    )
