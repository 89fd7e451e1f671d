"""What ties this database to one workspace and one bank, and its login to Secullum.

In another workspace or bank, the stored ids would be other people.
"""

from secullum import Token
from store.core import named_values
from store.core.database import Database
from store.core.transaction import Tx

_TOKEN = "secullum_token"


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


class StoredToken:
    """Secullum's token, stored so that restarts and replicas share one login of `account`."""

    def __init__(self, db: Database, account: str) -> None:
        self._db = db
        self._account = account

    async def load(self) -> Token | None:
        stored = await self._db.read(lambda tx: named_values.get(tx, _TOKEN))
        if stored is None or stored["account"] != self._account:
            return None
        return Token.model_validate(stored["token"])

    async def save(self, token: Token) -> None:
        stored = {"account": self._account, "token": token.model_dump(mode="json")}
        await self._db.write(lambda tx: named_values.put(tx, _TOKEN, stored))
