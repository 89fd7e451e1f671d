"""A response as plain JSON, or as the error that it stands for."""

import json
import re
from contextlib import suppress
from typing import Any, TypeVar

import httpx
from pydantic import BaseModel, ValidationError

from riskmanager import errors

M = TypeVar("M", bound=BaseModel)

# The manual ties no HTTP status to its codes, so the code decides wherever there is one.
_REFUSALS: dict[type[errors.RefusedError], str] = {
    errors.TokenRefusedError: "InvalidOrNoToken|invalid_grant",
    errors.CredentialsError: "invalid_client|unauthorized_client|unsupported_grant_type",
    errors.ForbiddenError: "UnauthorizedToken|UserDoesNotHaveAccessToResource",
    errors.NotConfiguredError: "WorkflowManageEventConfigurationNotSet",
    errors.NotFoundError: "WorkflowEventNotFound|EntityNotFound",
    errors.AmbiguousNameError: "EntityDuplicated",
    errors.InvalidValueError: r"Validation\w+|InvalidQueryString\w+|\w*DataObject\w+",
    errors.EventStateError: r"WorkflowEvent(MustBe|CantBe)\w+",
    errors.RefusedError: "InvalidApiCall|NoAcceptableMimeType",
}
_FAILURES = ("ServiceUnavailable", "ServerTooBusy", "Unexpected")
_BY_STATUS = {401: errors.TokenRefusedError, 403: errors.ForbiddenError, 404: errors.NotFoundError}
_STOPPED_AT_THE_DOOR = {
    405: "The server does not allow this method. PUT and DELETE may have to be enabled on it",
    413: "The server does not take a request of this size",
}


class _Objection(BaseModel):
    error_code: str = ""
    parameter_name: str | None = None
    values: list[Any] | None = None

    def __str__(self) -> str:
        values = ", ".join(map(str, self.values or ()))
        words = (self.parameter_name and f"{self.parameter_name}:", self.error_code, values)
        return " ".join(filter(None, words))


class _Complaint(BaseModel):
    error: str | int | None = None
    error_description: str | None = None
    error_details: list[str] | None = None
    app_errors: list[_Objection] | None = None

    @property
    def first(self) -> _Objection:
        return self.app_errors[0] if self.app_errors else _Objection()

    @property
    def code(self) -> str:
        """The error code, only if it looks like one, since it goes into texts that are logged."""
        code = (self.first.error_code or str(self.error or "")).replace(" ", "")
        return code if re.fullmatch(r"[A-Za-z_]{1,60}|\d{3}", code) else ""

    @property
    def reason(self) -> str:
        detailed = (it for it in self.app_errors or () if it.parameter_name or it.values)
        parts = [self.error_description, *(self.error_details or ()), *map(str, detailed)]
        return "; ".join(dict.fromkeys(part.rstrip(". ") for part in parts if part))


def read(response: httpx.Response) -> Any:
    """The body, which is None where it is empty."""
    status = response.status_code
    if status in _STOPPED_AT_THE_DOOR and "json" not in response.headers.get("content-type", ""):
        raise errors.RefusedError(str(status), _STOPPED_AT_THE_DOOR[status])
    if status == 429:
        raise errors.NotSentError("Risk Manager is taking no more calls for now (HTTP 429)")
    try:
        body = json.loads(response.content) if response.content.strip() else None
    except (ValueError, RecursionError):
        raise errors.OutcomeUnknownError(
            f"Risk Manager's answer is not JSON (HTTP {status})"
        ) from None
    if response.is_success and not (isinstance(body, dict) and body.get("app_errors")):
        return body
    raise _error(status, body)


def parsed(model: type[M], body: Any) -> M:
    try:
        return model.model_validate(body)
    except ValidationError:  # its text quotes the body
        raise unexpected(model.__name__.lstrip("_")) from None


def listed(body: Any) -> list[Any]:
    if not isinstance(body, list):
        raise unexpected("list")
    return body


def unexpected(wanted: str) -> errors.OutcomeUnknownError:
    return errors.OutcomeUnknownError(f"Risk Manager's answer is not the expected {wanted}")


def _error(status: int, body: Any) -> errors.RiskManagerError:
    complaint = _Complaint()
    with suppress(ValidationError):
        complaint = _Complaint.model_validate(body)
    code = complaint.code
    kind = next((kind for kind, codes in _REFUSALS.items() if re.fullmatch(codes, code)), None)
    if kind is None:
        if code in _FAILURES or re.fullmatch(r"5\d\d", code) or not 400 <= status < 500:
            return errors.OutcomeUnknownError(f"Risk Manager failed ({code or f'HTTP {status}'})")
        kind = _BY_STATUS.get(status, errors.RefusedError)
    return kind(code or str(status), complaint.reason, complaint.first.parameter_name)
