"""Many people's cards from one `Batidas` call."""

import logging
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import aclosing
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, time

import secullum
from ponto.core.context import Context
from ponto.days.calendar import Calendar
from ponto.days.own_clock import Shifts, on_own_clock, shifts_of
from ponto.days.unread import Isolated, Route, UnreadRows, tell_of_unread_cards, watching
from ponto.days.usual_weeks import UsualWeeks
from ponto.reminders.card import Card
from ponto.rules.holidays import Holidays
from ponto.rules.periods import Period
from ponto.rules.periods.period import DAY
from ponto.rules.workday import Workday
from secullum import CardDay
from store.core.transaction import Tx
from store.people.employees import Employee

log = logging.getLogger(__name__)


@dataclass
class CompanyCards:
    """Rows share their cells, so they are kept as they came and read one person at a time."""

    period: Period
    rows: dict[tuple[int, date], CardDay] = field(default_factory=dict)
    weeks: UsualWeeks = field(default_factory=UsualWeeks)
    leaves: dict[str, list[secullum.Leave]] = field(default_factory=lambda: defaultdict(list))
    unread: UnreadRows = field(default_factory=UnreadRows)
    lacks_weeks: bool = False  # they were needed, and may come at the next try

    def each(
        self, tx: Tx, context: Context, people: Sequence[Employee]
    ) -> Iterator[tuple[Employee, Card, datetime]]:
        """Each person with their card and the time, on their own clock. An odd card is empty."""
        calendar = Calendar(tx, context.policy)
        since = datetime.combine(self.period.first - DAY, time(), UTC)
        shifts = shifts_of(tx, context.clock, people, since)
        for person in tx.paced(people):
            card, now = Card(), context.clock.of(person).local()
            with Isolated("time card", person.id):
                card = self._of(person, calendar.of(person), now.date(), shifts.get(person.id, {}))
            yield person, card, now

    def is_unknown(self, employee: Employee, day: date) -> bool:
        if (employee.id, day) in self.rows:
            return False
        return self.lacks_weeks or self.unread.may_hold(employee.id, day)

    def _of(self, employee: Employee, holidays: Holidays, today: date, shifts: Shifts) -> Card:
        """A day whose row was skipped is left out, or the schedule would make it look empty."""
        days = []
        for day in self.period:
            row = self.rows.get((employee.id, day))
            if day <= today and (row or not self.unread.may_hold(employee.id, day)):
                days.append(Workday.of(day, row or self.weeks.row(employee, day)))
        excused = (
            day for day in self.period if holidays.name_of(day) or self._is_away(employee, day)
        )
        return Card(tuple(on_own_clock(days, shifts)), frozenset(excused))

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
    card = context.secullum.company_time_card(
        period.first, period.last, on_unreadable=cards.unread.add
    )
    async with watching(context, Route.CARDS), aclosing(card) as rows:
        async for row in rows:
            if row.employee_id in wanted:
                cards.rows[row.employee_id, row.day] = row
    if cards.unread.rows:
        await _report_unread(context, cards, people)
    if any(
        (person.id, day) not in cards.rows and day <= context.clock.of(person).today()
        for day in period
        for person in people
    ):
        await _read_usual_weeks(context, cards)
    return cards


async def _report_unread(context: Context, cards: CompanyCards, people: Iterable[Employee]) -> None:
    log.warning("rows of the time card skipped", extra={"count": len(cards.unread.rows)})
    unknown = [(day, it) for it in people for day in cards.period if cards.is_unknown(it, day)]
    if unknown:
        latest, names = max(day for day, _ in unknown), {it.id: it.name for _, it in unknown}
        await context.db.write(
            lambda tx: tell_of_unread_cards(tx, context, latest, list(names.values()))
        )


async def _read_usual_weeks(context: Context, cards: CompanyCards) -> None:
    """A schedule is no use without the leaves, which only a row would have shown."""
    try:
        async with watching(context, Route.SCHEDULES):
            weeks = await UsualWeeks.read(context.secullum)
        async with watching(context, Route.LEAVES):
            leaves = await context.secullum.company_leaves(cards.period.first, cards.period.last)
    except secullum.SecullumError as error:
        log.warning("days with no row get no reminders", extra={"cause": error})
        cards.lacks_weeks = not isinstance(error, secullum.RefusedError | secullum.SetupError)
        return
    cards.weeks = weeks
    for leave in leaves:
        for key in _documents(leave):
            cards.leaves[key].append(leave)


def _documents(owner: Employee | secullum.Leave) -> list[str]:
    numbers = (("cpf", owner.cpf), ("pis", owner.pis))
    return [kind + number for kind, number in numbers if number]
