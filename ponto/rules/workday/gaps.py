"""Which punches a day lacks."""

from dataclasses import dataclass
from datetime import datetime
from itertools import combinations

from ponto.rules.workday.day import Workday


@dataclass(frozen=True, slots=True)
class MissingPunch:
    """Where a punch belongs, and when the schedule expected it.

    The column may be taken: after a forgotten punch, the rest sit a column early.
    """

    column: str
    expected_at: datetime | None


def missing_punches(day: Workday) -> tuple[MissingPunch, ...]:
    """The punches that were most likely forgotten, or are still to come, earliest first."""
    made, columns, marks = day.made, day.columns, _marks(day)
    if day.holes or len(made) >= len(marks):
        # Holes show what is missing; and past the schedule, only an open pair does.
        filled, reach = {punch.column for punch in made}, len(made) + len(day.holes)
        wanted = range(max(reach + reach % 2, len(marks)))
        places = [place for place in wanted[: len(columns)] if columns[place] not in filled]
    else:
        places = _unmatched([punch.at for punch in made], marks)
    return tuple(
        MissingPunch(columns[place], marks[place] if place < len(marks) else None)
        for place in places
        if place < len(columns)
    )


def _marks(day: Workday) -> list[datetime]:
    """The moments at which the schedule expects the person to punch."""
    marks = [at for period in day.due for at in (period.start, period.end)]
    return [marks[0], marks[-1]] if marks and day.premarked_breaks else marks


def _unmatched(punches: list[datetime], marks: list[datetime]) -> list[int]:
    """The marks left over when the punches, in order, take those that lie nearest."""

    def distance(places: tuple[int, ...]) -> float:
        pairs = zip(punches, places, strict=True)
        return sum(abs(at - marks[place]).total_seconds() for at, place in pairs)

    matched = min(combinations(range(len(marks)), len(punches)), key=distance)
    return [place for place in range(len(marks)) if place not in matched]
