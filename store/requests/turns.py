"""Which job is writing to an employee's card or leaves. A turn ends when its job does."""

from dataclasses import dataclass, field
from datetime import datetime

from sqlalchemy import Column, ForeignKey, Integer, Table, delete, select, update

from store.core import jobs
from store.core.schema import Instant, Secret, metadata
from store.core.transaction import Tx

table = Table(
    "card_turns",
    metadata,
    Column("employee_id", Integer, primary_key=True, autoincrement=False),
    Column("job_id", ForeignKey(jobs.table.c.id, ondelete="CASCADE"), nullable=False),
    Column("step", Secret),
    Column("accepted_at", Instant),
)


@dataclass(frozen=True, slots=True)
class Turn:
    employee_id: int
    job_id: int
    step: str | None = field(repr=False)  # the last write that may have had an effect
    accepted_at: datetime | None  # when Secullum accepted it


def take(tx: Tx, employee_id: int, job_id: int) -> Turn | None:
    """Take the employee's turn for this job. None while another job holds it."""
    new = tx.insert(table).values(employee_id=employee_id, job_id=job_id)
    tx.execute(new.on_conflict_do_nothing())
    return tx.first(Turn, select(table).filter_by(employee_id=employee_id, job_id=job_id))


def save(tx: Tx, turn: Turn) -> None:
    ours = update(table).filter_by(job_id=turn.job_id)
    tx.execute(ours.values(step=turn.step, accepted_at=turn.accepted_at))


def give_way(tx: Tx, job_id: int) -> None:
    """End the turn of a job that has written nothing."""
    tx.execute(delete(table).where(table.c.job_id == job_id, table.c.step.is_(None)))


def end(tx: Tx, job_id: int) -> None:
    """End a job's turn whatever it has written."""
    tx.execute(delete(table).where(table.c.job_id == job_id))
