"""One person's time card, with the bot's own punches that it does not show yet."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta

from ponto.core.context import Context, person_of
from ponto.days.own_clock import Shifts, on_own_clock, shifts_in
from ponto.rules.periods import Period
from ponto.rules.periods.period import DAY
from ponto.rules.workday import Workday, with_own_punches
from secullum import CardDay, NotFoundError
from store.core.transaction import Tx
from store.people.employees import Employee
from store.punches import punches
from store.punches.punches import ON_ITS_WAY, Punch, PunchState

CARD_LAG = timedelta(hours=1)  # the longest that an accepted punch takes to show on the card


@dataclass(frozen=True)
class Card:
    """The rows that Secullum gave at one moment."""

    rows: Sequence[CardDay]
    read_at: datetime
    complete_until: datetime
    """An accepted punch sent before this is on the rows, unless HR has taken it off."""

    @classmethod
    def unread(cls) -> "Card":
        """With no rows to go by, every accepted punch of ours counts."""
        never = datetime.min.replace(tzinfo=UTC)
        return cls((), never, never)

    def counts(self, punch: Punch) -> bool:
        """Whether one of our punches counts even where the rows lack it."""
        sent_at = punch.attempt_ended_at or punch.created_at
        is_just_accepted = punch.state == PunchState.ACCEPTED and sent_at >= self.complete_until
        return is_just_accepted or punch.state in ON_ITS_WAY

    def workdays(
        self, employee: Employee, period: Period, own: Iterable[Punch], shifts: Shifts | None = None
    ) -> list[Workday]:
        """With `shifts`, on the person's own clock; without, with the card's times."""
        rows, shifts = {row.day: row for row in self.rows}, shifts or {}
        days = [_workday(employee, day, rows.get(day)) for day in _with_neighbours(period)]
        made = (it.stamp - shifts.get(it.stamp, timedelta(0)) for it in own if self.counts(it))
        return with_own_punches(on_own_clock(days, shifts), made)[1:-1]


class Cards:
    def __init__(self, context: Context) -> None:
        self._context = context

    async def workdays(self, employee: Employee, period: Period) -> list[Workday]:
        """Every day of the period, from one call to Secullum, whose errors propagate."""
        card = await self.read(employee, period)
        return await self._context.db.read(
            lambda tx: card.workdays(employee, period, own_punches(tx, employee, period.first))
        )

    async def on_own_clock(
        self, employee: Employee, period: Period
    ) -> tuple[list[Workday], Shifts]:
        """The same days, fit to be compared with the person's clock, and what was moved."""
        card = await self.read(employee, period)

        def work(tx: Tx) -> tuple[list[Workday], Shifts]:
            own = own_punches(tx, employee, period.first)
            shifts = shifts_in(self._context.clock.of(employee), own)
            return card.workdays(employee, period, own, shifts), shifts

        return await self._context.db.read(work)

    async def read(self, employee: Employee, period: Period) -> Card:
        """The period's rows and their neighbours, since a night shift straddles two days."""
        context = self._context
        read_at = context.clock.now()
        undecided = await context.db.read(lambda tx: punches.open_of(tx, employee.id))
        wide = _with_neighbours(period)
        last = min(wide.last, max(period.last, context.clock.of(employee).today()))
        rows = await context.secullum.time_card(wide.first, last, person_of(employee))
        own = [row for row in rows if row.employee_id == employee.id]
        # Before the admission, the same CPF may have rows of an earlier employment.
        if not own and any(_is_employed(employee, row.day) for row in rows):
            raise NotFoundError
        complete_until = min([read_at - CARD_LAG, *(punch.created_at for punch in undecided)])
        return Card(own, read_at, complete_until)


def own_punches(tx: Tx, employee: Employee, first: date) -> list[Punch]:
    """The punches made through the bot from that day on, with a margin for any time zone."""
    return punches.since(tx, employee.id, datetime.combine(first - 2 * DAY, time(), UTC))


def _with_neighbours(period: Period) -> Period:
    return Period(period.first - DAY, period.last + DAY)


def _workday(employee: Employee, day: date, row: CardDay | None) -> Workday:
    """Secullum has rows, schedule and all, for days on which nothing could be expected."""
    workday = Workday.of(day, row)
    return workday if workday.punches or _is_employed(employee, day) else Workday(day)


def _is_employed(employee: Employee, day: date) -> bool:
    return (employee.admitted_on or day) <= day and not employee.is_dismissed(day)
