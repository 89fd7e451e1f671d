"""A statement: one person's card and Secullum's totals for a pay period, as they were shown."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import Any, ClassVar

from pydantic import BaseModel, ConfigDict

from ponto.core.notices import Notice, notify
from ponto.rules.day import Day, Duty
from ponto.rules.periods import Period
from ponto.team.obstacles import ObstacleKind, review
from ponto.totals.figures import Figures
from store.core.transaction import Tx
from store.people import links
from store.team.statements import StatementRow, StatementState


@dataclass(frozen=True, slots=True)
class StatementDay:
    """What is on the card, and none of our estimates."""

    day: date
    punches: tuple[datetime, ...]
    remarks: tuple[str, ...]  # the names of its justifications and its holiday
    is_off: bool
    faults: tuple[ObstacleKind, ...]


class Statement(BaseModel):
    model_config = ConfigDict(frozen=True, hide_input_in_errors=True)
    days: tuple[StatementDay, ...]
    figures: Figures
    opening: timedelta | None  # the hour bank at the end of the day before
    fingerprint: str


class StatementNews(Notice):
    """Each version has one message, which says where it stands."""

    kind: ClassVar[str] = "statement.news"
    statement_id: int
    version: int
    sender: str
    statement: Statement
    state: StatementState  # QUEUED: the card has changed, and the next version is on its way
    at: datetime  # when it came to that state, on the person's clock
    has_lapsed: bool
    is_reminder: bool = False


def period_of(row: StatementRow) -> Period:
    return Period(row.first_day, row.last_day)


def fingerprint(days: Sequence[Day]) -> str | None:
    """It changes with a punch, a justification or an allowance. None if a day was not read.

    What the bot learns apart from the card, such as a holiday, is left out, or a confirmation
    would lapse although nobody had touched anything.
    """
    if not all(day.is_read for day in days):
        return None
    entries = []
    for day in days:
        punches = [f"{at:%d %H:%M}" for at in _punches(day, premarked=False)]
        allowed = day.expectation.allowed_on_card // timedelta(minutes=1)
        if day.earlier_record is None and (punches or day.shift.coded or allowed):
            entries.append((day.date.isoformat(), punches, day.shift.coded, allowed))
    return hashlib.sha256(repr(entries).encode()).hexdigest()


def days_shown(days: Sequence[Day], code_names: Mapping[str, str]) -> tuple[StatementDay, ...]:
    obstacles = review(days).obstacles
    return tuple(
        StatementDay(
            day.date,
            _punches(day, premarked=True),
            tuple(code_names.get(it, it) for it in (*day.codes, day.expectation.holiday) if it),
            is_off=day.duty in (Duty.OFF, Duty.NEUTRAL),
            faults=tuple(dict.fromkeys(it.kind for it in obstacles if it.day == day.date)),
        )
        for day in days
        if day.earlier_record is None and (day.marks or day.duty is not Duty.NOT_EMPLOYED)
    )


def news_of(row: StatementRow, at: datetime, **more: Any) -> StatementNews:
    return StatementNews(
        statement_id=row.id,
        version=row.version,
        sender=row.sender,
        statement=Statement.model_validate(row.shown),
        state=StatementState(row.state),
        at=at,
        has_lapsed=row.has_lapsed,
        **more,
    )


def tell_owner(tx: Tx, row: StatementRow, news: StatementNews, once: str | None = None) -> bool:
    user = links.user_of(tx, row.employee_id)
    topic = f"statement:{row.id}:{row.version}"
    return user is not None and notify(tx, user, news, topic=topic, once=once)


def audit_details(row: StatementRow) -> dict[str, Any]:
    return {"first": str(row.first_day), "last": str(row.last_day), "version": row.version}


def _punches(day: Day, *, premarked: bool) -> tuple[datetime, ...]:
    on_card = (it for it in day.marks if it.on_card and (premarked or not it.premarked))
    return tuple(it.stamp or it.at for it in on_card)
