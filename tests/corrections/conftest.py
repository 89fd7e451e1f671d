import pytest


@pytest.fixture
async def ana(world):
    person = world.hire("Ana Ribeiro")
    await world.start()
    return person
