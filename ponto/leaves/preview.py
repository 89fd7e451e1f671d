"""What a leave would come to, shown while its form is being filled in."""

from dataclasses import dataclass, replace
from datetime import date, timedelta

from ponto.core.context import Context
from ponto.days.circumstances import circumstances_of
from ponto.rules.day.expectation import Duty, expectation_of
from ponto.rules.labour import LabourWarning
from ponto.rules.periods import Period
from ponto.rules.periods.period import DAY
from ponto.rules.words import fold
from store.core.transaction import Tx
from store.people.employees import Employee

_LOOK_AHEAD = timedelta(days=200)  # for a return after a leave that follows this one
_FREE = (Duty.OFF, Duty.HOLIDAY, Duty.EXCUSED, Duty.NEUTRAL, Duty.NOT_EMPLOYED)


@dataclass(frozen=True)
class LeavePreview:
    period: Period
    workdays: int | None  # None: the schedule does not say, as in a rota
    back_on: date | None  # the first day after it that is not known to be free
    warnings: tuple[LabourWarning, ...] = ()


def preview_of(
    tx: Tx, context: Context, employee: Employee, period: Period, code: str | None
) -> LeavePreview:
    """From the schedule, the holidays and the other leaves. Nobody returns from home office."""
    after = Period(period.last + DAY, period.last + _LOOK_AHEAD)
    found = circumstances_of(tx, context.policy, [employee], Period(period.first, after.last))
    known = replace(found[employee.id], is_exempt=False)

    def is_free(day: date) -> bool:
        return expectation_of(day, None, known, has_punches=False).duty in _FREE

    is_weekly = known.schedule is not None and bool(known.schedule.week)
    means_work = fold(code or "") in known.codes.work
    return LeavePreview(
        period,
        sum(not is_free(day) for day in period) if is_weekly else None,
        None if means_work else next((day for day in after if not is_free(day)), None),
    )
