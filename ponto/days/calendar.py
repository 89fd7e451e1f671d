"""Which days are holidays for whom: by law, by the settings, and as Secullum or HR has said."""

from collections.abc import Mapping
from datetime import date, timedelta
from typing import TypeVar

from ponto.core.context import Context
from ponto.core.policy import Policy
from ponto.rules.holidays import Holidays
from ponto.rules.words import place_key
from store.core import named_values
from store.core.engines import serialise
from store.core.transaction import Tx
from store.people.employees import Employee

T = TypeVar("T")

_STATES = "company_states"
_DECLARED = "declared_holidays"  # by day, the places that HR gave it off; "" is everywhere
_CALCULATED = "calculated_holidays"  # by day, company and department, what Calcular showed
_KEPT = timedelta(days=400)


class Calendar:
    """The state is PONTO_STATE, or else that of the employee's company in Secullum."""

    def __init__(self, tx: Tx, policy: Policy) -> None:
        self._policy = policy
        self._states: dict[str, str] = named_values.get(tx, _STATES) or {}
        self._declared: dict[str, list[str]] = named_values.get(tx, _DECLARED) or {}
        self._calculated = _calculated(tx)
        self._holidays: dict[tuple[str | None, str | None], Holidays] = {}

    def of(self, employee: Employee) -> Holidays:
        place = employee.company_document, employee.department
        if place not in self._holidays:
            self._holidays[place] = self._holidays_at(*place)
        return self._holidays[place]

    def _holidays_at(self, document: str | None, department: str | None) -> Holidays:
        company, unit = place_key(document), place_key(department)
        places = {"", company, unit}
        learnt = [day for day, given in self._declared.items() if places.intersection(given)]
        for day, companies in self._calculated.items():
            seen = companies.get(company, {})
            # A department that has not been looked at follows the others of its company.
            if seen.get(unit, any(seen.values())):
                learnt.append(day)
        extra = [*(f"{day} Feriado" for day in learnt), *self._policy.extra_holidays]
        try:
            return Holidays(self._policy.state or self._states.get(document or ""), extra, places)
        except ValueError:  # Secullum's field is free text
            return Holidays(None, extra, places)


def note_holiday(tx: Tx, day: date, place: str | None) -> None:
    """HR says that a company (its CNPJ), a department or everybody has the day off."""
    serialise(tx.connection, _DECLARED)
    declared = _recent(tx, named_values.get(tx, _DECLARED) or {})
    declared[day.isoformat()] = sorted({*declared.get(day.isoformat(), ()), place_key(place)})
    named_values.put(tx, _DECLARED, declared)


def note_calculated_holidays(tx: Tx, employee: Employee, is_holiday: Mapping[date, bool]) -> None:
    """Calcular showed this person each of these days as a holiday, or as an absence."""
    serialise(tx.connection, _CALCULATED)
    calculated, has_changed = _calculated(tx), False
    company, unit = place_key(employee.company_document), place_key(employee.department)
    for day, is_one in is_holiday.items():
        if is_one or company in calculated.get(day.isoformat(), ()):
            seen = calculated.setdefault(day.isoformat(), {}).setdefault(company, {})
            has_changed |= seen.get(unit) != is_one
            seen[unit] = is_one
    if has_changed:
        named_values.put(tx, _CALCULATED, _recent(tx, calculated))


async def copy_company_states(context: Context) -> None:
    companies = await context.secullum.companies()
    states = {it.document: it.state for it in companies if it.document and it.state}
    await context.db.write(lambda tx: named_values.put(tx, _STATES, states))


def _calculated(tx: Tx) -> dict[str, dict[str, dict[str, bool]]]:
    return named_values.get(tx, _CALCULATED) or {}


def _recent(tx: Tx, by_day: Mapping[str, T]) -> dict[str, T]:
    oldest = (tx.now - _KEPT).date().isoformat()
    return {day: it for day, it in by_day.items() if day >= oldest}
