"""`/ponto fechamento`."""

import asyncio
import logging

from handlers.kit.answers import Message, say
from handlers.kit.call import Call
from handlers.kit.courier import Courier
from handlers.kit.routes import Access, Routes
from handlers.kit.sender import Sender, SlackError
from handlers.team import closing_views as views
from handlers.team.closing_file import closing_file
from handlers.team.values import day_in
from ponto.core.context import Context
from ponto.core.errors import NotAllowedError
from ponto.rules.periods import Period
from ponto.team.closing import (
    MOST_MONTHS,
    Closing,
    Closings,
    ClosingTooLongError,
    NothingToCloseError,
    closing_period,
)
from ponto.team.mailing import (
    AlreadyMailedError,
    ListsMailed,
    MailingFailed,
    Mailings,
    OwnList,
    StaleReportError,
)

log = logging.getLogger(__name__)

OPEN_CLOSING = "closing.open"


def register(
    routes: Routes, sender: Sender, context: Context, closings: Closings, mailings: Mailings
) -> None:
    _explain_errors(routes)

    # Its help is in the line of `/ponto equipe`.
    @routes.command("closing", Access.MANAGER, ["fechamento", "closing"])
    @routes.action(OPEN_CLOSING, Access.MANAGER, is_query=True)
    async def show(call: Call) -> Message:
        today = context.clock.of(call.actor.linked).today()
        period = closing_period(call.value, today, context.policy.closing_day)
        closing = await closings.report(call.actor, period)
        if not (closing.people or closing.unchecked):
            return views.all_clear(call.t, closing)
        return views.report(call.t, closing, today, has_file=await send_file(call, closing))

    async def send_file(call: Call, closing: Closing) -> bool:
        """It can run to megabytes, so it does not go through the database as a notice would."""
        message = await asyncio.to_thread(closing_file, call.t, closing)
        try:
            await sender.post(call.actor.slack_user, message)
        except SlackError as error:
            log.warning("closing file not delivered", extra={"cause": error})
            return False
        return True

    @routes.action(views.MAIL, Access.MANAGER, is_query=True)
    async def mail(call: Call) -> Message:
        t = call.t
        try:
            first, last, reported_on = map(day_in, call.value.split())
        except ValueError:
            raise NotAllowedError from None
        await mailings.start(call.actor, Period(first, last), reported_on)
        return say(t(":outbox_tray: I am sending the lists, and will DM you the result."))


def render_notices(courier: Courier) -> None:
    courier.renders(OwnList, views.own_list)
    courier.renders(ListsMailed, views.mailed)
    courier.renders(MailingFailed, views.not_mailed)


def _explain_errors(routes: Routes) -> None:
    routes.explain(
        NothingToCloseError,
        lambda t, _: say(
            t("No day of that period is over yet, so there is nothing to check."),
            t("For example: `/ponto closing last month`."),
        ),
    )
    routes.explain(
        ClosingTooLongError,
        lambda t, _: say(
            t("A closing covers {n} months at most. Ask for a month at a time.", n=MOST_MONTHS)
        ),
    )
    routes.explain(
        StaleReportError,
        lambda t, _: say(
            t("That report is from another day, so I sent nothing. Run `/ponto closing` again.")
        ),
    )
    routes.explain(
        AlreadyMailedError,
        lambda t, _: say(t("You already sent these lists today. Nobody gets theirs twice.")),
    )
