"""What Calcular said of a day with time missing: what it excused and expected, and when."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from datetime import date, datetime, timedelta

from sqlalchemy import Column, Date, Integer, Table, bindparam, select

from store.core.schema import Instant, metadata
from store.core.transaction import Tx

_KEPT = timedelta(days=100)
_MINUTE = timedelta(minutes=1)
_ByEmployee = dict[int, dict[date, timedelta]]

table = Table(
    "calculated_days",
    metadata,
    Column("employee_id", Integer, primary_key=True, autoincrement=False),
    Column("day", Date, primary_key=True),
    Column("excused_minutes", Integer, nullable=False),
    Column("load_minutes", Integer),  # only where it charged no absence
    Column("calculated_at", Instant, nullable=False),
    Column("expires_at", Instant, nullable=False),
)


def save(
    tx: Tx, employee_id: int, excused: Mapping[date, timedelta], loads: Mapping[date, timedelta]
) -> None:
    """It replaces all that was known of the days in `excused`."""
    dated = {"employee_id": employee_id, "calculated_at": tx.now, "expires_at": tx.now + _KEPT}
    minutes = {day: it // _MINUTE for day, it in loads.items()}
    tx.upsert(
        table,
        [
            dated | {"day": day, "excused_minutes": it // _MINUTE, "load_minutes": minutes.get(day)}
            for day, it in excused.items()
        ],
    )


_between = select(
    table.c.employee_id, table.c.day, table.c.excused_minutes, table.c.load_minutes
).where(
    table.c.employee_id.in_(bindparam("employees")),
    table.c.day >= bindparam("first"),
    table.c.day <= bindparam("last"),
)


def between(
    tx: Tx, employee_ids: Collection[int], first: date, last: date
) -> tuple[_ByEmployee, _ByEmployee]:
    """The time excused, and the loads."""
    given = {"employees": list(employee_ids), "first": first, "last": last}
    excused: _ByEmployee = defaultdict(dict)
    loads: _ByEmployee = defaultdict(dict)
    for employee_id, day, excused_minutes, load_minutes in tx.execute(_between, given):
        if excused_minutes:
            excused[employee_id][day] = excused_minutes * _MINUTE
        if load_minutes is not None:
            loads[employee_id][day] = load_minutes * _MINUTE
    return excused, loads


def calculated_since(tx: Tx, since: datetime) -> set[tuple[int, date]]:
    found = select(table.c.employee_id, table.c.day).where(table.c.calculated_at >= since)
    return {(row.employee_id, row.day) for row in tx.execute(found)}


def calculated_at(tx: Tx, employee_id: int) -> dict[date, datetime]:
    found = select(table.c.day, table.c.calculated_at).where(table.c.employee_id == employee_id)
    return {row.day: row.calculated_at for row in tx.execute(found)}
