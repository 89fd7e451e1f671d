"""Asking to be linked by CPF or PIS. A typed number proves nothing, so HR decides."""

from typing import ClassVar

from ponto.core.context import Context
from ponto.core.errors import DirectoryNotLoadedError, UserError
from ponto.core.jobs import Run
from ponto.people.actors import Actor
from ponto.people.linking import LinkSource, is_active, link
from ponto.people.numbers import ByNumber, NumberKind
from ponto.people.owners import follow_links
from ponto.requests.flow import Requests
from ponto.requests.model import CannotFileError, Details, Request, snapshot
from ponto.requests.turns import Check
from store.core import audit
from store.core.transaction import Tx
from store.people import employees, links, members
from store.people.employees import Employee
from store.people.members import Standing
from store.requests import requests
from store.requests.requests import LINK, OPEN, RequestRow

CANNOT_LINK = "cannot_link"


class LinkDetails(Details):
    """The number itself is not kept. Only HR is shown whom it matched."""

    kind: ClassVar[str] = LINK
    document: NumberKind
    department: str | None = None
    payroll_number: str | None = None
    employee_email: str | None = None
    requester_email: str | None = None
    requester_is_guest: bool = False
    linked_to: str | None = None

    @property
    def is_for_hr(self) -> bool:
        return True


class AlreadyLinkedError(UserError):
    pass


class LinkPendingError(UserError):
    pass


class LinkRequests:
    def __init__(self, context: Context, flow: Requests) -> None:
        self._context = context
        self._flow = flow
        flow.add_kind(LinkDetails, self._check, self._file)

    async def check_may_ask(self, actor: Actor) -> None:
        await self._context.db.read(lambda tx: _check_may_ask(tx, actor))

    async def ask(self, actor: Actor, key: str, document: NumberKind, number: str) -> Request:
        employee = await self._context.db.read(lambda tx: self._owner(tx, document, number))

        def work(tx: Tx) -> Request:
            if repeated := requests.with_key(tx, key):
                return snapshot(tx, repeated)
            _check_may_ask(tx, actor)
            details = _details(tx, actor, document, employee)
            return self._flow.submit(tx, actor, key, details, employee.id if employee else None)

        return await self._context.db.write(work)

    def _owner(self, tx: Tx, document: NumberKind, number: str) -> Employee | None:
        """The latest active record with this number, which repeats after a rehire or a transfer."""
        records = ByNumber(employees.everyone(tx)).having(document, number)
        return next((it for it in reversed(records) if is_active(self._context.clock, it)), None)

    def _check(self, tx: Tx, request: RequestRow, _details: LinkDetails) -> None:
        employee = None if request.employee_id is None else employees.get(tx, request.employee_id)
        if employee is None or not is_active(self._context.clock, employee):
            raise CannotFileError(CANNOT_LINK)

    async def _file(self, request: RequestRow, _: LinkDetails, _run: Run, check: Check) -> None:
        def work(tx: Tx) -> None:
            user, employee_id = request.slack_user, request.employee_id
            if employee_id is not None and links.user_of(tx, employee_id) == user:
                return
            check(tx)
            assert employee_id is not None
            if not link(
                tx, user, employee_id, LinkSource.REQUEST, by=request.decided_by or audit.BOT
            ):
                raise CannotFileError(CANNOT_LINK)
            follow_links(tx)

        await self._context.db.write(work)


def _check_may_ask(tx: Tx, actor: Actor) -> None:
    if actor.linked is not None:
        raise AlreadyLinkedError
    if not actor.directory_loaded:
        raise DirectoryNotLoadedError
    own = requests.made_by(tx, actor.slack_user, since=tx.now)
    if any(request.kind == LinkDetails.kind and request.state in OPEN for request in own):
        raise LinkPendingError


def _details(tx: Tx, actor: Actor, document: NumberKind, match: Employee | None) -> LinkDetails:
    member = members.get(tx, actor.slack_user)
    return LinkDetails(
        document=document,
        department=match.department if match else None,
        payroll_number=match.payroll_number if match else None,
        employee_email=match.email if match else None,
        requester_email=member.email if member else None,
        requester_is_guest=member is not None and member.standing == Standing.GUEST,
        linked_to=links.user_of(tx, match.id) if match else None,
    )
