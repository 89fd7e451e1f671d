"""The stand-in as tests and the demo see it."""

from collections.abc import Callable, Iterable
from datetime import UTC, datetime
from typing import Any

from aiohttp import ClientSession, web
from yarl import URL

from sandbox.riskmanager.gateway import Gateway
from sandbox.riskmanager.oauth import Authority
from sandbox.riskmanager.records import Event, Group, Person, SavedQuery
from sandbox.riskmanager.site import RM, WF, Site
from sandbox.riskmanager.wire import Json
from sandbox.serving import LoopbackServer

MAX_BODY_BYTES = 30_000_000


class RiskManagerStandIn(Site, LoopbackServer):
    """Both bases on one loopback port. `Site` and `oauth` hold the switches.

        async with RiskManagerStandIn() as risk:
            ana = risk.add_person("Ana Lima", "ana@example.com")
            risk.add_event("Revisar acessos", Responsible=ana)
            risk.faults.cut("events", method="POST", after_commit=True)

    `faults` and `calls` name a route by its path less `/api/`, with `*` for each id, or as
    "Token" or "AuthorizeFeatures". Each call has `acted_as`, the owner of its token.
    """

    def __init__(self, now: Callable[[], datetime] = lambda: datetime.now(UTC)) -> None:
        super().__init__(now)
        self.oauth = Authority(self)
        self._gateway = Gateway(self, self.oauth)
        self.faults = self._gateway.faults
        self.calls = self._gateway.calls

    def application(self) -> web.Application:
        application = web.Application(client_max_size=MAX_BODY_BYTES)
        application.router.add_route("*", "/{path:.*}", self._gateway.handle)
        return application

    @property
    def url(self) -> str:
        return super().url + RM

    @property
    def workflow_url(self) -> str:
        return super().url + WF

    @property
    def client_id(self) -> str:
        return self.oauth.client_id

    @property
    def client_secret(self) -> str:
        return self.oauth.client_secret

    def settings(self) -> dict[str, str]:
        return {
            "RISKMANAGER_URL": self.url,
            "RISKMANAGER_WORKFLOW_URL": self.workflow_url,
            "RISKMANAGER_CLIENT_ID": self.client_id,
            "RISKMANAGER_CLIENT_SECRET": self.client_secret,
        }

    def add_person(self, name: str, email: str, status: str = "Active") -> Person:
        login = None if status == "NoAccess" else f"{name.split()[0].lower()}{len(self.people)}"
        self.people.append(Person(name, email, login, status))
        return self.people[-1]

    def add_group(self, name: str, members: Iterable[Person] = ()) -> Group:
        self.groups.append(Group(name, list(members)))
        return self.groups[-1]

    def add_event(self, title: str, **fields: Any) -> Event:
        """`fields` go by the manual's names, as in `edit_event`."""
        return self.keep_event({"Title": title, "Description": title, **fields})

    def add_events(self, count: int, **fields: Any) -> None:
        for number in range(1, count + 1):
            self.add_event(f"Evento {number}", **fields)

    def add_query(
        self, name: str, rows: list[Json], module: str = "workflow", audience: Iterable[Person] = ()
    ) -> SavedQuery:
        self.queries.append(SavedQuery(name, rows, module, list(audience)))
        return self.queries[-1]

    def expire_tokens(self) -> None:
        """End every access token. Refresh tokens still work."""
        self.oauth.access_tokens.clear()

    async def sign_in(self, authorize_url: str, person: Person | None) -> str:
        """Do the browser's step as this person, or decline it. Gives where the browser is sent."""
        url = URL(authorize_url, encoded=True).update_query(person=person.id if person else "")
        async with ClientSession() as browser, browser.get(url, allow_redirects=False) as answer:
            if answer.status != 302:
                raise PermissionError(await answer.text())
            return answer.headers["Location"]
