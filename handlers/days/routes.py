"""`/ponto`, `/ponto horas` and `/ponto exportar`: one's own, and another's for a manager or HR."""

import asyncio
from dataclasses import replace
from functools import partial

from handlers.days.export import file_message, hours_file
from handlers.days.hours import hours_message
from handlers.days.today import their_today_message, today_message
from handlers.kit.answers import Answer, Message, say
from handlers.kit.call import Call
from handlers.kit.courier import Courier
from handlers.kit.routes import Access, Routes
from handlers.people.others import OPEN_PERSON, with_ways_on
from ponto.core.context import Context
from ponto.days.export import HoursFile, send_file
from ponto.days.overview import Overviews
from ponto.days.timesheets import Timesheet, Timesheets
from ponto.people.viewing import Viewings, is_out_of_sight
from ponto.rules.periods import Period, read_period
from ponto.rules.phrases import Intent, Phrase
from store.people.employees import Employee

_HOURS_BY_DEFAULT = "last 7 days"
_EXPORTED_BY_DEFAULT = "this month"


def register(
    routes: Routes, courier: Courier, context: Context, overviews: Overviews, timesheets: Timesheets
) -> None:
    courier.renders(HoursFile, file_message)
    courier.vetoes.append(partial(is_out_of_sight, context, {HoursFile.kind}))
    closing_day, viewings = context.policy.closing_day, Viewings(context)

    async def read_days(call: Call, employee: Employee, typed: str) -> Timesheet:
        if call.phrase.is_today:
            return await timesheets.of_today(employee)
        today = context.clock.of(employee).today()
        asked = read_period(typed, today, closing_day=closing_day)
        return await timesheets.of(employee, Period(asked.first, min(asked.last, today)))

    async def disclosed(call: Call, what: str, by_default: str) -> Timesheet:
        employee = await viewings.person(call.actor, call.phrase)
        sheet = await read_days(call, employee, call.value or by_default)
        whose = await viewings.disclose(call.actor, employee, what, sheet.period)
        return replace(sheet, whose=whose)

    @routes.command("their_today", Access.MANAGER, reads_person=True)
    @routes.command(
        "today",
        Access.EMPLOYEE,
        help=lambda t: t("`/ponto today` shows your day so far, with a button to punch"),
    )
    async def show_today(call: Call) -> Message:
        employee = await viewings.person(call.actor, call.phrase)
        overview = await overviews.fresh(employee)
        day = Period(overview.today.date, overview.today.date)
        if whose := await viewings.disclose(call.actor, employee, "day", day):
            message = their_today_message(call.t, overview, whose)
            return with_ways_on(call.t, message, call.actor, whose, Phrase(Intent.TODAY))
        return today_message(call.t, overview)

    @routes.command(
        "their_hours",
        Access.MANAGER,
        help=lambda t: t("`/ponto hours @person` shows theirs; so do `today`, `totals`, `balance`"),
        reads_person=True,
    )
    @routes.command(
        "hours",
        Access.EMPLOYEE,
        help=lambda t: t("`/ponto hours [period]` shows punches and hours, day by day"),
    )
    async def show_hours(call: Call) -> Message:
        actor, sheet = call.actor, await disclosed(call, "hours", _HOURS_BY_DEFAULT)
        # A year of lines is too long a job for the loop that acknowledges punches.
        message = await asyncio.to_thread(
            hours_message, call.t, sheet, closing_day, is_for_hr=actor.is_hr
        )
        shown = Phrase(Intent.HOURS, period=sheet.period)
        return with_ways_on(call.t, message, actor, sheet.whose, shown)

    @routes.command("their_export", Access.MANAGER, reads_person=True)
    @routes.command(
        "export",
        Access.EMPLOYEE,
        help=lambda t: t("`/ponto export [period]` sends you a spreadsheet of your punches"),
    )
    async def export(call: Call) -> Message:
        t, sheet = call.t, await disclosed(call, "export", _EXPORTED_BY_DEFAULT)
        file = await asyncio.to_thread(hours_file, t, sheet)
        await send_file(context, call.actor.slack_user, file, call.key)
        period = t.period(sheet.period)
        if sheet.whose:
            return say(
                t(
                    ":page_facing_up: I will DM you the spreadsheet of *{name}* for {period}.",
                    name=sheet.whose.name,
                    period=period,
                )
            )
        return say(t(":page_facing_up: I will DM you the spreadsheet for {period}.", period=period))

    @routes.action(OPEN_PERSON, Access.MANAGER, is_query=True)
    async def open_person(call: Call) -> Answer:
        record, _, days = call.value.partition(" ")
        call = replace(call, value=days, phrase=Phrase(record=replace(call, value=record).id))
        return await (show_hours if days else show_today)(call)
