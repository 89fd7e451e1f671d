"""Who has left the company. A dismissed record alone does not say: it may be a transfer."""

from ponto.core.context import Clock
from ponto.people.linking import EndCause, is_active, is_dismissed
from ponto.people.numbers import ByNumber
from store.core.transaction import Tx
from store.people import employees, links, members
from store.people.employees import Employee


class ActiveStaff:
    """The active employees. It decrypts every record, so build it in a read and only if needed."""

    def __init__(self, tx: Tx, clock: Clock) -> None:
        self._staff = ByNumber(it for it in employees.everyone(tx) if is_active(clock, it))

    def has(self, employee: Employee) -> bool:
        """Whether the person behind a record has an active one, this or another."""
        return bool(self._staff.of_person(employee.cpf, employee.pis))


def has_left(tx: Tx, slack_user: str, email: str | None, clock: Clock) -> bool:
    """Whether the person has left the company. `email` finds somebody who was never linked."""
    if members.is_deactivated(tx, slack_user):
        return True
    records = employees.with_email(tx, email) if email else []
    for link in links.history(tx, slack_user):
        if link.end_cause != EndCause.REMOVED:
            records.append(employees.get(tx, link.employee_id))
    dismissed = [record for record in records if is_dismissed(clock, record)]
    if not dismissed or any(is_active(clock, record) for record in records):
        return False
    return not any(map(ActiveStaff(tx, clock).has, dismissed))
