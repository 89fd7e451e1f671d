"""Making a restored backup safe to run."""

from datetime import timedelta

from store import punches
from store.punches import PunchState, Trouble
from store.transaction import Tx


def doubt_undelivered(tx: Tx, live_for: timedelta) -> int:
    """Mark waiting punches unsure: they may have gone since, live or with the click's time."""
    waiting = punches.undelivered(tx)
    for punch in waiting:
        punches.change(
            tx,
            punch,
            state=PunchState.UNSURE,
            due_at=punch.created_at,
            offline=False,
            trouble=Trouble.UNPROVEN,
            attempt_started_at=punch.created_at,
            attempt_ended_at=punch.created_at + live_for,
        )
    return len(waiting)
