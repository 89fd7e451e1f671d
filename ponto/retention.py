"""Forgetting what is old. Secullum keeps the record; the bot needs only the recent past."""

import logging
from datetime import timedelta
from functools import partial

from ponto.context import Context
from ponto.hr.privacy import forget_former_staff
from store import purge

log = logging.getLogger(__name__)

PURGE_INTERVAL = timedelta(hours=6)


async def purge_old_rows(context: Context) -> None:
    for rule in purge.rules(context.clock.now(), context.policy.retention):
        deleted = 0
        while batch := await context.db.write(partial(purge.delete_batch, rule=rule)):
            deleted += batch
        if deleted:
            log.info("purged", extra={"table": rule[0].name, "rows": deleted})
    await forget_former_staff(context)
