"""What a pilot can say of an assumption."""

from dataclasses import dataclass
from datetime import timedelta
from enum import Enum


class Outcome(Enum):
    CONFIRMED = "confirmed"
    FALSE = "false"
    NOT_SEEN = "not seen"


@dataclass(frozen=True)
class Result:
    outcome: Outcome
    seen: str
    took: timedelta | None = None


def confirmed(seen: str, took: timedelta | None = None) -> Result:
    return Result(Outcome.CONFIRMED, seen, took)


def false(seen: str, took: timedelta | None = None) -> Result:
    return Result(Outcome.FALSE, seen, took)


def not_seen(why: str, took: timedelta | None = None) -> Result:
    return Result(Outcome.NOT_SEEN, why, took)
