"""A person's own leaves: those in Secullum, and those still being asked for."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, timedelta

import secullum
from ponto.core.context import Context
from ponto.days.justifications import all_justifications
from ponto.days.unread import Isolated
from ponto.leaves.cancellations import being_cancelled
from ponto.leaves.requests import LeaveDetails
from ponto.leaves.writing import overlapping
from ponto.requests.approvers import for_requester
from ponto.requests.model import Request, details_of
from ponto.rules.periods import Period
from store.core.transaction import Tx
from store.leaves import known_leaves
from store.people.employees import Employee
from store.requests import requests
from store.requests.requests import OPEN, RequestRow, RequestState

RECENT = timedelta(days=90)
_AHEAD = timedelta(days=400)


@dataclass(frozen=True)
class OwnLeave:
    period: Period
    kind_name: str | None  # our copy of Secullum's list keeps no kinds
    is_hrs: bool  # of a kind that only HR files or cancels
    cancellation: Request | None  # one that is open


@dataclass(frozen=True)
class TimeOff:
    today: date
    leaves: list[OwnLeave]  # earliest first
    asked: list[Request]
    is_from_copy: bool  # Secullum did not answer


async def time_off_of(context: Context, employee: Employee, asked: Period | None) -> TimeOff:
    """In those days; or else the recent and the coming."""
    today = context.clock.of(employee).today()
    days = asked or Period(today - RECENT, today + _AHEAD)
    try:
        listed = await overlapping(context, employee, days)
    except secullum.SecullumError:
        listed = None

    def read(tx: Tx) -> TimeOff:
        if listed is None:
            codes = _copied(tx, employee, days)
        else:
            codes = {Period(it.first_day, it.last_day): it.justification for it in listed}
        rows = requests.about(tx, employee.id)
        waiting = [for_requester(tx, context, it) for it in rows if _is_asked_for(it, today)]
        return TimeOff(today, _described(tx, context, employee, codes), waiting, listed is None)

    return await context.db.read(read)


def _is_asked_for(row: RequestRow, today: date) -> bool:
    """Part of a day is no leave to Secullum, so it stays in this list until that day is past."""
    if row.kind == LeaveDetails.kind:
        return row.state in OPEN
    if row.state in (*OPEN, RequestState.FILED):
        with Isolated("own leaves", row.id):
            return (details_of(row).day_away or date.min) >= today
    return False


def coming_leaves(tx: Tx, context: Context, employee: Employee) -> list[OwnLeave]:
    """With the one under way, and with no call to Secullum."""
    today = context.clock.of(employee).today()
    return _described(tx, context, employee, _copied(tx, employee, Period(today, today + _AHEAD)))


def _copied(tx: Tx, employee: Employee, days: Period) -> dict[Period, str | None]:
    """Each one's code, where it was asked for here."""
    codes: dict[Period, str | None] = {
        Period(it.days.first_day, it.days.last_day): None
        for it in known_leaves.of_employee(tx, employee.id)
        if it.listed and it.days.first_day <= days.last and days.first <= it.days.last_day
    }
    for request in requests.about(tx, employee.id, LeaveDetails.kind) if codes else ():
        with Isolated("own leaves", request.id):
            details = LeaveDetails.model_validate(request.details)
            if request.state == RequestState.FILED and details.period in codes:
                codes[details.period] = details.justification.code
    return codes


def _described(
    tx: Tx, context: Context, employee: Employee, codes: Mapping[Period, str | None]
) -> list[OwnLeave]:
    if not codes:
        return []
    kinds = {it.code: it for it in all_justifications(tx)}
    cancellations = being_cancelled(tx, employee.id)

    def describe(period: Period, code: str | None) -> OwnLeave:
        kind, asked = kinds.get(code or ""), cancellations.get(period)
        return OwnLeave(
            period,
            kind.name if kind else code,
            is_hrs=code is not None and not (kind and kind.for_employees),
            cancellation=for_requester(tx, context, asked) if asked else None,
        )

    return sorted((describe(*it) for it in codes.items()), key=lambda it: it.period.first)
