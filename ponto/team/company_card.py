"""Everybody's time card, read in one call and in a way that holds up no punch."""

import asyncio
import logging
from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import aclosing
from datetime import UTC, datetime, time

from ponto.core.context import Context
from ponto.days.cards import CARD_LAG, Card
from ponto.days.unread import UnreadRows
from ponto.days.usual_weeks import UsualWeeks
from ponto.rules.periods import Period
from ponto.rules.periods.period import DAY
from secullum import CardDay, SecullumError
from store.core.transaction import Tx
from store.people.employees import Employee
from store.punches import punches
from store.punches.punches import Punch

log = logging.getLogger(__name__)

_ROWS_AT_A_TIME = 50
_MOST_IDS_IN_A_QUERY = 500


async def each_row(context: Context, period: Period, take: Callable[[CardDay], None]) -> UnreadRows:
    """Gives the rows that had to be skipped."""
    unread = UnreadRows()
    card = context.secullum.company_time_card(period.first, period.last, on_unreadable=unread.add)
    async with aclosing(card) as rows:
        count = 0
        async for row in rows:
            take(row)
            count += 1
            if count % _ROWS_AT_A_TIME == 0:
                await asyncio.sleep(0)
    return unread


async def weeks_if_any(context: Context) -> UsualWeeks | None:
    """None if Secullum will not list the schedules. A day with no row is then unknown."""
    try:
        return await UsualWeeks.read(context.secullum)
    except SecullumError as error:
        log.warning("could not list the schedules", extra={"cause": error})
        return None


def unsettled_punches(
    tx: Tx, team: Sequence[Employee], days: Period, read_at: datetime
) -> dict[int, list[Punch]]:
    """By employee, the bot's punches of those days that a card read then may lack."""
    in_any_zone = datetime.combine(days.first - DAY, time(), UTC)
    ids = [it.id for it in team] if len(team) <= _MOST_IDS_IN_A_QUERY else None
    by_employee: defaultdict[int, list[Punch]] = defaultdict(list)
    for punch in punches.unsettled_punches(tx, ids, in_any_zone, read_at - CARD_LAG):
        if punch.stamp.date() in days:
            by_employee[punch.employee_id].append(punch)
    return dict(by_employee)


def card_of(rows: Sequence[CardDay], read_at: datetime) -> Card:
    return Card(rows, read_at, read_at - CARD_LAG)
