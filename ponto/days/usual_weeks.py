"""Weekly schedules, for the days on which the time card has no row to tell the schedule."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Self

from secullum import COLUMNS, CardDay, Secullum, Slot
from store.people.employees import Employee

WEEKLY = 0  # of a schedule; the `days` of any other kind do not describe it
_ORDINARY = 0  # of a schedule's day


@dataclass(frozen=True)
class UsualWeeks:
    """By a schedule's number and a weekday: whether it is a day off or neutral, and its slots."""

    days: Mapping[tuple[int | None, int], tuple[bool, bool, tuple[Slot, ...]]] = field(
        default_factory=dict
    )

    @classmethod
    async def read(cls, client: Secullum) -> Self:
        return cls(
            {
                (schedule.number, day.weekday): (
                    day.kind != _ORDINARY,
                    day.neutral,
                    tuple(
                        Slot(it, expected=at) for it, at in zip(COLUMNS, day.times, strict=False)
                    ),
                )
                for schedule in await client.schedules()
                if schedule.kind == WEEKLY
                for day in schedule.days
            }
        )

    def row(self, employee: Employee, day: date) -> CardDay | None:
        """The blank row that the person's weekly schedule would give the day."""
        usual = self.days.get((employee.schedule_number, day.weekday()))
        return None if usual is None else CardDay(employee.id, day, *usual)
