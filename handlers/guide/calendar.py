"""A person's own schedule and holidays, from what the bot has copied: no call to Secullum."""

from datetime import date

from handlers.kit.answers import Message, say
from handlers.kit.blocks import note, section
from handlers.kit.call import Call
from handlers.kit.routes import Access, Routes
from handlers.kit.text import Text, Translator, join
from ponto.core.context import Context
from ponto.days.calendar import Calendar
from ponto.days.circumstances import circumstances_of
from ponto.rules.day.expectation import Duty, Expectation, expectation_of
from ponto.rules.durations import format_duration
from ponto.rules.periods import Period
from ponto.rules.periods.period import DAY
from store.core.transaction import Tx

_MOST_DAYS = 31
_NEXT_HOLIDAYS, _MOST_HOLIDAYS = 5, 30


def register(routes: Routes, context: Context) -> None:
    @routes.command("schedule", Access.EMPLOYEE)
    async def show_schedule(call: Call) -> Message:
        t, employee = call.t, call.actor.employee
        today = context.clock.of(employee).today()
        asked = call.phrase.period or Period(today, today + 6 * DAY)
        period = Period(asked.first, min(asked.last, asked.first + (_MOST_DAYS - 1) * DAY))
        known = await context.db.read(
            lambda tx: circumstances_of(tx, context.policy, [employee], period)[employee.id]
        )
        if known.schedule is None or not known.schedule.week:
            return say(t("I do not know your days ahead. Your schedule is in Secullum, with HR."))
        title = t("*Your schedule*, {period}", period=t.period(period))
        lines = [
            _day_line(t, day, expectation_of(day, None, known, has_punches=False)) for day in period
        ]
        return Message(title, [section(title, *lines), note(known.schedule.name)])

    @routes.command("holidays", Access.EMPLOYEE)
    async def show_holidays(call: Call) -> Message:
        t, employee, asked = call.t, call.actor.employee, call.phrase.period
        today = context.clock.of(employee).today()
        period = asked or Period(today, today + 365 * DAY)
        period = Period(period.first, min(period.last, period.first + 365 * DAY))

        def read(tx: Tx) -> list[tuple[date, str]]:
            holidays = Calendar(tx, context.policy).of(employee)
            return [(day, name) for day in period if (name := holidays.name_of(day))]

        found = (await context.db.read(read))[: _MOST_HOLIDAYS if asked else _NEXT_HOLIDAYS]
        if not found:
            return say(t("I know of no holiday in {period}.", period=t.period(period)))
        title = (
            t("*Holidays*, {period}", period=t.period(period)) if asked else t("*Next holidays*")
        )
        return say(title, *(join(" · ", [t.day(day), name]) for day, name in found))


def _day_line(t: Translator, day: date, expected: Expectation) -> Text:
    if expected.is_flexible:
        work = t("{load}, at flexible times", load=format_duration(expected.load))
    else:
        work = join(", ", (f"{t.time(it.start)}–{t.time(it.end)}" for it in expected.periods))
    what = {
        Duty.OFF: t("no work"),
        Duty.NOT_EMPLOYED: t("no work"),
        Duty.HOLIDAY: t("holiday: {name}", name=expected.holiday),
        Duty.EXCUSED: t("time off"),
        Duty.EXEMPT: t("no fixed hours"),
    }.get(expected.duty, work)
    return join(" · ", [t.day(day), what or t("no fixed hours")])
