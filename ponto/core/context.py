"""What every use case is given."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

import secullum
from ponto.core.policy import Policy
from store.core.database import Database
from store.people.employees import Employee


@dataclass
class Clock:
    """The wall clock in the company's time zone. `of` returns the one in an employee's zone."""

    now: Callable[[], datetime]
    policy: Policy
    # How far Secullum's server runs ahead of this machine, ignoring zones. For display only: times
    # sent to Secullum use the person's own clock there (`punches.clocks`).
    drift: timedelta = timedelta(0)
    zone: ZoneInfo | None = None

    def of(self, employee: Employee | None) -> "Clock":
        zone = self.policy.zone_of(employee) if employee else None
        return Clock(self.now, self.policy, self.drift, zone)

    def local(self, instant: datetime | None = None) -> datetime:
        """An instant (by default, now) as a wall time."""
        shifted = (instant or self.now()) + self.drift
        return shifted.astimezone(self.zone or self.policy.zone).replace(tzinfo=None)

    def today(self) -> date:
        return self.local().date()


@dataclass(frozen=True)
class Context:
    db: Database
    secullum: secullum.Secullum
    clock: Clock
    policy: Policy


def person_of(employee: Employee) -> secullum.Person:
    """How to identify an employee to Secullum, leaving out a shared number if they have another."""
    cpf = None if employee.shares_cpf else employee.cpf
    pis = None if employee.shares_pis else employee.pis
    if cpf or pis:
        return secullum.Person(cpf=cpf, pis=pis)
    return secullum.Person(cpf=employee.cpf, pis=None if employee.cpf else employee.pis)


def is_ambiguous(employee: Employee) -> bool:
    """Whether every number of theirs also names another record, which Secullum may pick."""
    has_own_cpf = employee.cpf and not employee.shares_cpf
    return not (has_own_cpf or (employee.pis and not employee.shares_pis))
