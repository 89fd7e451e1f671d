"""Why a period cannot be used."""

from enum import StrEnum


class PeriodProblem(StrEnum):
    UNREADABLE = "unreadable"
    NO_SUCH_DATE = "no_such_date"
    BACKWARDS = "backwards"
    OVER_TWELVE_MONTHS = "over_twelve_months"
    IN_THE_FUTURE = "in_the_future"
    NOT_A_SINGLE_DAY = "not_a_single_day"


class PeriodError(ValueError):
    def __init__(self, problem: PeriodProblem) -> None:
        super().__init__(problem)
        self.problem = problem
