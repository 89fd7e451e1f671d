from datetime import UTC, datetime, timedelta

import pytest

from sandbox.secullum import SecullumStandIn
from tests.support.plain_client import PlainClient


class Clock:
    """Stands still at 09:00 in São Paulo on Wednesday, 11 March 2026."""

    moment = datetime(2026, 3, 11, 12, tzinfo=UTC)

    def __call__(self):
        return self.moment

    def advance(self, **duration):
        self.moment += timedelta(**duration)


class Api(PlainClient):
    def __init__(self, secullum):
        bank = {"secullumidbancoselecionado": str(secullum.account.bank.id)}
        super().__init__(base_url=secullum.api_url, headers=bank)
        self.secullum = secullum

    async def log_in(self, **changes):
        form = {
            "grant_type": "password",
            "username": self.secullum.username,
            "password": self.secullum.password,
            "client_id": "3",
        }
        response = await self.post(f"{self.secullum.auth_url}/Token", data=form | changes)
        if response.is_success:
            self.headers["Authorization"] = f"Bearer {response.json()['access_token']}"
        return response

    async def read(self, route, **query):
        return (await self.get(route, params=query)).raise_for_status().json()

    async def write(self, route, **body):
        return (await self.post(route, json=body)).raise_for_status()

    async def refusal(self, route, **body):
        """The fields that a POST is refused for."""
        response = await self.post(route, json=body)
        assert response.status_code == 400
        return [error["Property"] for error in response.json()]


@pytest.fixture
def clock():
    return Clock()


@pytest.fixture
async def secullum(clock):
    async with SecullumStandIn(clock) as standin:
        yield standin


@pytest.fixture
async def api(secullum):
    async with Api(secullum) as client:
        await client.log_in()
        yield client


@pytest.fixture
def ana(secullum):
    return secullum.hire("Ana Lima", "ana@example.com")
