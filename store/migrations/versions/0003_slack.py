"""To be folded into 0002 before it is released."""

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    pass
