"""What every route shares: the token, the bank, the deadline, and what may be repeated."""

import asyncio
import logging
from collections.abc import AsyncGenerator, AsyncIterator, Awaitable, Callable, Mapping
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import lru_cache
from typing import Any, Self, TypeVar

import httpx

from secullum import recording
from secullum.account import Bank, bank_headers, choose_bank
from secullum.answers import acknowledge, decode, elements, failure, quota_in
from secullum.errors import (
    AccessError,
    DeniedWriteError,
    OutcomeUnknownError,
    Quota,
    QuotaError,
    RefusedError,
    SecullumError,
    SetupError,
)
from secullum.fields import each, parsed
from secullum.shared import Prerequisite
from secullum.tokens import PONTO_WEB, Login, Token
from secullum.wire import Deadline, Lane, Reply

T = TypeVar("T")
Query = Mapping[str, str | int]
Observer = Callable[[str, SecullumError | None], None]

HEADERS = {
    "Accept": "application/json",
    "Accept-Encoding": "gzip",
    "Accept-Language": "pt-BR",
    "User-Agent": "pontobot",
}
RETRY_PAUSES = (0.2, 0.6)
WHOLE_COMPANY_FACTOR = 30
# Seconds. Parsing a long list flat out would slow every step of a punch on the same event loop.
REST_PER_PUNCH, LONGEST_REST = 0.001, 0.012
# A route that refused a fresh token is not worth another login for this long.
BARRED_FOR = timedelta(seconds=30)
ANY_ROUTE = "Justificativas"  # small, and on every server


@dataclass(frozen=True)
class Lanes:
    """Separate connection pools, so that many reads hold up neither a punch nor a login."""

    auth: Lane
    punches: Lane
    general: Lane


class Session:
    def __init__(
        self,
        lanes: Lanes,
        login: Login,
        *,
        bank: str | None,
        timeout: float,
        now: Callable[[], datetime],
        observer: Observer | None,
    ) -> None:
        self.lanes = lanes
        self.login = login
        self.now = now
        self.barred_until: dict[str, datetime] = {}
        self._timeout = timeout
        self._observer = observer
        self._wanted_bank = bank
        self._bank: Bank | None = None
        self._choice: Prerequisite[Bank] = Prerequisite("The look-up of Secullum's bank")

    def call(self, route: str, *, lane: Lane | None = None, whole_company: bool = False) -> "Call":
        seconds = self._timeout * (WHOLE_COMPANY_FACTOR if whole_company else 1)
        return Call(self, route, lane or self.lanes.general, Deadline(seconds))

    def banks_call(self) -> "Call":
        return self.call("ContasSecullumExterno/ListarBancos", lane=self.lanes.auth)

    async def bank(self, deadline: Deadline) -> Bank:
        return self._bank or await self._choice.join(self._choose_bank, deadline)

    def report(self, route: str, error: SecullumError | None) -> None:
        try:
            if self._observer is not None:
                self._observer(route, error)
        except Exception:  # a recorded punch must not look like a failed one
            logging.getLogger(__name__).exception("The observer of Secullum's calls failed")

    async def aclose(self) -> None:
        await self._choice.aclose()
        await self.login.aclose()
        for lane in (self.lanes.auth, self.lanes.punches, self.lanes.general):
            await lane.aclose()

    async def _choose_bank(self) -> Bank:
        self._bank = choose_bank(await self.banks_call().read(read_banks), self._wanted_bank)
        return self._bank


def read_banks(rows: Any) -> list[Bank]:
    """The account's Ponto Web banks; it may also have banks of Secullum's other products."""
    ours = [row for row in each(dict)(rows) if str(row.get("clienteId")) == PONTO_WEB]
    return each(Bank.model_validate)(ours)


class Call:
    """One thing asked of the client: any number of requests, one deadline, one report."""

    def __init__(self, session: Session, route: str, lane: Lane, deadline: Deadline) -> None:
        self.is_repeatable = True  # False: not even after a 401, unless the token has expired
        self.route = route
        self.deadline = deadline
        self.quota: Quota | None = None
        self._session = session
        self._lane = lane

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, _: object, error: BaseException | None, __: object) -> None:
        if isinstance(error, SecullumError):
            error.__context__ = None  # a library's exception may quote the request
            error.quota = error.quota or self.quota
            self._session.report(self.route, error)
        elif error is None:
            self._session.report(self.route, None)

    async def read(
        self, parse: Callable[[Any], T], path: str | None = None, query: Query | None = None
    ) -> T:
        """GETs a small answer, retrying after a transient fault."""

        async def once() -> T:
            return parsed(parse, await self.send("GET", path, query))

        return await self._retried(once)

    async def read_rows(self, parse: Callable[[Any], T], query: Query | None = None) -> list[T]:
        """GETs a list of any size, keeping only what `parse` makes of each row."""

        async def once() -> list[T]:
            async with self._open("GET", None, query) as reply:
                return [parsed(parse, row) async for row in self._rows(reply)]

        return await self._retried(once)

    async def stream(
        self, parse: Callable[[Any], T], query: Query | None = None
    ) -> AsyncGenerator[T]:
        """Like `read_rows`, row by row. It can retry only until the first row is yielded."""
        pauses = list(RETRY_PAUSES)
        while True:
            try:
                async with self._open("GET", None, query) as reply:
                    async for row in self._rows(reply):
                        pauses.clear()
                        yield parsed(parse, row)
                return
            except SecullumError as error:
                if not await self._pause(error, pauses):
                    raise

    async def send(
        self, method: str, path: str | None = None, query: Query | None = None, *, body: Any = None
    ) -> Any:
        """Makes a request that is repeated only if its token is refused, and gives its JSON."""
        async with self._open(method, path, query, body) as reply:
            return decode(await reply.body())

    async def write(
        self, method: str, path: str | None = None, query: Query | None = None, *, body: Any = None
    ) -> None:
        """Like `send`, where success is all that the answer can say."""
        async with self._open(method, path, query, body) as reply:
            acknowledge(await reply.body())

    def _rows(self, reply: Reply) -> AsyncIterator[Any]:
        punches = self._session.lanes.punches
        return elements(
            reply.chunk, rest=lambda: min(punches.in_flight * REST_PER_PUNCH, LONGEST_REST)
        )

    async def _retried(self, once: Callable[[], Awaitable[T]]) -> T:
        pauses = list(RETRY_PAUSES)
        while True:
            try:
                return await once()
            except SecullumError as error:
                if not await self._pause(error, pauses):
                    raise

    async def _pause(self, error: SecullumError, pauses: list[float]) -> bool:
        """Waits before a retry, or reports that there is no point in one."""
        lasting = isinstance(error, RefusedError | SetupError | QuotaError)
        if lasting or not pauses or self.deadline.remaining < 2 * pauses[0]:
            return False
        await asyncio.sleep(pauses.pop(0))
        return True

    @asynccontextmanager
    async def _open(
        self, method: str, path: str | None, query: Query | None, body: Any = None
    ) -> AsyncIterator[Reply]:
        """A successful reply, after renewing the token if need be."""
        session, headers = self._session, HEADERS
        if self._lane is not session.lanes.auth:
            headers = headers | bank_headers(await session.bank(self.deadline))
        token = await session.login.token(self.deadline)
        renewals = 0
        while True:
            request = self._request(method, path or self.route, query, body, headers, token)
            async with self._lane.exchange(request, self.deadline) as reply:
                self.quota = quota_in(reply.headers, session.now()) or self.quota
                await self._record(reply)
                if 200 <= reply.status < 300:
                    session.barred_until.pop(self.route, None)
                    yield reply
                    return
                text = await _error_body(reply)
            if reply.status not in (401, 403):
                raise failure(reply.status, reply.headers, text, session.now())
            if not self.is_repeatable:
                await self._check_it_had_no_effect(token, headers, reply.status, renewals)
            self._give_up_if_barred(token, renewals, reply.status)
            token = await session.login.token(self.deadline, refused=token)
            renewals += 1

    async def _check_it_had_no_effect(
        self, token: Token, headers: dict[str, str], status: int, renewals: int
    ) -> None:
        """A 401 surely came before the write only if other routes refuse that token too."""
        request, other = self._request("GET", ANY_ROUTE, None, None, headers, token), 0
        with suppress(SecullumError):
            async with self._lane.exchange(request, self.deadline) as reply:
                other = reply.status
        may_have_expired = not renewals and not 200 <= other < 300
        if other not in (401, 403) and not may_have_expired:
            raise DeniedWriteError(self._denial(status))

    async def _record(self, reply: Reply) -> None:
        answers = recording.current.get()
        if answers is not None and self._lane is not self._session.lanes.auth:
            answers.append(recording.Answer(self.route, reply.status, await reply.peek()))

    def _request(
        self,
        method: str,
        path: str,
        query: Query | None,
        body: Any,
        headers: dict[str, str],
        token: Token,
    ) -> httpx.Request:
        url = _parsed_url(f"{self._lane.url}/{path}")
        headers = headers | {"Authorization": f"Bearer {token.value}"}
        if method == "POST" and self._lane is self._session.lanes.auth:
            # The authenticator's one POST takes the token itself, as a form.
            return httpx.Request(method, url, headers=headers, data={"token": token.value})
        return httpx.Request(method, url, params=query or None, headers=headers, json=body)

    def _give_up_if_barred(self, token: Token, renewals: int, status: int) -> None:
        session, now = self._session, self._session.now()
        # A replica's token may have died too, which is worth a second renewal.
        if renewals >= (1 if session.login.issued_here(token) else 2):
            session.barred_until[self.route] = now + BARRED_FOR
        if now < session.barred_until.get(self.route, now):
            raise AccessError(self._denial(status))

    def _denial(self, status: int) -> str:
        return (
            f"Secullum denies this account access to {self.route} (HTTP {status}): "
            "check the bank's integration settings and its LGPD authorisation"
        )


@lru_cache(maxsize=64)  # the query, which names people, is added later
def _parsed_url(url: str) -> httpx.URL:
    return httpx.URL(url)


async def _error_body(reply: Reply) -> bytes:
    """The body of an error reply. A 401 or a 429 had no effect, even if its body was cut off."""
    try:
        return await reply.body()
    except OutcomeUnknownError:
        if reply.status in (401, 403, 429):
            return b""
        raise


class Routes:
    """The base of each group of routes that `Secullum` is made of."""

    _session: Session

    async def _list(self, route: str, parse: Callable[[Any], T]) -> list[T]:
        async with self._session.call(route) as call:
            return await call.read(each(parse))
