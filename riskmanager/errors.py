"""What can go wrong, split by what the caller does next.

    RiskManagerError
    ├── InvalidCallError       stopped here, with nothing sent: mend the call
    │   └── UnknownRouteError, FileTooLargeError
    ├── NotSentError           surely had no effect: it may be repeated
    ├── OutcomeUnknownError    may have had its effect: look before repeating a write
    └── RefusedError           Risk Manager said no: repeating it is useless
        └── TokenRefusedError, CredentialsError, ForbiddenError, NotConfiguredError, NotFoundError,
            AmbiguousNameError, InvalidValueError, EventStateError, NotAppliedError

An error's text is safe to log: it holds no URL, token or body.
"""


class RiskManagerError(Exception):
    """A call failed."""


class InvalidCallError(RiskManagerError):
    """The call cannot be made as it was given. Nothing was sent."""


class UnknownRouteError(InvalidCallError):
    """The manual has no such path, or not with that method."""


class FileTooLargeError(InvalidCallError):
    def __init__(self) -> None:
        super().__init__("The file is over Risk Manager's limit of 10 MB")


class NotSentError(RiskManagerError):
    """The request surely had no effect, so even a write may be repeated."""


class OutcomeUnknownError(RiskManagerError):
    """No usable answer came. A write may have been carried out: read before repeating it."""


class RefusedError(RiskManagerError):
    """Risk Manager understood and said no.

    `code` is its error code and `field` the parameter at fault, where it gave them. `reason` has
    its words, which may quote personal data: show them, but do not log them.
    """

    summary = "Risk Manager refused the request"

    def __init__(self, code: str = "", reason: str = "", field: str | None = None) -> None:
        super().__init__(f"{self.summary} ({code})" if code else self.summary)
        self.code = code
        self.reason = reason or self.summary
        self.field = field


class TokenRefusedError(RefusedError):
    """The token or the code is no good and cannot be renewed: its owner must connect again."""

    summary = "Risk Manager refused the token"


class CredentialsError(RefusedError):
    """The fault is the application's, not a person's: their tokens may still be good."""

    summary = "Risk Manager refused the application's credentials"


class ForbiddenError(RefusedError):
    summary = "Risk Manager does not allow this account to do that"


class NotConfiguredError(RefusedError):
    summary = "The application's registration in Risk Manager lacks its settings for events"


class NotFoundError(RefusedError):
    """The record is unknown or, where `field` is set, the person or group named in it."""

    summary = "Risk Manager did not find the record"


class AmbiguousNameError(RefusedError):
    summary = "Risk Manager has several people or groups of that name"


class InvalidValueError(RefusedError):
    summary = "Risk Manager refused a value"


class EventStateError(RefusedError):
    summary = "The event's status does not allow that change"


class NotAppliedError(RefusedError):
    """An update was answered with `false`."""

    summary = "Risk Manager did not apply the change"
