"""Holidays: the nation's, a state's, and the company's own list."""

import re
from collections.abc import Collection, Iterable
from datetime import date
from functools import lru_cache

from holidays.countries.brazil import Brazil

from ponto.rules.words import place_key

_ENTRIES = (
    r"(?P<day>\d\d?)[/.-](?P<month>\d\d?)(?:[/.-](?P<year>\d{4}))?",
    r"(?P<year>\d{4})-(?P<month>\d\d)-(?P<day>\d\d)",
)
_ANOTHER_DATE = r"(?i)(?:(?:a|at[eé]|e|to|and|[-–])\s*)?(?:\d\d?/\d\d?|\d{4}-\d\d-\d\d)\b"
_A_LEAP_YEAR = 2000


class Holidays:
    """Carnaval and Corpus Christi are optional nationally: they count only as extra entries.

    An extra entry is a date (`2027-02-09`, `09/02/2027`) or a yearly day and month (`25/01`).
    A name may follow it (`25/01 Aniversário da cidade`); with none, the entry is its own name.
    A place may come before it (`Filial Rio=20/01`): it then counts only if it is among `places`.
    An unknown state or an unreadable entry is a `ValueError` that names it.
    """

    def __init__(
        self,
        state: str | None = None,
        extra: Iterable[str | date] = (),
        places: Collection[str] = (),
    ) -> None:
        self._state = _subdivision(state)
        entries = (str(entry).strip() for entry in extra)
        placed = [
            (place, _read_entry(it)) for place, it in map(_split_place, filter(None, entries))
        ]
        self._extra = dict(entry for place, entry in placed if not place or place in places)

    def name_of(self, day: date) -> str | None:
        """The holiday's name, or None on any other day."""
        return (
            _official(self._state, day.year).get(day)
            or self._extra.get((day.year, day.month, day.day))
            or self._extra.get((None, day.month, day.day))
        )


@lru_cache(maxsize=256)
def _official(state: str | None, year: int) -> dict[date, str]:
    return dict(Brazil(subdiv=state, years=year, language="pt_BR"))


def _subdivision(state: str | None) -> str | None:
    code = (state or "").strip().upper()
    if code and code not in Brazil.subdivisions:
        raise ValueError(f"{state!r} is not a Brazilian state's two letters, such as SP")
    return code or None


def _split_place(entry: str) -> tuple[str, str]:
    place, has_one, rest = entry.partition("=")
    starts_with_a_date = any(re.match(rf"{each}([ =:]|$)", entry) for each in _ENTRIES)
    return (place_key(place), rest.strip()) if has_one and not starts_with_a_date else ("", entry)


def _read_entry(entry: str) -> tuple[tuple[int | None, int, int], str]:
    problem = ValueError(f"{entry!r} is not a holiday such as 25/01 or 2027-02-09")
    matches = (re.fullmatch(rf"{each}(?:[ =:]+(?P<name>.+))?", entry) for each in _ENTRIES)
    match = next(filter(None, matches), None)
    if not match:
        raise problem
    if re.match(_ANOTHER_DATE, match["name"] or ""):
        raise ValueError(f"{entry!r} has several dates: list each day, with commas between them")
    year = int(match["year"]) if match["year"] else None
    try:
        day = date(_A_LEAP_YEAR if year is None else year, int(match["month"]), int(match["day"]))
    except ValueError:
        raise problem from None
    return (year, day.month, day.day), match["name"] or entry
