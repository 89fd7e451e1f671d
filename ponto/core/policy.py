"""The company's settings, in the form that the use cases need."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import timedelta
from enum import StrEnum
from typing import TYPE_CHECKING
from zoneinfo import ZoneInfo

from ponto.rules.words import fold, place_key

if TYPE_CHECKING:  # settings import this, and not every command needs the database
    from store.people.employees import Employee


class Demand(StrEnum):
    """What a company can make Secullum require with a punch."""

    JUSTIFICATION = "justification"
    LOCATION = "location"
    PHOTO = "photo"


@dataclass(frozen=True)
class Policy:
    zone: ZoneInfo
    admins: tuple[str, ...]
    poll: timedelta
    offline_punches: bool = True
    departments: frozenset[str] = frozenset()  # folded; empty means all
    demands: frozenset[Demand] = frozenset()
    device: str | None = None
    closing_day: int | None = None
    public_url: str | None = None
    retention: timedelta = timedelta(days=400)
    state: str | None = None
    extra_holidays: tuple[str, ...] = ()
    zones: Mapping[str, ZoneInfo] = field(default_factory=dict)  # by `place_key`
    permitted_only: bool = False
    work_codes: frozenset[str] = frozenset()  # folded

    @property
    def directory_interval(self) -> timedelta:
        return self.poll * 10

    def covers(self, employee: "Employee") -> bool:
        """Whether the bot serves this person."""
        if self.permitted_only and employee.may_punch is False:
            return False
        return not self.departments or fold(employee.department or "") in self.departments

    def zone_of(self, employee: "Employee") -> ZoneInfo:
        """The time zone of the employee's department, else of their company, else the default."""
        if self.zones:
            for place in (employee.department, employee.company_document):
                if zone := self.zones.get(place_key(place)):
                    return zone
        return self.zone
