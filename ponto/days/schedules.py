"""Secullum's schedules, copied with the directory and cut down to what the rules use."""

from datetime import date, datetime, timedelta
from functools import lru_cache

from pydantic import TypeAdapter, ValidationError

from ponto.core.context import Context
from ponto.rules.day import Timetable, WorkSchedule
from ponto.rules.day.expectation import DAILY_TOLERANCE, PUNCH_TOLERANCE
from ponto.rules.durations import read_duration
from secullum import Schedule, ScheduleDay
from store.core import named_values
from store.core.transaction import Tx

_COPY = "schedules"
_WEEKLY = 0  # of a schedule; the `days` of any other kind do not describe it
_ORDINARY = 0  # of a schedule's day
_LONGEST_DAILY_LOAD = timedelta(hours=12)
_FORMAT = TypeAdapter(WorkSchedule)


class Schedules:
    """Each is parsed when it is first asked for."""

    def __init__(self, tx: Tx) -> None:
        self._stored: dict[str, str] = named_values.get(tx, _COPY) or {}

    def numbered(self, number: int | None) -> WorkSchedule | None:
        """None if it is not known. Somebody with no schedule has an empty one."""
        if number is None:
            return WorkSchedule()
        stored = self._stored.get(str(number))
        return _parse(stored) if stored else None


async def copy_schedules(context: Context) -> None:
    copied = {
        str(schedule.number): _FORMAT.dump_json(_cut_down(schedule), exclude_defaults=True).decode()
        for schedule in await context.secullum.schedules()
    }
    if copied != await context.db.read(lambda tx: named_values.get(tx, _COPY)):
        await context.db.write(lambda tx: named_values.put(tx, _COPY, copied))


@lru_cache(maxsize=1024)
def _parse(stored: str) -> WorkSchedule | None:
    try:
        return _FORMAT.validate_json(stored)
    except ValidationError:  # the next copy replaces it
        return None


def _cut_down(schedule: Schedule) -> WorkSchedule:
    options, is_weekly = schedule.options, schedule.kind == _WEEKLY
    is_flexible = options is not None and options.compensation is not None
    load = read_duration(options.workload) if options and is_flexible else None
    daily = max(DAILY_TOLERANCE, _minutes(options.minimum_absence_minutes if options else None))
    if load and load > _LONGEST_DAILY_LOAD:  # a week's or a month's, so no one day is short
        load, daily = None, timedelta(days=1)
    meal = options.meal_tolerance_minutes if options and options.uses_meal_tolerance else None
    return WorkSchedule(
        name=schedule.name,
        week={it.weekday: _timetable(schedule, it, load) for it in schedule.days if is_weekly},
        is_rota=not is_weekly,
        is_flexible=is_flexible,
        premarks_breaks=any(any(day.prefilled) for day in schedule.days),
        punches_cancel_neutral=bool(options and options.punches_cancel_neutral),
        daily_tolerance=daily,
        meal_tolerance=max(PUNCH_TOLERANCE, _minutes(meal)),
    )


def _timetable(schedule: Schedule, day: ScheduleDay, flexible_load: timedelta | None) -> Timetable:
    load = _minutes(day.workload_minutes)
    stated = (day.absence_tolerance_minutes, day.overtime_tolerance_minutes)
    return Timetable(
        times=day.times,
        load=flexible_load if flexible_load and (load or day.periods) else load,
        is_off=day.kind != _ORDINARY,
        is_neutral=day.neutral,
        premarks_breaks=any(day.prefilled[1:]),
        tolerance=max(PUNCH_TOLERANCE, *map(_minutes, stated), *_window_margins(schedule, day)),
    )


def _window_margins(schedule: Schedule, day: ScheduleDay) -> list[timedelta]:
    """How far each edge of the day's specific tolerances lies from its scheduled time."""
    if not (schedule.tolerances and schedule.tolerances.enabled):
        return []
    gaps = (
        abs(datetime.combine(date.min, edge) - datetime.combine(date.min, at))
        for specific in schedule.tolerances.days
        if specific.weekday == day.weekday
        for at, window in zip(day.times, specific.windows, strict=False)
        for edge in window
        if at is not None and edge is not None
    )
    return [min(gap, timedelta(days=1) - gap) for gap in gaps]


def _minutes(count: int | None) -> timedelta:
    return timedelta(minutes=min(max(count or 0, 0), 24 * 60))
