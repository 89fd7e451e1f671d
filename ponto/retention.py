"""Forgetting what is old. Secullum keeps the record; the bot needs only the recent past."""

import logging
from datetime import timedelta
from functools import partial

from ponto.context import Context
from ponto.copies import Copies
from ponto.people.forgetting import forget_former_staff
from store import purge

log = logging.getLogger(__name__)

PURGE_INTERVAL = timedelta(hours=6)


async def purge_old_rows(context: Context, copies: Copies) -> None:
    """A table that cannot be purged does not spare the others. The first error is raised last."""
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
