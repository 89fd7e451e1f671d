"""A typed, asynchronous client of Secullum Ponto Web. See docs/secullum-client.md."""

from secullum.account import Bank, Claims
from secullum.calculations import CalculatedDay, Calculation
from secullum.cards import COLUMNS, CardDay, PunchKind, Slot, Source
from secullum.client import API_URL, AUTH_URL, Secullum
from secullum.employees import Employee
from secullum.errors import (
    AccessError,
    BankError,
    CredentialsError,
    MissingRouteError,
    NotFoundError,
    NotSentError,
    OutcomeUnknownError,
    Problem,
    Quota,
    QuotaError,
    RefusedError,
    SecullumError,
    SetupError,
)
from secullum.leaves import Justification, Leave
from secullum.people import Person
from secullum.punches import Camera, Location, PunchEntry, PunchSettings, PunchStatus
from secullum.tokens import Token, TokenStore

__all__ = [
    "API_URL",
    "AUTH_URL",
    "COLUMNS",
    "AccessError",
    "Bank",
    "BankError",
    "CalculatedDay",
    "Calculation",
    "Camera",
    "CardDay",
    "Claims",
    "CredentialsError",
    "Employee",
    "Justification",
    "Leave",
    "Location",
    "MissingRouteError",
    "NotFoundError",
    "NotSentError",
    "OutcomeUnknownError",
    "Person",
    "Problem",
    "PunchEntry",
    "PunchKind",
    "PunchSettings",
    "PunchStatus",
    "Quota",
    "QuotaError",
    "RefusedError",
    "Secullum",
    "SecullumError",
    "SetupError",
    "Slot",
    "Source",
    "Token",
    "TokenStore",
]
