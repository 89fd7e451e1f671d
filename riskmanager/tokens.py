"""OAuth: getting tokens, and keeping one fresh."""

import asyncio
from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field
from datetime import datetime, timedelta

import httpx
from pydantic import AwareDatetime, BaseModel, ConfigDict, Field

from riskmanager.answers import parsed
from riskmanager.catalog import TOKEN
from riskmanager.connection import Connection
from riskmanager.errors import (
    CredentialsError,
    NotFoundError,
    NotSentError,
    OutcomeUnknownError,
    TokenRefusedError,
)

_MARGIN = timedelta(minutes=1)


class Token(BaseModel):
    """`model_dump_json` holds the secrets, to be stored encrypted; `repr` does not."""

    model_config = ConfigDict(frozen=True, hide_input_in_errors=True)

    access: str = Field(repr=False)
    refresh: str | None = Field(default=None, repr=False)
    expires_at: AwareDatetime


class _Grant(BaseModel):
    access_token: str = Field(pattern="^[!-~]+$")  # it goes into a header
    refresh_token: str | None = None
    expires_in: float = Field(default=24 * 3600, ge=0, le=1e10)  # a number or its text


@dataclass(frozen=True)
class Issuer:
    connection: Connection
    client_id: str
    client_secret: str = field(repr=False)
    now: Callable[[], datetime]

    async def grant(self, grant_type: str, **proof: str) -> Token:
        form = {"client_id": self.client_id, "client_secret": self.client_secret, **proof}
        url = self.connection.url + TOKEN
        request = httpx.Request("POST", url, data={"grant_type": grant_type, **form})
        asked_at = self.now()
        try:
            grant = parsed(_Grant, await self.connection.send(request, self.connection.deadline()))
        except NotFoundError:
            raise NotSentError("No Risk Manager gives tokens at this address") from None
        except TokenRefusedError as error:
            if error.code == "401":  # here a bare 401 is about the application, not the person
                raise CredentialsError(error.code) from None
            raise
        return Token(
            access=grant.access_token,
            refresh=grant.refresh_token or proof.get("refresh_token"),
            expires_at=asked_at + timedelta(seconds=grant.expires_in),
        )


class Keeper:
    """Holds one identity's token. Calls that need a new one share one renewal."""

    def __init__(
        self,
        token: Token | None,
        renew: Callable[[], Awaitable[Token]],
        now: Callable[[], datetime],
    ) -> None:
        self._token = token
        self._renew = renew
        self._now = now
        self._renewal: asyncio.Task[Token] | None = None

    def fresh(self) -> Token | None:
        token = self._token
        return token if token and self._now() + _MARGIN < token.expires_at else None

    async def renewed(self, deadline: float, refused: Token | None = None) -> Token:
        if (token := self.fresh()) and token is not refused:
            return token
        if self._renewal is None or self._renewal.done():
            self._renewal = asyncio.create_task(self._replace())
            # Retrieve the exception, or asyncio would log it if every waiter has left.
            self._renewal.add_done_callback(lambda task: task.cancelled() or task.exception())
        try:
            async with asyncio.timeout_at(deadline):
                return await asyncio.shield(self._renewal)
        except TimeoutError:
            raise NotSentError("Risk Manager did not give a token in time") from None
        except OutcomeUnknownError as error:  # the call that needed the token was not sent
            raise NotSentError(f"{error}, when asked for a token") from None

    async def _replace(self) -> Token:
        self._token = await self._renew()
        return self._token
