"""A limit of so many events in a span of time."""

from collections import deque
from datetime import datetime, timedelta


def has_room(times: deque[datetime], now: datetime, span: timedelta) -> bool:
    """Whether one more fits. `times` holds the latest events, and its `maxlen` is the limit."""
    return len(times) != times.maxlen or now - times[0] >= span
