"""Every punch ends here, in the same transaction as the notice that tells its owner."""

from collections.abc import Callable
from datetime import datetime

from ponto.notices import notify
from ponto.punches.notices import PunchAccepted, PunchFailed
from ponto.punches.terms import PunchTerms, demands_named_in
from ponto.rules.documents import redact
from store import punches
from store.punches import Punch, PunchState
from store.transaction import Tx


class Endings:
    def __init__(self, terms: PunchTerms) -> None:
        self._terms = terms
        self.listeners: list[Callable[[Tx, Punch], None]] = []

    def end(
        self,
        tx: Tx,
        punch: Punch,
        state: PunchState,
        *,
        reason: str | None = None,
        entry_at: datetime | None = None,
    ) -> None:
        """Does nothing if the punch has moved on since it was read."""
        reason = redact(reason) if reason else None
        # The owner is told the time that they saw, unless the card will show another minute.
        moved = entry_at and entry_at.replace(second=0) != punch.stamp.replace(second=0)
        ended = punches.change(
            tx,
            punch,
            state=state,
            due_at=None,
            evidence=None,
            reason=reason,
            entry_at=entry_at or punch.entry_at,
            stamp=entry_at if moved else punch.stamp,
        )
        if ended is None:
            return
        if state == PunchState.ACCEPTED:
            accepted = PunchAccepted(stamp=ended.stamp, was_delayed=ended.delay_told)
            notify(tx, ended.slack_user, accepted)
        else:
            lacked = demands_named_in(reason or "")
            self._terms.learn(tx, ended.employee_id, lacked)
            failed = PunchFailed(
                stamp=ended.stamp,
                state=state,
                reason=reason,
                lacked=lacked,
                can_meet=all(map(self._terms.can_meet, lacked)),
            )
            notify(tx, ended.slack_user, failed)
        for listener in self.listeners:
            listener(tx, ended)
