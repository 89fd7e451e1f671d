"""To be folded into 0002 before it is released."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    op.add_column("reminder_plans", sa.Column("checked_instant", sa.DateTime(), nullable=True))
