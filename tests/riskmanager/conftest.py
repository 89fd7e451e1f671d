import httpx
import pytest

from riskmanager import RiskManager
from sandbox.riskmanager import RiskManagerStandIn
from tests.support.clock import MovedClock


@pytest.fixture
def clock():
    return MovedClock()


@pytest.fixture
async def site(clock):
    async with RiskManagerStandIn(clock) as site:
        yield site


@pytest.fixture
async def connect(site, clock):
    clients = []

    def connect(url=site.url, **options):
        known = {"client_id": site.client_id, "client_secret": site.client_secret, "timeout": 60}
        clients.append(RiskManager(url, now=clock, **known | options))
        return clients[-1]

    yield connect
    for client in clients:
        await client.aclose()


@pytest.fixture
def client(connect):
    return connect()


@pytest.fixture
def session(client):
    return client.as_application()


@pytest.fixture
def scripted(connect):
    """A session on a server that gives a token, and leaves every other answer to a function."""

    def scripted(answer, url="http://127.0.0.1:9/rm", workflow_url="http://127.0.0.1:9/wf"):
        def handle(request):
            if request.url.path.endswith("/Token"):
                return httpx.Response(200, json={"access_token": "s3cret", "expires_in": 3600})
            return answer(request)

        transport = httpx.MockTransport(handle)
        return connect(url, workflow_url=workflow_url, transport=transport).as_application()

    return scripted
