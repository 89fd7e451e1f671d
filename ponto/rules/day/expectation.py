"""What was expected of a day: from its row, the person's schedule, holidays and leaves."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, time, timedelta
from enum import StrEnum
from functools import cached_property
from itertools import pairwise

from ponto.rules.day.cells import NO_TIME, ExpectedPeriod, Span, read_schedule, total
from ponto.rules.periods import Period
from ponto.rules.words import fold
from secullum import COLUMNS, CardDay, Slot

# CLT art. 58 §1. A schedule's own tolerances can only widen these.
PUNCH_TOLERANCE, DAILY_TOLERANCE = timedelta(minutes=5), timedelta(minutes=10)
# A 12x36 shift, without and with its break.
LONG_SHIFT_LOAD, _LONG_SHIFT_SPAN = timedelta(hours=11), timedelta(hours=12)


@dataclass(frozen=True)
class Timetable:
    """One weekday of a schedule. `times` follow the card's columns, and may be empty."""

    times: tuple[time | None, ...] = ()
    load: timedelta = NO_TIME
    is_off: bool = False
    is_neutral: bool = False
    premarks_breaks: bool = False
    tolerance: timedelta = PUNCH_TOLERANCE  # for each punch


@dataclass(frozen=True)
class WorkSchedule:
    """What the rules use of one of Secullum's schedules. A rota has no `week`."""

    name: str = ""
    week: Mapping[int, Timetable] = field(default_factory=dict)  # 0 is Monday
    is_rota: bool = False
    is_flexible: bool = False
    premarks_breaks: bool = False  # for a rota
    punches_cancel_neutral: bool = False
    daily_tolerance: timedelta = DAILY_TOLERANCE
    meal_tolerance: timedelta = PUNCH_TOLERANCE

    @property
    def rest_weekdays(self) -> set[int] | None:
        """With the neutral ones, on which nobody need work. None where they vary."""
        if not self.week:
            return None
        days = self.week.items()
        working = {
            n for n, it in days if (it.load or any(it.times)) and not (it.is_off or it.is_neutral)
        }
        return set(range(7)) - working


@dataclass(frozen=True)
class Codes:
    """What the company's justification codes mean, folded. Any other code is an excuse."""

    work: frozenset[str] = frozenset()
    absence: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Circumstances:
    """All that bears on one person's days, besides their card."""

    schedule: WorkSchedule | None = None  # None: not known
    admitted_on: date | None = None
    dismissed_on: date | None = None
    is_exempt: bool = False
    holiday_on: Callable[[date], str | None] = field(default=lambda _day: None)
    leaves: Sequence[Period] = ()  # not those whose code means work
    leaves_known_in: Period | None = None
    excused: Mapping[date, timedelta] = field(default_factory=dict)  # shown only by Calcular
    # Calcular's load, for the days on which it charged no absence.
    official_loads: Mapping[date, timedelta] = field(default_factory=dict)
    codes: Codes = Codes()

    def may_excuse(self, day: date) -> bool:
        """Whether a holiday, or something that Calcular showed, bears on that day."""
        return day in self.excused or day in self.official_loads or bool(self.holiday_on(day))

    def is_employed(self, day: date) -> bool:
        return (self.admitted_on or day) <= day <= (self.dismissed_on or day)


class Duty(StrEnum):
    WORK = "work"
    OFF = "off"
    NEUTRAL = "neutral"  # they may work, and no absence is charged if they do not
    HOLIDAY = "holiday"
    EXCUSED = "excused"  # the whole day: a leave, a justification or an allowance
    EXEMPT = "exempt"  # they keep no hours (CLT art. 62)
    NOT_EMPLOYED = "not_employed"
    UNKNOWN = "unknown"


@dataclass(frozen=True)
class Expectation:
    duty: Duty = Duty.UNKNOWN
    periods: tuple[ExpectedPeriod, ...] = ()  # as scheduled, also on a holiday or a leave
    load: timedelta = NO_TIME  # the same
    holiday: str | None = None
    excused_columns: frozenset[str] = frozenset()
    excused_time: timedelta = NO_TIME
    is_flexible: bool = False  # only the load counts; any `periods` are nominal
    is_marked_absent: bool = False  # by a code that excuses nothing
    is_marked_at_work: bool = False  # by a code that means work
    is_excused_for_work: bool = False  # such a code stands in the excused columns
    premarks_breaks: bool = False  # Secullum fills them in (CLT art. 74 §2)
    tolerance: timedelta = PUNCH_TOLERANCE
    daily_tolerance: timedelta = DAILY_TOLERANCE
    meal_tolerance: timedelta = PUNCH_TOLERANCE
    allowed_on_card: timedelta = NO_TIME  # the part of `excused_time` that the row itself shows

    @cached_property
    def times(self) -> tuple[ExpectedPeriod, ...]:
        """The fixed periods that nothing excuses. They guide whoever comes in on a holiday too."""
        if self.is_flexible or self.duty is Duty.EXCUSED:
            return ()
        return tuple(it for it in self.periods if self.excused_columns.isdisjoint(it.columns))

    @cached_property
    def breaks(self) -> tuple[Span, ...]:
        periods = self.periods if self.is_flexible else self.times
        return tuple(Span(a.end, b.start) for a, b in pairwise(periods) if a.end < b.start)

    @cached_property
    def due_time(self) -> timedelta:
        if self.duty is not Duty.WORK:
            return NO_TIME
        load = self.load if self.is_flexible else total(self.times)
        return max(load - self.excused_time, NO_TIME)


def expectation_of(
    day: date, row: CardDay | None, person: Circumstances, *, has_punches: bool
) -> Expectation:
    schedule = person.schedule or WorkSchedule()
    usual = schedule.week.get(day.weekday())
    periods, load = _scheduled(day, row, usual, schedule)
    coded = {slot.column: fold(slot.code) for slot in row.slots if slot.code} if row else {}
    excused_columns = _excused_columns(coded, periods, person.codes, has_punches)
    codes = {it for column, it in coded.items() if column not in excused_columns}
    excused_time = max(row.excused if row else NO_TIME, person.excused.get(day, NO_TIME))
    holiday = person.holiday_on(day) or ("Feriado" if "feriado" in codes else None)
    is_flexible = bool(load) and (schedule.is_flexible or not periods)
    is_neutral = row.neutral if row else usual is not None and usual.is_neutral
    works_holidays = _is_a_long_shift(periods, load, schedule) and "feriado" not in codes
    official = person.official_loads.get(day, load)
    if NO_TIME < official < load - schedule.daily_tolerance and not (coded or excused_time):
        load, is_flexible = official, True  # they had another schedule then

    if not person.is_employed(day) and not has_punches:
        return Expectation(Duty.NOT_EMPLOYED)
    is_uncoded = set(coded.values()) <= person.codes.work
    is_on_leave = is_uncoded and any(day in leave for leave in person.leaves)
    is_justified = excused_columns and _covers(excused_columns, periods, is_flexible)
    if is_on_leave or (is_justified and not has_punches):
        duty = Duty.EXCUSED
    elif person.is_exempt:
        duty = Duty.EXEMPT
    elif holiday and not (works_holidays and load):
        duty = Duty.HOLIDAY
    elif not load or "folga" in codes:
        duty = Duty.OFF if _is_surely_off(row, usual, person, codes) else Duty.UNKNOWN
    elif row is None and day not in (person.leaves_known_in or ()):
        duty = Duty.UNKNOWN  # only a row would have shown a leave
    elif is_neutral and not (has_punches and schedule.punches_cancel_neutral):
        duty = Duty.NEUTRAL
    elif excused_time >= load and not has_punches:
        duty = Duty.EXCUSED
    elif _is_an_extra_day(day, periods, usual) or not (official or coded or has_punches):
        duty = Duty.NEUTRAL
    else:
        duty = Duty.WORK
    return Expectation(
        duty,
        () if duty is Duty.OFF else periods,
        NO_TIME if duty is Duty.OFF else load,
        holiday,
        excused_columns,
        excused_time,
        is_flexible,
        is_marked_absent=not codes.isdisjoint(person.codes.absence - {"falta"}),
        is_marked_at_work=not codes.isdisjoint(person.codes.work),
        is_excused_for_work=any(coded[it] in person.codes.work for it in excused_columns),
        premarks_breaks=usual.premarks_breaks if usual else schedule.premarks_breaks,
        tolerance=usual.tolerance if usual else PUNCH_TOLERANCE,
        daily_tolerance=schedule.daily_tolerance,
        meal_tolerance=schedule.meal_tolerance,
        allowed_on_card=row.excused if row else NO_TIME,
    )


def _scheduled(
    day: date, row: CardDay | None, usual: Timetable | None, schedule: WorkSchedule
) -> tuple[tuple[ExpectedPeriod, ...], timedelta]:
    """The row's times come first, since the schedule may have changed since that day."""
    if row.day_off if row else usual is None or usual.is_off:
        return (), NO_TIME
    if row and (periods := read_schedule(day, row.slots)):
        if not (schedule.is_flexible and usual and usual.load):
            return periods, total(periods)
        has_changed = periods != usual_periods(day, usual)
        return periods, min(usual.load, total(periods)) if has_changed else usual.load
    if usual is None or usual.is_off:
        return (), NO_TIME
    periods = usual_periods(day, usual)
    if schedule.is_flexible or not periods:
        return periods, usual.load or total(periods)
    # A row with no times, on a day that usually has some, is a rest day.
    return ((), NO_TIME) if row else (periods, total(periods))


def usual_periods(day: date, usual: Timetable) -> tuple[ExpectedPeriod, ...]:
    times = zip(COLUMNS, usual.times, strict=False)
    return read_schedule(day, [Slot(column, expected=at) for column, at in times])


def _excused_columns(
    coded: Mapping[str, str], periods: Sequence[ExpectedPeriod], codes: Codes, has_punches: bool
) -> frozenset[str]:
    """A day off, a holiday or outside work in some of the cells stands for that part alone."""
    of_a_whole_day = {*codes.work, "folga", "feriado"}
    whole = frozenset(column for column, it in coded.items() if it in of_a_whole_day)
    excuses = coded.keys() - whole
    excuses -= {column for column, it in coded.items() if it in codes.absence or it == "falta"}
    is_a_leave = COLUMNS[-1] in whole  # which fills every free cell
    at_work = {column for column, it in coded.items() if it in codes.work}
    is_meant = has_punches or any(at_work.issuperset(period.columns) for period in periods)
    is_partial = is_meant and not is_a_leave and not _covers(whole, periods, is_flexible=False)
    return frozenset(excuses | whole if is_partial else excuses)


def _is_a_long_shift(
    periods: Sequence[ExpectedPeriod], load: timedelta, schedule: WorkSchedule
) -> bool:
    """It is worked on holidays too (CLT art. 59-A). Other rotas may rest, and the API is silent."""
    span = periods[-1].end - periods[0].start if periods else NO_TIME
    return load >= LONG_SHIFT_LOAD or (schedule.is_rota and span >= _LONG_SHIFT_SPAN)


def _is_an_extra_day(
    day: date, periods: tuple[ExpectedPeriod, ...], usual: Timetable | None
) -> bool:
    """Its row shows the schedule's times, but all work in it is overtime."""
    return usual is not None and usual.is_off and periods == usual_periods(day, usual)


def _covers(columns: frozenset[str], periods: Sequence[ExpectedPeriod], is_flexible: bool) -> bool:
    return is_flexible or not any(columns.isdisjoint(period.columns) for period in periods)


def _is_surely_off(
    row: CardDay | None, usual: Timetable | None, person: Circumstances, codes: set[str]
) -> bool:
    """Without the schedule, a row with no times might be a day of a bare load."""
    if row is None:
        return usual is not None
    return row.day_off or "folga" in codes or person.schedule is not None
