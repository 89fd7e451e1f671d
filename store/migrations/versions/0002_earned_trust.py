"""What settling a punch by two witnesses needs, and each person's own clock."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.add_column("employees", sa.Column("may_punch", sa.Boolean(), nullable=True))
    for flag in ("shares_cpf", "shares_pis"):
        op.add_column("employees", _flag(flag))

    op.add_column("punches", sa.Column("sends", sa.Integer(), nullable=False, server_default="0"))
    for flag in ("acknowledged", "listed"):
        op.add_column("punches", _flag(flag))
    op.add_column(
        "punches", sa.Column("keeps_time", sa.Boolean(), nullable=False, server_default=sa.true())
    )
    for instant in ("first_sent_at", "undecided_at", "trouble_since", "turn_by"):
        op.add_column("punches", sa.Column(instant, sa.DateTime(), nullable=True))
    op.create_index("ix_punches_by_attempt", "punches", ["attempt_started_at"])
    op.execute("UPDATE punches SET sends = 1 WHERE state IN ('UNSURE', 'SENT')")
    op.execute("UPDATE punches SET acknowledged = true WHERE state = 'SENT'")

    op.create_table(
        "clocks",
        sa.Column("employee_id", sa.Integer(), nullable=False),
        sa.Column("utc_offset", sa.Integer(), nullable=False),
        sa.Column("is_seen", sa.Boolean(), nullable=False),
        sa.Column("correction", sa.Integer(), nullable=True),
        sa.Column("read_at", sa.DateTime(), nullable=True),
        sa.ForeignKeyConstraint(
            ["employee_id"], ["employees.id"], name=op.f("fk_clocks_employee_id")
        ),
        sa.PrimaryKeyConstraint("employee_id", name=op.f("pk_clocks")),
    )


def _flag(name: str) -> sa.Column[bool]:
    return sa.Column(name, sa.Boolean(), nullable=False, server_default=sa.false())
