import pytest

from tests.promise.steps import without_read_pauses


@pytest.fixture(autouse=True)
def _quick_reads():
    with without_read_pauses():
        yield


@pytest.fixture
def ana(world):
    return world.hire("Ana Ribeiro")
