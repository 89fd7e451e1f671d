"""Who is worth a look at Secullum, and what to tell them after it. Nothing here does I/O."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from typing import NamedTuple

from ponto.core.notices import Notice
from ponto.days.unread import Isolated
from ponto.reminders.card import Awaited, Card
from ponto.reminders.notices import REMINDERS, WARNINGS, Lapse, Reminder, WorkWarning
from ponto.reminders.preferences import Preferences
from ponto.rules.workday import Workday

LATEST_REMINDER = timedelta(minutes=30)  # after its moment
LATEST_WARNING = timedelta(hours=2)  # after the punch


@dataclass(frozen=True, slots=True)
class Watched:
    """A person as last seen, with the punches that they have since made through the bot."""

    employee_id: int
    card: Card
    own_punches: tuple[datetime, ...]
    checked_at: datetime
    preferences: Preferences


@dataclass
class Choice:
    """By employee: for the `due`, the first day to read; for the rest, when to ask again."""

    due: dict[int, date] = field(default_factory=dict)
    waiting: dict[int, datetime | None] = field(default_factory=dict)


class Telling(NamedTuple):
    notice: Notice
    once: str
    stale_after: timedelta | None = None


def choose_due(people: Iterable[Watched], now: datetime, grace: timedelta) -> Choice:
    """Those who may need a reminder or a warning now, unless Secullum knows better."""
    choice = Choice()
    for person in people:
        with Isolated("reminders", person.employee_id):
            _choose(person, now, grace, choice)
    return choice


def _choose(person: Watched, now: datetime, grace: timedelta, choice: Choice) -> None:
    card, overdue = person.card.with_own(person.own_punches), now - grace
    awaited = list(card.awaited(max(person.checked_at, now - LATEST_REMINDER) - grace))
    days = [
        each.day.day
        for each in awaited
        if each.at <= overdue and _is_wanted(each, person.preferences, now)
    ]
    if not days and _may_need_a_warning(person, card, now):
        days = [now.date()]
    if days:
        choice.due[person.employee_id] = min(days)
    else:
        choice.waiting[person.employee_id] = next_check(awaited, now, grace)


def next_check(awaited: Iterable[Awaited], now: datetime, grace: timedelta) -> datetime | None:
    return min((at for each in awaited if (at := each.at + grace) > now), default=None)


def tellings(
    card: Card, preferences: Preferences, now: datetime, grace: timedelta
) -> Iterator[Telling]:
    """What a card that was read just now calls for. A later call repeats it, with its `once`."""
    for each in card.awaited(now - grace - LATEST_REMINDER):
        if each.is_next and each.at + grace <= now and _is_wanted(each, preferences, now):
            yield _reminder(each, stale_after=each.at + grace + LATEST_REMINDER - now)
    if preferences.is_on(WARNINGS) and (day := _just_punched(card, now)):
        for warning in card.warnings(day, now):
            yield Telling(WorkWarning(day=day.day, warning=warning), f"{warning.kind}:{day.day}")


def _is_wanted(awaited: Awaited, preferences: Preferences, now: datetime) -> bool:
    # A night shift that began on the last day of a pause is paused to its end.
    day = now.date() if awaited.lapse is Lapse.ODD_DAY else awaited.day.day
    return preferences.is_on(REMINDERS[awaited.lapse]) and not preferences.is_paused(day)


def _may_need_a_warning(person: Watched, card: Card, now: datetime) -> bool:
    has_punched = any(stamp >= person.checked_at for stamp in person.own_punches)
    if not has_punched or not person.preferences.is_on(WARNINGS):
        return False
    day = _just_punched(card, now)
    return day is not None and not card.is_plainly_fine(day, now)


def _just_punched(card: Card, now: datetime) -> Workday | None:
    day = card.last_worked()
    return day if day and now - day.made[-1].at <= LATEST_WARNING else None


def _reminder(awaited: Awaited, stale_after: timedelta) -> Telling:
    lapse, day = awaited.lapse, awaited.day
    made = tuple(punch.at for punch in day.made)
    which = len(made) if lapse is Lapse.BREAK_END else 0  # a day may have several breaks
    reminder = Reminder(lapse=lapse, day=day.day, expected_at=awaited.at, punches=made)
    return Telling(reminder, f"reminder:{lapse}:{day.day}:{which}", stale_after)
