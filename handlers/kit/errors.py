"""The messages for errors that any feature can meet."""

import secullum
from handlers.kit.answers import Message, say
from handlers.kit.blocks import button
from handlers.kit.flood import MOST_QUERIES, FloodError
from handlers.kit.routes import Routes
from handlers.kit.text import Text, Translator
from ponto.core import errors
from ponto.people.actors import NotPermittedError, UnreadableDismissalError
from ponto.rules.documents import redact
from store.core.errors import StoreError, StoreUncertainError

OPEN_LINK_FORM = "link.open"


def register(routes: Routes) -> None:
    routes.explain(errors.NotLinkedError, _not_linked)
    routes.explain(errors.NotAllowedError, lambda t, _: say(t("You are not allowed to do that.")))
    routes.explain(
        errors.OutsiderError,
        lambda t, _: say(t("This app serves only the people of this workspace.")),
    )
    for cause in (errors.DepartmentNotCoveredError, NotPermittedError, UnreadableDismissalError):
        routes.explain(cause, lambda t, error: say(why_left_out(t, type(error))))
    routes.explain(
        errors.DirectoryNotLoadedError,
        lambda t, _: say(
            t("I have not been able to load the staff list from Secullum yet."),
            t("Try again in a few minutes; if you need to punch, use another way."),
        ),
    )
    routes.explain(FloodError, _flood)
    routes.explain(secullum.SecullumError, _secullum)
    routes.explain(StoreError, _store)


def why_left_out(t: Translator, cause: type[Exception]) -> Text:
    if cause is NotPermittedError:
        return t(
            "Your record in Secullum does not allow punching from an app, so I cannot serve you "
            "here. Please punch as usual; HR can turn that permission on."
        )
    if cause is UnreadableDismissalError:
        return t(
            "Your record in Secullum has a date that I cannot read, and HR needs to correct it. "
            "Until then, punch as usual."
        )
    return t("Your department does not use the time clock in Slack. Please punch as usual.")


def _not_linked(t: Translator, _error: Exception) -> Message:
    return say(
        t("I have not found your record in Secullum, so I do not know who you are yet."),
        t("Ask to be linked, and HR will confirm it. Until then, punch as usual."),
        buttons=[button(t("Link my account"), OPEN_LINK_FORM, style="primary")],
    )


def _flood(t: Translator, _error: Exception) -> Message:
    return say(
        t("That is over {limit} queries in a minute. Please wait a little.", limit=MOST_QUERIES),
        t("`/ponto punch` still works."),
    )


def _secullum(t: Translator, error: secullum.SecullumError) -> Message:
    unchanged = t("Nothing was recorded or changed. You can still punch here.")
    if isinstance(error, secullum.NotFoundError):
        return say(
            t("Secullum did not find the record. It may have been deleted there: please tell HR."),
            t("Its reason: {reason}", reason=redact(error.reason)) if error.reason else None,
            t("Nothing was recorded or changed."),
        )
    if isinstance(error, secullum.RefusedError):
        return say(
            t("Secullum refused the query."),
            t("Its reason: {reason}", reason=redact(error.reason)),
            unchanged,
        )
    if isinstance(error, secullum.SetupError):
        return say(t("Secullum is refusing this app's access. Please tell HR."), unchanged)
    return say(t("Secullum is not answering right now. Try again in a few minutes."), unchanged)


def _store(t: Translator, error: StoreError) -> Message:
    if isinstance(error, StoreUncertainError):
        return say(
            t(":warning: My database did not confirm this, so I cannot tell if it was saved."),
            t("If it was, you will hear from me by DM. `/ponto pending` will show it too."),
        )
    return say(
        t("My database is unavailable, so I could not save or read anything."),
        t("Try again in a moment; if you need to punch, use another way."),
    )
