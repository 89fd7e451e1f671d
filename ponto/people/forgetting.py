"""Purging people who are long gone. The audit trail has a time of its own."""

from collections.abc import Collection, Sequence
from functools import partial

from ponto.batches import write_in_batches
from ponto.context import Context
from ponto.hr.privacy import forget_record
from store import employees, former_links, links, members, personal
from store.personal import Subject
from store.transaction import Tx


async def forget_former_staff(context: Context) -> int:
    """Records dismissed or deleted, and accounts deactivated, a whole retention ago.

    The directory does not copy them again. Gives how many could not be purged.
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
    """An account that stays is marked, or it would be linked to whoever next has its address."""
    for employee_id in employee_ids:
        users = {link.slack_user for link in links.of_employees(tx, [employee_id])}
        forget_record(tx, employee_id)
        if not employees.with_ids(tx, [employee_id]):
            former_links.add(tx, [user for user in users if members.get(tx, user)])


def _forget_accounts(tx: Tx, users: Sequence[str], admins: Collection[str]) -> None:
    """One that was linked goes with its record. An admin's shows that they have no rights."""
    for user in users:
        subject = Subject(frozenset([user]), frozenset())
        is_needed = user in admins or links.history(tx, user)
        if not (is_needed or personal.has_work_under_way(tx, subject)):
            personal.delete_rows(tx, subject)
