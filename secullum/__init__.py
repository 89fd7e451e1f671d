"""A typed, asynchronous client of Secullum Ponto Web. See docs/secullum-client.md."""

from secullum.account import Bank, Claims
from secullum.calculations import CalculatedDay, Calculation
from secullum.cards import COLUMNS, CardDay, PunchKind, Slot, Source
from secullum.catalog import RESOURCES
from secullum.changes import Change
from secullum.client import API_URL, AUTH_URL, Secullum
from secullum.employees import Employee
from secullum.errors import (
    AccessError,
    BankError,
    CredentialsError,
    DeniedWriteError,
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
from secullum.organization import Company, StructureMember
from secullum.people import Person
from secullum.punches import Camera, Location, PunchEntry, PunchSettings, PunchStatus
from secullum.raw_punches import RawPunch
from secullum.registries import Plan, Registry
from secullum.resources import Kind, Record, RecordError, Resource
from secullum.schedules import Schedule, ScheduleDay
from secullum.tokens import Token, TokenStore

__all__ = [
    "API_URL",
    "AUTH_URL",
    "COLUMNS",
    "RESOURCES",
    "AccessError",
    "Bank",
    "BankError",
    "CalculatedDay",
    "Calculation",
    "Camera",
    "CardDay",
    "Change",
    "Claims",
    "Company",
    "CredentialsError",
    "DeniedWriteError",
    "Employee",
    "Justification",
    "Kind",
    "Leave",
    "Location",
    "MissingRouteError",
    "NotFoundError",
    "NotSentError",
    "OutcomeUnknownError",
    "Person",
    "Plan",
    "Problem",
    "PunchEntry",
    "PunchKind",
    "PunchSettings",
    "PunchStatus",
    "Quota",
    "QuotaError",
    "RawPunch",
    "Record",
    "RecordError",
    "RefusedError",
    "Registry",
    "Resource",
    "Schedule",
    "ScheduleDay",
    "Secullum",
    "SecullumError",
    "SetupError",
    "Slot",
    "Source",
    "StructureMember",
    "Token",
    "TokenStore",
]
