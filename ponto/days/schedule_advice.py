"""Tells HR, once, of a schedule that looks unlawful. Those who keep it are never warned."""

from collections.abc import Iterator
from datetime import date, timedelta
from enum import StrEnum
from typing import ClassVar

from ponto.core.context import Context
from ponto.core.notices import Notice
from ponto.days.schedules import Schedules
from ponto.people.hr import tell_hr
from ponto.rules.day import Timetable
from ponto.rules.day.breaches import LEAST_AGREED_BREAK, LONGEST_DAY
from ponto.rules.day.cells import NO_TIME, total
from ponto.rules.day.expectation import Expectation, usual_periods
from ponto.rules.day.progress import legal_break
from store.core.transaction import Tx
from store.people import employees

ADVICE_INTERVAL = timedelta(hours=1)
_A_ROTA_SHIFT = timedelta(hours=11)
_ANY_DAY = date(2001, 1, 1)


class ScheduleFlaw(StrEnum):
    SHORT_BREAK = "short_break"
    LONG_DAY = "long_day"


class ScheduleAdvice(Notice):
    kind: ClassVar[str] = "hr.schedule_advice"
    number: int
    schedule: str
    people: int
    flaws: tuple[ScheduleFlaw, ...]


async def advise_on_schedules(context: Context) -> None:
    def find(tx: Tx) -> list[ScheduleAdvice]:
        schedules, today, found = Schedules(tx), context.clock.today(), []
        for number, people in employees.count_by_schedule(tx, today).items():
            schedule = schedules.numbered(number)
            if schedule is None or schedule.is_flexible:
                continue
            if flaws := sorted({flaw for day in schedule.week.values() for flaw in _flaws(day)}):
                found.append(
                    ScheduleAdvice(
                        number=number, schedule=schedule.name, people=people, flaws=tuple(flaws)
                    )
                )
        return found

    def tell(tx: Tx) -> None:
        for advice in found:
            tell_hr(tx, context, advice, once=f"schedule:{advice.number}:{','.join(advice.flaws)}")

    if found := await context.db.read(find):
        await context.db.write(tell)


def _flaws(day: Timetable) -> Iterator[ScheduleFlaw]:
    periods = () if day.is_off else usual_periods(_ANY_DAY, day)
    load, breaks = total(periods), Expectation(periods=periods).breaks
    longest = max((rest.length for rest in breaks), default=NO_TIME)
    if longest < min(legal_break(load), LEAST_AGREED_BREAK):
        yield ScheduleFlaw.SHORT_BREAK
    if LONGEST_DAY < load < _A_ROTA_SHIFT:
        yield ScheduleFlaw.LONG_DAY
