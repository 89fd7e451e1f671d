"""Finds the punches that Secullum stamped on another clock than their owner's."""

from collections import defaultdict
from collections.abc import Collection
from datetime import datetime, timedelta

from sqlalchemy import extract, func, select

from store.core.transaction import Tx
from store.punches import punches
from store.punches.punches import ON_ITS_WAY, PunchState

MAY_COUNT = (*ON_ITS_WAY, PunchState.ACCEPTED, PunchState.UNCONFIRMED)
_MOST_IDS_IN_A_QUERY = 500
_punch = punches.table.c


def off_by(
    tx: Tx, employee_ids: Collection[int], since: datetime, ahead: timedelta, at_least: timedelta
) -> dict[int, list[tuple[datetime, datetime]]]:
    """By employee, each click and its stamp. `ahead` is how far their clock is ahead of UTC."""
    gap = extract("epoch", _punch.stamp) - extract("epoch", _punch.created_at)
    found = select(_punch.employee_id, _punch.created_at, _punch.stamp).where(
        _punch.created_at >= since,
        _punch.state.in_(MAY_COUNT),
        func.abs(gap - int(ahead.total_seconds())) >= int(at_least.total_seconds()),
    )
    if len(employee_ids) <= _MOST_IDS_IN_A_QUERY:
        found = found.where(_punch.employee_id.in_(employee_ids))
    wanted, made = set(employee_ids), defaultdict(list)
    for employee_id, clicked_at, stamp in tx.paced(tx.execute(found)):
        if employee_id in wanted:
            made[employee_id].append((clicked_at, stamp))
    return made
