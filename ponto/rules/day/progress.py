"""Where a shift stands at a given moment. These are hints: Secullum decides each column."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta
from enum import StrEnum
from typing import NamedTuple

from ponto.rules.day.cells import NO_TIME, Span, total
from ponto.rules.day.expectation import Duty
from ponto.rules.day.shift import EARLY_EXIT, Shift

_LONGEST_OVERSTAY = timedelta(hours=3)  # past a break's length, the person has gone home
_LAST_CALL_FOR_A_BREAK = timedelta(hours=1)  # before the day's end
_A_MEAL = timedelta(minutes=30)  # a shorter break that was skipped is not made up for
FULL_BREAK = timedelta(hours=1)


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
    UNKNOWN = "unknown"


class Awaited(NamedTuple):
    """A punch still to come. One that `is_next` is missing once its time has come.

    Any other could be missing by then, after punches that are yet to be seen.
    """

    step: Step
    at: datetime
    is_next: bool


class _Owed(NamedTuple):
    length: timedelta
    planned: Span | None  # None: at no fixed time


def legal_break(load: timedelta) -> timedelta:
    """CLT art. 71."""
    if load > timedelta(hours=6):
        return FULL_BREAK
    return timedelta(minutes=15 if load > timedelta(hours=4) else 0)


def next_step(shift: Shift, now: datetime) -> Step:
    """What a punch made now would most likely be."""
    if shift.is_open_at(now):
        return Step.BREAK_START if has_a_break_to_come(shift, now) else Step.EXIT
    return Step.BREAK_END if current_break(shift, now) else Step.ENTRY


def steps(shift: Shift, now: datetime) -> list[Step]:
    """What each of `shift.made` was. Coming back hours later is an entry, and ends no break."""
    made, found = shift.made, list[Step]()
    for place, mark in enumerate(made):
        if not mark.is_entry:
            found.append(Step.EXIT)
        elif place and current_break(replace(shift, marks=made[:place]), mark.at):
            found[-1:] = [Step.BREAK_START, Step.BREAK_END]
        else:
            found.append(Step.ENTRY)
    if shift.ends_a_column_early:
        found[-1] = Step.EXIT
    elif current_break(shift, now):
        found[-1] = Step.BREAK_START
    return found


def presence(shift: Shift, now: datetime) -> Presence:
    expectation = shift.expectation
    if shift.is_open_at(now):
        is_resting = any(rest.start <= now < rest.end for rest in shift.premarked_breaks)
        return Presence.ON_BREAK if is_resting else Presence.WORKING
    if shift.made:
        return Presence.ON_BREAK if current_break(shift, now) else Presence.LEFT
    if expectation.duty is Duty.EXCUSED or expectation.is_marked_absent:
        return Presence.AWAY
    if expectation.duty is not Duty.WORK:
        return Presence.UNKNOWN if expectation.duty in (Duty.UNKNOWN, Duty.EXEMPT) else Presence.OFF
    excused = (period for period in expectation.periods if period not in expectation.times)
    is_excused_now = not expectation.is_flexible and any(it.start <= now < it.end for it in excused)
    if not is_excused_now:
        return Presence.NOT_IN_YET
    return Presence.WORKING if expectation.is_excused_for_work else Presence.AWAY


def leaving_time(shift: Shift, now: datetime) -> datetime | None:
    """When the day's load is met, counting any break still to come.

    It lies in the past once the load is met. None with no load, or no shift under way.
    """
    rest, due = current_break(shift, now), shift.expectation.due_time
    if not due or not (rest or shift.is_open_at(now)):
        return None
    left = due - shift.worked_by(None)
    if left <= NO_TIME:
        return shift.stretches[-1].end + left
    resumed = max(now, rest.end) if rest else shift.made[-1].at
    owed = _breaks_owed(shift, now)
    if rest and _is_taking(shift, owed):
        del owed[0]
    premarked = total(Span(max(it.start, resumed), it.end) for it in shift.premarked_breaks)
    return resumed + left + premarked + sum((it.length for it in owed), NO_TIME)


def current_break(shift: Shift, now: datetime) -> Span | None:
    """The break that the person is on. An errand has no length: nobody knows when it ends."""
    if not shift.made or shift.made[-1].is_entry or (shift.cutoff and now >= shift.cutoff):
        return None
    left_at = shift.made[-1].at
    owed = _breaks_owed(shift, left_at)
    if _is_near_the_end(shift, left_at, owed):
        return None
    if now > left_at + (owed[0].length if owed else NO_TIME) + _LONGEST_OVERSTAY:
        return None
    return Span(left_at, left_at + (owed[0].length if _is_taking(shift, owed) else NO_TIME))


def has_a_break_to_come(shift: Shift, now: datetime) -> bool:
    owed = _breaks_owed(shift, now)
    return bool(owed) and not _is_near_the_end(shift, now, owed)


def awaited(shift: Shift) -> Iterator[Awaited]:
    """The punches that the person could forget. Flexible hours await none by the clock."""
    expectation, times = shift.expectation, shift.expectation.times
    if expectation.duty is Duty.EXEMPT:
        return
    if not shift.made:
        # Part of the day is excused, and nothing says which part.
        is_vague = expectation.excused_time or expectation.is_marked_absent
        if expectation.duty is Duty.WORK and times and not is_vague:
            yield Awaited(Step.ENTRY, times[0].start, True)
            punched = () if shift.premarked_breaks else expectation.breaks
            yield from (Awaited(Step.BREAK_END, rest.end, False) for rest in punched)
            yield Awaited(Step.EXIT, times[-1].end, False)
        return
    last = shift.made[-1]
    ends = [it for it in (times and times[-1].end, leaving_time(shift, last.at)) if it]
    rest, is_open = current_break(shift, last.at), shift.is_open_at(last.at)
    if not ends or last.at >= max(ends) or not (rest or is_open):
        return
    planned = [it.planned for it in _breaks_owed(shift, last.at) if it.planned]
    if rest and planned and expectation.duty is Duty.WORK:
        meal = planned.pop(0)
        yield Awaited(Step.BREAK_END, max(meal.end, last.at + meal.length), True)
    yield from (Awaited(Step.BREAK_END, it.end, False) for it in planned)
    yield Awaited(Step.EXIT, max(ends), is_open)


def _breaks_owed(shift: Shift, now: datetime) -> list[_Owed]:
    """The breaks still to be punched: those scheduled, or else the one that the law asks for."""
    expectation, arrival = shift.expectation, shift.made[0].at
    if shift.premarked_breaks:
        return []
    if expectation.is_flexible and expectation.breaks:
        return [_Owed(it.length, None) for it in shift.breaks_not_taken if it.length >= _A_MEAL]
    owed = [
        _Owed(it.length, it)
        for it in shift.breaks_not_taken
        if arrival < it.start + it.length / 2 and (it.length >= _A_MEAL or now < it.end + _A_MEAL)
    ]
    has_eaten = any(shift.can_be(taken, None) for taken in shift.punched_breaks)
    if owed or has_eaten or not (shift.breaks_not_taken or expectation.is_flexible):
        return owed
    longest = max((it.length for it in shift.breaks_not_taken), default=FULL_BREAK)
    is_required = legal_break(expectation.due_time) == FULL_BREAK and longest >= _A_MEAL
    return [_Owed(min(longest, FULL_BREAK), None)] if is_required else []


def _is_taking(shift: Shift, owed: list[_Owed]) -> bool:
    """Whether the last exit was for the next break that is owed, and not for an errand."""
    if not owed:
        return False
    left_at, planned = shift.made[-1].at, owed[0].planned
    return planned is None or shift.can_be(Span(left_at, left_at + planned.length), planned)


def _is_near_the_end(shift: Shift, at: datetime, owed: list[_Owed]) -> bool:
    """Whether somebody who leaves then is going home."""
    expectation = shift.expectation
    margin = _LAST_CALL_FOR_A_BREAK if owed else EARLY_EXIT
    if expectation.times and at >= expectation.times[-1].end - margin:
        return True
    load = expectation.due_time or total(expectation.times)
    left = load - shift.worked_by(at) + sum((it.length for it in owed), NO_TIME)
    return left <= _LAST_CALL_FOR_A_BREAK or (not owed and left <= 2 * _LAST_CALL_FOR_A_BREAK)
