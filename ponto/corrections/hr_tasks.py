"""What was approved but has no route in Secullum's API goes to HR, who enters it by hand."""

from datetime import timedelta
from typing import ClassVar

from ponto.core.context import Context
from ponto.core.errors import NotAllowedError
from ponto.core.jobs import Job, Jobs, Run, enqueue
from ponto.core.notices import Notice, notify
from ponto.corrections.model import CorrectionDetails
from ponto.days.card_updates import CardUpdates
from ponto.people.actors import Actor
from ponto.people.hr import Hr
from ponto.requests.model import Request, requester_of, snapshot
from store.core import audit
from store.core.transaction import Tx
from store.requests import requests
from store.requests.requests import RequestRow, RequestState

_UNTIL_A_REMINDER = timedelta(days=3)


class EntryTask(Notice):
    """For HR. It is rewritten once one of them has done it."""

    kind: ClassVar[str] = "correction.task"
    request: Request


class EntryMade(Notice):
    """For the requester."""

    kind: ClassVar[str] = "correction.task_done"
    request: Request


class EntryOverdue(Notice):
    """For the requester: HR has not said that it is done, and has been reminded."""

    kind: ClassVar[str] = "correction.task_overdue"
    request: Request


class ChaseEntry(Job):
    kind: ClassVar[str] = "correction.chase_task"
    request_id: int


class EntryTasks:
    def __init__(self, context: Context, jobs: Jobs, changes: CardUpdates) -> None:
        self._context = context
        self._changes = changes
        jobs.on(ChaseEntry, self._chase)

    def hand_over(self, tx: Tx, request: RequestRow) -> None:
        """Listens to the requests, so that the task is queued with the news of the approval."""
        if _task_in(request):
            self._show(tx, request, "task")
            enqueue(tx, ChaseEntry(request_id=request.id), delay=_UNTIL_A_REMINDER)

    async def _chase(self, job: ChaseEntry, _run: Run) -> None:
        def work(tx: Tx) -> None:
            request = _held(tx, job.request_id)
            if request and (task := _task_in(request)) and task.entered_by is None:
                self._show(tx, request, "task reminder")
                if requester := requester_of(tx, request):
                    notice = EntryOverdue(request=snapshot(tx, request))
                    notify(tx, requester, notice, once=f"overdue:{request.id}")

        await self._context.db.write(work)

    async def mark_done(self, actor: Actor, request_id: int) -> None:
        def work(tx: Tx) -> None:
            request = _held(tx, request_id)
            if not request or request.employee_id is None or not (task := _task_in(request)):
                raise NotAllowedError
            if not Hr(tx, self._context).may_act(actor.slack_user, request.employee_id):
                raise NotAllowedError
            if task.entered_by is None:
                done = task.model_copy(update={"entered_by": actor.slack_user})
                request = requests.amend(tx, request, details=done.model_dump(mode="json"))
                self._tell_done(tx, actor, request)
            self._show(tx, request, "task")
            self._show(tx, request, "task reminder")

        await self._context.db.write(work)

    def _tell_done(self, tx: Tx, actor: Actor, request: RequestRow) -> None:
        assert request.employee_id is not None
        audit.record(
            tx,
            actor.slack_user,
            "correction.entered",
            slack_user=request.slack_user,
            employee_id=request.employee_id,
            details={"request": request.id},
        )
        self._changes.announce(tx, request.employee_id)
        if requester := requester_of(tx, request):
            notify(tx, requester, EntryMade(request=snapshot(tx, request)))

    def _show(self, tx: Tx, request: RequestRow, topic: str) -> None:
        hr, notice = Hr(tx, self._context), EntryTask(request=snapshot(tx, request))
        for user in hr.impartial(request.employee_id) or hr.members:
            notify(tx, user, notice, topic=f"request:{request.id}:{topic}")


def _held(tx: Tx, request_id: int) -> RequestRow | None:
    found = requests.get(tx, request_id)
    return requests.hold(tx, found) if found else None


def _task_in(request: RequestRow) -> CorrectionDetails | None:
    if request.kind != CorrectionDetails.kind or request.state != RequestState.FILED:
        return None
    correction = CorrectionDetails.model_validate(request.details)
    return correction if correction.needs_hr else None
