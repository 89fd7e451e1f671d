"""Where a day stands at a given moment. These are hints: Secullum decides each column."""

from datetime import datetime, timedelta
from enum import StrEnum

from ponto.rules.workday.card import NO_TIME, Span, total
from ponto.rules.workday.day import Workday

_LONGEST_OVERSTAY = timedelta(hours=3)  # past a break's length, the person has gone home
_LAST_CALL_FOR_A_BREAK = timedelta(hours=1)  # before the schedule's end


class Step(StrEnum):
    ENTRY = "entry"
    BREAK_START = "break_start"
    BREAK_END = "break_end"
    EXIT = "exit"


class Presence(StrEnum):
    WORKING = "working"
    ON_BREAK = "on_break"
    NOT_IN_YET = "not_in_yet"
    LEFT = "left"
    AWAY = "away"
    OFF = "off"


def next_step(day: Workday, now: datetime) -> Step:
    """What a punch made now would most likely be."""
    if day.is_open(now):
        return Step.BREAK_START if breaks_to_punch(day, now) else Step.EXIT
    return Step.BREAK_END if _current_break(day, now) else Step.ENTRY


def presence(day: Workday, now: datetime) -> Presence:
    if day.is_open(now):
        is_resting = any(rest.start <= now < rest.end for rest in day.premarked_breaks)
        return Presence.ON_BREAK if is_resting else Presence.WORKING
    if day.made:
        return Presence.ON_BREAK if _current_break(day, now) else Presence.LEFT
    if day.day_off or (day.neutral and not day.justified):
        return Presence.OFF
    if day.justified and (not day.due or _is_excused_at(day, now)):
        return Presence.AWAY
    return Presence.NOT_IN_YET


def load_met_at(day: Workday, now: datetime) -> datetime | None:
    """An estimate of when the day's load is met, counting any break still to come.

    It lies in the past once the load is met. None with no load, or no shift under way.
    """
    rest = _current_break(day, now)
    if not day.due or not (rest or day.is_open(now)):
        return None
    resumed = max(now, rest.end) if rest else day.made[-1].at
    if day.premarked_breaks:
        pauses = [Span(max(each.start, resumed), each.end) for each in day.premarked_breaks]
    else:
        pauses = _breaks_owed(day)[1 if rest else 0 :]
    left = day.due_time - day.worked()
    if left <= NO_TIME:
        return _when_worked(day, day.due_time)
    return resumed + left + total(pauses)


def breaks_to_punch(day: Workday, at: datetime) -> list[Span]:
    """The scheduled breaks that someone who leaves at that moment may be leaving for."""
    if day.premarks_breaks or not day.due or at >= day.due[-1].end - _LAST_CALL_FOR_A_BREAK:
        return []
    return _breaks_owed(day)


def _breaks_owed(day: Workday) -> list[Span]:
    """The scheduled breaks not taken yet, less those that passed before the person came in."""
    arrival = day.made[0].at
    owed = [rest for rest in day.due_breaks if arrival < rest.start + rest.length / 2]
    for taken in day.breaks:
        # A short errand in the morning is not lunch.
        if owed and (taken.length >= owed[0].length / 2 or taken.end > owed[0].start):
            del owed[0]
    return owed


def _current_break(day: Workday, now: datetime) -> Span | None:
    """The break that the person is on, with its scheduled length."""
    if not day.made or day.made[-1].is_entry:
        return None
    left_at = day.made[-1].at
    owed = breaks_to_punch(day, left_at)
    if not owed or now > left_at + owed[0].length + _LONGEST_OVERSTAY:
        return None
    return Span(left_at, left_at + owed[0].length)


def _is_excused_at(day: Workday, now: datetime) -> bool:
    return any(each.start <= now < each.end for each in day.expected if each not in day.due)


def _when_worked(day: Workday, load: timedelta) -> datetime:
    """When closed pairs reached the load, for someone who came back afterwards."""
    last_exit = next(punch.at for punch in reversed(day.made) if not punch.is_entry)
    return last_exit - (day.worked() - load)
