"""Everybody's time card, read in one call and in a way that holds up no punch."""

import asyncio
from collections.abc import Callable, Sequence
from contextlib import aclosing
from datetime import UTC, date, datetime, time, timedelta

from ponto.context import Context
from ponto.hours.cards import Card
from ponto.rules.periods import Period
from ponto.rules.periods.period import DAY
from secullum import CardDay
from store import staff
from store.punches import Punch
from store.transaction import Tx

_CARD_LAG = timedelta(hours=1)
_ROWS_AT_A_TIME = 50


async def each_row(context: Context, period: Period, take: Callable[[CardDay], None]) -> None:
    async with aclosing(context.secullum.company_time_card(period.first, period.last)) as rows:
        count = 0
        async for row in rows:
            take(row)
            count += 1
            if count % _ROWS_AT_A_TIME == 0:
                await asyncio.sleep(0)


def unsettled_punches(tx: Tx, first: date, read_at: datetime) -> dict[int, list[Punch]]:
    """By employee, the bot's punches from that day on that a card read then may lack."""
    in_any_zone = datetime.combine(first - DAY, time(), UTC)
    return staff.unsettled_punches(tx, in_any_zone, read_at - _CARD_LAG)


def card_of(rows: Sequence[CardDay], read_at: datetime) -> Card:
    return Card(rows, read_at, read_at - _CARD_LAG)
