"""A team's leaves and holidays, from the bot's own copies, which hold no kind of leave."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from ponto.core.batches import in_batches
from ponto.core.context import Context
from ponto.days.calendar import Calendar
from ponto.people.actors import Actor
from ponto.people.org_chart import OrgChart
from ponto.rules.holidays import Holidays
from ponto.rules.periods import Period, PeriodError, PeriodProblem
from ponto.rules.periods.period import DAY
from ponto.rules.words import fold
from ponto.team.units import in_unit
from store.core.transaction import Tx
from store.leaves import known_leaves
from store.people.employees import Employee

_USUAL_DAYS = 30
_LONGEST_LEAVE = 5 * 365  # days. Secullum has one with no end stop on a far-off date


@dataclass(frozen=True, slots=True)
class TimeAway:
    employee_id: int
    name: str
    first: date
    last: date | None  # None: it has no end


@dataclass(frozen=True, slots=True)
class TeamHoliday:
    first: date
    name: str
    is_for_all: bool
    departments: tuple[str, ...]  # if it is not for all, and is for the whole of these alone


@dataclass(frozen=True)
class TeamCalendar:
    period: Period
    entries: list[TimeAway | TeamHoliday]  # by first day, a holiday before the leaves
    leaves_known_in: Period | None


def days_ahead(today: date) -> Period:
    return Period(today, today + _USUAL_DAYS * DAY)


class TeamCalendars:
    def __init__(self, context: Context) -> None:
        self._context = context

    async def of(self, actor: Actor, period: Period, unit: str = "") -> TeamCalendar:
        if period.longer_than(months=12):
            raise PeriodError(PeriodProblem.OVER_TWELVE_MONTHS)
        today = self._context.clock.of(actor.linked).today()

        def read(tx: Tx) -> TeamCalendar:
            team = in_unit([it.employee for it in OrgChart(tx, today).seen_by(actor)], unit)
            entries: list[TimeAway | TeamHoliday] = [
                *_holidays(Calendar(tx, self._context.policy), team, period),
                *sorted(_leaves(tx, team, period), key=lambda it: fold(it.name)),
            ]
            entries.sort(key=lambda it: it.first)
            known = known_leaves.known_between(tx)
            return TeamCalendar(period, entries, Period(*known) if known else None)

        return await self._context.db.read(read)


def _leaves(tx: Tx, team: list[Employee], period: Period) -> Iterator[TimeAway]:
    for batch in in_batches(team):
        people = {it.id: it for it in batch}
        away = known_leaves.away(tx, people.keys(), period.first, period.last)
        for employee_id, leaves in tx.paced(away.items()):
            for first, last in leaves:
                end = last if (last - period.first).days <= _LONGEST_LEAVE else None
                yield TimeAway(employee_id, people[employee_id].name, first, end)


def _holidays(calendar: Calendar, team: list[Employee], period: Period) -> Iterator[TeamHoliday]:
    departments: defaultdict[Holidays, set[str | None]] = defaultdict(set)
    for person in team:
        departments[calendar.of(person)].add(person.department)
    for day in period:
        names = {place: name for place in departments if (name := place.name_of(day))}
        if not names:
            continue
        free = {it for place in names for it in departments[place]}
        others = {it for place in departments.keys() - names for it in departments[place]}
        named = sorted(filter(None, free)) if others and free.isdisjoint({*others, None}) else ()
        yield TeamHoliday(day, min(names.values()), not others, tuple(named))
