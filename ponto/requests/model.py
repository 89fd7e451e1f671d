"""What all kinds of request have in common."""

from datetime import datetime
from typing import Any, ClassVar

from pydantic import BaseModel, ConfigDict

from ponto.errors import NotAllowedError, UserError
from ponto.notices import Facts, Notice
from store import employees
from store.requests import RequestRow, RequestState
from store.transaction import Tx

# The failure of a request whose write may have landed, where Secullum then refused to say.
OUTCOME_UNKNOWN = "outcome_unknown"


class Details(Facts):
    """What one kind of request asks for."""

    @property
    def is_for_hr(self) -> bool:
        """Whether only HR may decide it."""
        return False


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
    state: RequestState
    decided_by: str | None
    reason: str | None
    failure: str | None
    is_escalated: bool = False
    absences: TeamAbsences | None = None  # for approvers only


def snapshot(tx: Tx, row: RequestRow) -> Request:
    return Request(
        id=row.id,
        kind=row.kind,
        details=row.details,
        created_at=row.created_at,
        requester=row.slack_user,
        employee_name=None if row.employee_id is None else employees.get(tx, row.employee_id).name,
        state=row.state,
        decided_by=row.decided_by,
        reason=row.reason,
        failure=row.failure,
        is_escalated=row.is_escalated,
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


class RequestPassedOn(Notice):
    """Takes the place of both for whoever may no longer decide it: the state, and no more."""

    kind: ClassVar[str] = "request.passed_on"
    request: Request


class RequestOutcome(Notice):
    """For the requester: filed, refused, failed, or approved and waiting for Secullum."""

    kind: ClassVar[str] = "request.outcome"
    request: Request


class AlreadyDecidedError(UserError):
    def __init__(self, request: Request) -> None:
        self.request = request


class OwnRequestError(UserError):
    """Somebody else has to decide it."""


class NoLongerApproverError(NotAllowedError):
    """They were asked, but the person has another manager now."""


class CannotFileError(Exception):
    """An approved request must not be written after all. `failure` is a word for the cause."""

    def __init__(self, failure: str, reason: str | None = None) -> None:
        self.failure = failure
        self.reason = reason
