"""Who keeps no hours (CLT art. 62). They may still punch, but nothing is expected of them."""

from collections.abc import Collection
from enum import StrEnum

from ponto.core.context import Context
from ponto.people.actors import Actor
from ponto.people.search import check_not_own, chosen
from ponto.rules.words import place_key
from store.core import audit, named_values
from store.core.engines import serialise
from store.core.transaction import Tx
from store.people.employees import Employee

_EXEMPT = "exemptions"


class Reach(StrEnum):
    PERSON = "person"
    DEPARTMENT = "department"
    ROLE = "role"


class Exemptions:
    def __init__(self, tx: Tx) -> None:
        self._keys: dict[str, list[str]] = named_values.get(tx, _EXEMPT) or {}

    def of(self, employee: Employee) -> set[Reach]:
        """The exemptions that cover this person."""
        if not self._keys:
            return set()
        return {it for it, key in _keys(employee).items() if key in self._keys.get(it, ())}


def set_exemptions(
    tx: Tx, context: Context, actor: Actor, employee_id: int, wanted: Collection[Reach]
) -> Employee:
    """For this person, their department and their role: each is exempt only if it is `wanted`."""
    employee = chosen(tx, employee_id)
    check_not_own(tx, context, actor, employee)
    serialise(tx.connection, _EXEMPT)
    stored = named_values.get(tx, _EXEMPT) or {}
    for reach, key in _keys(employee).items():
        others = [it for it in stored.get(reach, ()) if it != key]
        stored[reach] = [*others, key] if reach in wanted else others
    named_values.put(tx, _EXEMPT, stored)
    details = {"exempt": sorted(wanted)}
    audit.record(tx, actor.slack_user, "hr.exemption", employee_id=employee.id, details=details)
    return employee


def _keys(employee: Employee) -> dict[Reach, str]:
    keys = {
        Reach.PERSON: str(employee.id),
        Reach.DEPARTMENT: place_key(employee.department),
        Reach.ROLE: place_key(employee.role),
    }
    return {reach: key for reach, key in keys.items() if key}
