"""Durations as Secullum writes them: `176:30`, `-02:15`."""

import re
from datetime import timedelta

from ponto.rules.words import fold

# Hours may have a thousands separator; seconds and a mark such as "^" may follow.
_DURATION = r"([+\-–]?) ?(\d{1,3}\.\d{3}|\d{1,6}):([0-5]\d)(?::([0-5]\d))?[^\w:]*"


def format_duration(duration: timedelta) -> str:
    """`HH:MM`, with as many hours as it takes. Seconds are dropped, as on the time card."""
    minutes = abs(duration) // timedelta(minutes=1)
    sign = "-" if minutes and duration < timedelta(0) else ""
    return f"{sign}{minutes // 60:02}:{minutes % 60:02}"


def format_difference(duration: timedelta) -> str:
    """`+00:25`, `-00:10` or `00:00`."""
    return ("+" if duration >= timedelta(minutes=1) else "") + format_duration(duration)


def read_duration(text: str | None) -> timedelta | None:
    """The duration in a cell; None for a blank, a code such as `FOLGA`, or a count of days."""
    match = re.fullmatch(_DURATION, fold(text or ""))
    if not match:
        return None
    sign, hours, minutes, seconds = match.groups()
    duration = timedelta(
        hours=int(hours.replace(".", "")), minutes=int(minutes), seconds=int(seconds or 0)
    )
    return duration if sign in ("", "+") else -duration
