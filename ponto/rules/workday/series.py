"""Which of several days a moment, or a punch, belongs to."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from ponto.rules.periods.period import DAY
from ponto.rules.workday.card import EARLIEST_ARRIVAL, Mark
from ponto.rules.workday.day import Workday
from secullum import COLUMNS

_AFTER_A_SHIFT = timedelta(hours=2)  # for this long, a finished night is still "today"
_SAME_PUNCH = timedelta(minutes=1)  # Secullum stamps a live punch a little after the click


def current_workday(yesterday: Workday, today: Workday, now: datetime) -> Workday:
    """The day that the person would call today: at 02:00, a night worker's is yesterday's row."""
    if _runs_into(yesterday, today, now):
        return yesterday
    # Secullum may fill in today's break only later, so the habit is learnt from yesterday.
    return replace(today, premarks_breaks=True) if yesterday.premarks_breaks else today


def with_own_punches(days: Sequence[Workday], moments: Iterable[datetime]) -> list[Workday]:
    """The days, with those of the bot's own punches that their cards do not show yet.

    Give the day before the first that matters too, or a night's punches cannot find their row.
    Punches of other days are left out.
    """
    by_date = {each.day: each for each in days}
    shown = [punch.at for each in days for punch in each.made]
    for at in _not_among(shown, moments):
        around = (at.date() + offset * DAY for offset in (-1, 0, 1))
        yesterday, owner, tomorrow = (by_date.get(day, Workday(day)) for day in around)
        if _runs_into(yesterday, owner, at):
            owner = yesterday
        elif _is_at_hand(tomorrow, at) and not owner.is_open(at):  # early for a midnight shift
            owner = tomorrow
        by_date[owner.day] = _with_punch(owner, at)
    return [by_date[each.day] for each in days]


def is_same_punch(one: datetime, other: datetime) -> bool:
    """Whether two times, one of ours and one on the card, can be those of a single punch."""
    return abs(_minute(one) - _minute(other)) <= _SAME_PUNCH


def _runs_into(yesterday: Workday, today: Workday, now: datetime) -> bool:
    if today.made and today.made[0].at <= now:
        return False
    if yesterday.expected and now <= yesterday.expected[-1].end:
        return True
    if _is_at_hand(today, now) or not yesterday.made:
        return False
    return yesterday.is_open(now) or now <= yesterday.made[-1].at + _AFTER_A_SHIFT


def _is_at_hand(day: Workday, now: datetime) -> bool:
    return bool(day.due) and now >= day.due[0].start - EARLIEST_ARRIVAL


def _not_among(shown: list[datetime], moments: Iterable[datetime]) -> list[datetime]:
    """One punch on the card answers for one of ours, so two close together stay two."""
    unclaimed, absent = sorted(shown), []
    for at in sorted(moments):
        twin = next((each for each in unclaimed if is_same_punch(each, at)), None)
        if twin:
            unclaimed.remove(twin)
        else:
            absent.append(at)
    return absent


def _minute(at: datetime) -> datetime:
    return at.replace(second=0, microsecond=0)


def _with_punch(day: Workday, at: datetime) -> Workday:
    """Puts it after the last earlier punch; later ones move along until there is room."""
    made = list(day.made)
    place = max((index + 1 for index, punch in enumerate(made) if punch.at <= at), default=0)
    made.insert(place, Mark(COLUMNS[0], at, on_card=False))
    columns = day.columns
    for index in range(place, len(made)):
        floor = COLUMNS.index(made[index - 1].column) + 1 if index else 0
        floor = max(floor, COLUMNS.index(made[index].column))
        # A day that is full, or justified throughout, still shows the punch.
        free = (column for column in COLUMNS[floor:] if column in columns)
        made[index] = replace(made[index], column=next(free, COLUMNS[min(floor, len(COLUMNS) - 1)]))
    punches = [*made, *(punch for punch in day.punches if punch.premarked)]
    return replace(day, punches=tuple(sorted(punches, key=lambda each: COLUMNS.index(each.column))))
