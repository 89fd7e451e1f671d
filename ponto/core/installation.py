"""One database serves one workspace and one bank; in another, its ids would be other people."""

from store.core import named_values
from store.core.transaction import Tx


class OtherInstallationError(Exception):
    def __init__(self, setting: str, ours: str, theirs: str) -> None:
        super().__init__(f"{setting} leads to {theirs}, but this database belongs to {ours}")


def pin(tx: Tx, setting: str, identity: str) -> None:
    """Store the workspace or bank that a setting first pointed to, and refuse any other later."""
    ours = pinned(tx, setting)
    if ours is None:
        named_values.put(tx, f"pinned:{setting}", identity)
    elif ours != identity:
        raise OtherInstallationError(setting, ours, identity)


def pinned(tx: Tx, setting: str) -> str | None:
    identity: str | None = named_values.get(tx, f"pinned:{setting}")
    return identity
