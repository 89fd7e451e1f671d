"""pending → approved → filed or failed; or refused; or withdrawn. The first decision wins.

A request is checked when it is approved, and again before each write. If its approver may no
longer decide it by then, it is pending again.
"""

from collections.abc import Awaitable, Callable
from functools import partial
from typing import Any, ClassVar, TypeVar

from ponto.core.context import Context
from ponto.core.errors import NotAllowedError
from ponto.core.jobs import Job, Jobs, Run, enqueue
from ponto.core.notices import Notice, notify
from ponto.people.actors import Actor
from ponto.people.linking import EndCause
from ponto.people.owners import records_of
from ponto.requests.approvers import Approvers
from ponto.requests.asking import place, show_to
from ponto.requests.model import (
    AlreadyDecidedError,
    CannotFileError,
    Details,
    PeriodClosedError,
    Request,
    RequestChangedError,
    RequestOutcome,
    RequestSetBack,
    RequestStopped,
    Setback,
    details_of,
    requester_of,
    snapshot,
    version_of,
)
from ponto.requests.turns import Check, failure_of
from store.core import audit
from store.core.transaction import Tx
from store.people import links
from store.requests import requests
from store.requests.requests import LINK, RequestRow, RequestState

D = TypeVar("D", bound=Details)

LONGEST_REFUSAL = 500
_TOLD_TO_REQUESTER = (RequestState.FILED, RequestState.FAILED, RequestState.REFUSED)


class FileRequest(Job):
    kind: ClassVar[str] = "request.file"
    request_id: int


class Requests:
    def __init__(self, context: Context, jobs: Jobs) -> None:
        self._context = context
        self._filers: dict[str, Callable[[RequestRow, Any, Run, Check], Awaitable[None]]] = {}
        self._checks: dict[str, Callable[[Tx, RequestRow, Any], None]] = {}
        self.listeners: list[Callable[[Tx, RequestRow], None]] = []
        jobs.on(FileRequest, self._file, on_give_up=self._give_up)

    def add_kind(
        self,
        details: type[D],
        check: Callable[[Tx, RequestRow, D], None],
        file: Callable[[RequestRow, D, Run, Check], Awaitable[None]],
    ) -> None:
        """Register a kind of request. `check` raises CannotFileError if one no longer holds.

        `file` writes it, and calls the Check that it is given before each write. It may run again,
        and may raise CannotFileError too.
        """
        self._checks[details.kind] = check
        self._filers[details.kind] = file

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
        place(tx, row, row.approvers)
        request = self._announce(tx, row, by=actor.slack_user)
        return request.model_copy(update={"awaits": tuple(row.approvers)})

    async def to_decide(self, actor: Actor, request_id: int) -> Request:
        """A request that this person could decide now."""
        return await self._context.db.read(
            lambda tx: snapshot(tx, self._pending_for(tx, actor, request_id))
        )

    async def approve(
        self,
        actor: Actor,
        request_id: int,
        *,
        version: str | None = None,
        amend: Callable[[Tx, RequestRow], Details] | None = None,
    ) -> Request:
        """With `version`, only if it is still that one. `amend` gives what to approve instead."""

        def work(tx: Tx) -> Request:
            row = self._pending_for(tx, actor, request_id)
            if version not in (None, version_of(row.details)):
                raise RequestChangedError
            if amend:
                row = _amended(tx, actor, row, amend(tx, row))
            approved = self._decide(tx, actor, row, RequestState.APPROVED)
            try:
                self._check(tx, approved)
            except CannotFileError as failure:
                return snapshot(tx, self._finish(tx, approved, failure))
            enqueue(tx, FileRequest(request_id=request_id))
            return snapshot(tx, approved)

        try:
            return await self._context.db.write(work)
        except PeriodClosedError:
            await self._context.db.write(partial(self._pass_to_hr, request_id=request_id))
            raise

    async def refuse(self, actor: Actor, request_id: int, reason: str) -> Request:
        def work(tx: Tx) -> Request:
            row = self._pending_for(tx, actor, request_id)
            return snapshot(tx, self._decide(tx, actor, row, RequestState.REFUSED, reason))

        return await self._context.db.write(work)

    async def withdraw(self, actor: Actor, request_id: int) -> Request:
        def work(tx: Tx) -> Request:
            row = requests.get(tx, request_id)
            if row is None or not _is_own(tx, actor, row):
                raise NotAllowedError
            row = requests.hold(tx, row) or row  # its filing may be starting on another replica
            if not snapshot(tx, row).is_waiting:
                row = _pending(tx, row)
            return snapshot(tx, self._decide(tx, actor, row, RequestState.WITHDRAWN))

        return await self._context.db.write(work)

    def lapse(self, tx: Tx, held: RequestRow) -> None:
        """Withdraw a request that nobody has decided in time, and tell both sides."""
        lapsed = requests.amend(tx, held, state=RequestState.WITHDRAWN, failure=Setback.UNDECIDED)
        request = self._announce(tx, lapsed, by=audit.BOT)
        _tell_requester(tx, lapsed, RequestSetBack(request=request))
        self._tell_stopped(tx, lapsed, Approvers(tx, self._context).to_ask(lapsed))

    def forward(self, tx: Tx, held: RequestRow) -> RequestRow:
        """Ask whoever should decide it now and has not been asked yet."""
        approvers = Approvers(tx, self._context)
        newcomers = [it for it in approvers.to_ask(held) if it not in held.approvers]
        asked = [*held.approvers, *newcomers]
        held = requests.amend(tx, held, approvers=asked, is_for_hr=approvers.is_for_hr(held))
        if newcomers:
            place(tx, held, newcomers)
            show_to(tx, approvers, held, newcomers)
            _audit(tx, held, audit.BOT, "forwarded", {"to": newcomers})
        return held

    def _pass_to_hr(self, tx: Tx, request_id: int) -> None:
        row = requests.get(tx, request_id)
        if row and row.state == RequestState.PENDING and (held := requests.hold(tx, row)):
            self.forward(tx, held)

    def _pending_for(self, tx: Tx, actor: Actor, request_id: int) -> RequestRow:
        row = requests.get(tx, request_id)
        if row is None:
            raise NotAllowedError
        Approvers(tx, self._context).check(actor, row)
        return _pending(tx, row)

    def _decide(
        self, tx: Tx, actor: Actor, row: RequestRow, state: RequestState, reason: str | None = None
    ) -> RequestRow:
        decided = requests.change(
            tx, row, state=state, decided_by=actor.slack_user, decided_at=tx.now, reason=reason
        )
        if decided is None:  # another replica got there first
            raise AlreadyDecidedError(snapshot(tx, requests.get(tx, row.id) or row))
        if state != RequestState.WITHDRAWN and actor.slack_user not in decided.approvers:
            decided = requests.amend(tx, decided, approvers=[*decided.approvers, actor.slack_user])
            place(tx, decided, [actor.slack_user])
        self._announce(tx, decided, by=actor.slack_user)
        return decided

    def _announce(self, tx: Tx, row: RequestRow, *, by: str) -> Request:
        """Audit a change of state, and tell everyone whom it concerns."""
        request = snapshot(tx, row)
        outcome = {**row.details, "outcome": row.reason or row.failure}
        _audit(tx, row, by, row.state.lower(), outcome)
        show_to(tx, Approvers(tx, self._context), row, row.approvers)
        if row.state in _TOLD_TO_REQUESTER:
            _tell_requester(tx, row, RequestOutcome(request=request))
        for listener in self.listeners:
            listener(tx, row)
        return request

    def _check(self, tx: Tx, row: RequestRow) -> None:
        if row.kind != LINK and row.employee_id is not None and _was_unlinked(tx, row.employee_id):
            raise CannotFileError(Setback.UNLINKED)
        self._checks[row.kind](tx, row, details_of(row))
        if row.decided_by not in Approvers(tx, self._context).allowed(row):
            raise CannotFileError(Setback.NOT_ENTITLED)

    async def _file(self, job: FileRequest, run: Run) -> None:
        db = self._context.db
        row = await db.read(lambda tx: requests.get(tx, job.request_id))
        if row is None or row.state != RequestState.APPROVED:
            return
        writing = self._filers[row.kind](row, details_of(row), run, partial(self._check, row=row))
        failure = await failure_of(run, writing, partial(_tell_of_delay, row=row))
        if failure and failure.failure == Setback.NOT_ENTITLED:
            await db.write(partial(self._reopen, row=row))
        else:
            await db.write(lambda tx: self._finish(tx, row, failure))

    def _give_up(self, tx: Tx, job: FileRequest) -> None:
        row = requests.get(tx, job.request_id)
        if row and row.state == RequestState.APPROVED:
            self._finish(tx, row, CannotFileError(Setback.TIMED_OUT))

    def _finish(self, tx: Tx, row: RequestRow, failure: CannotFileError | None) -> RequestRow:
        changes: dict[str, Any] = {"state": RequestState.FILED}
        if failure:
            changes = {
                "state": RequestState.FAILED,
                "failure": failure.failure,
                "reason": failure.reason,
            }
        finished = requests.change(tx, row, **changes)
        if finished is None:
            return row
        self._announce(tx, finished, by=audit.BOT)
        if failure:
            approvers = Approvers(tx, self._context)
            deciders = [it for it in approvers.allowed(row) if it == row.decided_by]
            self._tell_stopped(tx, finished, deciders or approvers.to_ask(row))
        return finished

    def _reopen(self, tx: Tx, row: RequestRow) -> None:
        undecided = dict.fromkeys(("decided_by", "decided_at", "lapses_at"))
        if pending := requests.change(tx, row, state=RequestState.PENDING, **undecided):
            request = self._announce(tx, self.forward(tx, pending), by=audit.BOT)
            _tell_requester(tx, pending, RequestSetBack(request=request))

    def _tell_stopped(self, tx: Tx, row: RequestRow, approvers: list[str]) -> None:
        requester = requester_of(tx, row)
        notice = RequestStopped(request=snapshot(tx, row), was_told=requester is not None)
        for approver in approvers:
            if approver != requester:
                notify(tx, approver, notice)


def _pending(tx: Tx, row: RequestRow) -> RequestRow:
    if row.state != RequestState.PENDING:
        raise AlreadyDecidedError(snapshot(tx, row))
    return row


def _amended(tx: Tx, actor: Actor, row: RequestRow, details: Details) -> RequestRow:
    amended = requests.change(tx, row, details=details.model_dump(mode="json"))
    if amended is None:
        raise AlreadyDecidedError(snapshot(tx, requests.get(tx, row.id) or row))
    _audit(tx, amended, actor.slack_user, "amended", {"from": row.details, "to": amended.details})
    return amended


def _is_own(tx: Tx, actor: Actor, row: RequestRow) -> bool:
    if row.kind == LINK:
        return row.slack_user == actor.slack_user
    return row.employee_id in records_of(tx, actor.slack_user)


def _was_unlinked(tx: Tx, employee_id: int) -> bool:
    """Whether HR removed the link, which may have been a mistake. A dismissal does not count."""
    last = max(links.of_employees(tx, [employee_id]), key=lambda link: link.id, default=None)
    return last is not None and last.end_cause == EndCause.REMOVED


def _audit(tx: Tx, row: RequestRow, by: str, act: str, details: dict[str, Any]) -> None:
    audit.record(
        tx,
        by,
        f"{row.kind}.{act}",
        slack_user=row.slack_user,
        employee_id=row.employee_id,
        details={"request": row.id, **details},
    )


def _tell_requester(tx: Tx, row: RequestRow, notice: Notice, once: str | None = None) -> None:
    if requester := requester_of(tx, row):
        notify(tx, requester, notice, once=once)


def _tell_of_delay(tx: Tx, is_taken: bool, row: RequestRow) -> None:
    notice = (RequestSetBack if is_taken else RequestOutcome)(request=snapshot(tx, row))
    _tell_requester(tx, row, notice, f"slow filing:{row.id}")
