"""pending → approved → filed or failed; or refused; or withdrawn. The first decision wins."""

from collections.abc import Awaitable, Callable
from datetime import timedelta
from typing import Any, ClassVar, TypeVar

import secullum
from ponto.context import Context
from ponto.errors import NotAllowedError
from ponto.jobs import Job, Jobs, Run, enqueue
from ponto.notices import notify
from ponto.people.actors import Actor
from ponto.requests.approvers import Approvers
from ponto.requests.model import (
    OUTCOME_UNKNOWN,
    AlreadyDecidedError,
    CannotFileError,
    Details,
    Request,
    RequestOutcome,
    RequestPassedOn,
    RequestReminder,
    RequestToDecide,
    snapshot,
)
from ponto.rules.documents import redact
from store import audit, requests
from store.requests import RequestRow, RequestState
from store.transaction import Tx

D = TypeVar("D", bound=Details)

LONGEST_REFUSAL = 500
_SLOW_FILING = timedelta(minutes=1)
_TOLD_TO_REQUESTER = (RequestState.FILED, RequestState.FAILED, RequestState.REFUSED)


class FileRequest(Job):
    kind: ClassVar[str] = "request.file"
    request_id: int


class Requests:
    def __init__(self, context: Context, jobs: Jobs) -> None:
        self._context = context
        self._filers: dict[str, Callable[[RequestRow, Run], Awaitable[None]]] = {}
        self.listeners: list[Callable[[Tx, RequestRow], None]] = []
        jobs.on(FileRequest, self._file)

    def add_kind(
        self, details: type[D], file: Callable[[RequestRow, D, Run], Awaitable[None]]
    ) -> None:
        """`file` writes an approved request. It may run again, and may raise CannotFileError."""
        self._filers[details.kind] = lambda row, run: file(
            row, details.model_validate(row.details), run
        )

    def submit(
        self, tx: Tx, actor: Actor, key: str, details: Details, employee_id: int | None
    ) -> Request:
        row = requests.add(
            tx,
            key=key,
            kind=details.kind,
            slack_user=actor.slack_user,
            employee_id=employee_id,
            details=details.model_dump(mode="json"),
            is_for_hr=details.is_for_hr,
            approvers=[],
        )
        row = requests.amend(tx, row, approvers=Approvers(tx, self._context).to_ask(row))
        return self._announce(tx, row, by=actor.slack_user)

    async def to_decide(self, actor: Actor, request_id: int) -> Request:
        """A request that this person could decide now."""
        return await self._context.db.read(
            lambda tx: snapshot(tx, self._pending_for(tx, actor, request_id))
        )

    async def approve(self, actor: Actor, request_id: int) -> Request:
        def work(tx: Tx) -> Request:
            row = self._pending_for(tx, actor, request_id)
            approved = self._decide(tx, actor, row, RequestState.APPROVED)
            enqueue(tx, FileRequest(request_id=request_id))
            return approved

        return await self._context.db.write(work)

    async def refuse(self, actor: Actor, request_id: int, reason: str) -> Request:
        return await self._context.db.write(
            lambda tx: self._decide(
                tx, actor, self._pending_for(tx, actor, request_id), RequestState.REFUSED, reason
            )
        )

    async def withdraw(self, actor: Actor, request_id: int) -> Request:
        def work(tx: Tx) -> Request:
            row = requests.get(tx, request_id)
            if row is None or row.slack_user != actor.slack_user:
                raise NotAllowedError
            return self._decide(tx, actor, _pending(tx, row), RequestState.WITHDRAWN)

        return await self._context.db.write(work)

    def _pending_for(self, tx: Tx, actor: Actor, request_id: int) -> RequestRow:
        row = requests.get(tx, request_id)
        if row is None:
            raise NotAllowedError
        Approvers(tx, self._context).check(actor, row)
        return _pending(tx, row)

    def _decide(
        self, tx: Tx, actor: Actor, row: RequestRow, state: RequestState, reason: str | None = None
    ) -> Request:
        decided = requests.change(
            tx, row, state=state, decided_by=actor.slack_user, decided_at=tx.now, reason=reason
        )
        if decided is None:  # another replica got there first
            raise AlreadyDecidedError(snapshot(tx, requests.get(tx, row.id) or row))
        if state != RequestState.WITHDRAWN and actor.slack_user not in decided.approvers:
            decided = requests.amend(tx, decided, approvers=[*decided.approvers, actor.slack_user])
        return self._announce(tx, decided, by=actor.slack_user)

    def _announce(self, tx: Tx, row: RequestRow, *, by: str) -> Request:
        """Audit a change of state, and tell everyone whom it concerns."""
        request = snapshot(tx, row)
        audit.record(
            tx,
            by,
            f"{row.kind}.{row.state.lower()}",
            slack_user=row.slack_user,
            employee_id=row.employee_id,
            details={"request": row.id, **row.details, "outcome": row.reason or row.failure},
        )
        entitled = {*Approvers(tx, self._context).allowed(row), row.decided_by}
        show_to(tx, row, [it for it in row.approvers if it in entitled])
        _show_state_only(tx, row, [it for it in row.approvers if it not in entitled])
        if row.state in _TOLD_TO_REQUESTER:
            notify(tx, row.slack_user, RequestOutcome(request=request))
        for listener in self.listeners:
            listener(tx, row)
        return request

    async def _file(self, job: FileRequest, run: Run) -> None:
        db = self._context.db
        row = await db.read(lambda tx: requests.get(tx, job.request_id))
        if row is None or row.state != RequestState.APPROVED:
            return
        try:
            await self._filers[row.kind](row, run)
        except secullum.RefusedError as error:
            failure = OUTCOME_UNKNOWN if run.row.unsure_until else "refused"
            await self._finish(row, RequestState.FAILED, failure, redact(error.reason))
        except CannotFileError as error:
            await self._finish(row, RequestState.FAILED, error.failure, error.reason)
        except secullum.SecullumError:
            await db.write(lambda tx: _tell_if_slow(tx, row))
            raise
        else:
            await self._finish(row, RequestState.FILED)

    async def _finish(
        self,
        row: RequestRow,
        state: RequestState,
        failure: str | None = None,
        reason: str | None = None,
    ) -> None:
        changes: dict[str, Any] = {"state": state, "failure": failure, "reason": reason}

        def work(tx: Tx) -> None:
            if finished := requests.change(tx, row, **changes):
                self._announce(tx, finished, by=audit.BOT)

        await self._context.db.write(work)


def show_to(tx: Tx, row: RequestRow, approvers: list[str]) -> None:
    """Write, or rewrite, these approvers' messages about a request."""
    request = snapshot(tx, row)
    for approver in approvers:
        notify(tx, approver, RequestToDecide(request=request), topic=_topic(row.id))
        if approver in (row.reminded or ()):
            _show_reminder(tx, approver, request)


def ask_to_decide(tx: Tx, held: RequestRow, newcomers: list[str]) -> RequestRow:
    asked = requests.amend(tx, held, approvers=[*held.approvers, *newcomers])
    show_to(tx, asked, newcomers)
    return asked


def remind(tx: Tx, held: RequestRow, approvers: list[str]) -> RequestRow:
    for approver in approvers:
        _show_reminder(tx, approver, snapshot(tx, held))
    return requests.amend(tx, held, reminded=approvers)


def _show_reminder(tx: Tx, approver: str, request: Request) -> None:
    notify(tx, approver, RequestReminder(request=request), topic=_reminder_topic(request.id))


def _show_state_only(tx: Tx, row: RequestRow, former_approvers: list[str]) -> None:
    for user in former_approvers:
        notice = RequestPassedOn(request=snapshot(tx, row))
        notify(tx, user, notice, topic=_topic(row.id))
        if user in (row.reminded or ()):
            notify(tx, user, notice, topic=_reminder_topic(row.id))


def _topic(request_id: int) -> str:
    return f"request:{request_id}"


def _reminder_topic(request_id: int) -> str:
    return f"{_topic(request_id)}:reminder"


def _pending(tx: Tx, row: RequestRow) -> RequestRow:
    if row.state != RequestState.PENDING:
        raise AlreadyDecidedError(snapshot(tx, row))
    return row


def _tell_if_slow(tx: Tx, row: RequestRow) -> None:
    if row.decided_at and tx.now - row.decided_at > _SLOW_FILING:
        waiting = RequestOutcome(request=snapshot(tx, row))
        notify(tx, row.slack_user, waiting, once=f"slow filing:{row.id}")
