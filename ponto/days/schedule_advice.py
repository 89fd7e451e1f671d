"""Advice to HR on schedules that look unlawful. Those who keep one are never warned."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from enum import StrEnum
from typing import ClassVar

from ponto.core.context import Context
from ponto.core.notices import Notice
from ponto.days.schedules import Schedules
from ponto.people.hr import tell_hr
from ponto.rules.day import Timetable, WorkSchedule
from ponto.rules.day.breaches import LEAST_AGREED_BREAK, LONGEST_DAY
from ponto.rules.day.cells import NO_TIME, total
from ponto.rules.day.expectation import LONG_SHIFT_LOAD, Expectation, usual_periods
from ponto.rules.day.progress import legal_break
from ponto.rules.working_week import LEAST_REST_DAYS, WeeklyLimit, weekly_limits
from store.core.transaction import Tx
from store.people import employees

ADVICE_INTERVAL = timedelta(hours=1)
_ANY_DAY = date(2001, 1, 1)


class ScheduleFlaw(StrEnum):
    SHORT_BREAK = "short_break"
    LONG_DAY = "long_day"
    LONG_WEEK = "long_week"
    LONG_WEEK_SOON = "long_week_soon"  # within today's limit, and over the next
    FEW_REST_DAYS = "few_rest_days"


# HR hears of these unasked. The others are common, and wait until HR looks.
_ANNOUNCED = (ScheduleFlaw.LONG_DAY, ScheduleFlaw.SHORT_BREAK)


@dataclass(frozen=True)
class ReviewedSchedule:
    number: int
    name: str
    people: int
    weekly_load: timedelta = NO_TIME
    rest_days: int = 0
    flaws: tuple[ScheduleFlaw, ...] = ()


@dataclass(frozen=True)
class ScheduleReview:
    """Of the schedules that somebody is on, those with the most people first."""

    limit: WeeklyLimit
    next_limit: WeeklyLimit | None
    checked: list[ReviewedSchedule]
    unchecked: list[ReviewedSchedule]  # rotas, and those not copied: their days are not known


class ScheduleAdvice(Notice):
    kind: ClassVar[str] = "hr.schedule_advice"
    number: int
    schedule: str
    people: int
    flaws: tuple[ScheduleFlaw, ...]


def review_schedules(tx: Tx, today: date) -> ScheduleReview:
    schedules, review = Schedules(tx), ScheduleReview(*weekly_limits(today), [], [])
    counts = employees.count_by_schedule(tx, today)
    for number, people in sorted(counts.items(), key=lambda it: (-it[1], it[0])):
        schedule = schedules.numbered(number) or WorkSchedule()
        if (rest := schedule.rest_weekdays) is None:
            review.unchecked.append(ReviewedSchedule(number, schedule.name, people))
            continue
        days = [day for weekday, day in schedule.week.items() if weekday not in rest]
        load = sum((_load(day, schedule) for day in days), NO_TIME)
        found = {*_weeks_flaws(load, len(rest), review)}
        if not schedule.is_flexible:
            found |= {flaw for day in days for flaw in _days_flaws(day)}
        review.checked.append(
            ReviewedSchedule(number, schedule.name, people, load, len(rest), tuple(sorted(found)))
        )
    return review


async def advise_on_schedules(context: Context) -> None:
    review = await context.db.read(lambda tx: review_schedules(tx, context.clock.today()))
    found = [
        ScheduleAdvice(number=it.number, schedule=it.name, people=it.people, flaws=flaws)
        for it in review.checked
        if (flaws := tuple(flaw for flaw in it.flaws if flaw in _ANNOUNCED))
    ]

    def tell(tx: Tx) -> None:
        for advice in found:
            tell_hr(tx, context, advice, once=f"schedule:{advice.number}:{','.join(advice.flaws)}")

    if found:
        await context.db.write(tell)


def _load(day: Timetable, schedule: WorkSchedule) -> timedelta:
    by_the_clock = total(usual_periods(_ANY_DAY, day))
    return (day.load or by_the_clock) if schedule.is_flexible else (by_the_clock or day.load)


def _weeks_flaws(load: timedelta, rest_days: int, law: ScheduleReview) -> Iterator[ScheduleFlaw]:
    if load > law.limit.most:
        yield ScheduleFlaw.LONG_WEEK
    elif law.next_limit and load > law.next_limit.most:
        yield ScheduleFlaw.LONG_WEEK_SOON
    if rest_days < LEAST_REST_DAYS:
        yield ScheduleFlaw.FEW_REST_DAYS


def _days_flaws(day: Timetable) -> Iterator[ScheduleFlaw]:
    periods = usual_periods(_ANY_DAY, day)
    load, breaks = total(periods), Expectation(periods=periods).breaks
    longest = max((rest.length for rest in breaks), default=NO_TIME)
    if longest < min(legal_break(load), LEAST_AGREED_BREAK):
        yield ScheduleFlaw.SHORT_BREAK
    if LONGEST_DAY < load < LONG_SHIFT_LOAD:
        yield ScheduleFlaw.LONG_DAY
