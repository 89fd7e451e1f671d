"""When a pay period stops being its managers' to decide, and becomes HR's."""

from datetime import date, timedelta

from ponto.core.context import Context
from ponto.people.org_chart import unit_key
from ponto.rules.periods import pay_period
from store.core.transaction import Tx
from store.people.employees import Employee
from store.requests import closures

TIME_TO_CLOSE = timedelta(days=10)


def open_until(tx: Tx, context: Context, employee: Employee, day: date) -> date | None:
    """The last day on which that day's period is open, or None if it is closed.

    It closes when HR says so, or else ten days after its end or its reopening.
    """
    clock = context.clock.of(employee)
    since = pay_period(day, context.policy.closing_day).last
    units = [unit_key(employee.department), unit_key(employee.structure)]
    if closure := closures.latest(tx, day, units):
        if closure.is_closed:
            return None
        since = max(since, clock.local(closure.created_at).date())
    return since + TIME_TO_CLOSE if clock.today() <= since + TIME_TO_CLOSE else None


def is_closed(tx: Tx, context: Context, employee: Employee, day: date) -> bool:
    return open_until(tx, context, employee, day) is None
