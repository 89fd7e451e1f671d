"""Each employee's latest hour bank that Secullum has told us, to show without spending quota."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, timedelta

from sqlalchemy import BigInteger, Column, Date, Table, delete, select

from store.core.schema import Secret, metadata
from store.core.transaction import Tx

_MOST_LISTED = 500

table = Table(
    "balances",
    metadata,
    Column("employee_id", BigInteger, primary_key=True, autoincrement=False),
    Column("minutes", Secret, nullable=False),
    Column("as_of", Date, nullable=False),
)


@dataclass(frozen=True, slots=True)
class Balance:
    """The hour bank at the end of the day `as_of`."""

    balance: timedelta
    as_of: date


def last_known(tx: Tx, employee_id: int) -> Balance | None:
    return last_known_of(tx, [employee_id]).get(employee_id)


def last_known_of(tx: Tx, employee_ids: Collection[int]) -> dict[int, Balance]:
    """Only those wanted are decrypted, unless they are so many that a list would not help."""
    found = select(table)
    if len(employee_ids) <= _MOST_LISTED:
        found = found.where(table.c.employee_id.in_(employee_ids))
    wanted = set(employee_ids)
    return {
        row.employee_id: Balance(timedelta(minutes=row.minutes), row.as_of)
        for row in tx.paced(tx.execute(found))
        if row.employee_id in wanted
    }


def remember(tx: Tx, employee_id: int, balance: Balance) -> None:
    """Keep `balance`, unless that of a later day is known."""
    minutes = balance.balance // timedelta(minutes=1)
    row = tx.insert(table).values(employee_id=employee_id, minutes=minutes, as_of=balance.as_of)
    tx.execute(
        row.on_conflict_do_update(
            index_elements=["employee_id"],
            set_={"minutes": row.excluded.minutes, "as_of": row.excluded.as_of},
            where=table.c.as_of <= row.excluded.as_of,
        )
    )


def forget(tx: Tx, employee_id: int, *, up_to: date) -> None:
    """Drop the balance if it is of `up_to` or an earlier day."""
    tx.execute(delete(table).where(table.c.employee_id == employee_id, table.c.as_of <= up_to))
