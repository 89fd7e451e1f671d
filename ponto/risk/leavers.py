"""Who has left the company. A dismissed record alone does not say: it may be a transfer."""

from datetime import date

from ponto.people.linking import EndCause
from store import employees, links, members
from store.employees import Employee
from store.members import Standing
from store.transaction import Tx


class ActiveStaff:
    """Decrypts every record, so it belongs in a read, and only once a dismissal is in sight."""

    def __init__(self, tx: Tx, today: date) -> None:
        active = (employee for employee in employees.everyone(tx) if employee.is_active(today))
        self._numbers = {number for employee in active for number in _numbers(employee)}

    def has(self, employee: Employee) -> bool:
        """Whether the person behind a record has an active one, this or another."""
        return not self._numbers.isdisjoint(_numbers(employee)[:1])


def _numbers(employee: Employee) -> list[tuple[str, str]]:
    """The CPF comes first, and the PIS stands in for a missing one."""
    given = (("cpf", employee.cpf), ("pis", employee.pis))
    numbers = [(kind, (number or "").lstrip("0")) for kind, number in given]
    return [(kind, digits) for kind, digits in numbers if digits]


def has_left(tx: Tx, slack_user: str, email: str | None, today: date) -> bool:
    """Their e-mail finds the record of somebody who was never linked."""
    member = members.get(tx, slack_user)
    if member is not None and member.standing == Standing.DEACTIVATED:
        return True
    records = employees.with_email(tx, email) if email else []
    for link in links.history(tx, slack_user):
        if link.end_cause != EndCause.REMOVED:
            records.append(employees.get(tx, link.employee_id))
    dismissed = [record for record in records if record.is_dismissed(today)]
    if not dismissed or any(record.is_active(today) for record in records):
        return False
    return not any(map(ActiveStaff(tx, today).has, dismissed))
