"""The client: every group of routes on one session."""

from collections.abc import Callable
from datetime import UTC, datetime
from typing import Self

import httpx

import outbound
from secullum.account import Bank, Claims
from secullum.calculations import CalculationRoutes
from secullum.card_edits import CardEditRoutes
from secullum.cards import CardRoutes
from secullum.changes import ChangeRoutes
from secullum.employees import EmployeeRoutes
from secullum.fields import parsed
from secullum.leaves import LeaveRoutes
from secullum.punches import PunchRoutes
from secullum.raw_punches import RawPunchRoutes
from secullum.registries import RegistryRoutes
from secullum.schedules import ScheduleRoutes
from secullum.session import Lanes, Observer, Session, read_banks
from secullum.tokens import Login, TokenStore
from secullum.wire import Lane

AUTH_URL = "https://autenticador.secullum.com.br"
API_URL = "https://pontowebintegracaoexterna.secullum.com.br/IntegracaoExterna"


def _utc_now() -> datetime:
    return datetime.now(UTC)


class Secullum(
    CalculationRoutes,
    CardEditRoutes,
    CardRoutes,
    ChangeRoutes,
    EmployeeRoutes,
    LeaveRoutes,
    PunchRoutes,
    RawPunchRoutes,
    RegistryRoutes,
    ScheduleRoutes,
):
    """Secullum Ponto Web's "Integração Externa", for one account and one bank.

    `bank` is an id, an identifier or a name, and may be left out where the account has only one.
    `timeout` bounds a whole call, in seconds: the wait for a connection, the login and every
    repeat. A read of the whole company gets thirty times as long. `observer` hears the route
    and the error, if any, of every call.
    """

    def __init__(
        self,
        username: str,
        password: str,
        *,
        bank: str | None = None,
        auth_url: str = AUTH_URL,
        api_url: str = API_URL,
        tokens: TokenStore | None = None,
        timeout: float = 10,
        now: Callable[[], datetime] = _utc_now,
        observer: Observer | None = None,
        transport: httpx.AsyncBaseTransport | None = None,
    ) -> None:
        network = transport or outbound.tls_context()
        lanes = Lanes(
            auth=Lane(auth_url, 4, network),
            punches=Lane(api_url, 64, network),
            general=Lane(api_url, 32, network),
        )
        login = Login(lanes.auth, username, password, store=tokens, timeout=timeout, now=now)
        self._session = Session(
            lanes, login, bank=bank, timeout=timeout, now=now, observer=observer
        )

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.aclose()

    async def aclose(self) -> None:
        await self._session.aclose()

    async def claims(self) -> Claims:
        """Whose account this is."""
        async with self._session.call("ReinvidicacoesToken", lane=self._session.lanes.auth) as call:
            return parsed(Claims.model_validate, await call.send("POST"))

    async def banks(self) -> list[Bank]:
        """The account's Ponto Web banks."""
        async with self._session.banks_call() as call:
            return await call.read(read_banks)

    async def bank(self) -> Bank:
        """The bank that this client works on, looked up once."""
        # Not reported to the observer: an answer from memory says nothing of Secullum's health.
        return await self._session.bank(self._session.banks_call().deadline)
