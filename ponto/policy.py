"""The company's choices, as the rules see them."""

from dataclasses import dataclass
from datetime import timedelta
from enum import StrEnum
from zoneinfo import ZoneInfo

from ponto.rules.words import fold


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

    @property
    def directory_interval(self) -> timedelta:
        return self.poll * 10

    def covers(self, department: str | None) -> bool:
        return not self.departments or fold(department or "") in self.departments
