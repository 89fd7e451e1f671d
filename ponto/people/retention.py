"""Purging old rows, and people who are long gone. Secullum keeps the record."""

import logging
from collections.abc import Collection, Sequence
from datetime import timedelta
from functools import partial

from ponto.core.batches import write_in_batches
from ponto.core.context import Context
from ponto.people.copies import Copies
from ponto.people.privacy import forget_record
from store.core.transaction import Tx
from store.people import employees, former_links, links, members, personal, purge
from store.people.personal import Subject

log = logging.getLogger(__name__)

PURGE_INTERVAL = timedelta(hours=6)


async def forget_former_staff(context: Context) -> int:
    """Purge records and accounts that ended over a retention period ago; return how many failed.

    The directory does not copy them again.
    """
    db, kept = context.db, context.policy.retention
    limit = context.clock.now() - kept
    records = await db.read(
        lambda tx: (
            employees.dismissed_before(tx, context.clock.today() - kept)
            + employees.unlisted_before(tx, limit)
        )
    )
    failed = await write_in_batches(db, _forget_records, sorted(set(records)), size=1)
    accounts = await db.read(partial(members.deactivated_before, instant=limit))
    forget_accounts = partial(_forget_accounts, admins=context.policy.admins)
    return failed + await write_in_batches(db, forget_accounts, accounts, size=1)


def _forget_records(tx: Tx, employee_ids: Sequence[int]) -> None:
    """Purge records. A surviving account is marked, so that its e-mail links it to nobody else."""
    for employee_id in employee_ids:
        users = {link.slack_user for link in links.of_employees(tx, [employee_id])}
        forget_record(tx, employee_id)
        if not employees.with_ids(tx, [employee_id]):
            former_links.add(tx, [user for user in users if members.get(tx, user)])


def _forget_accounts(tx: Tx, users: Sequence[str], admins: Collection[str]) -> None:
    """Purge accounts. A linked one goes with its record; an admin's stays, to show they left."""
    for user in users:
        subject = Subject(frozenset([user]), frozenset())
        is_needed = user in admins or links.history(tx, user)
        if not (is_needed or personal.has_work_under_way(tx, subject)):
            personal.delete_rows(tx, subject)


async def purge_old_rows(context: Context, copies: Copies) -> None:
    """Purge every table, even if one fails. The first error is raised at the end."""
    errors = []
    async with copies.watching("purge"):
        for rule in purge.rules(context.clock.now(), context.policy.retention):
            try:
                await _purge(context, rule)
            except Exception as error:
                errors.append(error)
        copies.odd_rows("purge", skipped=await forget_former_staff(context))
        if errors:
            raise errors[0]


async def _purge(context: Context, rule: purge.Rule) -> None:
    deleted = 0
    while batch := await context.db.write(partial(purge.delete_batch, rule=rule)):
        deleted += batch
    if deleted:
        log.info("purged", extra={"table": rule[0].name, "rows": deleted})
