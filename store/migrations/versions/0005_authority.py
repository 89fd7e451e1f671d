"""To be folded into 0002 before it is released."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    op.add_column("card_turns", sa.Column("step", sa.Text(), nullable=True))
    op.add_column("card_turns", sa.Column("accepted_at", sa.DateTime(), nullable=True))
    op.add_column("requests", sa.Column("lapses_at", sa.DateTime(), nullable=True))
    op.create_table(
        "followed_links",
        sa.Column("link_id", sa.BigInteger(), autoincrement=False, nullable=False),
        sa.ForeignKeyConstraint(
            ["link_id"], ["links.id"], name=op.f("fk_followed_links_link_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("link_id", name=op.f("pk_followed_links")),
    )
    has_ended = sa.text("ended_at IS NOT NULL")
    op.create_index(
        "ix_links_ended", "links", ["ended_at"], sqlite_where=has_ended, postgresql_where=has_ended
    )
