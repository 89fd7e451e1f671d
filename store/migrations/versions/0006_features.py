"""To be folded into 0002 before it is released."""

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    pass
