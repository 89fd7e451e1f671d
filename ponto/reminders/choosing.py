"""Who is worth a look at Secullum, and what to tell them after it. Nothing here does I/O."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from functools import cache
from typing import NamedTuple

from ponto.days.unread import Isolated
from ponto.reminders.notices import LIMITS, REMINDERS, WARNINGS, Occasion, Reminder, WorkWarning
from ponto.reminders.preferences import Preferences
from ponto.reminders.prompts import LATEST_REMINDER, Prompt, faults_to_mend, prompts
from ponto.rules.day import Day, Shift, foreseen

LATEST_WARNING = timedelta(hours=2)  # after the punch
_NEAR = timedelta(minutes=30)  # a punch this near a time of the schedule is that time's
_OF_A_DAYS_START = (Occasion.ENTRY, Occasion.ODD_DAY)


class Watched(NamedTuple):
    """A person's days as last seen, with the punches that they have since made through the bot."""

    employee_id: int
    shifts: tuple[Shift, ...]
    own_punches: tuple[datetime, ...]
    checked_at: datetime
    preferences: Preferences


@dataclass
class Choice:
    """By employee: for the `due`, the first day to read; for the rest, when to ask again."""

    due: dict[int, date] = field(default_factory=dict)
    waiting: dict[int, datetime | None] = field(default_factory=dict)
    near_a_limit: set[int] = field(default_factory=set)  # of the due


class Telling(NamedTuple):
    notice: Reminder | WorkWarning
    once: str
    stale_after: timedelta | None = None

    @property
    def presumes_a_working_day(self) -> bool:
        return isinstance(self.notice, Reminder) and self.notice.lapse in _OF_A_DAYS_START


class _Outlook(NamedTuple):
    current: list[Prompt]
    next_check: datetime | None
    may_warn: bool


def choose_due(people: Iterable[Watched], now: datetime, grace: timedelta) -> Choice:
    """Those who may need a reminder or a warning now, unless Secullum knows better."""

    @cache  # colleagues who punched in the same minute have the same day
    def outlook_of(shifts: tuple[Shift, ...], punches: tuple[datetime, ...]) -> _Outlook:
        days = foreseen(shifts, punches, now)
        found, punched = list(prompts(days, grace)), _just_punched(days, now)
        current = [it for it in found if it.due_at <= now < it.until]
        may_warn = punched is not None and not _is_plainly_fine(punched)
        return _Outlook(current, next_check(found, now), may_warn)

    choice = Choice()
    for person in people:
        with Isolated("reminders", person.employee_id):
            minutes = tuple(at.replace(second=0, microsecond=0) for at in person.own_punches)
            outlook = outlook_of(person.shifts, minutes)
            if day := _first_day_to_read(person, outlook, now):
                choice.due[person.employee_id] = day
                if any(REMINDERS[it.occasion] == LIMITS for it in _new_prompts(person, outlook)):
                    choice.near_a_limit.add(person.employee_id)
            else:
                choice.waiting[person.employee_id] = outlook.next_check
    return choice


def next_check(found: Iterable[Prompt], now: datetime) -> datetime | None:
    return min((it.due_at for it in found if it.due_at > now), default=None)


def tellings(
    days: Sequence[Day],
    preferences: Preferences,
    grace: timedelta,
    released_at: datetime | None = None,
) -> Iterator[Telling]:
    """What days that were read just now call for. A later call repeats it, with its `once`.

    `released_at` is when HR said that the day is a working one, and its held reminders may go.
    """
    now = days[-1].now
    for prompt in prompts(days, grace):
        until = prompt.until
        if released_at and _was_held(prompt, released_at):
            until = max(until, released_at + LATEST_REMINDER)
        if prompt.is_sure and prompt.due_at <= now < until and _is_wanted(prompt, preferences):
            yield _reminder(prompt, stale_after=until - now)
    if preferences.is_on(WARNINGS) and (day := _just_punched(days, now)):
        for warning in day.breaches:
            yield Telling(WorkWarning(day=day.date, warning=warning), f"{warning.kind}:{day.date}")


def _new_prompts(person: Watched, outlook: _Outlook) -> list[Prompt]:
    new = (it for it in outlook.current if it.due_at > person.checked_at)
    return [it for it in new if _is_wanted(it, person.preferences)]


def _first_day_to_read(person: Watched, outlook: _Outlook, now: datetime) -> date | None:
    preferences, checked_at = person.preferences, person.checked_at
    if days := [it.day.date for it in _new_prompts(person, outlook)]:
        return min(days)
    may_warn = outlook.may_warn and any(at >= checked_at for at in person.own_punches)
    return now.date() if may_warn and preferences.is_on(WARNINGS) else None


def _is_wanted(prompt: Prompt, preferences: Preferences) -> bool:
    # A night shift that began on the last day of a pause is paused to its end.
    day = prompt.due_at.date() if prompt.occasion is Occasion.ODD_DAY else prompt.day.date
    may_find_a_limit = not prompt.is_sure and preferences.is_on(LIMITS)
    is_on = may_find_a_limit or preferences.is_on(REMINDERS[prompt.occasion])
    return is_on and not preferences.is_paused(day)


def _was_held(prompt: Prompt, released_at: datetime) -> bool:
    is_of_use = prompt.occasion is Occasion.ODD_DAY or not prompt.day.is_over
    is_that_day = prompt.due_at.date() == released_at.date()
    return prompt.occasion in _OF_A_DAYS_START and is_that_day and is_of_use


def _just_punched(days: Sequence[Day], now: datetime) -> Day | None:
    day = next((day for day in reversed(days) if day.made), None)
    return day if day and now - day.made[-1].at <= LATEST_WARNING else None


def _is_plainly_fine(day: Day) -> bool:
    """Whether the last punch broke no rule, and leaves no room for an unseen one that did."""
    due, made = day.due_punches, day.made
    if len(made) > len(due) or abs(made[-1].at - due[len(made) - 1]) > _NEAR:
        return False
    return not (day.previous and day.previous.is_odd) and not day.breaches


def _reminder(prompt: Prompt, stale_after: timedelta) -> Telling:
    occasion, day = prompt.occasion, prompt.day
    made = tuple(mark.at for mark in day.marks if not mark.premarked)
    which = len(day.made) if occasion is Occasion.BREAK_END else 0  # a day may have several breaks
    reminder = Reminder(
        lapse=occasion,
        day=day.date,
        expected_at=prompt.expected_at,
        punches=made,
        faults=faults_to_mend(day) if occasion is Occasion.ODD_DAY else (),
    )
    return Telling(reminder, f"reminder:{occasion}:{day.date}:{which}", stale_after)
