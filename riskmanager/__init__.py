"""A typed client of Módulo Risk Manager. docs/riskmanager-client.md is its manual."""

from riskmanager.addresses import find_route
from riskmanager.catalog import routes
from riskmanager.client import RiskManager
from riskmanager.errors import (
    AmbiguousNameError,
    CredentialsError,
    EventStateError,
    FileTooLargeError,
    ForbiddenError,
    InvalidCallError,
    InvalidValueError,
    NotAppliedError,
    NotConfiguredError,
    NotFoundError,
    NotSentError,
    OutcomeUnknownError,
    RefusedError,
    RiskManagerError,
    TokenRefusedError,
    UnknownRouteError,
)
from riskmanager.filters import Filter, where
from riskmanager.models import (
    Attachment,
    Event,
    EventStatus,
    EventUpdate,
    Group,
    Info,
    Party,
    Person,
    SavedQuery,
    User,
    UserStatus,
)
from riskmanager.patterns import Base, Route
from riskmanager.session import Session
from riskmanager.tokens import Token
from riskmanager.values import MAX_FILE_BYTES, read_date

__all__ = [
    "MAX_FILE_BYTES",
    "AmbiguousNameError",
    "Attachment",
    "Base",
    "CredentialsError",
    "Event",
    "EventStateError",
    "EventStatus",
    "EventUpdate",
    "FileTooLargeError",
    "Filter",
    "ForbiddenError",
    "Group",
    "Info",
    "InvalidCallError",
    "InvalidValueError",
    "NotAppliedError",
    "NotConfiguredError",
    "NotFoundError",
    "NotSentError",
    "OutcomeUnknownError",
    "Party",
    "Person",
    "RefusedError",
    "RiskManager",
    "RiskManagerError",
    "Route",
    "SavedQuery",
    "Session",
    "Token",
    "TokenRefusedError",
    "UnknownRouteError",
    "User",
    "UserStatus",
    "find_route",
    "read_date",
    "routes",
    "where",
]
