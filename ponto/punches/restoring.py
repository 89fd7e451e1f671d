"""After a backup is restored, any punch that was open in it may have gone to Secullum since."""

from datetime import datetime

from pydantic import BaseModel

from ponto.punches.timing import HELD_FOR, STAMPED_WITHIN
from store.core import named_values
from store.core.transaction import Tx
from store.punches import punches
from store.punches.punches import HELD, UNDELIVERED, Punch, PunchState, Trouble

_LAST_RESTORE = "last_restore"


class Restore(BaseModel):
    at: datetime
    held: frozenset[int]  # the punches that awaited an answer: looked for, and never sent


def doubt_open_punches(tx: Tx) -> int:
    """Have each one looked for, as if it had gone live or with its own time. Gives how many."""
    waiting = punches.in_states(tx, (*UNDELIVERED, *HELD))
    held = {
        punch.id
        for punch in waiting
        if punch.state in HELD or ((last := restore_of(tx, punch)) and punch.id in last.held)
    }
    for punch in waiting:
        is_timed_by_the_answer = punch.id in held and not punch.keeps_time
        timed_by = punch.created_at + HELD_FOR if is_timed_by_the_answer else punch.created_at
        punches.change(
            tx,
            punch,
            state=PunchState.UNSURE,
            due_at=punch.created_at,
            offline=False,
            trouble=Trouble.UNPROVEN,
            delay_told=punch.delay_told or punch.id in held,
            first_sent_at=tx.now,
            attempt_started_at=punch.created_at,
            attempt_ended_at=timed_by + STAMPED_WITHIN,
        )
    restore = Restore(at=tx.now, held=frozenset(held))
    named_values.put(tx, _LAST_RESTORE, restore.model_dump(mode="json"))
    return len(waiting)


def restore_of(tx: Tx, punch: Punch) -> Restore | None:
    """The restore that put this punch in doubt, unless it has been sent since."""
    stored = named_values.get(tx, _LAST_RESTORE)
    restore = Restore.model_validate(stored) if stored else None
    is_untried = punch.attempt_started_at == punch.created_at
    return restore if restore and is_untried and punch.first_sent_at == restore.at else None
