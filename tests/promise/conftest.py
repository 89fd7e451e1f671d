import pytest

from tests.promise.steps import without_read_pauses


@pytest.fixture(autouse=True)
def _quick_reads():
    with without_read_pauses():
        yield


@pytest.fixture
def ana(world):
    return world.hire("Ana Ribeiro")


@pytest.fixture
def live(live):
    """These tests wait out real leases, and are not about speed."""
    live.slack.patience = 120
    live.slack.ack_seconds = live.slack.trigger_seconds = 10
    return live
