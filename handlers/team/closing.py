"""`/ponto fechamento`."""

import asyncio
from dataclasses import replace

from handlers.kit.answers import Message, say
from handlers.kit.call import Call
from handlers.kit.courier import Courier
from handlers.kit.routes import Access, Routes
from handlers.kit.sender import Sender
from handlers.team import closing_views as views
from handlers.team.closing_file import closing_file
from handlers.team.files import send_file
from handlers.team.values import day_in, parts_of, scope_in
from ponto.core.context import Context
from ponto.rules.periods import Period
from ponto.team.board import ClosingBoard
from ponto.team.boards import Boards
from ponto.team.closing import (
    MOST_MONTHS,
    ClosingTooLongError,
    NothingToCloseError,
    closing_period,
    days_to_check,
)
from ponto.team.mailing import (
    AlreadyMailedError,
    ListsMailed,
    Mail,
    MailingFailed,
    Mailings,
    OwnList,
    StaleReportError,
)

OPEN_CLOSING = "closing.open"


def register(
    routes: Routes, sender: Sender, context: Context, boards: Boards, mailings: Mailings
) -> None:
    _explain_errors(routes)

    # Its help is in the line of `/ponto equipe`.
    @routes.command("closing", Access.MANAGER, reads_unit=True)
    @routes.action(OPEN_CLOSING, Access.MANAGER, is_query=True)
    async def show(call: Call) -> Message:
        today = context.clock.of(call.actor.linked).today()
        period = closing_period(call.value, today, context.policy.closing_day)
        t = call.t
        closing, board = await boards.run(call.actor, period, call.phrase.unit)
        about_file = None
        if closing.people or closing.unchecked:
            file = await asyncio.to_thread(closing_file, t, closing)
            about_file = (
                t("The whole list is in the CSV that I sent you by DM.")
                if await send_file(sender, call.actor.slack_user, file)
                else t(":warning: Slack did not take the CSV. If that happens again, tell HR.")
            )
        return views.board_message(t, board, about_file, t("A copy in our DM stays current."))

    @routes.action(views.REFRESH, Access.MANAGER, is_query=True)
    async def refresh(call: Call) -> Message:
        period, unit = scope_in(call.value)
        today = context.clock.of(call.actor.linked).today()
        _, board = await boards.run(call.actor, days_to_check(period, today), unit)
        return replace(views.board_message(call.t, board), replaces=True)

    @routes.action(views.MAIL, Access.MANAGER, is_query=True)
    async def mail(call: Call) -> Message:
        t = call.t
        first, last, reported_on, unit = parts_of(call.value, 4)
        period = Period(day_in(first), day_in(last))
        await mailings.start(call.actor, Mail.LISTS, period, unit, day_in(reported_on))
        return say(t(":outbox_tray: I am sending the lists, and will DM you the result."))


def render_notices(courier: Courier) -> None:
    courier.renders(ClosingBoard, views.board_message)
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
        lambda t, error: say(
            t("You already sent these lists today. Nobody gets theirs twice.")
            if error.mail is Mail.LISTS
            else t("You already sent that today. You can send it again tomorrow.")
        ),
    )
