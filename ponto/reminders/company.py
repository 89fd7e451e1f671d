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
from ponto.usual_weeks import UsualWeeks
from secullum import CardDay
from store.employees import Employee

log = logging.getLogger(__name__)


@dataclass
class CompanyCards:
    """Rows share their cells, so they are kept as they came and read one person at a time."""

    period: Period
    rows: dict[tuple[int, date], CardDay] = field(default_factory=dict)
    weeks: UsualWeeks = field(default_factory=UsualWeeks)
    leaves: dict[str, list[secullum.Leave]] = field(default_factory=lambda: defaultdict(list))

    def of(self, employee: Employee, holidays: Holidays) -> Card:
        days = (
            Workday.of(day, self.rows.get((employee.id, day)) or self.weeks.row(employee, day))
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
        weeks = await UsualWeeks.read(client)
        leaves = await client.company_leaves(cards.period.first, cards.period.last)
    except (secullum.RefusedError, secullum.SetupError) as error:
        log.warning("days with no row get no reminders", extra={"cause": error})
        return
    cards.weeks = weeks
    for leave in leaves:
        for key in _documents(leave):
            cards.leaves[key].append(leave)


def _documents(owner: Employee | secullum.Leave) -> list[str]:
    numbers = (("cpf", owner.cpf), ("pis", owner.pis))
    return [kind + number for kind, number in numbers if number]
