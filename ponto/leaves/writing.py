"""The one way in which a leave is written or deleted, whether its owner asked or HR acted."""

from dataclasses import replace
from datetime import date
from functools import partial
from typing import Self

from pydantic import BaseModel, ConfigDict

import secullum
from ponto.core.context import Context, person_of
from ponto.core.jobs import Run
from ponto.days.justifications import meanings
from ponto.people.numbers import ByNumber, count_people
from ponto.requests.model import CannotFileError, Setback
from ponto.requests.turns import Check, WriteStep, write_in_turn
from ponto.rules.day import Codes
from ponto.rules.periods import Period
from ponto.rules.words import fold
from store.core.transaction import Tx
from store.leaves import known_leaves
from store.leaves.known_leaves import KnownLeave
from store.people import employees
from store.people.employees import Employee


class ListedLeave(BaseModel):
    """One that Secullum holds."""

    model_config = ConfigDict(frozen=True)
    secullum_id: int | None
    first_day: date
    last_day: date

    @classmethod
    def of(cls, leave: secullum.Leave) -> Self:
        return cls(secullum_id=leave.id, first_day=leave.first_day, last_day=leave.last_day)

    @property
    def period(self) -> Period:
        return Period(self.first_day, self.last_day)


async def overlapping(context: Context, employee: Employee, days: Period) -> list[secullum.Leave]:
    leaves = await context.secullum.leaves(days.first, days.last, person_of(employee))
    return [it for it in leaves if it.first_day <= days.last and days.first <= it.last_day]


def clashes(code: str, other: str, codes: Codes) -> bool:
    """Somebody can fall ill, or take a day off, during a leave that means work."""
    return fold(code) in codes.work or fold(other) not in codes.work


async def write_leave(
    run: Run, employee_id: int, days: Period, code: str, reason: str | None, check: Check
) -> None:
    """The same leave found in Secullum counts as this one. Any other on its days stops it."""
    context, wanted = run.context, (days.first, days.last, code)
    expected = known_leaves.Days(employee_id, days.first, days.last)

    async def next_step(employee: Employee) -> WriteStep | None:
        leaves = await overlapping(context, employee, days)
        codes = await context.db.read(partial(meanings, policy=context.policy))
        for it in leaves:
            if (it.first_day, it.last_day, it.justification) == wanted:
                seen = KnownLeave(expected, it.id, listed=True, means_work=fold(code) in codes.work)
                await context.db.write(partial(known_leaves.save, leaves=[seen]))
                return None
        if any(clashes(code, it.justification, codes) for it in leaves):
            raise CannotFileError(Setback.OVERLAP)
        await context.db.write(partial(known_leaves.expect, days=expected))
        add = partial(context.secullum.add_leave, person_of(employee), *wanted, reason)
        return WriteStep("add", add)

    try:
        await write_in_turn(run, employee_id, next_step, check)
    except (CannotFileError, secullum.RefusedError):
        await context.db.write(partial(known_leaves.stop_expecting, days=expected))
        raise


async def delete_leave(run: Run, employee_id: int, leave: ListedLeave, check: Check) -> None:
    """DELETE goes by person and dates, so it is sent only where it can find nothing else."""
    context, period = run.context, leave.period
    employee = await context.db.read(lambda tx: _safely_named(tx, employee_id))
    may_be_ours = run.row.unsure_until is not None

    async def next_step(_employee: Employee) -> WriteStep | None:
        nonlocal may_be_ours
        leaves = [ListedLeave.of(it) for it in await overlapping(context, employee, period)]
        if leave not in leaves:
            if not may_be_ours:
                raise CannotFileError(Setback.ALREADY_GONE)
            return None
        if len(leaves) > 1:
            raise CannotFileError(Setback.OVERLAP)
        may_be_ours = True
        delete = context.secullum.delete_leave
        return WriteStep("delete", partial(delete, person_of(employee), period.first, period.last))

    await write_in_turn(run, employee_id, next_step, check)
    days = known_leaves.Days(employee_id, period.first, period.last)
    gone = KnownLeave(days, leave.secullum_id, listed=False)
    await context.db.write(partial(known_leaves.save, leaves=[gone]))


def _safely_named(tx: Tx, employee_id: int) -> Employee:
    """Without a PIS that somebody else has too: a call by that number would reach both."""
    employee = employees.get(tx, employee_id)
    if count_people(ByNumber(employees.everyone(tx)).having("pis", employee.pis)) <= 1:
        return employee
    if not employee.cpf:
        raise CannotFileError(Setback.SHARED_PIS)
    return replace(employee, pis=None)
