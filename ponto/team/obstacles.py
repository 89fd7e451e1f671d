"""What stands in the way of closing a pay period: days' findings, and requests that still wait."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from enum import StrEnum

from ponto.corrections.model import CorrectionDetails
from ponto.days.unread import Isolated
from ponto.leaves.requests import LeaveDetails
from ponto.rules.day import Day, Duty, Fault, Finding
from ponto.rules.periods import Period
from store.core.transaction import Tx
from store.requests import requests
from store.requests.requests import OPEN, RequestRow


class ObstacleKind(StrEnum):
    """Each `Fault` by its name, and one more. The values are stored in notices."""

    MISSING_PUNCH = "odd_punches"
    NO_PUNCHES = "no_punches"
    HOURS_SHORT = "hours_short"
    BREAK_NOT_PUNCHED = "break_not_punched"
    REPEATED_PUNCH = "repeated_punch"
    OUT_OF_ORDER = "out_of_order"
    ON_THE_NEXT_DAY = "on_the_next_day"
    FAILED_PUNCH = "failed_punch"
    WAITING_REQUEST = "waiting_request"


@dataclass(frozen=True, slots=True)
class Obstacle:
    day: date
    kind: ObstacleKind
    punches: tuple[datetime, ...] = ()  # those at fault, or else all of that day's
    last_day: date | None = None  # of a request that covers several
    short_by: timedelta | None = None


@dataclass(frozen=True, slots=True)
class CardReview:
    """One person's days that are over."""

    obstacles: tuple[Obstacle, ...]
    unknown: tuple[date, ...]


def review(days: Iterable[Day]) -> CardReview:
    """Days from before a transfer are left to the earlier record, or they would count twice."""
    obstacles, unknown = [], []
    for day in days:
        if day.earlier_record or day.duty in (Duty.EXEMPT, Duty.NOT_EMPLOYED):
            continue
        if not day.is_known:
            unknown.append(day.date)
        elif day.findings and day.is_over and day.date < day.now.date():
            obstacles += [_obstacle(day, finding) for finding in day.findings]
    return CardReview(tuple(obstacles), tuple(unknown))


def waiting_requests(tx: Tx, team: Collection[int], period: Period) -> dict[int, list[Obstacle]]:
    """By employee. One that cannot be read is taken to cover the whole period."""
    found = defaultdict(list)
    for request in tx.paced(requests.in_state(tx, *OPEN)):
        if request.employee_id is not None and request.employee_id in team:
            days: Period | None = period
            with Isolated("closing", request.id):
                days = days_asked_for(request)
            if days and days.overlaps(period):
                last = days.last if days.days > 1 else None
                waiting = Obstacle(days.first, ObstacleKind.WAITING_REQUEST, last_day=last)
                found[request.employee_id].append(waiting)
    return found


def _obstacle(day: Day, finding: Finding) -> Obstacle:
    if finding.fault is Fault.FAILED_PUNCH:
        punches = finding.times
    else:
        punches = tuple(mark.at for mark in finding.marks or day.marks if not mark.premarked)
    kind = ObstacleKind[finding.fault.name]
    return Obstacle(day.date, kind, punches, short_by=finding.short_by or None)


def days_asked_for(request: RequestRow) -> Period | None:
    if request.kind == LeaveDetails.kind:
        return LeaveDetails.model_validate(request.details).period
    if request.kind == CorrectionDetails.kind:
        day = CorrectionDetails.model_validate(request.details).day
        return Period(day, day)
    return None
