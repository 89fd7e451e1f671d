"""What can go wrong, split by what the caller does next.

    SecullumError
    ├── NotSentError           surely had no effect: it may be repeated
    │   ├── QuotaError         ... once the quota is back
    │   └── SetupError         ... once somebody mends the set-up
    │       └── CredentialsError, BankError, AccessError, MissingRouteError
    ├── OutcomeUnknownError    may have had its effect: look before repeating a write
    └── RefusedError           Secullum said no: repeating it is useless
        └── NotFoundError

An error's text is safe to log: it holds no URL, document number, token or response body.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime


@dataclass(frozen=True, slots=True)
class Quota:
    """What is left of a route's hourly allowance, and when (in UTC) it starts again."""

    remaining: int | None
    reset: datetime | None


@dataclass(frozen=True, slots=True)
class Problem:
    """One of Secullum's objections. The message may quote personal data."""

    property: str | None
    message: str = field(repr=False)


class SecullumError(Exception):
    """A call failed. `quota` is set where the answer told of one."""

    quota: Quota | None = None


class NotSentError(SecullumError):
    """The request surely had no effect, so even a write may be repeated."""


class QuotaError(NotSentError):
    """The quota is spent. `retry_after` is in seconds, where Secullum gave a hint."""

    def __init__(self, retry_after: float | None = None, quota: Quota | None = None) -> None:
        super().__init__("Secullum's quota of calls is spent")
        self.retry_after = retry_after
        self.quota = quota


class SetupError(NotSentError):
    """Nothing will work until somebody mends the settings or the Secullum account."""


class CredentialsError(SetupError):
    """The user name or the password was refused."""


class BankError(SetupError):
    """The account has no such bank, or it has several and none was chosen."""


class AccessError(SetupError):
    """Even a fresh token was refused: the bank does not allow this account or this route."""


class DeniedWriteError(AccessError):
    """Only this route refused the token. Unlike its parents it may have had its effect."""


class MissingRouteError(SetupError):
    """The server has no such route: it is an older one, or the address is wrong."""


class OutcomeUnknownError(SecullumError):
    """No usable answer came. A write may have been carried out: read before repeating it."""


class RefusedError(SecullumError):
    """Secullum understood and said no. `reason` has its words, to show but not to log."""

    summary = "Secullum refused the request"

    def __init__(self, problems: Sequence[Problem] = ()) -> None:
        super().__init__(self.summary)
        self.problems = tuple(problems)
        self.reason = " ".join(dict.fromkeys(problem.message for problem in problems))


class NotFoundError(RefusedError):
    """Secullum does not know the person or the record."""

    summary = "Secullum did not find the record"
