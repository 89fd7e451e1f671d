"""Secullum's special table `Pendencias`. Its rows are undocumented, so any row means "look"."""

import logging
from datetime import timedelta

import secullum
from ponto.changes.leaves import LeaveWatch
from ponto.context import Context
from ponto.jobs import LaterError
from ponto.people.directory import Directory
from store import facts

log = logging.getLogger(__name__)

_MISSING = "change_feed_missing"
# How often to compare although the table is silent, and to look for a table that is missing.
_NOW_AND_THEN = timedelta(hours=1)


class ChangeFeed:
    def __init__(self, context: Context, directory: Directory, leaves: LeaveWatch) -> None:
        self._context = context
        self._directory = directory
        self._leaves = leaves

    async def follow(self) -> None:
        """Rows are listed before the look and marked after it, so none is marked unhandled."""
        changes = await self._pending()
        if not changes:
            return
        if not await self._directory.refresh():
            raise LaterError(self._context.policy.directory_interval)
        await self._leaves.compare()
        for change in changes:
            try:
                await self._context.secullum.mark_change_done(change.id)
            except secullum.RefusedError as error:
                log.warning("change not marked done", extra={"row": change.id, "cause": error})

    async def compare_if_needed(self) -> None:
        """With each refresh of the directory. A table that was switched off is merely silent."""
        is_missing = await self._context.db.read(lambda tx: facts.get(tx, _MISSING))
        if is_missing or not await self._leaves.compared_within(_NOW_AND_THEN):
            await self._leaves.compare()

    async def _pending(self) -> list[secullum.Change]:
        try:
            changes = await self._context.secullum.changes()
        except (secullum.MissingRouteError, secullum.AccessError, secullum.RefusedError) as error:
            log.warning("no Pendencias table; comparing instead", extra={"cause": error})
            await self._note(is_missing=True)
            raise LaterError(_NOW_AND_THEN) from None
        await self._note(is_missing=False)
        return changes

    async def _note(self, *, is_missing: bool) -> None:
        db = self._context.db
        if is_missing != bool(await db.read(lambda tx: facts.get(tx, _MISSING))):
            await db.write(lambda tx: facts.put(tx, _MISSING, is_missing))
