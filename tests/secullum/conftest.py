from contextlib import AsyncExitStack

import pytest

from sandbox.secullum import SecullumStandIn
from secullum import Person, Secullum
from tests.support.clock import MovedClock


@pytest.fixture
def clock():
    return MovedClock()


@pytest.fixture
async def standin(clock):
    async with SecullumStandIn(clock) as standin:
        yield standin


@pytest.fixture
async def connect(standin, clock):
    """Makes clients of the stand-in, and closes them afterwards."""
    async with AsyncExitStack() as stack:

        def connect(password=standin.password, **options):
            urls = {"auth_url": standin.auth_url, "api_url": standin.api_url}
            options = urls | {"timeout": 60, "now": clock} | options
            client = Secullum(standin.username, password, **options)
            stack.push_async_callback(client.aclose)
            return client

        yield connect


@pytest.fixture
def client(connect):
    return connect()


@pytest.fixture
def ana(standin):
    return standin.hire("Ana Lima", "ana@example.com")


@pytest.fixture
def person(ana):
    return Person(ana.cpf, ana.pis)
