"""What waits for somebody's decision, and approving several requests at once."""

import logging
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

from ponto.core.context import Context
from ponto.core.errors import NotAllowedError, UserError
from ponto.days.unread import Isolated
from ponto.people.actors import Actor
from ponto.requests.approvers import Approvers
from ponto.requests.asking import MOST_AT_ONCE
from ponto.requests.flow import Requests
from ponto.requests.model import OwnRequestError, Request, snapshot
from store.core.errors import StoreError
from store.core.transaction import Tx
from store.people import deputies
from store.requests import requests
from store.requests.requests import LINK, RequestRow, RequestState

log = logging.getLogger(__name__)
R = TypeVar("R", Request, RequestRow)


@dataclass(frozen=True)
class QueuePart:
    total: int
    requests: list[Request]  # a page's worth at most


@dataclass(frozen=True)
class ApprovalQueue:
    """By person, starting with whoever has waited longest.

    Only HR has `with_managers`, which follows its own: requests that it may decide unasked.
    """

    start: int
    own: QueuePart
    with_managers: QueuePart

    @property
    def total(self) -> int:
        return self.own.total + self.with_managers.total


@dataclass(frozen=True)
class NotApproved:
    request: Request | None  # None if it is none of this approver's business
    error: Exception | None  # None if it was approved but cannot be written


def queue_of(tx: Tx, context: Context, actor: Actor, start: int = 0) -> ApprovalQueue:
    if not (actor.is_hr or actor.is_manager or _is_deputy(tx, actor)):
        return ApprovalQueue(0, QueuePart(0, []), QueuePart(0, []))
    approvers, user = Approvers(tx, context), actor.slack_user
    own: list[RequestRow] = []
    with_managers: list[RequestRow] = []
    for row in approvers.pending(None if actor.is_hr else user):
        with Isolated("approval queue", row.id):
            if user in approvers.to_ask(row):
                own.append(row)
            elif user in approvers.allowed(row):
                (with_managers if actor.is_hr else own).append(row)

    def part(rows: list[RequestRow], first: int) -> QueuePart:
        ordered = [row for theirs in by_person(rows, _whose) for row in theirs]
        return QueuePart(len(rows), list(map(approvers.shown, ordered[first:][:MOST_AT_ONCE])))

    if start >= len(own) + len(with_managers):  # it has shrunk since the page was drawn
        start = 0
    return ApprovalQueue(start, part(own, start), part(with_managers, max(start - len(own), 0)))


def by_person(waiting: Iterable[R], whose: Callable[[R], object]) -> list[list[R]]:
    groups: dict[object, list[R]] = {}
    for request in waiting:
        groups.setdefault(whose(request), []).append(request)
    return list(groups.values())


async def approve_each(
    context: Context, flow: Requests, actor: Actor, shown: Mapping[int, str]
) -> Sequence[NotApproved]:
    """Approve each in a transaction of its own. `shown` has their versions, by id."""
    left: list[NotApproved] = []
    for request_id, version in shown.items():
        try:
            request = await flow.approve(actor, request_id, version=version)
        except Exception as error:  # one odd request must not stop the rest
            if not isinstance(error, UserError):
                log.exception("could not approve a request", extra={"request": request_id})
            left.append(NotApproved(await _if_known_to(context, actor, request_id), error))
        else:
            if request.state == RequestState.FAILED:
                left.append(NotApproved(request, None))
    refusals = [it.error for it in left if it.request is None]
    if len(refusals) == len(shown) and isinstance(refusals[0], NotAllowedError | OwnRequestError):
        raise refusals[0]
    return left


async def _if_known_to(context: Context, actor: Actor, request_id: int) -> Request | None:
    def read(tx: Tx) -> Request | None:
        row, user = requests.get(tx, request_id), actor.slack_user
        with Isolated("request's approvers", request_id):
            if row and (user in row.approvers or user in Approvers(tx, context).allowed(row)):
                return snapshot(tx, row)
        return None

    try:
        return await context.db.read(read)
    except StoreError:
        return None


def _is_deputy(tx: Tx, actor: Actor) -> bool:
    return actor.linked is not None and deputies.is_named(tx, actor.linked.id)


def _whose(row: RequestRow) -> object:
    return row.slack_user if row.kind == LINK else row.employee_id
