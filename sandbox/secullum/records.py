"""What the stand-in keeps. Every datetime is aware."""

from dataclasses import dataclass, field
from datetime import date, datetime
from enum import IntEnum
from typing import Any, NamedTuple

from sandbox.secullum.schedules import Schedule

Json = dict[str, Any]


@dataclass
class Demands:
    """What must come with a punch, and how one that lacks it is turned down."""

    justification: bool = False
    photo: bool = False
    location: bool = False
    device: str | None = None
    rejected_later: bool = False
    """Queue the punch and reject it with its verdict, instead of refusing it with a 400."""


@dataclass(eq=False)
class Employee:
    """One employment. `cpf` and `pis` are digits, or empty; change them through `edit()`."""

    id: int
    name: str
    email: str | None
    cpf: str = field(repr=False)
    pis: str = field(repr=False)
    department: str
    role: str
    structure: str | None
    schedule: Schedule = field(repr=False)
    company: str
    payroll_number: str
    admitted: date
    changed_at: datetime
    dismissed: date | None = None
    hour_bank: int | None = 0
    """The hour bank, in minutes, before the first day on the card. None: there is no bank."""
    demands: Demands | None = None
    """In place of the company's."""
    may_punch: bool = True
    zone: str | None = None
    """Where the person works, if not in the bank's zone. The dialect says what follows it."""
    calculable_by: tuple[str, ...] = ("cpf", "pis")
    """The numbers by which `Calcular` manages to find this person."""
    photo: str | None = field(default=None, repr=False)
    details: Json = field(default_factory=dict, repr=False)
    """The remaining fields of the registry, by Secullum's names."""

    def employed_on(self, day: date) -> bool:
        return self.admitted <= day and (self.dismissed is None or day <= self.dismissed)


class Status(IntEnum):
    PENDING = 0
    ACCEPTED = 1
    REJECTED = 2


class Kind(IntEnum):
    ORIGINAL = 0
    MANUAL = 1
    PREMARKED = 2
    DISREGARDED = 3


class Origin(IntEnum):
    WALL_CLOCK = 1
    TYPED = 2
    PREMARKED = 3
    APP = 6
    INTEGRATION = 8
    TABLET = 16


class Location(NamedTuple):
    latitude: float
    longitude: float
    accuracy: float | None


@dataclass(eq=False, slots=True)
class Punch:
    """An entry of `InclusaoPonto`: `at` is on Secullum's clock, `arrived_at` on the true one."""

    employee: Employee = field(repr=False)
    at: datetime
    arrived_at: datetime
    origin: Origin = Origin.INTEGRATION
    offline: bool = False
    justification: str | None = None
    location: Location | None = None
    address: str | None = None
    photo: str | None = field(default=None, repr=False)
    status: Status = Status.PENDING
    rejection: str | None = None
    """Why it was rejected, or is going to be."""
    given: datetime | None = None
    """The `DataHora` that an offline punch came with, as it was written."""
    source: "Source | None" = field(default=None, repr=False)
    """What it became on the card."""


@dataclass(eq=False, slots=True)
class Source:
    """A row of `FonteDados`: one punch that counts, or once counted, on a card."""

    id: int
    employee: Employee
    at: datetime
    included_at: datetime
    kind: Kind
    origin: int
    reason: str | None = None

    @property
    def equipment_id(self) -> int | None:
        return 1 if self.origin == Origin.WALL_CLOCK else None


@dataclass(eq=False)
class Leave:
    id: int
    employee: Employee = field(repr=False)
    first: date
    last: date
    code: str
    reason: str | None
    included_at: datetime


@dataclass(eq=False)
class Structure:
    id: int
    name: str
    parent: str | None = None
    managers: list[Employee] = field(default_factory=list)
