"""To be folded into 0002 before it is released."""

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    pass
