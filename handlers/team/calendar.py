"""`/ponto calendário`."""

import asyncio
from dataclasses import replace

from handlers.kit.answers import Message, say
from handlers.kit.call import Call
from handlers.kit.routes import Access, Routes
from handlers.kit.sender import Sender
from handlers.team import calendar_views as views
from handlers.team.files import send_file
from handlers.team.values import day_in, parts_of
from ponto.core.context import Clock
from ponto.rules.periods import Period
from ponto.team.calendar import TeamCalendars, days_ahead


def register(routes: Routes, sender: Sender, clock: Clock, calendars: TeamCalendars) -> None:
    @routes.command(
        "calendar",
        Access.MANAGER,
        help=lambda t: t("`/ponto calendar [period]` shows who will be away, and the holidays"),
        reads_unit=True,
    )
    async def show(call: Call) -> Message:
        period = call.phrase.period or days_ahead(clock.of(call.actor.linked).today())
        unit = call.phrase.unit
        return views.calendar_page(call.t, await calendars.of(call.actor, period, unit), unit, 1)

    @routes.action(views.TURN_PAGE, Access.MANAGER, is_query=True)
    async def turn(call: Call) -> Message:
        number, first, last, unit = parts_of(call.value, 4)
        page = replace(call, value=number).id
        calendar = await calendars.of(call.actor, Period(day_in(first), day_in(last)), unit)
        return replace(views.calendar_page(call.t, calendar, unit, page), replaces=True)

    @routes.action(views.SEND_FILE, Access.MANAGER, is_query=True)
    async def send(call: Call) -> Message:
        t, (first, last, unit) = call.t, parts_of(call.value, 3)
        calendar = await calendars.of(call.actor, Period(day_in(first), day_in(last)), unit)
        message = await asyncio.to_thread(views.calendar_file, t, calendar, clock.now())
        if not await send_file(sender, call.actor.slack_user, message):
            return say(t(":warning: Slack did not take the file. If that happens again, tell HR."))
        return say(t("I sent you the calendar by DM. Import it into Google Calendar or Outlook."))
