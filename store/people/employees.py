"""The local copy of Secullum's employees: only the fields that the bot uses."""

from collections.abc import Collection, Iterable
from dataclasses import asdict, dataclass, field
from datetime import date, datetime

from sqlalchemy import (
    BindParameter,
    Boolean,
    Column,
    ColumnElement,
    Date,
    Integer,
    String,
    Table,
    bindparam,
    false,
    func,
    select,
)

from store.core.schema import Instant, Secret, metadata
from store.core.transaction import Tx

table = Table(
    "employees",
    metadata,
    Column("id", Integer, primary_key=True, autoincrement=False),
    Column("name", String, nullable=False),
    Column("email", String, index=True),
    Column("cpf", Secret),
    Column("pis", Secret),
    Column("payroll_number", String),
    Column("department", String),
    Column("structure", String),
    Column("schedule_number", Integer),
    Column("company_document", Secret),
    Column("admitted_on", Date),
    Column("dismissed_on", Date),
    Column("listed", Boolean, nullable=False),
    Column("structure_id", Integer),
    Column("parent_structure_id", Integer),
    Column("may_punch", Boolean),
    Column("shares_cpf", Boolean, nullable=False, server_default=false()),
    Column("shares_pis", Boolean, nullable=False, server_default=false()),
    Column("unlisted_since", Instant),
    Column("has_unreadable_dismissal", Boolean, nullable=False, server_default=false()),
    Column("role", String),
)


@dataclass(frozen=True, slots=True)
class Employee:
    """One employment. `id` is Secullum's; `listed` is false once Secullum stops listing it."""

    id: int
    name: str
    email: str | None
    cpf: str | None = field(repr=False)
    pis: str | None = field(repr=False)
    payroll_number: str | None
    department: str | None
    structure: str | None
    schedule_number: int | None
    company_document: str | None = field(repr=False)
    admitted_on: date | None
    dismissed_on: date | None
    listed: bool = True
    structure_id: int | None = None
    parent_structure_id: int | None = None
    may_punch: bool | None = None  # PermiteInclusaoPontoManual, where Secullum gave it
    shares_cpf: bool = False  # with another active record
    shares_pis: bool = False  # with another active record, or with any of another person
    unlisted_since: datetime | None = None
    has_unreadable_dismissal: bool = False
    role: str | None = None

    def is_dismissed(self, today: date) -> bool:
        """Whether `today` is past their last day. The day of dismissal is still a working day."""
        return self.dismissed_on is not None and self.dismissed_on < today

    def is_active(self, today: date) -> bool:
        return self.listed and not self.is_dismissed(today)


_by_id = select(table).where(table.c.id == bindparam("id"))
_everyone = select(table).order_by(table.c.id)
_with_ids = _everyone.where(table.c.id.in_(bindparam("ids")))
_with_email = select(table).where(table.c.email == bindparam("email"))


def get(tx: Tx, employee_id: int) -> Employee:
    return Employee(**tx.execute(_by_id, {"id": employee_id}).mappings().one())


def everyone(tx: Tx) -> list[Employee]:
    return tx.all(Employee, _everyone)


def count(tx: Tx) -> int:
    return tx.execute(select(func.count()).select_from(table)).scalar() or 0


def with_ids(tx: Tx, ids: Collection[int]) -> list[Employee]:
    return tx.all(Employee, _with_ids, {"ids": list(ids)})


def labels(tx: Tx) -> dict[int, str]:
    """Each one's name and payroll number, to search in without decrypting everybody."""
    rows = tx.execute(select(table.c.id, table.c.name, table.c.payroll_number))
    return {row.id: f"{row.name} {row.payroll_number or ''}" for row in rows}


def dismissed_before(tx: Tx, day: date) -> list[int]:
    return list(tx.execute(select(table.c.id).where(table.c.dismissed_on < day)).scalars())


def unlisted_before(tx: Tx, instant: datetime) -> list[int]:
    return list(tx.execute(select(table.c.id).where(table.c.unlisted_since < instant)).scalars())


def with_email(tx: Tx, email: str) -> list[Employee]:
    return tx.all(Employee, _with_email, {"email": email})


def count_by_schedule(tx: Tx, today: date) -> dict[int, int]:
    number = table.c.schedule_number
    counted = select(number, func.count()).where(_is_active(today), number.is_not(None))
    return {row[0]: row[1] for row in tx.execute(counted.group_by(number))}


def _is_active(today: date | BindParameter[date]) -> ColumnElement[bool]:
    return table.c.listed & (table.c.dismissed_on.is_(None) | (table.c.dismissed_on >= today))


_sample = (
    select(table)
    .where(_is_active(bindparam("today")))
    .order_by(func.random())
    .limit(bindparam("size", type_=Integer))
)


def sample(tx: Tx, today: date, size: int) -> list[Employee]:
    """A few active employees, picked at random."""
    return tx.all(Employee, _sample, {"today": today, "size": size})


def save(tx: Tx, employees: Iterable[Employee]) -> None:
    tx.upsert(table, [asdict(employee) for employee in employees])


def lock(tx: Tx, employee_id: int) -> None:
    """Make other replicas wait with this person's punches and requests until we commit."""
    if tx.connection.dialect.name != "sqlite":
        row = select(table.c.id).where(table.c.id == employee_id)
        tx.execute(row.with_for_update(key_share=True))
