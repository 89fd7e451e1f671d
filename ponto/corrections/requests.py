"""Asking for a correction, and writing it once it is approved."""

from datetime import date, timedelta
from enum import Enum, auto
from functools import partial
from typing import ClassVar

import secullum
from ponto.core.context import Context
from ponto.core.jobs import LaterError, Run
from ponto.core.notices import Notice, notify
from ponto.corrections.cells import Cells
from ponto.corrections.drafts import clashes
from ponto.corrections.model import CorrectionDetails, Mending
from ponto.corrections.problems import INTERRUPTED, CorrectionError, Problem
from ponto.corrections.reading import Drafts, corrections_of, unfinished
from ponto.corrections.writing import CardWriter
from ponto.days.justifications import employee_justifications
from ponto.people.actors import Actor
from ponto.requests.flow import Requests
from ponto.requests.model import WAITING, CannotFileError, Request, Setback, requester_of, snapshot
from ponto.requests.turns import Check, check_employed, check_offered
from store.core.transaction import Tx
from store.people import employees
from store.people.employees import Employee
from store.requests import requests, turns
from store.requests.requests import RequestRow, RequestState

_TRY_AGAIN = timedelta(hours=3)


class _Early(Enum):
    """What came of writing to a day that is not over."""

    TAKEN = auto()
    REFUSED = auto()
    UNSURE = auto()


class ExcuseWaits(Notice):
    """For the requester: it is approved, but Secullum does not take that day yet."""

    kind: ClassVar[str] = "correction.waits"
    request: Request


class CorrectionRequests:
    def __init__(self, context: Context, drafts: Drafts, flow: Requests) -> None:
        self._context = context
        self._drafts = drafts
        self._flow = flow
        flow.add_kind(CorrectionDetails, _check, self._file)

    async def ask(
        self, actor: Actor, key: str, employee: Employee, correction: CorrectionDetails
    ) -> Request:
        def work(tx: Tx) -> Request:
            employees.lock(tx, employee.id)
            if repeated := requests.with_key(tx, key):
                return snapshot(tx, repeated)
            check_not_asked(tx, employee.id, correction)
            return self._flow.submit(tx, actor, key, correction, employee.id)

        return await self._context.db.write(work)

    async def _file(
        self, request: RequestRow, correction: CorrectionDetails, run: Run, check: Check
    ) -> None:
        db, employee_id = self._context.db, request.employee_id
        assert employee_id is not None
        if not correction.is_written_by_bot:
            await db.read(check)
            return
        if correction.is_waiting:
            resumed = await db.write(partial(_set_waiting, request=request, is_waiting=False))
            if resumed is None:  # withdrawn just now
                return
            request = resumed
        states = (RequestState.APPROVED, RequestState.FILED)
        employee, approved = await db.read(
            lambda tx: (
                employees.get(tx, employee_id),
                _mendings(tx, employee_id, correction.day, *states),
            )
        )
        writer = CardWriter(
            self._drafts,
            run,
            employee_id,
            correction,
            others=[mending for mending in approved if mending != correction.mending],
            on_progress=lambda stands: db.write(partial(_note, request=request, stands=stands)),
            stands=correction.stands,
        )
        today = self._context.clock.of(employee).today()
        if not correction.is_ahead or today > correction.day:
            await writer.write(check)
        elif (tried := await self._try_early(writer, employee, check)) is not _Early.TAKEN:
            is_untouched = tried is _Early.REFUSED and not (writer.stands or run.row.unsure_until)
            await db.write(lambda tx: _wait(tx, request, run.row.id, is_untouched=is_untouched))
            raise LaterError(_TRY_AGAIN, made_progress=True)

    async def _try_early(self, writer: CardWriter, employee: Employee, check: Check) -> _Early:
        """The manual does not say whether a day can be edited before it is over, so we try."""
        day = writer.correction.day
        if not (await self._drafts.read(employee, day))[day].exists:
            return _Early.REFUSED  # a write could not be read back
        try:
            await writer.write(check)
        except secullum.RefusedError:
            return _Early.REFUSED
        except CannotFileError as error:
            if error.failure not in (INTERRUPTED, Setback.UNCONFIRMED):
                raise
            return _Early.UNSURE
        return _Early.TAKEN


def _check(tx: Tx, request: RequestRow, correction: CorrectionDetails) -> None:
    assert request.employee_id is not None
    if not correction.of_earlier_record:
        check_days(employees.get(tx, request.employee_id), correction)
    for justification in correction.mending.justifications:
        check_offered(justification, employee_justifications(tx))


def check_not_asked(
    tx: Tx, employee_id: int, correction: CorrectionDetails, instead_of: Mending | None = None
) -> None:
    waiting = [it.mending for it in unfinished(tx, employee_id) if correction.day in it.days]
    if any(clashes(correction.day, correction.mending, it) for it in waiting if it != instead_of):
        raise CorrectionError(Problem.ALREADY_ASKED)


def check_days(employee: Employee, correction: CorrectionDetails) -> None:
    """A punch may well be taken off a day outside the employment, but nothing is put on one."""
    mending = correction.mending
    days = {move.target for move in mending.moves}
    if mending.add or mending.excuse or not (mending.disregard or mending.moves):
        days.add(correction.day)
    for day in days:
        check_employed(employee, day, day)


def _mendings(tx: Tx, employee_id: int, day: date, *states: RequestState) -> list[Mending]:
    return [it.mending for it in corrections_of(tx, employee_id, *states) if day in it.days]


def _note(tx: Tx, request: RequestRow, stands: dict[date, Cells]) -> None:
    """Kept in the request, so that however it ends both sides can be told what stands."""
    noted = CorrectionDetails.model_validate(request.details).model_copy(update={"stands": stands})
    requests.change(tx, request, details=noted.model_dump(mode="json"))


def _set_waiting(tx: Tx, request: RequestRow, *, is_waiting: bool) -> RequestRow | None:
    """None if it is no longer approved."""
    return requests.change(tx, request, details=request.details | {WAITING: is_waiting})


def _wait(tx: Tx, request: RequestRow, job_id: int, *, is_untouched: bool) -> None:
    if is_untouched:
        request = _set_waiting(tx, request, is_waiting=True) or request
    turns.end(tx, job_id)  # it may wait for weeks, and a justification is safe to send again
    if requester := requester_of(tx, request):
        notify(
            tx, requester, ExcuseWaits(request=snapshot(tx, request)), once=f"waits:{request.id}"
        )
