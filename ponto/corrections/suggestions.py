"""Where the correction form opens: which day, and which column."""

from collections.abc import Collection, Sequence
from datetime import date, datetime

from ponto.corrections.card import Click, EditableDay
from ponto.corrections.model import ForgottenPunch
from ponto.corrections.plans import ANOTHER_PUNCH, punch_plan
from ponto.corrections.problems import CorrectionError
from ponto.rules.workday import (
    Workday,
    current_workday,
    is_same_punch,
    missing_punches,
    with_own_punches,
)


def day_to_mend(days: Sequence[Workday], now: datetime, passed_over: Collection[date]) -> date:
    """The latest day that lacks a punch, else the current one. `days` end with today."""
    current = current_workday(days[-2], days[-1], now)
    lacking = [
        day.day
        for day in days
        if day.day not in passed_over
        and (_skipped_one(day) if day.day >= current.day else _was_left_short(day))
    ]
    return max(lacking, default=current.day)


def day_of_punch(days: Sequence[Workday], at: datetime) -> date:
    """The row that a punch made then would be on. `days` surround that moment."""
    owners = (
        day.day for day in with_own_punches(days, [at]) if any(not it.on_card for it in day.made)
    )
    return next(owners, at.date())


def mend_for(card: EditableDay, click: Click, taken: Collection[str]) -> ForgottenPunch | None:
    """What puts a failed punch on the card: a new one, or its time in place of a later one."""
    day, at = card.workday, click.at
    later = next((it for it in day.made if it.at >= at), None)
    replacement = None
    if later and later.at != at and click.is_on_record:
        replacement = ForgottenPunch(later.column, at, replaces=later.at.time())
        if click.recorded_at and is_same_punch(later.at, click.recorded_at):
            return replacement
    nearest = sorted(missing_punches(day), key=lambda it: abs((it.expected_at or at) - at))
    for column in dict.fromkeys([*(it.column for it in nearest), *day.columns]):
        if column not in taken and _fits(card, column, at):
            return ForgottenPunch(column, at)
    return replacement if later and later.at - at < ANOTHER_PUNCH else None


def _fits(card: EditableDay, column: str, at: datetime) -> bool:
    try:
        punch_plan(card, column, at, reason="")
    except CorrectionError:
        return False
    return True


def column_to_fill(day: Workday, taken: Collection[str]) -> str | None:
    """The first missing column that is not `taken`."""
    missing = [it for it in missing_punches(day) if it.column not in taken]
    filled = {punch.column for punch in day.made}
    spare = (it for it in day.columns if it not in filled and it not in taken)
    return missing[0].column if missing else next(spare, None)


def _was_left_short(day: Workday) -> bool:
    return day.is_odd or bool(day.holes) or (bool(day.due) and not day.made)


def _skipped_one(day: Workday) -> bool:
    return bool(day.made) and any(
        it.expected_at is not None and it.expected_at < day.made[-1].at
        for it in missing_punches(day)
    )
