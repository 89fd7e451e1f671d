"""The one call that puts a punch into Secullum, and what its outcome means."""

import logging
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import partial
from typing import Any, TypeVar

import secullum
from ponto.core.batches import GatheredWrites
from ponto.core.context import Context, person_of
from ponto.core.jobs import retry_delay
from ponto.core.policy import Demand
from ponto.core.worker import Worker
from ponto.punches.clocks import StampClocks, stamp_at, whole_hours
from ponto.punches.demands import PunchDemands
from ponto.punches.endings import Endings, tell_owner
from ponto.punches.evidence import Evidence
from ponto.punches.habits import Offline, known_habits, learn, take_trial
from ponto.punches.notices import PunchHeld
from ponto.punches.refusals import demands_named_in
from ponto.punches.rush import Rush
from ponto.punches.timing import (
    CALL_TIMEOUT,
    ENDS_WITHIN,
    HELD_FOR,
    KEPT_THROUGH_AN_OUTAGE,
    LIVE_FOR,
)
from store.core.transaction import Tx
from store.people import employees
from store.people.employees import Employee
from store.punches import punches
from store.punches.punches import UNDELIVERED, Punch, PunchState, Trouble

log = logging.getLogger(__name__)
T = TypeVar("T")

_LEASE = CALL_TIMEOUT + timedelta(seconds=5)
_SLOTS = 64
_SUCCESSES_WAIT = 0.1  # seconds, in a rush
_SOON = timedelta(seconds=3)
_WAIT_FOR_THE_CLOCK = timedelta(seconds=20)
_WAIT_FOR_AN_EARLIER_ONE = timedelta(seconds=50)
_LOGIN_ERRORS = (secullum.CredentialsError, secullum.BankError)


def trouble_of(error: secullum.SecullumError | None) -> Trouble:
    if isinstance(error, secullum.SetupError):
        return Trouble.SETUP
    return Trouble.UNREACHABLE if isinstance(error, secullum.NotSentError) else Trouble.NO_ANSWER


@dataclass(frozen=True, slots=True)
class _Errand:
    punch: Punch
    employee: Employee

    @property
    def id(self) -> int:
        return self.punch.id


def _claim(tx: Tx, limit: int) -> list[_Errand]:
    """Claim punches with their employees, which saves a second database call for each."""
    claimed = punches.claim_to_send(tx, limit, _LEASE)
    return [_Errand(punch, employees.get(tx, punch.employee_id)) for punch in claimed]


class PunchSender:
    def __init__(
        self, context: Context, demands: PunchDemands, endings: Endings, rush: Rush
    ) -> None:
        self._context = context
        self._demands = demands
        self._endings = endings
        self._clocks = StampClocks(context)
        self._successes = GatheredWrites(context.db, _SUCCESSES_WAIT)
        self._rush = rush
        self.worker = Worker(
            "punch sender", context.db, _claim, self._send, slots=_SLOTS, is_urgent=True
        )
        context.db.watch(punches.table, self.worker.wake)
        context.db.give_way_to(punches.table)

    def add_and_send(self, tx: Tx, employee: Employee, **values: Any) -> Punch:
        """Add a punch that leaves as soon as `tx` commits. It needs a spare slot of the worker."""
        punch = punches.add_claimed(tx, _LEASE, **values)
        tx.after_commit.append(partial(self.worker.start, _Errand(punch, employee)))
        return punch

    async def _write(self, work: Callable[[Tx], T]) -> T:
        """Urgent, since an outcome that is stored after the lease has ended is ignored."""
        return await self._context.db.write(work, urgent=True)

    async def _send(self, errand: _Errand) -> None:
        punch, employee = errand.punch, errand.employee
        if self._context.clock.now() - punch.created_at > LIVE_FOR:
            offline = await self._go_offline(punch, employee)
            if offline is None:
                return
            punch = offline
        sent = partial(self._sent, punch=punch, employee=employee)
        try:
            with self._rush.sending():
                await self._call(punch, employee)
        except secullum.QuotaError as error:
            log.warning("punch turned away", extra={"punch": punch.id, "cause": error})
            await self._write(partial(self._turned_away, punch=punch, error=error))
        except secullum.DeniedWriteError as error:
            log.warning("punch denied", extra={"punch": punch.id, "cause": error})
            await self._write(partial(sent, trouble=Trouble.DENIED))
        except secullum.NotSentError as error:
            log.warning("punch not sent", extra={"punch": punch.id, "cause": error})
            await self._write(partial(self._not_sent, punch=punch, error=error))
        except secullum.RefusedError as error:
            await self._write(partial(self._refused, punch=punch, error=error))
        except secullum.SecullumError as error:
            log.warning("punch unsure", extra={"punch": punch.id, "cause": error})
            await self._write(partial(sent, trouble=Trouble.UNPROVEN))
        else:
            write = self._successes.write if self._rush.is_on() else self._write
            await write(partial(sent, trouble=None))

    async def _go_offline(self, punch: Punch, employee: Employee) -> Punch | None:
        """Stamp a late punch with its click's time and renew its lease. None: do not send."""
        if not await self._write(partial(self._may_go_late, punch=punch)):
            return None
        error = None
        try:
            await self._clocks.read(employee)
        except secullum.SecullumError as failure:
            error = failure
        return await self._write(partial(self._stamp, punch=punch, employee=employee, error=error))

    def _may_go_late(self, tx: Tx, punch: Punch) -> bool:
        habits = known_habits(tx)
        is_mistimed = habits.offline_as_of(tx.now) == Offline.MISTIMED
        if is_mistimed or not self._context.policy.offline_punches:
            self._endings.end(tx, punch, PunchState.TOO_LATE)
            return False
        if habits.is_on_trial(tx.now):
            _wait_for_the_trial(tx, punch)
            return False
        return True

    def _stamp(
        self, tx: Tx, punch: Punch, employee: Employee, error: secullum.SecullumError | None
    ) -> Punch | None:
        clock = self._clocks.of(tx, employee)
        if error and not (
            _is_no_use_waiting(tx, punch, error) and self._clocks.is_a_safe_guess(tx, clock)
        ):
            self._send_later(tx, punch, error)
            return None
        if _follows_another(tx, punch):
            # Time spent waiting for the clock counts, or the waits would add up to minutes.
            waited = _WAIT_FOR_THE_CLOCK * 1.5 if error else timedelta(0)
            turn_by = punch.turn_by or tx.now + _WAIT_FOR_AN_EARLIER_ONE - waited
            _put_off(tx, punch, min(tx.now + _SOON, turn_by), turn_by=turn_by)
            return None
        if _lets_earlier_ones_retry(tx, punch):
            return None
        # Late punches go one at a time until one has shown that Secullum keeps the time given.
        if not take_trial(tx):
            _wait_for_the_trial(tx, punch)
            return None
        # An earlier attempt may yet land, and must be found at the same time.
        is_fixed = punch.offline and punch.sends > 0
        stamp = punch.stamp if is_fixed else stamp_at(clock, punch.created_at)
        return punches.change(
            tx,
            punch,
            offline=True,
            stamp=stamp.replace(microsecond=0),
            due_at=tx.now + _LEASE,
            attempt_ended_at=tx.now + _LEASE,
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

    def _not_sent(self, tx: Tx, punch: Punch, error: secullum.NotSentError) -> None:
        _end_trial(tx, punch)
        self._send_later(tx, punch, error)

    def _send_later(self, tx: Tx, punch: Punch, error: secullum.SecullumError) -> None:
        noted = punch.noting(trouble_of(error), tx.now)
        is_outage = type(error) is secullum.NotSentError or isinstance(error, _LOGIN_ERRORS)
        failing_for = tx.now - noted["trouble_since"]
        if tx.now - punch.created_at > KEPT_THROUGH_AN_OUTAGE or (
            failing_for > ENDS_WITHIN and not is_outage
        ):
            self._endings.end(tx, punch, PunchState.NOT_SENT)
        else:
            _put_off(tx, punch, tx.now + retry_delay(punch.claims, error), turn_by=None, **noted)

    def _turned_away(self, tx: Tx, punch: Punch, error: secullum.QuotaError) -> None:
        """After a 429, look for the punch once before sending it again."""
        _end_trial(tx, punch)
        _to_be_looked_for(
            tx,
            punch,
            state=PunchState.UNSURE,
            due_at=tx.now + retry_delay(punch.claims, error),
            **punch.noting(Trouble.TURNED_AWAY, tx.now),
        )

    def _sent(self, tx: Tx, punch: Punch, employee: Employee, trouble: Trouble | None) -> None:
        poll, acknowledged = self._context.policy.poll, trouble is None
        changes: dict[str, object] = {"sends": punch.sends + 1, "acknowledged": acknowledged}
        if acknowledged:
            is_awaited = punch.offline and known_habits(tx).is_on_trial(tx.now)
            due_at = tx.now + (min(poll, _SOON) if is_awaited else poll)
            changes |= {"state": PunchState.SENT, "due_at": due_at, "evidence": None}
        else:
            changes |= {"state": PunchState.UNSURE, "due_at": tx.now + min(poll, _SOON)}
        if not punch.offline:  # so that views match it with its time on the card
            stamped = self._clocks.on_the_card(tx, employee, punch)
            changes["stamp"] = punch.stamp + whole_hours(stamped - punch.stamp)
        _to_be_looked_for(tx, punch, **changes, **punch.noting(trouble, tx.now))

    def _refused(self, tx: Tx, punch: Punch, error: secullum.RefusedError) -> None:
        _end_trial(tx, punch)
        lacked = demands_named_in(error.reason)
        if lacked != {Demand.JUSTIFICATION} or punch.justification:
            self._endings.end(tx, punch, PunchState.REJECTED_AT_ONCE, reason=error.reason)
            return
        self._demands.learn(tx, punch.employee_id, lacked)
        held = punches.change(
            tx,
            punch,
            state=PunchState.HELD_FOR_JUSTIFICATION,
            due_at=tx.now + HELD_FOR,
            keeps_time=self._demands.keeps_late_times(tx),
            **punch.noting(None, tx.now),
        )
        if held:
            tell_owner(tx, held, PunchHeld.of(held))


def _is_no_use_waiting(tx: Tx, punch: Punch, error: secullum.SecullumError) -> bool:
    """Whether to go on without a fresh reading of the clock."""
    if isinstance(error, secullum.RefusedError | secullum.MissingRouteError | secullum.AccessError):
        return True
    if type(error) is secullum.NotSentError or isinstance(error, _LOGIN_ERRORS):
        return False  # `Incluir` would fail too
    since = punch.trouble_since if punch.trouble == trouble_of(error) else None
    return since is not None and tx.now - since >= _WAIT_FOR_THE_CLOCK


def _end_trial(tx: Tx, punch: Punch) -> None:
    """End the trial of a punch that Secullum did not take, so that the next one is tried."""
    if punch.offline:
        learn(tx, known_habits(tx), lambda it: it.without_trial(tx.now))


def _wait_for_the_trial(tx: Tx, punch: Punch) -> None:
    """If it was about to go out of turn, the earlier ones get another try first after the wait."""
    turn_by = tx.now if punch.turn_by == punch.created_at else punch.turn_by
    _put_off(tx, punch, tx.now + _SOON, turn_by=turn_by)


def _follows_another(tx: Tx, punch: Punch) -> bool:
    """Whether an earlier punch of theirs must go first: the card may fill in order of arrival."""
    if punch.turn_by and tx.now >= punch.turn_by:
        return False
    return any(
        other.created_at < punch.created_at
        and other.state in UNDELIVERED
        and not (other.state == PunchState.UNSURE and other.undecided_at)  # that can take long
        for other in punches.open_of(tx, punch.employee_id)
    )


def _lets_earlier_ones_retry(tx: Tx, punch: Punch) -> bool:
    """Just before it goes out of turn, once: what held them back may be over by now."""
    if punch.turn_by in (None, punch.created_at):
        return False
    earlier = [
        other
        for other in punches.open_of(tx, punch.employee_id)
        if other.created_at < punch.created_at and other.state == PunchState.STORED
    ]
    for other in earlier:
        _put_off(tx, other, tx.now)
    if earlier:
        _put_off(tx, punch, tx.now, turn_by=punch.created_at)
    return bool(earlier)


def _put_off(tx: Tx, punch: Punch, due_at: datetime, **changes: object) -> None:
    punches.change(tx, punch, state=PunchState.STORED, due_at=due_at, **changes)


def _to_be_looked_for(tx: Tx, punch: Punch, **changes: object) -> None:
    punches.change(
        tx,
        punch,
        attempt_ended_at=tx.now,
        first_sent_at=punch.first_sent_at or punch.attempt_started_at,
        checks=0,
        misses=0,
        undecided_at=None,
        **changes,
    )
