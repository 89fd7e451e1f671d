"""The real clock, which the program passes to everything that needs the time."""

from datetime import UTC, datetime


def utc_now() -> datetime:
    return datetime.now(UTC)
