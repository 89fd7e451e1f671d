"""To be folded into 0002 before it is released."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    op.add_column("card_turns", sa.Column("step", sa.Text(), nullable=True))
    op.add_column("card_turns", sa.Column("accepted_at", sa.DateTime(), nullable=True))
    op.add_column("requests", sa.Column("lapses_at", sa.DateTime(), nullable=True))
