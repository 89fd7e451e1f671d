"""What the labour code (CLT) frowns on. Collective agreements vary it, so these only warn."""

from calendar import SATURDAY, SUNDAY
from collections.abc import Collection, Sequence
from datetime import date, timedelta
from typing import Annotated, ClassVar, Literal

from pydantic import BaseModel, ConfigDict, Field

from ponto.rules.holidays import Holidays
from ponto.rules.periods import Period

MOST_OVERTIME = timedelta(hours=2)
_VACATION_DAYS = 30
_MOST_PARTS = 3
_LEAST_PART = 5
_LEAST_MAIN_PART = 14
_LEAST_NOTICE = 30


class _Fact(BaseModel):
    model_config = ConfigDict(frozen=True)

    source: ClassVar[str]


class ShortBreak(_Fact):
    source = "CLT art. 71"
    kind: Literal["short_break"] = "short_break"
    taken: timedelta
    minimum: timedelta


class LongOvertime(_Fact):
    source = "CLT art. 59"
    kind: Literal["long_overtime"] = "long_overtime"
    overtime: timedelta
    limit: timedelta = MOST_OVERTIME


class ShortRest(_Fact):
    source = "CLT art. 66"
    kind: Literal["short_rest"] = "short_rest"
    rested: timedelta


class TooManyVacationParts(_Fact):
    source = "CLT art. 134 §1"
    kind: Literal["too_many_vacation_parts"] = "too_many_vacation_parts"
    parts: int


class ShortVacationPart(_Fact):
    source = "CLT art. 134 §1"
    kind: Literal["short_vacation_part"] = "short_vacation_part"
    days: int


class NoLongVacationPart(_Fact):
    """No part has 14 days, and there is no room left for one that does."""

    source = "CLT art. 134 §1"
    kind: Literal["no_long_vacation_part"] = "no_long_vacation_part"
    longest: int


class VacationBeforeRest(_Fact):
    """It starts in the two days before `rest_day`: a `holiday`, or else a weekly rest day."""

    source = "CLT art. 134 §3"
    kind: Literal["vacation_before_rest"] = "vacation_before_rest"
    rest_day: date
    holiday: str | None


class VacationOnRest(_Fact):
    """It starts on a `holiday`, or else on a weekly rest day."""

    source = "CLT art. 134 §3"
    kind: Literal["vacation_on_rest"] = "vacation_on_rest"
    day: date
    holiday: str | None


class UnknownRestDays(_Fact):
    """The person's days off vary, so it cannot be told whether it starts too near one."""

    source = "CLT art. 134 §3"
    kind: Literal["unknown_rest_days"] = "unknown_rest_days"


class LongVacation(_Fact):
    source = "CLT art. 130"
    kind: Literal["long_vacation"] = "long_vacation"
    days: int


class ShortVacationNotice(_Fact):
    source = "CLT art. 135"
    kind: Literal["short_vacation_notice"] = "short_vacation_notice"
    days: int


LabourWarning = Annotated[
    ShortBreak
    | LongOvertime
    | ShortRest
    | TooManyVacationParts
    | ShortVacationPart
    | NoLongVacationPart
    | VacationBeforeRest
    | VacationOnRest
    | UnknownRestDays
    | LongVacation
    | ShortVacationNotice,
    Field(discriminator="kind"),
]


def vacation_warnings(
    vacation: Period,
    today: date,
    holidays: Holidays,
    *,
    other_parts: Sequence[Period] = (),
    rest_weekdays: Collection[int] | None = (SATURDAY, SUNDAY),
) -> list[LabourWarning]:
    """`other_parts` are the rest of the same year's entitlement; in `rest_weekdays` 0 is Monday."""
    warnings = _splitting(vacation, other_parts)
    if start := _bad_start(vacation.first, holidays, rest_weekdays):
        warnings.append(start)
    notice = (vacation.first - today).days
    if notice < _LEAST_NOTICE:
        warnings.append(ShortVacationNotice(days=max(notice, 0)))
    return warnings


def _bad_start(
    first: date, holidays: Holidays, rest_weekdays: Collection[int] | None
) -> LabourWarning | None:
    for day in (first + timedelta(days=ahead) for ahead in range(3)):
        holiday = holidays.name_of(day)
        if holiday or day.weekday() in (rest_weekdays or ()):
            if day == first:
                return VacationOnRest(day=day, holiday=holiday)
            return VacationBeforeRest(rest_day=day, holiday=holiday)
    return UnknownRestDays() if rest_weekdays is None else None


def _splitting(vacation: Period, other_parts: Sequence[Period]) -> list[LabourWarning]:
    warnings: list[LabourWarning] = []
    lengths = [part.days for part in (vacation, *other_parts)]
    if len(lengths) > _MOST_PARTS:
        warnings.append(TooManyVacationParts(parts=len(lengths)))
    if vacation.days > _VACATION_DAYS:
        warnings.append(LongVacation(days=vacation.days))
    if vacation.days < _LEAST_PART:
        warnings.append(ShortVacationPart(days=vacation.days))
    has_room = len(lengths) < _MOST_PARTS and _VACATION_DAYS - sum(lengths) >= _LEAST_MAIN_PART
    if max(lengths) < _LEAST_MAIN_PART and not has_room:
        warnings.append(NoLongVacationPart(longest=max(lengths)))
    return warnings
