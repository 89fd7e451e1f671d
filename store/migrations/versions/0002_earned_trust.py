"""What settling a punch by two witnesses needs, and each person's own clock."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.add_column("employees", sa.Column("may_punch", sa.Boolean(), nullable=True))
    for flag in ("shares_cpf", "shares_pis"):
        op.add_column("employees", _flag(flag))


def _flag(name: str) -> sa.Column[bool]:
    return sa.Column(name, sa.Boolean(), nullable=False, server_default=sa.false())
