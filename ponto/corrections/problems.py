"""Why a change to a card cannot be asked for."""

from datetime import time
from enum import Enum, auto

from ponto.core.errors import UserError


class Problem(Enum):
    FUTURE_DAY = auto()
    BEFORE_ADMISSION = auto()
    TOO_OLD = auto()
    FUTURE_TIME = auto()
    ALREADY_PUNCHED = auto()
    TOO_EARLY = auto()
    TOO_LATE = auto()
    COLUMN_TAKEN = auto()
    NO_ROOM = auto()
    ALREADY_ASKED = auto()
    NO_FREE_PERIOD = auto()
    ALREADY_JUSTIFIED = auto()
    UNKNOWN_JUSTIFICATION = auto()
    OWN_CARD = auto()
    NOT_LINKED = auto()
    NO_PUNCH = auto()
    CHANGES_NOTHING = auto()


class CorrectionError(UserError):
    """`other` is the time of the punch that stands in the way, where one does."""

    def __init__(self, problem: Problem, other: time | None = None) -> None:
        self.problem = problem
        self.other = other


class FormExpiredError(UserError):
    pass
