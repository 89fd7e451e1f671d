"""Everybody's time card, read in one call and in a way that holds up no punch."""

import asyncio
from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import aclosing
from datetime import UTC, datetime, time

from ponto.context import Context
from ponto.hours.cards import CARD_LAG, Card
from ponto.rules.periods import Period
from ponto.rules.periods.period import DAY
from secullum import CardDay
from store import staff
from store.employees import Employee
from store.punches import Punch
from store.transaction import Tx

_ROWS_AT_A_TIME = 50
_MOST_IDS_IN_A_QUERY = 500


async def each_row(context: Context, period: Period, take: Callable[[CardDay], None]) -> None:
    async with aclosing(context.secullum.company_time_card(period.first, period.last)) as rows:
        count = 0
        async for row in rows:
            take(row)
            count += 1
            if count % _ROWS_AT_A_TIME == 0:
                await asyncio.sleep(0)


def unsettled_punches(
    tx: Tx, team: Sequence[Employee], days: Period, read_at: datetime
) -> dict[int, list[Punch]]:
    """By employee, the bot's punches of those days that a card read then may lack."""
    in_any_zone = datetime.combine(days.first - DAY, time(), UTC)
    ids = [it.id for it in team] if len(team) <= _MOST_IDS_IN_A_QUERY else None
    by_employee: defaultdict[int, list[Punch]] = defaultdict(list)
    for punch in staff.unsettled_punches(tx, ids, in_any_zone, read_at - CARD_LAG):
        if punch.stamp.date() in days:
            by_employee[punch.employee_id].append(punch)
    return dict(by_employee)


def card_of(rows: Sequence[CardDay], read_at: datetime) -> Card:
    return Card(rows, read_at, read_at - CARD_LAG)
