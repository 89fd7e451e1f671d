"""What could not be read of the company's cards: it is skipped, and HR hears of it."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from types import TracebackType
from typing import ClassVar

from ponto.core.context import Context
from ponto.core.notices import Notice
from ponto.people.hr import tell_hr
from ponto.rules.periods import Period
from secullum import Leave, SecullumError
from store.core.transaction import Tx

log = logging.getLogger(__name__)

_MOST_NAMES = 30


class CardsUnread(Notice):
    """For HR. `day` is the latest with a row that could not be read."""

    kind: ClassVar[str] = "cards.unread"
    day: date
    people: int
    names: tuple[str, ...]  # the first few


@dataclass
class UnreadRows:
    """The rows that a company's card skipped. One that named no employee or day may be any."""

    rows: set[tuple[int | None, date | None]] = field(default_factory=set)

    def add(self, employee_id: int | None, day: date | None) -> None:
        self.rows.add((employee_id, day))

    def may_hold(self, employee_id: int, day: date) -> bool:
        """Ask it of a day that got no row."""
        keys = (employee_id, day), (employee_id, None), (None, day), (None, None)
        return not self.rows.isdisjoint(keys)


class Isolated:
    """Logs a fault in the work on one person or row, and lets the loop go on to the next."""

    def __init__(self, work: str, row: int | str | None) -> None:
        self._about = {"job": work, "row": row}
        self.has_failed = False

    def __enter__(self) -> "Isolated":
        return self

    def __exit__(self, _: object, error: BaseException | None, __: TracebackType | None) -> bool:
        # Only what odd data raises: a fault of the database or of Secullum is everybody's.
        kinds = (ValueError, TypeError, LookupError, AttributeError, ArithmeticError)
        self.has_failed = isinstance(error, kinds)
        if self.has_failed:
            log.error("skipped", exc_info=error, extra=self._about)
        return self.has_failed


def tell_of_unread_cards(tx: Tx, context: Context, day: date, names: Sequence[str]) -> None:
    notice = CardsUnread(day=day, people=len(names), names=tuple(sorted(names)[:_MOST_NAMES]))
    tell_hr(tx, context, notice, once=f"cards unread:{day}")


async def leaves_if_any(context: Context, period: Period) -> list[Leave] | None:
    """None if Secullum will not list them. A day with no punch may then be one of leave."""
    try:
        return await context.secullum.company_leaves(period.first, period.last)
    except SecullumError as error:
        log.warning("could not list the team's leaves", extra={"cause": error})
        return None
