"""To be folded into 0002 before it is released."""

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    pass
