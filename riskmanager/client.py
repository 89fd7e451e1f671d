"""The client: one registered application, and the identities that it acts as."""

from collections.abc import Awaitable, Callable
from datetime import UTC, datetime
from functools import partial
from typing import Self
from urllib.parse import urlencode

import httpx

from riskmanager.catalog import AUTHORIZE
from riskmanager.connection import Connection
from riskmanager.errors import TokenRefusedError
from riskmanager.session import Session
from riskmanager.tokens import Issuer, Keeper, Token


class RiskManager:
    """Módulo Risk Manager. Calls are made on a session, which says on whose behalf.

    With no `workflow_url`, the server is asked for it once. `timeout` bounds each request, in
    seconds, with the renewal of its token; every page of a list is a request.
    """

    def __init__(
        self,
        url: str,
        *,
        client_id: str,
        client_secret: str,
        workflow_url: str | None = None,
        timeout: float = 10,
        now: Callable[[], datetime] = lambda: datetime.now(UTC),
        transport: httpx.AsyncBaseTransport | None = None,
    ) -> None:
        self._connection = Connection(url, workflow_url, timeout, transport)
        self._issuer = Issuer(self._connection, client_id, client_secret, now)
        self._own_token = Keeper(None, partial(self._issuer.grant, "client_credentials"), now)

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.aclose()

    async def aclose(self) -> None:
        await self._connection.aclose()

    def authorize_url(self, redirect_uri: str, state: str) -> str:
        """Where a person grants access. The server may not send `state` back: do not rely on it."""
        query = {"client_id": self._issuer.client_id, "redirect_uri": redirect_uri, "state": state}
        return f"{self._connection.url}{AUTHORIZE}?response_type=code&{urlencode(query)}"

    async def exchange_code(self, code: str, redirect_uri: str) -> Token:
        return await self._issuer.grant("authorization_code", code=code, redirect_uri=redirect_uri)

    def as_application(self) -> Session:
        """Acts as the user chosen in the application's registration."""
        return Session(self._connection, self._own_token)

    def as_user(
        self, token: Token, on_refresh: Callable[[Token], Awaitable[object]] | None = None
    ) -> Session:
        """Acts as the token's owner, and as nobody else. `on_refresh` gets each new token."""

        async def refresh() -> Token:
            nonlocal token
            if token.refresh is None:
                raise TokenRefusedError(reason="The token is spent, and came with no refresh token")
            token = await self._issuer.grant("refresh_token", refresh_token=token.refresh)
            if on_refresh:
                await on_refresh(token)
            return token

        return Session(self._connection, Keeper(token, refresh, self._issuer.now))
