"""`/ponto fechamento`."""

import asyncio

from handlers.kit.answers import Message, say
from handlers.kit.call import Call
from handlers.kit.courier import Courier
from handlers.kit.routes import Access, Routes
from handlers.kit.sender import Sender
from handlers.team import closing_views as views
from handlers.team.closing_file import closing_file
from handlers.team.files import send_file
from handlers.team.values import day_in, parts_of
from ponto.core.context import Context
from ponto.rules.periods import Period
from ponto.team.closing import (
    MOST_MONTHS,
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

OPEN_CLOSING = "closing.open"


def register(
    routes: Routes, sender: Sender, context: Context, closings: Closings, mailings: Mailings
) -> None:
    _explain_errors(routes)

    # Its help is in the line of `/ponto equipe`.
    @routes.command("closing", Access.MANAGER, reads_unit=True)
    @routes.action(OPEN_CLOSING, Access.MANAGER, is_query=True)
    async def show(call: Call) -> Message:
        today = context.clock.of(call.actor.linked).today()
        period = closing_period(call.value, today, context.policy.closing_day)
        unit = call.phrase.unit
        closing = await closings.report(call.actor, period, unit)
        if not (closing.people or closing.unchecked):
            return views.all_clear(call.t, closing)
        file = await asyncio.to_thread(closing_file, call.t, closing)
        has_file = await send_file(sender, call.actor.slack_user, file)
        return views.report(call.t, closing, today, unit, has_file=has_file)

    @routes.action(views.MAIL, Access.MANAGER, is_query=True)
    async def mail(call: Call) -> Message:
        t = call.t
        first, last, reported_on, unit = parts_of(call.value, 4)
        period = Period(day_in(first), day_in(last))
        await mailings.start(call.actor, period, day_in(reported_on), unit)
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
