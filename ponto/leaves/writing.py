"""The one way in which a leave is written, whether its owner asked for it or HR filed it."""

from functools import partial

import secullum
from ponto.core.context import Context, person_of
from ponto.core.jobs import Run
from ponto.days.justifications import meanings
from ponto.requests.model import CannotFileError, Setback
from ponto.requests.turns import Check, WriteStep, write_in_turn
from ponto.rules.day import Codes
from ponto.rules.periods import Period
from ponto.rules.words import fold
from store.leaves import known_leaves
from store.people.employees import Employee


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
        if any((it.first_day, it.last_day, it.justification) == wanted for it in leaves):
            return None
        codes = await context.db.read(partial(meanings, policy=context.policy))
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
