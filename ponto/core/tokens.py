"""Keeps Secullum's token in the database, so that restarts and replicas share one login."""

from secullum import Token
from store.core import named_values
from store.core.database import Database

_FACT = "secullum_token"


class StoredToken:
    """Secullum's token, stored so that restarts and replicas share one login of `account`."""

    def __init__(self, db: Database, account: str) -> None:
        self._db = db
        self._account = account

    async def load(self) -> Token | None:
        stored = await self._db.read(lambda tx: named_values.get(tx, _FACT))
        if stored is None or stored["account"] != self._account:
            return None
        return Token.model_validate(stored["token"])

    async def save(self, token: Token) -> None:
        stored = {"account": self._account, "token": token.model_dump(mode="json")}
        await self._db.write(lambda tx: named_values.put(tx, _FACT, stored))
