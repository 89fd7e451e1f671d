"""What is known locally that bears on people's days: schedules, holidays, leaves and codes."""

from collections.abc import Sequence

from ponto.core.policy import Policy
from ponto.days.calendar import Calendar
from ponto.days.exemptions import Exemptions
from ponto.days.justifications import meanings
from ponto.days.schedules import Schedules
from ponto.rules.day import Circumstances
from ponto.rules.periods import Period
from store.core.transaction import Tx
from store.days import calculated_days
from store.leaves import known_leaves
from store.people.employees import Employee


def circumstances_of(
    tx: Tx, policy: Policy, people: Sequence[Employee], period: Period
) -> dict[int, Circumstances]:
    """By employee. It costs a few queries, however many people there are."""
    schedules, calendar, codes = Schedules(tx), Calendar(tx, policy), meanings(tx, policy)
    ids, exemptions = [person.id for person in people], Exemptions(tx)
    away = known_leaves.away(tx, ids, period.first, period.last)
    excused, loads = calculated_days.between(tx, ids, period.first, period.last)
    known = known_leaves.known_between(tx)
    return {
        person.id: Circumstances(
            schedule=schedules.numbered(person.schedule_number),
            admitted_on=person.admitted_on,
            dismissed_on=person.dismissed_on,
            holiday_on=calendar.of(person).name_of,
            leaves=[Period(*days) for days in away.get(person.id, ())],
            leaves_known_in=Period(*known) if known else None,
            is_exempt=bool(exemptions.of(person)),
            excused=excused.get(person.id, {}),
            official_loads=loads.get(person.id, {}),
            codes=codes,
        )
        for person in people
    }
