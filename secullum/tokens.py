"""Logging in: one token for every caller, and for every replica that shares a store."""

import asyncio
import logging
from collections.abc import Awaitable, Callable
from datetime import datetime, timedelta
from typing import Protocol, TypeVar

import httpx
from pydantic import AwareDatetime, BaseModel, ConfigDict, Field

from secullum.answers import decode, failure
from secullum.errors import CredentialsError
from secullum.fields import Model, parsed
from secullum.shared import Prerequisite
from secullum.wire import Deadline, Lane

T = TypeVar("T")

PONTO_WEB = "3"
"""The product's id at Secullum's authenticator."""

STORE_PATIENCE_SECONDS = 0.5
STORE_TIMEOUT_SECONDS = 10
RENEWAL_MARGIN_SECONDS = 60
# Long enough not to hammer the login, short enough that punches go within a minute of its return.
PAUSE_AFTER_REFUSAL = timedelta(seconds=30)


class Token(BaseModel):
    """An access token. `expires_at` falls a little before Secullum would refuse it."""

    model_config = ConfigDict(frozen=True, hide_input_in_errors=True)

    value: str = Field(repr=False)
    expires_at: AwareDatetime


class TokenStore(Protocol):
    """Keeps the token across restarts and replicas. Its faults never fail a call."""

    async def load(self) -> Token | None: ...

    async def save(self, token: Token, /) -> None: ...


class _Grant(Model):
    access_token: str = Field(pattern=r"^[!-~]+$")
    expires_in: float = Field(3600, gt=0, lt=1e9)


class Login:
    def __init__(
        self,
        lane: Lane,
        username: str,
        password: str,
        *,
        store: TokenStore | None,
        timeout: float,
        now: Callable[[], datetime],
    ) -> None:
        self._lane = lane
        self._form = {
            "grant_type": "password",
            "username": username,
            "password": password,
            "client_id": PONTO_WEB,
        }
        self._store = store
        self._timeout = timeout
        self._now = now
        self._token: Token | None = None
        self._issued: Token | None = None
        self._renewal: Prerequisite[Token] = Prerequisite("The login to Secullum")
        self._errands: set[asyncio.Task[object]] = set()
        self._paused_until: datetime | None = None

    async def token(self, deadline: Deadline, *, refused: Token | None = None) -> Token:
        """A token that has not expired and is not the `refused` one."""
        token = self._token
        if token and token is not refused and self._now() < token.expires_at:
            return token
        return await self._renewal.join(self._renew, deadline)

    def issued_here(self, token: Token) -> bool:
        """Whether the token came from our latest login, rather than from the store."""
        return token is self._issued

    async def aclose(self) -> None:
        await self._renewal.aclose()
        if self._errands:
            await asyncio.wait(self._errands, timeout=STORE_PATIENCE_SECONDS)
        for errand in self._errands:
            errand.cancel()

    async def _renew(self) -> Token:
        token = await self._newer_stored_token()
        if token is None:
            token = self._issued = await self._log_in()
            if store := self._store:
                self._errand(lambda: store.save(token))
        self._token = token
        return token

    async def _newer_stored_token(self) -> Token | None:
        if self._store is None:
            return None
        loading = self._errand(self._store.load)
        await asyncio.wait([loading], timeout=min(STORE_PATIENCE_SECONDS, self._timeout / 4))
        stored, ours = loading.result() if loading.done() else None, self._token
        if stored is None or stored.expires_at <= self._now():
            return None
        if ours and (stored.value == ours.value or stored.expires_at < ours.expires_at):
            return None
        return stored

    async def _log_in(self) -> Token:
        refusal = CredentialsError("Secullum refused the user name or the password")
        if self._paused_until and self._now() < self._paused_until:
            raise refusal  # retrying could lock the account
        request = httpx.Request("POST", f"{self._lane.url}/Token", data=self._form)
        async with self._lane.exchange(request, Deadline(self._timeout)) as reply:
            body = await reply.body()
        if reply.status in (400, 401) and not body.lstrip().startswith(b"<"):
            self._paused_until = self._now() + PAUSE_AFTER_REFUSAL
            raise refusal
        if reply.status != 200:
            raise failure(reply.status, reply.headers, body, self._now())
        grant = parsed(_Grant.model_validate, decode(body))
        life = grant.expires_in - min(RENEWAL_MARGIN_SECONDS, grant.expires_in / 10)
        return Token(value=grant.access_token, expires_at=self._now() + timedelta(seconds=life))

    def _errand(self, work: Callable[[], Awaitable[T]]) -> asyncio.Task[T | None]:
        """Runs a call to the token store so that it can neither fail nor stall a request."""

        async def run() -> T | None:
            try:
                return await asyncio.wait_for(work(), STORE_TIMEOUT_SECONDS)
            except Exception as error:
                log = logging.getLogger(__name__)
                log.warning("The token store failed (%s)", type(error).__name__)
                return None

        task = asyncio.create_task(run())
        self._errands.add(task)
        task.add_done_callback(self._errands.discard)
        return task
