"""Copies each structure's managers from Secullum, which takes a call for each."""

from datetime import datetime
from functools import partial

import secullum
from ponto.core.context import Context
from ponto.people.numbers import ByNumber
from ponto.requests.waiting import review_soon
from store.core import audit, named_values
from store.core.transaction import Tx
from store.people import managers, staff

_REFUSED = "structures_refused"
_REFRESHES_TO_GO_STALE = 12  # an hour, by default
# At each refresh of the directory.
_MOST_NEW = 50
_MOST_STALE = 10
_MOST_UNANSWERED = 3


async def copy_structure_managers(context: Context) -> None:
    """A structure that cannot be read keeps its managers. Its error is raised after the rest."""
    db = context.db
    due, gone = await db.read(partial(_plan, context))
    for name in gone:
        await db.write(partial(_forget, name=name))
    if due and (errors := await _copy(context, due)):
        raise errors[0]
    if await db.read(lambda tx: named_values.get(tx, _REFUSED)):
        raise secullum.RefusedError


async def _copy(context: Context, names: list[str]) -> list[secullum.SecullumError]:
    """A refusal is asked about again when it is stale; any other error next time, and last."""
    db, today = context.db, context.clock.today()
    by_number = await db.read(
        lambda tx: ByNumber(it.employee for it in staff.employed_since(tx, today))
    )
    errors = []
    for name in names:
        try:
            named = await context.secullum.structure_managers(name)
        except secullum.RefusedError:
            await db.write(partial(_mark_read, name=name, is_refused=True))
        except secullum.SecullumError as error:
            await db.write(partial(managers.mark_read, structure=name, at=_stale_at(context)))
            errors.append(error)
            if len(errors) == _MOST_UNANSWERED:
                break
        else:
            ids = {owner for it in named for owner in by_number.owners(it.cpf, it.pis)}
            await db.write(partial(_save, name=name, employee_ids=ids))
    return errors


def _mark_read(tx: Tx, name: str, *, is_refused: bool = False) -> None:
    managers.mark_read(tx, name)
    refused = set(named_values.get(tx, _REFUSED) or ())
    if is_refused != (name in refused):
        named_values.put(tx, _REFUSED, sorted(refused ^ {name}))


def _forget(tx: Tx, name: str) -> None:
    _mark_read(tx, name)
    managers.forget_structure(tx, name)


def _stale_at(context: Context) -> datetime:
    return context.clock.now() - context.policy.directory_interval * _REFRESHES_TO_GO_STALE


def _plan(context: Context, tx: Tx) -> tuple[list[str], list[str]]:
    """The structures to read now, and those that no longer have anybody."""
    in_use = staff.structures(tx, context.clock.today()).keys()
    read_at = managers.structures_read_at(tx)
    limit = _stale_at(context)
    new = sorted(in_use - read_at.keys())
    stale = sorted((at, name) for name, at in read_at.items() if name in in_use and at <= limit)
    due = [*new[:_MOST_NEW], *(name for _, name in stale[:_MOST_STALE])]
    return due, sorted(read_at.keys() - in_use)


def _save(tx: Tx, name: str, employee_ids: set[int]) -> None:
    _mark_read(tx, name)
    if managers.appoint(tx, managers.of_structures, name, employee_ids):
        details = {"structure": name, "managers": sorted(employee_ids)}
        audit.record(tx, audit.BOT, "managers.copied", details=details)
        review_soon(tx)
