"""Writing for one person: one job at a time, one step at a time, and a check before each.

Leaves, corrections and HR's edits of a card all go through `write_in_turn`.
"""

from collections.abc import Awaitable, Callable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from functools import partial
from typing import ClassVar

import secullum
from ponto.core.context import Context, is_ambiguous
from ponto.core.jobs import LaterError, Run
from ponto.core.notices import Notice
from ponto.days.justifications import Justification
from ponto.people.copies import OUTAGE
from ponto.people.hr import tell_hr
from ponto.punches.timing import CALL_TIMEOUT
from ponto.requests.model import OUTCOME_UNKNOWN, REFUSED, CannotFileError, Setback
from ponto.rules.documents import redact
from ponto.rules.words import fold
from store.core import named_values
from store.core.transaction import Tx
from store.people import employees
from store.people.employees import Employee
from store.requests import turns
from store.requests.turns import Turn

Check = Callable[[Tx], None]
"""Raises CannotFileError if the write must not be made as things stand."""

LONGEST_LAG = timedelta(minutes=15)  # for an accepted write to show when it is read back
_LAG = "write_lag"  # in seconds: how long the last accepted write took to show
_SLOW = timedelta(minutes=1)
_WAIT_FOR_A_TURN = timedelta(seconds=2)
_LOOK_AGAIN = timedelta(seconds=10)
_NO_EFFECT = (secullum.NotSentError, secullum.RefusedError)
_BLOCKED = (secullum.AccessError, secullum.MissingRouteError)
_BARRED = "nao e permitido fazer alteracoes"  # Secullum's error for an account that may not edit


@dataclass(frozen=True)
class WriteStep:
    """One call to Secullum. Its `name` tells it from the job's other steps."""

    name: str = field(repr=False)
    send: Callable[[], Awaitable[object]]


class WritesBlocked(Notice):
    """For HR: Secullum's set-up keeps the bot from writing."""

    kind: ClassVar[str] = "writes.blocked"
    is_barred: bool  # otherwise the route is forbidden or missing


class _NotShownYetError(LaterError):
    """Secullum accepted a write that does not show yet when it is read back."""


def check_employed(employee: Employee, first: date, last: date) -> None:
    if first < (employee.admitted_on or first) or last > (employee.dismissed_on or last):
        raise CannotFileError(Setback.NOT_EMPLOYED)


def check_offered(kind: Justification, offered: Sequence[Justification]) -> None:
    if all(it.code != kind.code for it in offered):
        raise CannotFileError(Setback.KIND_WITHDRAWN)


async def write_in_turn(
    run: Run,
    employee_id: int,
    next_step: Callable[[Employee], Awaitable[WriteStep | None]],
    check: Check,
) -> None:
    """Run a job's writes for one employee. Safe to repeat: `next_step` reads what is left to do."""
    db = run.context.db
    turn, employee, lag = await db.write(
        lambda tx: (
            turns.take(tx, employee_id, run.row.id),
            employees.get(tx, employee_id),
            timedelta(seconds=named_values.get(tx, _LAG) or 0),
        )
    )
    if turn is None:
        raise LaterError(_WAIT_FOR_A_TURN)
    if is_ambiguous(employee):  # even a read could return the other record
        raise CannotFileError(OUTCOME_UNKNOWN if turn.step else Setback.SHARED_NUMBER)
    try:
        await _Writer(run, turn, lag, partial(next_step, employee), check).write()
    except secullum.SecullumError:
        await db.write(lambda tx: turns.give_way(tx, run.row.id))
        raise


@dataclass
class _Writer:
    run: Run
    turn: Turn
    lag: timedelta
    next_step: Callable[[], Awaitable[WriteStep | None]]
    check: Check
    _step: WriteStep | None = None
    _has_sent: bool = False

    async def write(self) -> None:
        while True:
            await self.run.write_once(
                is_there=self._is_done,
                send=self._send,
                had_no_effect=_NO_EFFECT,
                timeout=CALL_TIMEOUT,
            )
            if self._step is None:
                return

    async def _is_done(self) -> bool:
        context, turn = self.run.context, self.turn
        now = context.clock.now()
        self._step = await self.next_step()
        is_unseen = self._step is not None and self._step.name == turn.step
        if turn.accepted_at and is_unseen:
            # An accepted write is never resent. The job keeps its turn, or another could double the
            # write.
            if now - turn.accepted_at > LONGEST_LAG:
                raise CannotFileError(Setback.UNCONFIRMED)
            await self._learn(now - turn.accepted_at + _LOOK_AGAIN, at_least=self.lag)
            raise _NotShownYetError(_LOOK_AGAIN)
        if turn.accepted_at and self._has_sent:
            await self._learn(timedelta(0))
        if self._step is None:
            return True
        unsure_until = self.run.row.unsure_until
        if is_unseen and unsure_until and now < unsure_until + self.lag:
            raise LaterError(_LOOK_AGAIN)
        if not (unsure_until and now < unsure_until):  # else `write_once` puts it off
            await context.db.read(self.check)
        return False

    async def _send(self) -> None:
        assert self._step is not None
        before = self.turn
        await self._save(replace(before, step=self._step.name, accepted_at=None))
        try:
            await self._step.send()
        except _NO_EFFECT:
            await self._save(before)
            raise
        self._has_sent = True
        await self._save(replace(self.turn, accepted_at=self.run.context.clock.now()))

    async def _save(self, turn: Turn) -> None:
        await self.run.context.db.write(partial(turns.save, turn=turn))
        self.turn = turn

    async def _learn(self, seen: timedelta, at_least: timedelta = timedelta(0)) -> None:
        if (lag := max(seen, at_least)) != self.lag:
            self.lag = lag
            await self.run.context.db.write(
                lambda tx: named_values.put(tx, _LAG, lag.total_seconds())
            )


async def failure_of(
    run: Run, writing: Awaitable[None], tell_of_delay: Callable[[Tx, bool], object] | None = None
) -> CannotFileError | None:
    """Run the write and return why it failed, or None. An outage is raised, so the job retries.

    `tell_of_delay` is told whether Secullum has accepted the write and is only slow to show it.
    """
    context = run.context
    try:
        await writing
    except CannotFileError as error:
        failure = error
    except secullum.RefusedError as error:
        cause = OUTCOME_UNKNOWN if run.row.unsure_until else REFUSED
        failure = CannotFileError(cause, redact(error.reason))
    except (secullum.SecullumError, _NotShownYetError) as error:
        is_slow = context.clock.now() - run.row.created_at > _SLOW
        is_blocked = is_slow and isinstance(error, _BLOCKED)
        # In an outage every route may answer so, and HR has had a message about that.
        if is_blocked and not await context.db.read(lambda tx: named_values.get(tx, OUTAGE)):
            await _tell_hr(context, is_barred=False)
        if tell_of_delay and is_slow:
            is_taken = isinstance(error, _NotShownYetError)
            await context.db.write(lambda tx: tell_of_delay(tx, is_taken))
        raise
    else:
        return None
    if _BARRED in fold(failure.reason or ""):
        await _tell_hr(context, is_barred=True)
    return failure


async def _tell_hr(context: Context, *, is_barred: bool) -> None:
    notice, once = WritesBlocked(is_barred=is_barred), f"writes blocked:{is_barred}"
    await context.db.write(lambda tx: tell_hr(tx, context, notice, once=once))
