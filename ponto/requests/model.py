"""What all kinds of request have in common."""

import hashlib
import json
from datetime import date, datetime
from enum import StrEnum
from typing import Any, ClassVar

from pydantic import BaseModel, ConfigDict

from ponto.core.errors import NotAllowedError, UserError
from ponto.core.notices import Notice, Payload
from ponto.people.owners import account_of
from store.core.transaction import Tx
from store.people import employees
from store.requests.requests import LINK, RequestRow, RequestState

# The failure of a request whose write may have landed, but which Secullum refused to read back.
OUTCOME_UNKNOWN = "outcome_unknown"
REFUSED = "refused"
WAITING = "is_waiting"  # a field that any kind of details may have: see `Request.is_waiting`


class Setback(StrEnum):
    """Why something was not written, whatever its kind. The values are stored format."""

    OVERLAP = "overlap"
    ALREADY_GONE = "already_gone"
    SHARED_PIS = "shared_pis"
    NOT_EMPLOYED = "not_employed"
    UNLINKED = "unlinked"
    SHARED_NUMBER = "shared_number"
    KIND_WITHDRAWN = "kind_withdrawn"
    NOT_ENTITLED = "not_entitled"
    PERIOD_CLOSED = "period_closed"
    UNCONFIRMED = "unconfirmed"
    TIMED_OUT = "timed_out"
    UNDECIDED = "undecided"


class Details(Payload):
    """What one kind of request asks for."""

    @property
    def is_for_hr(self) -> bool:
        """Whether only HR may decide it."""
        return False

    @property
    def card_day(self) -> date | None:
        """The day of the card that it changes. Once that day's period has closed, HR decides."""
        return None

    @property
    def day_away(self) -> date | None:
        """The day of which it excuses a part, to list with the person's time off."""
        return None


def details_of(row: RequestRow) -> Details:
    kinds = {it.kind: it for it in Details.__subclasses__()}
    return kinds[row.kind].model_validate(row.details)


def requester_of(tx: Tx, row: RequestRow) -> str | None:
    """The account of whoever asked, as of now. None if they no longer have one."""
    if row.kind == LINK or row.employee_id is None:
        return row.slack_user
    return account_of(tx, row.employee_id, row.slack_user)


class TeamAbsences(BaseModel):
    """The names of the teammates who are away, or have asked to be, on a request's days."""

    model_config = ConfigDict(frozen=True, hide_input_in_errors=True)
    away: tuple[str, ...]
    asking: tuple[str, ...]
    is_complete: bool  # false if Secullum could not be asked


class Request(BaseModel):
    """A request as it stood at one moment, with all that a message about it needs."""

    model_config = ConfigDict(frozen=True, hide_input_in_errors=True)
    id: int
    kind: str
    details: dict[str, Any]
    created_at: datetime
    requester: str
    employee_name: str | None
    has_account: bool = True  # False once `requester` has passed to somebody else
    state: RequestState
    decided_by: str | None
    reason: str | None
    failure: str | None
    is_escalated: bool = False
    is_for_hr: bool | None = None  # None in a notice that an earlier release stored
    absences: TeamAbsences | None = None  # for approvers only
    awaits: tuple[str, ...] = ()  # who is to decide it; for the requester only
    away_managers: tuple[str, ...] = ()  # who was passed over; for approvers only

    @property
    def version(self) -> str:
        return version_of(self.details)

    @property
    def is_waiting(self) -> bool:
        """Approved, with nothing written and no write under way, so it can still be withdrawn."""
        return self.state == RequestState.APPROVED and bool(self.details.get(WAITING))


def version_of(details: dict[str, Any]) -> str:
    """Ties a decision to what was shown."""
    return hashlib.sha256(json.dumps(details, sort_keys=True).encode()).hexdigest()[:8]


def snapshot(tx: Tx, row: RequestRow) -> Request:
    requester = requester_of(tx, row)
    return Request(
        id=row.id,
        kind=row.kind,
        details=row.details,
        created_at=row.created_at,
        requester=requester or row.slack_user,
        has_account=requester is not None,
        employee_name=None if row.employee_id is None else employees.get(tx, row.employee_id).name,
        state=row.state,
        decided_by=row.decided_by,
        reason=row.reason,
        failure=row.failure,
        is_escalated=row.is_escalated,
        is_for_hr=row.is_for_hr,
        absences=TeamAbsences.model_validate(row.absences) if row.absences else None,
    )


class RequestToDecide(Notice):
    """An approver's message, rewritten at each change of state."""

    kind: ClassVar[str] = "request.to_decide"
    request: Request


class RequestReminder(Notice):
    """It has the buttons too, so it is rewritten in the same way."""

    kind: ClassVar[str] = "request.reminder"
    request: Request


class RequestsToDecide(Notice):
    """Takes the place of either message once several requests share it."""

    kind: ClassVar[str] = "request.bundle"
    size: int
    waiting: int
    is_reminder: bool
    requests: tuple[Request, ...]  # the first of those waiting
    done: tuple[Request, ...]  # the last of the others


class RequestPassedOn(Notice):
    """Replaces both messages for somebody who may no longer decide. It shows only the state."""

    kind: ClassVar[str] = "request.passed_on"
    request: Request


class RequestOutcome(Notice):
    """For the requester: filed, refused, failed, or approved and waiting for Secullum."""

    kind: ClassVar[str] = "request.outcome"
    request: Request


class RequestStopped(Notice):
    """A new DM for whoever approved it or was asked to, since an edited message alerts nobody."""

    kind: ClassVar[str] = "correction.stopped"  # stored format, from when only corrections had it
    request: Request
    was_told: bool = True  # whether the requester was told


class RequestSetBack(Notice):
    """For the requester: it lapsed, its approval no longer counts, or it is slow to show."""

    kind: ClassVar[str] = "request.set_back"
    request: Request


class AlreadyDecidedError(UserError):
    def __init__(self, request: Request) -> None:
        self.request = request


class RequestChangedError(UserError):
    """It is no longer what the approver was shown."""


class OwnRequestError(UserError):
    """Somebody else has to decide it."""


class NoLongerApproverError(NotAllowedError):
    """They were asked, but the person has another manager now."""


class PeriodClosedError(NotAllowedError):
    """The day's pay period has closed since the manager was asked."""


class CannotFileError(Exception):
    """An approved request must not be written after all. `failure` is a code for the cause."""

    def __init__(self, failure: str, reason: str | None = None) -> None:
        self.failure = failure
        self.reason = reason
