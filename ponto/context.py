"""What every use case is given."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime, timedelta

import secullum
from ponto.policy import Policy
from store.database import Database
from store.employees import Employee


@dataclass
class Clock:
    """Our own time, and what Secullum's clock shows at that time."""

    now: Callable[[], datetime]
    policy: Policy
    offset: timedelta = timedelta(0)  # how far Secullum is ahead; `PunchTerms` keeps it current

    def local(self, instant: datetime | None = None) -> datetime:
        """An instant, by default this one, as a naive time on Secullum's clock."""
        shifted = (instant or self.now()) + self.offset
        return shifted.astimezone(self.policy.zone).replace(tzinfo=None)

    def naive(self, time: datetime) -> datetime:
        """A time that Secullum sent, which may or may not carry an offset."""
        return time.astimezone(self.policy.zone).replace(tzinfo=None) if time.tzinfo else time

    def today(self) -> date:
        return self.local().date()


@dataclass(frozen=True)
class Context:
    db: Database
    secullum: secullum.Secullum
    clock: Clock
    policy: Policy


def person_of(employee: Employee) -> secullum.Person:
    """How calls to Secullum name an employee."""
    return secullum.Person(cpf=employee.cpf, pis=employee.pis)
