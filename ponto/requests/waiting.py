"""Requests that wait: they follow whoever decides now, get a reminder, go to HR, and lapse."""

import logging
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from functools import partial
from typing import ClassVar

from ponto.core.context import Context
from ponto.core.jobs import Job, Jobs, enqueue, tell_nobody
from ponto.requests.approvers import Approvers
from ponto.requests.asking import follow_rights, is_outdated, remind
from ponto.requests.flow import Requests
from store.core.errors import StoreError
from store.core.transaction import Tx
from store.requests import bundles, requests
from store.requests.requests import RequestRow

log = logging.getLogger(__name__)

_LONGEST_WITH_HR = timedelta(days=30)


class ReviewRequests(Job):
    kind: ClassVar[str] = "requests.review_now"


def review_soon(tx: Tx) -> None:
    """Review the waiting requests soon, because managers have changed."""
    enqueue(tx, ReviewRequests())


@dataclass(frozen=True)
class WaitLimits:
    """How long until the reminder, and until HR is asked. Both count from the request."""

    reminder: timedelta
    escalation: timedelta


class WaitingRequests:
    def __init__(self, context: Context, flow: Requests, jobs: Jobs, limits: WaitLimits) -> None:
        self._flow = flow
        self._context = context
        self._limits = limits
        self.listeners: list[Callable[[Tx, RequestRow], None]] = []
        jobs.every(context.policy.directory_interval, "requests.review", self._review)
        jobs.on(ReviewRequests, lambda _job, _run: self._review(), on_give_up=tell_nobody)

    async def _review(self) -> None:
        for row in await self._context.db.read(self._needing_attention):
            try:
                await self._context.db.write(partial(self._attend, row=row))
            except StoreError:
                raise
            except Exception:  # one odd request must not keep the others waiting
                log.exception("could not review a request", extra={"request": row.id})

    def _needing_attention(self, tx: Tx) -> list[RequestRow]:
        approvers = Approvers(tx, self._context)
        shown = defaultdict(list)
        for bundled in bundles.of_pending(tx):
            shown[bundled.request_id].append(bundled)
        return [
            row
            for row in approvers.pending()
            if self._needs_reminder(tx, row)
            or self._needs_escalation(tx, row)
            or _must_lapse(tx, approvers, row)
            or not set(approvers.to_ask(row)) <= set(row.approvers)
            or any(is_outdated(it, approvers.allowed(row)) for it in shown[row.id])
        ]

    def _needs_reminder(self, tx: Tx, row: RequestRow) -> bool:
        return row.reminded is None and tx.now - row.created_at >= self._limits.reminder

    def _needs_escalation(self, tx: Tx, row: RequestRow) -> bool:
        return row.lapses_at is None and tx.now - row.created_at >= self._limits.escalation

    def _attend(self, tx: Tx, row: RequestRow) -> None:
        held = requests.hold(tx, row)
        if held is None:
            return
        approvers = Approvers(tx, self._context)
        if _must_lapse(tx, approvers, held):
            self._flow.lapse(tx, held)
            return
        if self._needs_reminder(tx, held):
            # Whoever is about to hear of it for the first time needs no reminder.
            asked = [it for it in approvers.to_ask(held) if it in held.approvers]
            held = remind(tx, approvers, held, asked)
        if self._needs_escalation(tx, held):
            held = requests.amend(tx, held, is_escalated=True, lapses_at=tx.now + _LONGEST_WITH_HR)
        held = self._flow.forward(tx, held)
        follow_rights(tx, approvers, held)
        for listener in self.listeners:
            listener(tx, held)


def _must_lapse(tx: Tx, approvers: Approvers, row: RequestRow) -> bool:
    return row.lapses_at is not None and (row.lapses_at <= tx.now or approvers.has_nobody(row))
