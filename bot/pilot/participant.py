"""Whose punch is followed."""

from dataclasses import dataclass

from ponto.core.context import Context, is_ambiguous
from ponto.people import privacy, search
from ponto.people.directory import has_employees
from store.core.transaction import Tx
from store.people import employees, links
from store.people.employees import Employee

_SEVERAL = "That names more than one person. Give the Slack id."


class PilotError(Exception):
    """One line that says why there is no punch to follow, and what to do."""


@dataclass(frozen=True)
class Participant:
    slack_user: str
    employee: Employee
    colleague: Employee | None  # to see whether Secullum tells the two apart


def find_participant(tx: Tx, context: Context, who: str) -> Participant:
    if not has_employees(tx):
        raise PilotError("The bot has not copied the employees yet. Start `pontobot run` first.")
    today = context.clock.today()
    records = [it for it in _records(tx, who) if it.is_active(today)]
    linked = [(user, it) for it in records if (user := links.user_of(tx, it.id))]
    if not records:
        raise PilotError("No active employee has this Slack id, e-mail, CPF, PIS or name.")
    if len(linked) > 1:
        raise PilotError(_SEVERAL)
    if not linked:
        raise PilotError("That person is not linked to a Slack account. See `pontobot links`.")
    [(user, employee)] = linked
    if not context.policy.covers(employee):
        raise PilotError(
            f"The bot does not serve {employee.name}: see PONTO_DEPARTMENTS and "
            "PONTO_PERMITTED_ONLY."
        )
    if is_ambiguous(employee):
        raise PilotError(
            f"{employee.name} has no CPF or PIS that is theirs alone. See `pontobot doctor`."
        )
    others = (it for it in employees.sample(tx, today, 5) if it.id != employee.id)
    return Participant(user, employee, next((it for it in others if not is_ambiguous(it)), None))


def _records(tx: Tx, who: str) -> list[Employee]:
    if linked := links.employee_of(tx, who.strip().upper()):
        return [linked]
    try:
        return employees.with_ids(tx, privacy.identify(tx, who).employee_ids)
    except privacy.UnknownPersonError:
        return _by_name(tx, who) if any(map(str.isalpha, who)) else []
    except privacy.SeveralPeopleError:
        raise PilotError(_SEVERAL) from None


def _by_name(tx: Tx, name: str) -> list[Employee]:
    try:
        return search.search(tx, name, search.Among.EVERYONE)
    except search.TooManyMatchesError:
        raise PilotError(_SEVERAL) from None
