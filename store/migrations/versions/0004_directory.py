"""To be folded into 0002 before it is released."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.add_column("jobs", sa.Column("failing_since", sa.DateTime(), nullable=True))
