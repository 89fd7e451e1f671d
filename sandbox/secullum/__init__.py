"""A stand-in for Secullum Ponto Web's external integration, built from the vendor's documents."""

from sandbox.secullum.calls import Call
from sandbox.secullum.dialect import DIALECTS, FALSE_REFUSALS, PUNCH_DIALECTS, Dialect
from sandbox.secullum.records import Demands, Employee, Leave, Location, Punch, Status
from sandbox.secullum.schedules import (
    COMPENSATED,
    EVENING,
    FLEXIBLE,
    INTERN,
    LOAD_ONLY,
    NEUTRAL_UNTIL_PUNCHED,
    NEUTRAL_WEEKEND,
    NIGHT,
    OFFICE,
    PREMARKED,
    TOLERANT,
    TWELVE_BY_THIRTY_SIX,
    Schedule,
    Tolerance,
)
from sandbox.secullum.standin import SecullumStandIn

__all__ = [
    "COMPENSATED",
    "DIALECTS",
    "EVENING",
    "FALSE_REFUSALS",
    "FLEXIBLE",
    "INTERN",
    "LOAD_ONLY",
    "NEUTRAL_UNTIL_PUNCHED",
    "NEUTRAL_WEEKEND",
    "NIGHT",
    "OFFICE",
    "PREMARKED",
    "PUNCH_DIALECTS",
    "TOLERANT",
    "TWELVE_BY_THIRTY_SIX",
    "Call",
    "Demands",
    "Dialect",
    "Employee",
    "Leave",
    "Location",
    "Punch",
    "Schedule",
    "SecullumStandIn",
    "Status",
    "Tolerance",
]
