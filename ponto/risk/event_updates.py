"""A comment, a progress or a closing: stored at once, sent afterwards, and always reported."""

from dataclasses import dataclass
from datetime import timedelta
from enum import StrEnum, auto
from typing import ClassVar

import riskmanager
from ponto.core.context import Context
from ponto.core.jobs import Job, Jobs, Run, enqueue
from ponto.core.notices import Notice, notify
from ponto.risk.accounts import Accounts, NotConnectedError
from ponto.risk.events import history
from ponto.risk.writing import write_once
from riskmanager import EventStatus, OutcomeUnknownError, RefusedError, RiskManagerError, Session
from store.core import audit
from store.core.transaction import Tx
from store.risk import risk_marks

LONGEST_COMMENT = 2000
_PATIENCE = timedelta(minutes=3)
_CLOCK_SKEW = timedelta(minutes=5)  # how far behind ours the server's clock may be


class Change(Job):
    kind: ClassVar[str] = "risk.change"
    deadline: ClassVar[timedelta] = timedelta(hours=1)  # somebody is waiting for the answer
    slack_user: str
    code: str
    comment: str | None
    progress: int | None
    closes: bool


class UpdateResult(StrEnum):
    APPLIED = auto()
    REFUSED = auto()
    NOT_SENT = auto()
    NOT_CONNECTED = auto()
    UNKNOWN = auto()


class Refusal(StrEnum):
    NOT_FOUND = auto()
    FORBIDDEN = auto()
    NOT_OPEN = auto()
    NOT_APPLIED = auto()
    CREDENTIALS = auto()
    OTHER = auto()


def refusal_of(error: RefusedError) -> Refusal:
    kinds = {
        riskmanager.NotFoundError: Refusal.NOT_FOUND,
        riskmanager.ForbiddenError: Refusal.FORBIDDEN,
        riskmanager.EventStateError: Refusal.NOT_OPEN,
        riskmanager.NotAppliedError: Refusal.NOT_APPLIED,
        riskmanager.CredentialsError: Refusal.CREDENTIALS,
    }
    return kinds.get(type(error), Refusal.OTHER)


class ChangeOutcome(Notice):
    kind: ClassVar[str] = "risk.change_outcome"
    change: Change
    outcome: UpdateResult
    refusal: Refusal | None
    reason: str


@dataclass
class _Attempt:
    change: Change
    run: Run
    may_have_landed: bool


class EventUpdates:
    def __init__(self, context: Context, accounts: Accounts, jobs: Jobs) -> None:
        self._context = context
        self._accounts = accounts
        jobs.on(Change, self._apply, on_give_up=_give_up)

    async def submit(self, key: str, change: Change) -> None:
        """Queue the update, once per `key`, since Slack may deliver a form again."""
        await self._accounts.get(change.slack_user)

        def work(tx: Tx) -> None:
            if risk_marks.add(tx, change.slack_user, [f"form:{key}"]):
                enqueue(tx, change, slack_user=change.slack_user)

        await self._context.db.write(work)

    async def _apply(self, change: Change, run: Run) -> None:
        attempt = _Attempt(change, run, may_have_landed=run.row.unsure_until is not None)
        refusal = None
        try:
            await self._send(attempt)
        except NotConnectedError:
            outcome = UpdateResult.NOT_CONNECTED
        except RefusedError as error:
            outcome, refusal = UpdateResult.REFUSED, error
        except RiskManagerError:
            if run.row.claims == 1 or self._context.clock.now() - run.row.created_at < _PATIENCE:
                raise
            outcome = UpdateResult.NOT_SENT
        else:
            outcome = UpdateResult.APPLIED
        if outcome is not UpdateResult.APPLIED and attempt.may_have_landed:
            outcome = UpdateResult.UNKNOWN
        notice = ChangeOutcome(
            change=change,
            outcome=outcome,
            refusal=refusal_of(refusal) if refusal else None,
            reason=refusal.reason if refusal else "",
        )
        await self._context.db.write(lambda tx: _report(tx, notice, f"risk.change:{run.row.id}"))

    async def _send(self, attempt: _Attempt) -> None:
        change = attempt.change
        async with self._accounts.acting_as(await self._accounts.get(change.slack_user)) as session:

            async def is_there() -> bool:
                # Check only after an unknown outcome: a person may post the same comment twice on
                # purpose.
                return attempt.may_have_landed and await _has_landed(session, attempt)

            async def send() -> None:
                attempt.may_have_landed = False
                try:
                    await session.update_event(
                        change.code,
                        comment=change.comment,
                        progress=change.progress,
                        status=EventStatus.CLOSED if change.closes else None,
                    )
                except OutcomeUnknownError:
                    attempt.may_have_landed = True
                    raise

            await write_once(attempt.run, is_there, send)


async def _has_landed(session: Session, attempt: _Attempt) -> bool:
    change = attempt.change
    event = await session.event(change.code)
    if change.closes and event.status != EventStatus.CLOSED:
        return False
    if change.comment is None:
        return True
    since = attempt.run.row.created_at - _CLOCK_SKEW
    is_said = any(
        update.comment.split() == change.comment.split() and (update.date or since) >= since
        for update in await history(session, change.code)
    )
    if is_said and not change.closes and change.progress not in (None, event.progress):
        # Either the comment is an earlier update's, or somebody has changed the progress since.
        raise OutcomeUnknownError("The event has the comment, but not the progress")
    return is_said


def _give_up(tx: Tx, change: Change) -> None:
    _report(tx, ChangeOutcome(change=change, outcome=UpdateResult.UNKNOWN, refusal=None, reason=""))


def _report(tx: Tx, notice: ChangeOutcome, once: str | None = None) -> None:
    user = notice.change.slack_user
    if notify(tx, user, notice, once=once):
        details = {"event": notice.change.code}
        audit.record(tx, user, f"risk.change.{notice.outcome}", slack_user=user, details=details)
