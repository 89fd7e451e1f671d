"""Which job is writing to an employee's time card. A turn ends when its job does."""

from sqlalchemy import Column, ForeignKey, Integer, Table, select

from store import jobs
from store.schema import metadata
from store.transaction import Tx

table = Table(
    "card_turns",
    metadata,
    Column("employee_id", Integer, primary_key=True, autoincrement=False),
    Column("job_id", ForeignKey(jobs.table.c.id, ondelete="CASCADE"), nullable=False),
)


def take(tx: Tx, employee_id: int, job_id: int) -> bool:
    """False while it is another job's turn."""
    new = tx.insert(table).values(employee_id=employee_id, job_id=job_id)
    tx.execute(new.on_conflict_do_nothing())
    holder = select(table.c.job_id).where(table.c.employee_id == employee_id)
    return tx.execute(holder).scalar() == job_id
