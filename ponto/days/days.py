"""Days as they are reported. Every sum here is our own estimate; Secullum's are the totals."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from enum import Enum, auto

from ponto.core.context import Context
from ponto.core.policy import Policy
from ponto.days.calendar import Calendar
from ponto.days.cards import Cards
from ponto.days.justifications import all_justifications
from ponto.days.own_clock import Shifts
from ponto.rules.periods import Period
from ponto.rules.workday import Workday, is_same_punch
from store.core.transaction import Tx
from store.people.employees import Employee


class Trouble(Enum):
    ODD_COUNT = auto()
    EMPTY_COLUMN = auto()
    NO_PUNCHES = auto()


@dataclass(frozen=True)
class Day:
    """A workday as it stands at `now`, with what the time card leaves unsaid."""

    workday: Workday
    now: datetime
    holiday: str | None = None
    justifications: tuple[str, ...] = field(default=(), repr=False)  # by name
    shifted_stamps: tuple[datetime, ...] = ()  # Secullum's times, where they are another zone's

    @property
    def date(self) -> date:
        return self.workday.day

    @property
    def is_open(self) -> bool:
        return self.workday.is_open(self.now)

    @property
    def worked(self) -> timedelta:
        return self.workday.worked(self.now)

    @property
    def expected(self) -> timedelta:
        """The card keeps its schedule on a holiday, and some rotas do work then."""
        is_resting = self.holiday and not self.workday.made
        return timedelta(0) if is_resting else self.workday.due_time

    @property
    def trouble(self) -> Trouble | None:
        workday = self.workday
        if self.is_open:
            return None
        if workday.is_odd:
            return Trouble.ODD_COUNT
        if workday.holes:
            return Trouble.EMPTY_COLUMN
        if self.expected and not workday.made and self.now > workday.due[-1].end:
            return Trouble.NO_PUNCHES
        return None


def worked_in(days: Sequence[Day]) -> timedelta:
    return sum((day.worked for day in days), timedelta(0))


def expected_in(days: Sequence[Day]) -> timedelta:
    return sum((day.expected for day in days), timedelta(0))


def describe(
    tx: Tx,
    policy: Policy,
    employee: Employee,
    workdays: Sequence[Workday],
    now: datetime,
    shifts: Shifts,
) -> list[Day]:
    holidays = Calendar(tx, policy).of(employee)
    names = {each.code: each.name for each in all_justifications(tx)}
    by_own_date = defaultdict(list)
    for stamp, shift in shifts.items():
        by_own_date[(stamp - shift).date()].append(stamp)
    return [
        Day(
            workday,
            now,
            holidays.name_of(workday.day),
            tuple(names.get(code, code) for code in workday.codes),
            tuple(
                stamp
                for punch in workday.made
                for stamp in by_own_date[punch.at.date()]
                if is_same_punch(punch.at, stamp - shifts[stamp])
            ),
        )
        for workday in workdays
    ]


async def days_of(context: Context, employee: Employee, period: Period) -> list[Day]:
    """Each day of the period, from one call to Secullum."""
    workdays, shifts = await Cards(context).on_own_clock(employee, period)
    now = context.clock.of(employee).local()
    return await context.db.read(
        lambda tx: describe(tx, context.policy, employee, workdays, now, shifts)
    )
