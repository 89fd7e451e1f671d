import pytest

from sandbox.riskmanager import RiskManagerStandIn
from tests.risk.steps import Site


@pytest.fixture
async def risk(world):
    async with RiskManagerStandIn(world.clock) as risk:
        yield risk
        risk.faults.clear()
        await world.stop()


@pytest.fixture
def site(world, risk):
    return Site(world, risk)


@pytest.fixture
async def ana(site):
    """An employee who has connected her account."""
    ana = site.hire("Ana D'Ávila")
    await site.start()
    await site.connect(ana)
    return ana
