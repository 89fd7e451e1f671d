"""The one call that puts a punch into Secullum, and what its outcome means."""

import contextlib
import logging
from dataclasses import dataclass
from datetime import timedelta
from enum import StrEnum
from functools import partial

import secullum
from ponto.context import Context, person_of
from ponto.jobs import retry_delay
from ponto.notices import notify
from ponto.policy import Demand
from ponto.punches.endings import Endings
from ponto.punches.evidence import Evidence
from ponto.punches.notices import PunchHeld
from ponto.punches.recording import HELD_FOR
from ponto.punches.terms import PunchTerms, demands_named_in
from ponto.worker import Worker
from store import employees, punches
from store.employees import Employee
from store.punches import Punch, PunchState
from store.transaction import Tx

log = logging.getLogger(__name__)

CALL_TIMEOUT = timedelta(seconds=10)
_LEASE = CALL_TIMEOUT + timedelta(seconds=5)
# Secullum stamps a live punch on arrival, which must be within 30 s of the click.
LIVE_FOR = timedelta(seconds=30) - CALL_TIMEOUT
_SLOTS = 64


class Trouble(StrEnum):
    UNREACHABLE = "unreachable"
    SETUP = "setup"


def trouble_of(error: secullum.SecullumError) -> Trouble:
    return Trouble.SETUP if isinstance(error, secullum.SetupError) else Trouble.UNREACHABLE


@dataclass(frozen=True, slots=True)
class _Errand:
    punch: Punch
    employee: Employee

    @property
    def id(self) -> int:
        return self.punch.id


def _claim(tx: Tx, limit: int) -> list[_Errand]:
    """Reading the employee here spares each punch a trip to another thread."""
    claimed = punches.claim_to_send(tx, limit, _LEASE)
    return [_Errand(punch, employees.get(tx, punch.employee_id)) for punch in claimed]


class PunchSender:
    def __init__(self, context: Context, terms: PunchTerms, endings: Endings) -> None:
        self._context = context
        self._terms = terms
        self._endings = endings
        self.worker = Worker("punch sender", context.db, _claim, self._send, slots=_SLOTS)
        context.db.watch(punches.table, self.worker.wake)
        context.db.give_way_to(punches.table)

    async def _send(self, errand: _Errand) -> None:
        db, punch, employee = self._context.db, errand.punch, errand.employee
        if self._context.clock.now() - punch.created_at > LIVE_FOR:
            offline = await self._go_offline(punch, employee)
            if offline is None:
                return
            punch = offline
        try:
            await self._call(punch, employee)
        except secullum.NotSentError as error:
            log.warning("punch not sent", extra={"punch": punch.id, "cause": error})
            await db.write(partial(self._send_later, punch=punch, error=error))
        except secullum.RefusedError as error:
            await db.write(partial(self._refused, punch=punch, error=error))
        except secullum.SecullumError as error:
            log.warning("punch unsure", extra={"punch": punch.id, "cause": error})
            await db.write(partial(self._look_later, punch=punch, state=PunchState.UNSURE))
        else:
            await db.write(partial(self._look_later, punch=punch, state=PunchState.SENT))

    async def _go_offline(self, punch: Punch, employee: Employee) -> Punch | None:
        """Fix the click's time on Secullum's clock, and renew the lease. None: do not send."""
        if not self._context.policy.offline_punches:
            await self._context.db.write(
                lambda tx: self._endings.end(tx, punch, PunchState.TOO_LATE)
            )
            return None
        with contextlib.suppress(secullum.SecullumError):  # then the last known offset serves
            await self._terms.measure_clock(employee)
        stamp = self._context.clock.local(punch.created_at).replace(microsecond=0)
        return await self._context.db.write(
            lambda tx: punches.change(
                tx,
                punch,
                offline=True,
                stamp=stamp,
                due_at=tx.now + _LEASE,
                attempt_ended_at=tx.now + _LEASE,
            )
        )

    async def _call(self, punch: Punch, employee: Employee) -> None:
        evidence = Evidence.model_validate_json(punch.evidence) if punch.evidence else Evidence()
        position = evidence.position
        if punch.due_at is None or self._context.clock.now() + CALL_TIMEOUT > punch.due_at:
            raise secullum.NotSentError("the lease would end before the call does")
        await self._context.secullum.punch(
            person_of(employee),
            offline_at=punch.stamp if punch.offline else None,
            justification=punch.justification,
            location=secullum.Location(**position.model_dump()) if position else None,
            photo=evidence.photo,
            device=self._context.policy.device,
        )

    def _send_later(self, tx: Tx, punch: Punch, error: secullum.NotSentError) -> None:
        due_at = tx.now + retry_delay(punch.claims, error)
        punches.change(tx, punch, state=PunchState.STORED, due_at=due_at, trouble=trouble_of(error))

    def _look_later(self, tx: Tx, punch: Punch, state: PunchState) -> None:
        poll = self._context.policy.poll
        changes: dict[str, object]
        if state == PunchState.SENT:
            changes = {"due_at": tx.now + poll, "evidence": None, "trouble": None}
        else:
            changes = {"due_at": tx.now + min(poll, retry_delay(3)), "trouble": Trouble.UNREACHABLE}
        punches.change(tx, punch, state=state, attempt_ended_at=tx.now, checks=0, **changes)

    def _refused(self, tx: Tx, punch: Punch, error: secullum.RefusedError) -> None:
        lacked = demands_named_in(error.reason)
        if lacked != {Demand.JUSTIFICATION} or punch.justification:
            self._endings.end(tx, punch, PunchState.REFUSED, reason=error.reason)
            return
        self._terms.learn(tx, punch.employee_id, lacked)
        held = PunchState.HELD_FOR_JUSTIFICATION
        if punches.change(tx, punch, state=held, due_at=tx.now + HELD_FOR, trouble=None):
            ask = PunchHeld(punch_id=punch.id, stamp=punch.stamp, state=held)
            notify(tx, punch.slack_user, ask)
