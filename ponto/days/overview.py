"""Where someone's day and week stand, from what is known locally."""

import asyncio
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, time

from ponto.core.context import Context
from ponto.days.justifications import names_by_code
from ponto.days.recent import RecentCards, recent_days
from ponto.punches.known_days import direction_of
from ponto.punches.naming import named_marks
from ponto.rules.day import Day, Mark, Step, current_day
from ponto.rules.periods import Period
from ponto.rules.periods.period import DAY
from store.core.transaction import Tx
from store.days import calculated_days
from store.people.employees import Employee
from store.punches import punches
from store.punches.punches import Punch, PunchState

_PATIENCE_SECONDS = 4.0


@dataclass(frozen=True)
class Entry:
    """A line of the day: a punch that counts, one made through the bot, or one that is both."""

    at: datetime
    counted: Mark | None
    step: Step | None  # None if it does not count, is pre-marked or repeats another
    own: Punch | None


@dataclass(frozen=True)
class Overview:
    today: Day
    """For a night worker after midnight, the day on which the shift began."""
    entries: list[Entry]
    week: list[Day]
    troubled: list[Day]  # the latest first
    unchecked: set[date]  # they lack time, and Calcular has not said whether it is excused
    code_names: Mapping[str, str] = field(repr=False)
    is_behind: bool
    """Secullum has not answered since the person asked."""
    unseen: Step | None = None
    """A punch that the day lacks by the person's own word, which makes its sums meaningless."""


class Overviews:
    def __init__(self, context: Context, cards: RecentCards) -> None:
        self._context = context
        self._cards = cards

    async def fresh(self, employee: Employee) -> Overview:
        """Asks Secullum once, and makes do with what is known if it is slow or down."""
        asked_at = self._context.clock.now()
        reading = self._cards.read(employee, for_today=True)
        await asyncio.wait([reading], timeout=_PATIENCE_SECONDS)
        return await self._context.db.read(lambda tx: self.known(tx, employee, asked_at))

    def known(self, tx: Tx, employee: Employee, asked_at: datetime) -> Overview:
        clock = self._context.clock.of(employee)
        recent = recent_days(clock.today())
        # Tomorrow too: somebody may be early for a shift that starts at midnight.
        days = self._cards.days(tx, employee, Period(recent.first, recent.last + DAY))
        today = current_day(days)
        monday = today.date - today.date.weekday() * DAY
        own = punches.since(tx, employee.id, datetime.combine(today.date - 2 * DAY, time(), UTC))
        said = {it.id: step for it in own if (step := direction_of(it))}
        named = list(named_marks(today, said, uses_only_the_bot=lambda: True))
        unseen = next((it.missing for it in named if it.missing), None)
        steps = [it.step for it in named] if unseen else today.steps
        lacking = {day.date for day in days if day.lacks_time}
        checked = calculated_days.calculated_at(tx, employee.id) if lacking else {}
        return Overview(
            today,
            _entries(today, steps, {punch.id: punch for punch in own}),
            unseen=unseen,
            week=[day for day in days if monday <= day.date <= today.date and day.is_read],
            troubled=[day for day in reversed(days) if day.findings],
            unchecked=lacking - checked.keys(),
            code_names=names_by_code(tx),
            is_behind=today.read_at is None or today.read_at < clock.local(asked_at),
        )


def _entries(
    day: Day, named: Sequence[Step | None], own: Mapping[int | None, Punch]
) -> list[Entry]:
    """The day's punches in the card's order, and among them those of ours that do not count."""
    steps = {mark.at: step for mark, step in zip(day.made, named, strict=True)}
    entries = [Entry(it.at, it, steps.pop(it.at, None), own.get(it.own_id)) for it in day.marks]
    for uncounted in day.uncounted:
        punch = own.get(uncounted.id)
        if punch and punch.state != PunchState.DISCARDED:
            place = sum(it.at <= uncounted.at for it in entries)
            entries.insert(place, Entry(uncounted.at, None, None, punch))
    return entries
