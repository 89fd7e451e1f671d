"""Secullum's special table `Pendencias`. Its rows are undocumented, so any row means "look"."""

import logging
from datetime import timedelta

import secullum
from ponto.core.context import Context
from ponto.core.jobs import LaterError
from ponto.leaves.watch import LeaveWatch
from ponto.people.copies import Copies, failures
from ponto.people.directory import Directory

log = logging.getLogger(__name__)

_ROUTE = "Pendencias"
_MOST_UNANSWERED = 3
LEAVES_ROUTE = "FuncionariosAfastamentos"
# How often to compare although the table is silent, and to look for a table that is missing.
_NOW_AND_THEN = timedelta(hours=1)


class ChangeFeed:
    def __init__(
        self, context: Context, directory: Directory, leaves: LeaveWatch, copies: Copies
    ) -> None:
        self._copies = copies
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
        unanswered, is_stuck = 0, False
        for change in changes:
            try:
                await self._context.secullum.mark_change_done(change.id)
            except secullum.SecullumError as error:
                log.warning("change not marked done", extra={"row": change.id, "cause": error})
                self._copies.odd_rows(_ROUTE, skipped=1)
                is_stuck = True
                unanswered += not isinstance(error, secullum.RefusedError)
                if unanswered == _MOST_UNANSWERED:
                    break
        if is_stuck:  # or the rows that stay would have everything copied every minute
            raise LaterError(self._context.policy.directory_interval)

    async def compare_if_needed(self) -> None:
        """With each refresh of the directory. A table that was switched off is merely silent."""
        failing = await self._context.db.read(failures)
        if failing.keys() & {_ROUTE, LEAVES_ROUTE} or not await self._leaves.compared_within(
            _NOW_AND_THEN
        ):
            await self._leaves.compare()

    async def _pending(self) -> list[secullum.Change]:
        try:
            async with self._copies.watching(_ROUTE):
                changes = await self._context.secullum.changes()
        except (secullum.MissingRouteError, secullum.AccessError, secullum.RefusedError) as error:
            log.warning("no Pendencias table; comparing instead", extra={"cause": error})
            raise LaterError(_NOW_AND_THEN) from None
        return changes
