"""To be folded into 0002 before it is released."""

from datetime import UTC, datetime

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.add_column("jobs", sa.Column("failing_since", sa.DateTime(), nullable=True))
    op.add_column("employees", sa.Column("unlisted_since", sa.DateTime(), nullable=True))
    op.add_column(
        "employees",
        sa.Column(
            "has_unreadable_dismissal", sa.Boolean(), nullable=False, server_default=sa.false()
        ),
    )
    op.add_column("members", sa.Column("deactivated_at", sa.DateTime(), nullable=True))
    members = sa.table("members", sa.column("standing"), sa.column("deactivated_at", sa.DateTime()))
    deactivated = members.update().where(members.c.standing == "DEACTIVATED")
    op.execute(deactivated.values(deactivated_at=datetime.now(UTC).replace(tzinfo=None)))
    op.create_table(
        "former_links",
        sa.Column("slack_user", sa.String(), nullable=False),
        sa.PrimaryKeyConstraint("slack_user", name="pk_former_links"),
    )
