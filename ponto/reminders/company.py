"""Many people's cards from one `Batidas` call."""

import logging
from collections import defaultdict
from collections.abc import Collection, Iterable
from contextlib import aclosing
from dataclasses import dataclass, field
from datetime import date

import secullum
from ponto.context import Context
from ponto.reminders.card import Card
from ponto.rules.holidays import Holidays
from ponto.rules.periods import Period
from ponto.rules.workday import Workday
from secullum import COLUMNS, CardDay, Slot
from store.employees import Employee

log = logging.getLogger(__name__)

_WEEKLY = 0  # of a schedule; the `days` of any other kind do not describe it
_ORDINARY = 0  # of a schedule's day


@dataclass
class CompanyCards:
    """Rows share their cells, so they are kept as they came and read one person at a time."""

    period: Period
    rows: dict[tuple[int, date], CardDay] = field(default_factory=dict)
    weeks: dict[int, secullum.Schedule] = field(default_factory=dict)
    leaves: dict[str, list[secullum.Leave]] = field(default_factory=lambda: defaultdict(list))

    def of(self, employee: Employee, holidays: Holidays) -> Card:
        days = (
            Workday.of(day, self.rows.get((employee.id, day)) or self._usual_row(employee, day))
            for day in self.period
        )
        excused = (
            day for day in self.period if holidays.name_of(day) or self._is_away(employee, day)
        )
        return Card(tuple(days), frozenset(excused))

    def _is_away(self, employee: Employee, day: date) -> bool:
        if employee.admitted_on and day < employee.admitted_on:  # such a day can have a row
            return True
        leaves = (leave for key in _documents(employee) for leave in self.leaves.get(key, ()))
        return any(leave.first_day <= day <= leave.last_day for leave in leaves)

    def _usual_row(self, employee: Employee, day: date) -> CardDay | None:
        """The blank row that a weekly schedule would give the day."""
        number = employee.schedule_number
        week = self.weeks[number].days if number is not None and number in self.weeks else ()
        usual = next((each for each in week if each.weekday == day.weekday()), None)
        if usual is None:
            return None
        slots = (Slot(name, expected=at) for name, at in zip(COLUMNS, usual.times, strict=False))
        return CardDay(employee.id, day, usual.kind != _ORDINARY, usual.neutral, tuple(slots))


async def read_cards(
    context: Context, period: Period, people: Collection[Employee], others: Iterable[int] = ()
) -> CompanyCards:
    """Where one of `people` lacks a row, the schedules and leaves are read too.

    Of `others`, only the rows are wanted.
    """
    cards, wanted = CompanyCards(period), {*others, *(person.id for person in people)}
    async with aclosing(context.secullum.company_time_card(period.first, period.last)) as rows:
        async for row in rows:
            if row.employee_id in wanted:
                cards.rows[row.employee_id, row.day] = row
    if any((person.id, day) not in cards.rows for day in period for person in people):
        await _read_usual_weeks(context.secullum, cards)
    return cards


async def _read_usual_weeks(client: secullum.Secullum, cards: CompanyCards) -> None:
    """A schedule is no use without the leaves, which only a row would have shown."""
    try:
        schedules = await client.schedules()
        leaves = await client.company_leaves(cards.period.first, cards.period.last)
    except (secullum.RefusedError, secullum.SetupError) as error:
        log.warning("days with no row get no reminders", extra={"cause": error})
        return
    cards.weeks = {each.number: each for each in schedules if each.kind == _WEEKLY}
    for leave in leaves:
        for key in _documents(leave):
            cards.leaves[key].append(leave)


def _documents(owner: Employee | secullum.Leave) -> list[str]:
    numbers = (("cpf", owner.cpf), ("pis", owner.pis))
    return [kind + number for kind, number in numbers if number]
