"""Recording a click, and confirming or discarding a punch that was held."""

from collections.abc import Callable
from datetime import datetime
from functools import partial
from typing import NamedTuple

from ponto.core.context import Context
from ponto.core.errors import NotAllowedError
from ponto.core.policy import Demand
from ponto.people.actors import Actor
from ponto.punches.demands import PunchDemands
from ponto.punches.doubts import Doubts, Intention, recent_since
from ponto.punches.evidence import Evidence, EvidenceRequiredError
from ponto.punches.notices import Doubt, DoubtCause
from ponto.punches.sending import PunchSender
from ponto.punches.timing import HELD_FOR
from store.core.errors import StoreUnavailableError
from store.core.transaction import Tx
from store.people import employees
from store.people.employees import Employee
from store.punches import punches
from store.punches.punches import HELD, IN_LINE, Punch, PunchState

LONGEST_JUSTIFICATION = 255
_LAST_LOOK = 0.25  # seconds, within Slack's three-second limit


class Recorded(NamedTuple):
    punch: Punch
    doubt: Doubt | None = None  # why it has just been held


class Recorder:
    """Stores punches. It never waits for the network."""

    def __init__(
        self, context: Context, demands: PunchDemands, doubts: Doubts, sender: PunchSender
    ) -> None:
        self._context = context
        self._demands = demands
        self._doubts = doubts
        self._sender = sender
        # Run in the transaction that the ack waits for, so they must be cheap.
        self.listeners: list[Callable[[Tx, Punch], None]] = []

    async def record(
        self, actor: Actor, key: str, clicked_at: datetime, meant: Intention, patience: float
    ) -> Recorded:
        """Commit a punch. The same `key` again gives the same punch."""
        db, user, employee = self._context.db, actor.slack_user, actor.employee
        try:
            with self._sender.worker.spare_slot() as has_slot:
                return await db.write(
                    lambda tx: self.record_in(
                        tx, user, employee, key, clicked_at, meant, has_slot=has_slot
                    ),
                    patience=patience,
                    urgent=True,
                )
        except StoreUnavailableError:
            # Slack may be redelivering a click that was stored, and then "Nothing was recorded"
            # would be false.
            earlier = await db.read(lambda tx: punches.with_key(tx, key), patience=_LAST_LOOK)
            if earlier is None:
                raise
            return Recorded(earlier)

    def record_in(
        self,
        tx: Tx,
        slack_user: str,
        employee: Employee,
        key: str,
        clicked_at: datetime,
        meant: Intention,
        evidence: Evidence | None = None,
        justification: str | None = None,
        *,
        has_slot: bool = False,
    ) -> Recorded:
        """With a slot of the sender's, a punch that nothing stands before skips the queue."""
        employees.lock(tx, employee.id)
        others = punches.bearing_on_a_click(tx, key, employee.id, recent_since(clicked_at, meant))
        if existing := next((it for it in others if it.key == key), None):
            return Recorded(existing)
        demanded = self._demands.demands_on(tx, employee)
        if demanded - {Demand.JUSTIFICATION} - (evidence.meets if evidence else frozenset()):
            raise EvidenceRequiredError(demanded)
        doubt = self._doubts.about(tx, employee, clicked_at, meant, others)
        state = PunchState.HELD_AS_REPEAT if doubt else _state_given(demanded, justification)
        is_outdated = doubt is not None and doubt.cause is DoubtCause.OLD_BUTTON
        may_leave = has_slot and state not in HELD and not any(it.state in IN_LINE for it in others)
        add = partial(self._sender.add_and_send, employee=employee) if may_leave else punches.add
        punch = add(
            tx,
            key=key,
            employee_id=employee.id,
            slack_user=slack_user,
            created_at=clicked_at,
            stamp=self._stamp(employee, clicked_at),
            state=state,
            keeps_time=state not in HELD or self._demands.keeps_late_times(tx),
            due_at=_due_at(tx, state),
            justification=justification,
            evidence=evidence.model_dump_json() if evidence else None,
            direction=None if is_outdated else meant.step,
        )
        return Recorded(self._announce(tx, punch), doubt)

    def _stamp(self, employee: Employee, instant: datetime) -> datetime:
        return self._context.clock.of(employee).local(instant).replace(microsecond=0)

    def _announce(self, tx: Tx, punch: Punch) -> Punch:
        for listener in self.listeners:
            listener(tx, punch)
        return punch

    async def own(self, actor: Actor, punch_id: int) -> Punch:
        return await self._context.db.read(lambda tx: _own(tx, actor, punch_id))

    async def confirm(self, actor: Actor, punch_id: int, justification: str | None = None) -> Punch:
        """Release a held punch and return it.

        If it could not keep the time of its click, it is timed now, as its owner was told.
        """

        def work(tx: Tx) -> Punch:
            employees.lock(tx, actor.employee.id)
            punch = _own(tx, actor, punch_id)
            if punch.state not in HELD:
                return punch
            text = justification or punch.justification
            if punch.state == PunchState.HELD_FOR_JUSTIFICATION and not text:
                return punch
            state = _state_given(self._demands.demands_on(tx, actor.employee), text)
            changes: dict[str, object] = {
                "state": state,
                "due_at": _due_at(tx, state),
                "justification": text,
            }
            if not punch.keeps_time and state not in HELD:
                stamp = self._stamp(actor.employee, tx.now)
                changes |= {"created_at": tx.now, "stamp": stamp, "offline": False}
            punches.change(tx, punch, **changes)
            return self._announce(tx, _own(tx, actor, punch_id))

        return await self._context.db.write(work, patience=2, urgent=True)

    async def discard(self, actor: Actor, punch_id: int) -> Punch:
        def work(tx: Tx) -> Punch:
            employees.lock(tx, actor.employee.id)
            punch = _own(tx, actor, punch_id)
            if punch.state in HELD:
                punches.change(tx, punch, state=PunchState.DISCARDED, due_at=None, evidence=None)
            return self._announce(tx, _own(tx, actor, punch_id))

        return await self._context.db.write(work, patience=2, urgent=True)


def _own(tx: Tx, actor: Actor, punch_id: int) -> Punch:
    punch = punches.get(tx, punch_id)
    if punch is None or punch.employee_id != actor.employee.id:
        raise NotAllowedError
    return punch


def _state_given(demanded: frozenset[Demand], justification: str | None) -> PunchState:
    lacking = Demand.JUSTIFICATION in demanded and not justification
    return PunchState.HELD_FOR_JUSTIFICATION if lacking else PunchState.STORED


def _due_at(tx: Tx, state: PunchState) -> datetime:
    return tx.now + HELD_FOR if state in HELD else tx.now
