"""Why a change to a card cannot be asked for, or was not written."""

from datetime import datetime
from enum import Enum, auto

from ponto.core.errors import UserError

# Failures of an approved correction. The values are stored format.
DAY_CHANGED = "day_changed"
INTERRUPTED = "interrupted"


class Problem(Enum):
    FUTURE_DAY = auto()
    BEFORE_ADMISSION = auto()
    EARLIER_RECORD = auto()
    TOO_FAR = auto()
    NO_TIME = auto()
    FUTURE_TIME = auto()
    ALREADY_PUNCHED = auto()
    ALREADY_ON_ITS_WAY = auto()
    ON_ANOTHER_DAY = auto()
    NO_ROOM = auto()
    ALREADY_ASKED = auto()
    NO_PUNCH = auto()
    NO_MOVE = auto()
    NO_FREE_PERIOD = auto()
    ALREADY_JUSTIFIED = auto()
    UNKNOWN_JUSTIFICATION = auto()
    NO_HOURS = auto()
    OWN_CARD = auto()
    NOT_LINKED = auto()
    CHANGES_NOTHING = auto()


class CorrectionError(UserError):
    """`at` is the punch that stands in the way, and `place` the typed time that is at fault."""

    def __init__(self, problem: Problem, at: datetime | None = None, place: int = 0) -> None:
        self.problem = problem
        self.at = at
        self.place = place


class FormExpiredError(UserError):
    pass
