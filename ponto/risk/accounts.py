"""Acting in Risk Manager as a person, which is only ever done with that person's own token."""

import contextlib
from collections.abc import AsyncIterator
from functools import partial
from typing import ClassVar

from ponto.core.context import Context
from ponto.core.errors import UserError
from ponto.core.notices import Notice, notify
from ponto.risk.leavers import has_left
from riskmanager import RiskManager, Session, Token, TokenRefusedError
from store.core import audit
from store.core.transaction import Tx
from store.risk import risk_accounts
from store.risk.risk_accounts import Account


class NotConnectedError(UserError):
    pass


class ConnectionLostError(NotConnectedError):
    """Risk Manager no longer takes their token, and it has been dropped."""


class ConnectionLost(Notice):
    kind: ClassVar[str] = "risk.connection_lost"


class Accounts:
    def __init__(self, context: Context, client: RiskManager) -> None:
        self._context = context
        self._db = context.db
        self._client = client

    async def get(self, slack_user: str) -> Account:
        """Their connected account. It checks each time that they have not left the company."""
        account, is_gone = await self._db.read(partial(self._read, slack_user=slack_user))
        if account is not None and is_gone:
            await self._db.write(lambda tx: _drop(tx, account, "left", by=audit.BOT))
        if account is None or is_gone:
            raise NotConnectedError
        return account

    @contextlib.asynccontextmanager
    async def acting_as(self, account: Account, *, unasked: bool = False) -> AsyncIterator[Session]:
        """Act with their token. A dead one is reported once: raised or, if `unasked`, by DM."""

        async def keep(token: Token) -> None:
            stored = token.model_dump(mode="json")
            await self._db.write(lambda tx: risk_accounts.change(tx, account, token=stored))

        def lose(tx: Tx) -> None:
            if _drop(tx, account, "expired", by=audit.BOT) and unasked:
                notify(tx, account.slack_user, ConnectionLost())

        try:
            yield self._client.as_user(Token.model_validate(account.token), keep)
        except TokenRefusedError:
            await self._db.write(lose)
            raise ConnectionLostError from None

    async def disconnect(self, slack_user: str) -> bool:
        """False if there was nothing to disconnect."""

        def work(tx: Tx) -> bool:
            account = risk_accounts.get(tx, slack_user)
            return account is not None and _drop(tx, account, "asked", by=slack_user)

        return await self._db.write(work)

    async def drop_leavers(self) -> None:
        """Disconnect everyone who has left. An error is raised only at the end."""
        errors = []
        for slack_user in await self._db.read(risk_accounts.users):
            try:
                await self.get(slack_user)
            except NotConnectedError:
                continue
            except Exception as error:
                errors.append(error)
        if errors:
            raise errors[0]

    def _read(self, tx: Tx, slack_user: str) -> tuple[Account | None, bool]:
        account, clock = risk_accounts.get(tx, slack_user), self._context.clock
        return account, account is not None and has_left(tx, slack_user, account.email, clock)


def _drop(tx: Tx, account: Account, cause: str, *, by: str) -> bool:
    if dropped := risk_accounts.remove(tx, account):
        audit.record(tx, by, f"risk.disconnected.{cause}", slack_user=account.slack_user)
    return dropped
