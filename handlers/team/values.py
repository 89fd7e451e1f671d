"""What a button's value holds. It comes back from Slack, so it is checked like anything typed."""

from datetime import date

from ponto.core.errors import NotAllowedError
from ponto.rules.periods import Period

_YEARS = range(1900, 3000)  # far enough from the ends of the calendar to do arithmetic


def parts_of(value: str, count: int) -> list[str]:
    """Split at spaces. The last part takes the rest, and those that are missing are empty."""
    return [*value.split(" ", count - 1), *[""] * count][:count]


def scope_in(value: str) -> tuple[Period, str]:
    """A period, and the unit that follows it if there is one."""
    first, last, unit = parts_of(value, 3)
    return Period(day_in(first), day_in(last)), unit


def day_in(text: str) -> date:
    try:
        day = date.fromisoformat(text)
    except ValueError:
        raise NotAllowedError from None
    if day.year not in _YEARS:
        raise NotAllowedError
    return day
