"""Copies each structure's managers from Secullum, which takes a call for each."""

import logging
from functools import partial

import secullum
from ponto.context import Context
from ponto.team.numbers import ByNumber
from ponto.team.waiting import review_soon
from store import audit, managers, staff
from store.transaction import Tx

log = logging.getLogger(__name__)

_REFRESHES_TO_GO_STALE = 12  # an hour, by default
# At each refresh of the directory.
_MOST_NEW = 50
_MOST_STALE = 10


async def copy_structure_managers(context: Context) -> None:
    """A structure that cannot be read keeps the managers that it had."""
    db, today = context.db, context.clock.today()
    due, gone = await db.read(partial(_plan, context))
    for name in gone:
        await db.write(partial(managers.forget_structure, structure=name))
    if not due:
        return
    by_number = await db.read(
        lambda tx: ByNumber(it.employee for it in staff.employed_since(tx, today))
    )
    for name in due:
        try:
            named = await context.secullum.structure_managers(name)
        except secullum.RefusedError as error:  # it must not stand in the way of the rest
            log.warning("a structure's managers were refused", extra={"cause": error})
            await db.write(partial(managers.mark_read, structure=name))
        except secullum.SecullumError as error:
            # Raising would have the whole directory copied again at once.
            log.warning("could not copy the managers", extra={"cause": error})
            return
        else:
            ids = {owner for it in named for owner in by_number.owners(it.cpf, it.pis)}
            await db.write(partial(_save, name=name, employee_ids=ids))


def _plan(context: Context, tx: Tx) -> tuple[list[str], list[str]]:
    """The structures to read now, and those that no longer have anybody."""
    in_use = staff.structures(tx, context.clock.today()).keys()
    read_at = managers.structures_read_at(tx)
    limit = tx.now - context.policy.directory_interval * _REFRESHES_TO_GO_STALE
    new = sorted(in_use - read_at.keys())
    stale = sorted((at, name) for name, at in read_at.items() if name in in_use and at <= limit)
    due = [*new[:_MOST_NEW], *(name for _, name in stale[:_MOST_STALE])]
    return due, sorted(read_at.keys() - in_use)


def _save(tx: Tx, name: str, employee_ids: set[int]) -> None:
    managers.mark_read(tx, name)
    if managers.appoint(tx, managers.of_structures, name, employee_ids):
        details = {"structure": name, "managers": sorted(employee_ids)}
        audit.record(tx, audit.BOT, "managers.copied", details=details)
        review_soon(tx)
