"""`/ponto`, `/ponto horas` and `/ponto exportar`."""

import asyncio

from handlers.days.export import file_message, hours_file
from handlers.days.hours import hours_message
from handlers.days.today import today_message
from handlers.kit.answers import Message, say
from handlers.kit.call import Call
from handlers.kit.courier import Courier
from handlers.kit.routes import Access, Routes
from ponto.core.context import Context
from ponto.days.export import HoursFile, send_file
from ponto.days.overview import Overviews
from ponto.days.timesheets import Timesheet, Timesheets
from ponto.rules.periods import Period, read_period
from store.people.employees import Employee

_HOURS_BY_DEFAULT = "last 7 days"
_EXPORTED_BY_DEFAULT = "this month"


def register(
    routes: Routes, courier: Courier, context: Context, overviews: Overviews, timesheets: Timesheets
) -> None:
    courier.renders(HoursFile, file_message)
    closing_day = context.policy.closing_day

    async def read_days(call: Call, whose: Employee, typed: str) -> Timesheet:
        if call.phrase.is_today:
            return await timesheets.of_today(whose)
        today = context.clock.of(whose).today()
        asked = read_period(typed, today, closing_day=closing_day)
        return await timesheets.of(whose, Period(asked.first, min(asked.last, today)))

    async def hours(call: Call, typed: str) -> Message:
        sheet = await read_days(call, call.actor.employee, typed)
        # A year of lines is too long a job for the loop that acknowledges punches.
        return await asyncio.to_thread(hours_message, call.t, sheet, closing_day)

    @routes.command(
        "today",
        Access.EMPLOYEE,
        help=lambda t: t("`/ponto today` shows your day so far, with a button to punch"),
    )
    async def show_today(call: Call) -> Message:
        return today_message(call.t, await overviews.fresh(call.actor.employee))

    @routes.command(
        "hours",
        Access.EMPLOYEE,
        help=lambda t: t("`/ponto hours [period]` shows punches and hours, day by day"),
    )
    async def show_hours(call: Call) -> Message:
        return await hours(call, call.value or _HOURS_BY_DEFAULT)

    @routes.command(
        "export",
        Access.EMPLOYEE,
        help=lambda t: t("`/ponto export [period]` sends you a spreadsheet of your punches"),
    )
    async def export(call: Call) -> Message:
        t = call.t
        sheet = await read_days(call, call.actor.employee, call.value or _EXPORTED_BY_DEFAULT)
        file = await asyncio.to_thread(hours_file, t, sheet)
        await send_file(context, call.actor.slack_user, file, call.key)
        period = t.period(Period(file.first, file.last))
        return say(t(":page_facing_up: I will DM you the spreadsheet for {period}.", period=period))
