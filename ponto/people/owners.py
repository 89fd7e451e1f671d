"""Records belong to the employee. A Slack account is only where that person is reached for now."""

from ponto.people.numbers import is_same_person
from store import employees, links
from store.transaction import Tx


def account_of(tx: Tx, employee_id: int, made_from: str) -> str | None:
    """Where news about an employee goes now. `made_from` is the account that they acted from.

    It is their current link; failing that, the old account, unless somebody else has had it since.
    """
    if user := links.user_of(tx, employee_id):
        return user
    last = max(links.history(tx, made_from), key=lambda link: link.id, default=None)
    return made_from if last and have_one_owner(tx, last.employee_id, employee_id) else None


def records_of(tx: Tx, slack_user: str) -> set[int]:
    """The records of the person who is linked to this account now, earlier employments included."""
    history = links.history(tx, slack_user)
    now = next((link.employee_id for link in history if link.ended_at is None), None)
    held = {link.employee_id for link in history}
    return set() if now is None else {it for it in held if have_one_owner(tx, it, now)}


def have_one_owner(tx: Tx, one_id: int, other_id: int) -> bool:
    """A rehire or a transfer gives one person another record."""
    return one_id == other_id or is_same_person(
        employees.get(tx, one_id), employees.get(tx, other_id)
    )
