"""Narrows a team to a department or a structure, by the name that somebody typed."""

from ponto.core.errors import UserError
from ponto.people.org_chart import unit_key
from store.people.employees import Employee


class UnknownUnitError(UserError):
    def __init__(self, known: list[str]) -> None:
        self.known = known


def in_unit(team: list[Employee], name: str) -> list[Employee]:
    if not unit_key(name):
        return team
    chosen = units_named(team, name)
    return [it for it in team if it.department in chosen or it.structure in chosen]


def units_named(team: list[Employee], name: str) -> set[str]:
    """The unit with that name or, if there is none, all whose names contain it."""
    key = unit_key(name)
    units = {unit for it in team for unit in (it.department, it.structure) if unit}
    chosen = {it for it in units if unit_key(it) == key} or {
        it for it in units if key in unit_key(it)
    }
    if not chosen:
        raise UnknownUnitError(sorted(units, key=unit_key))
    return chosen
