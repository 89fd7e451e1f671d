"""What in Secullum's list of employees would keep somebody from punching."""

from collections.abc import Iterator, Sequence
from dataclasses import fields
from datetime import date

import secullum
from bot.doctor.findings import Diagnosis, fault, ok, warning
from bot.setting_names import departments_of, unknown_departments
from bot.settings import Settings
from ponto.core.context import is_ambiguous
from ponto.people.numbers import shared_numbers
from ponto.rules.words import place_key
from store.people.employees import Employee


def active_staff(records: Sequence[secullum.Employee], today: date) -> list[Employee]:
    shared, kept = shared_numbers(records, today), {it.name for it in fields(Employee)}
    everyone = (
        Employee(
            **record.model_dump(include=kept),
            shares_cpf=record.id in shared.cpf,
            shares_pis=record.id in shared.pis,
        )
        for record in records
    )
    return [employee for employee in everyone if employee.is_active(today)]


def staff_findings(staff: Sequence[Employee], settings: Settings | None) -> Iterator[Diagnosis]:
    with_email = sum(bool(employee.email) for employee in staff)
    yield (ok if with_email else warning)(
        f"{len(staff)} active employees; {with_email} have an e-mail to be linked by"
    )
    for employee in sorted(staff, key=lambda it: it.name):
        yield from _numbers(employee)
    if barred := sum(employee.may_punch is False for employee in staff):
        yield _permission(barred, len(staff), bool(settings and settings.ponto_permitted_only))
    named = settings.ponto_departments if settings else ()
    yield from map(fault, unknown_departments(named, departments_of(staff)))
    places = {place_key(name) for it in staff for name in (it.department, it.company_document)}
    for place, _ in settings.ponto_zones if settings else ():
        if place_key(place) not in places:
            yield warning(
                f"PONTO_ZONES: {place} is no active employee's department or CNPJ. "
                "Write it as it is in Secullum"
            )


def _numbers(employee: Employee) -> Iterator[Diagnosis]:
    who = f"{employee.name} (payroll number {employee.payroll_number or 'blank'})"
    shared = {"CPF": employee.shares_cpf, "PIS": employee.shares_pis}
    numbers = " and ".join(name for name, is_shared in shared.items() if is_shared)
    if not (employee.cpf or employee.pis):
        yield warning(f"{who} has no CPF or PIS, so cannot use the bot. Fill one in")
    elif is_ambiguous(employee):
        yield fault(
            f"{who} shares their {numbers} with another record, and has no other number, "
            "so a punch could land on the wrong card. Correct the records in Secullum"
        )
    elif numbers:
        yield warning(
            f"{who} shares their {numbers} with another record, so the bot names them only by "
            f"their {'PIS' if employee.shares_cpf else 'CPF'}. Correct the records in Secullum"
        )


def _permission(barred: int, active: int, is_permitted_only: bool) -> Diagnosis:
    count = f"{barred} of {active} active employees have PermiteInclusaoPontoManual off"
    if not is_permitted_only:
        return warning(
            f"{count}, and Secullum may refuse their punches. Turn it on in their records, "
            "or set PONTO_PERMITTED_ONLY=true to serve only the others"
        )
    if barred == active:
        return fault(f"{count}, so with PONTO_PERMITTED_ONLY the bot serves nobody")
    return ok(f"{count}; PONTO_PERMITTED_ONLY leaves them out")
