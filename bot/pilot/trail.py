"""All that a pilot has seen so far. It is valid at any moment, so Ctrl-C loses nothing."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any
from zoneinfo import ZoneInfo

from bot.doctor.clocks import lead_over
from bot.doctor.reading import Reading
from secullum import CardDay, PunchEntry, PunchSettings
from store.people.employees import Employee
from store.punches.punches import Punch, PunchState


@dataclass
class Trail:
    employee: Employee
    zone: ZoneInfo
    lists: list[Reading[list[PunchEntry]]] = field(default_factory=list)
    cards: list[Reading[list[CardDay]]] = field(default_factory=list)
    settings: list[Reading[PunchSettings]] = field(default_factory=list)
    looks_before: int = 0  # how many of `lists`, and of `cards`, are from before the punch
    # The person's list and a colleague's, read one after the other.
    two_lists: tuple[Reading[list[PunchEntry]], Reading[list[PunchEntry]]] | None = None
    punch: Punch | None = None
    states: set[PunchState] = field(default_factory=set)  # those that it had once attempted
    other_punches: list[Punch] = field(default_factory=list)  # the person's, through the bot

    @property
    def readings(self) -> list[Reading[Any]]:
        return [*self.lists, *self.cards, *self.settings]

    @property
    def latest_settings(self) -> Reading[PunchSettings] | None:
        return next((it for it in reversed(self.settings) if not it.trouble), None)

    @property
    def server_lead(self) -> timedelta | None:
        """How far `DataHoraServidor` is ahead of the person's own clock."""
        return lead_over(self.zone, self.latest_settings) if self.latest_settings else None

    def own_time(self, instant: datetime) -> datetime:
        return instant.astimezone(self.zone).replace(tzinfo=None)
