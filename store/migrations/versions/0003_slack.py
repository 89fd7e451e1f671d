"""Lets later notices pass one that Slack will not take."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.add_column("notices", sa.Column("failures", sa.Integer, nullable=False, server_default="0"))
    op.add_column("notices", sa.Column("yields_until", sa.DateTime))
