"""The messages for a stopped write, and for a request that lapsed or is pending again."""

from functools import partial

from handlers.kit.answers import Message, say
from handlers.kit.blocks import free_text, section
from handlers.kit.courier import Courier
from handlers.kit.routes import Routes
from handlers.kit.text import Text, Translator, mention
from handlers.requests.views import RequestViews
from ponto.corrections.problems import DAY_CHANGED, INTERRUPTED
from ponto.requests.link import CANNOT_LINK
from ponto.requests.model import (
    OUTCOME_UNKNOWN,
    PeriodClosedError,
    RequestSetBack,
    RequestStopped,
    Setback,
)
from ponto.requests.turns import WritesBlocked
from store.requests.requests import RequestState


def register(routes: Routes, courier: Courier, views: RequestViews) -> None:
    courier.renders(RequestStopped, partial(_stopped, views))
    courier.renders(RequestSetBack, partial(_set_back, views))
    courier.renders(WritesBlocked, _blocked)
    routes.explain(
        PeriodClosedError, lambda t, _: say(t("This day's pay period is closed, so HR decides."))
    )


def failure_text(t: Translator, failure: str | None) -> Text:
    """Why a write failed, worded for the requester, the approver and HR alike."""
    texts: dict[str, Text] = {
        DAY_CHANGED: t("The day changed in Secullum in the meantime, so I overwrote nothing."),
        INTERRUPTED: t("Secullum refused one of the steps, so the day may be only partly mended."),
        CANNOT_LINK: t("The record is not active, or it or the account is already linked."),
        OUTCOME_UNKNOWN: t("I cannot tell whether Secullum has it."),
        Setback.OVERLAP: t("Secullum has another leave on those days."),
        Setback.ALREADY_GONE: t("Somebody had already deleted or changed it in Secullum."),
        Setback.SHARED_PIS: t("Somebody else has the same PIS, and could lose their leave."),
        Setback.NOT_EMPLOYED: t("The dates are outside the period of employment in Secullum."),
        Setback.UNLINKED: t("HR has removed the link of the account that asked for it."),
        Setback.SHARED_NUMBER: t(
            "Another record in Secullum has the same CPF or PIS, and could get the change instead."
        ),
        Setback.KIND_WITHDRAWN: t("That justification is no longer available in Secullum."),
        Setback.NOT_ENTITLED: t("Whoever ordered it may no longer do so."),
        Setback.PERIOD_CLOSED: t("The pay period closed before I could write it."),
        Setback.UNCONFIRMED: t("Secullum took the change, but the card does not show it."),
        Setback.TIMED_OUT: t(
            "I tried for a day and got no confirmation. Check in Secullum before trying again."
        ),
        Setback.UNDECIDED: t("Nobody decided it in time, so I cancelled it."),
    }
    return texts.get(failure or "", t("Secullum refused it, so nothing was written."))


def not_shown_yet(t: Translator) -> Text:
    return t("Secullum took the change, but the card does not show it yet. I will keep checking.")


def _stopped(views: RequestViews, t: Translator, notice: RequestStopped) -> Message:
    request = notice.request
    headline = t(
        ":warning: The request from {person} (*{title}*) could not be completed.",
        person=mention(request.requester) if notice.was_told else request.employee_name or "-",
        title=views.title(t, request),
    )
    told = (
        t("I have told them too.")
        if notice.was_told
        else t("They do not use the time clock in Slack, so please tell them yourself.")
    )
    blocks = [section(headline, failure_text(t, request.failure), told)]
    blocks += views.what_stands(t, request)
    if request.reason:
        blocks.append(free_text(t("Secullum's reason: {reason}", reason=request.reason)))
    return Message(headline, blocks)


def _set_back(views: RequestViews, t: Translator, notice: RequestSetBack) -> Message:
    title, failure = views.title(t, notice.request), notice.request.failure
    if notice.request.state == RequestState.APPROVED:
        return say(
            t(":hourglass_flowing_sand: Your request (*{title}*) has the go-ahead.", title=title),
            not_shown_yet(t),
        )
    if failure:
        return say(
            t(":warning: Your request (*{title}*) could not be completed.", title=title),
            failure_text(t, failure),
            t("Talk to HR."),
        )
    return say(
        t(":hourglass_flowing_sand: Your request (*{title}*) needs a new decision.", title=title),
        t("Before I could write it, it passed to somebody else to decide. I have asked them."),
    )


def _blocked(t: Translator, notice: WritesBlocked) -> Message:
    if notice.is_barred:
        return say(
            t(":warning: Secullum does not let the bot's account edit time cards."),
            t(
                "Corrections fail until that account (`SECULLUM_USERNAME`) may change punches and "
                "calculations: see its permissions under Users, in Secullum."
            ),
        )
    return say(
        t(":warning: Secullum denies the bot's account access to leaves or time cards."),
        t("Approved changes wait for a day. Check that account's permissions and the bank's plan."),
    )
