"""A stand-in for Secullum Ponto Web's external integration, built from the vendor's documents."""

from sandbox.secullum.calls import Call
from sandbox.secullum.dialect import DIALECTS, FALSE_REFUSALS, PUNCH_DIALECTS, Dialect
from sandbox.secullum.records import Demands, Employee, Leave, Location, Punch, Status
from sandbox.secullum.schedules import NIGHT, OFFICE, TWELVE_BY_THIRTY_SIX, Schedule
from sandbox.secullum.standin import SecullumStandIn

__all__ = [
    "DIALECTS",
    "FALSE_REFUSALS",
    "NIGHT",
    "OFFICE",
    "PUNCH_DIALECTS",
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
]
