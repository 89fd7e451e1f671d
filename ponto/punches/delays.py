"""Tells people when a punch is late, and HR once for each outage."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from ponto.batches import write_in_batches
from ponto.context import Context
from ponto.notices import notify
from ponto.punches.notices import Outage, PunchDelayed
from ponto.punches.sending import LIVE_FOR, Trouble
from store import facts, punches
from store.punches import Punch
from store.transaction import Tx

_OUTAGE = "outage"
_SHORTEST_GRACE = timedelta(seconds=5)
_LONGEST_GRACE = timedelta(minutes=1)


class DelayWatch:
    def __init__(self, context: Context) -> None:
        self._context = context
        # Without offline punches, one that is failing is given up before the usual grace ends.
        longest = _LONGEST_GRACE if context.policy.offline_punches else LIVE_FOR / 2
        self._grace = min(max(context.policy.poll, _SHORTEST_GRACE), longest)
        self.interval = self._grace / 5

    async def check(self) -> None:
        db = self._context.db
        now = self._context.clock.now()
        late = [punch for punch in await db.read(punches.undelivered) if self._is_late(punch, now)]
        await db.write(lambda tx: self._track_outage(tx, late))
        untold = [punch for punch in late if not punch.delay_told]
        await write_in_batches(db, self._tell_owners, untold)

    def _is_late(self, punch: Punch, now: datetime) -> bool:
        """Its attempts are failing, or it has stood in line behind others that are."""
        if punch.trouble:
            return now - punch.created_at > self._grace
        waiting_since = punch.attempt_started_at or punch.due_at or now
        return now - waiting_since > _LONGEST_GRACE / 2

    def _tell_owners(self, tx: Tx, late: Sequence[Punch]) -> None:
        keeps_time = self._context.policy.offline_punches
        for punch in late:
            if punches.mark_delay_told(tx, punch):
                delayed = PunchDelayed(stamp=punch.stamp, will_keep_its_time=keeps_time)
                notify(tx, punch.slack_user, delayed)

    def _track_outage(self, tx: Tx, late: list[Punch]) -> None:
        """An outage begins with a late punch, and ends when Secullum takes punches again."""
        stored = facts.get(tx, _OUTAGE)
        failing = [punch for punch in late if punch.trouble]
        if stored is None and failing and not self._others_get_through(tx, failing):
            outage = Outage(
                since=min(punch.stamp for punch in failing),
                is_setup=any(punch.trouble == Trouble.SETUP for punch in failing),
                offline_punches=self._context.policy.offline_punches,
            )
            began = {"notice": outage.model_dump(mode="json"), "seen_at": tx.now.isoformat()}
            facts.put(tx, _OUTAGE, began)
        elif stored and not late and self._has_recovered(tx, stored["seen_at"]):
            outage = Outage(**stored["notice"] | {"until": self._context.clock.local()})
            facts.forget(tx, _OUTAGE)
        else:
            return
        for admin in self._context.policy.admins:
            notify(tx, admin, outage, topic=f"outage:{outage.since.isoformat()}")

    def _others_get_through(self, tx: Tx, failing: list[Punch]) -> bool:
        first_click = min(punch.created_at for punch in failing)
        return punches.any_arrived(tx, made_since=first_click, sent_since=tx.now - self._grace)

    def _has_recovered(self, tx: Tx, seen_at: str) -> bool:
        if any(punch.trouble for punch in punches.undelivered(tx)):
            return False
        # Without offline punches the queue also empties by giving up, which is no recovery.
        began = datetime.fromisoformat(seen_at)
        return self._context.policy.offline_punches or punches.any_arrived(
            tx, made_since=began - LIVE_FOR, sent_since=began
        )
