import pytest

from tests.support.days import WEDNESDAY, at


@pytest.fixture
def dawn(world):
    """Wednesday, before anybody is due. HR keeps no card, and so gets no reminders."""
    world.clock.set(at(WEDNESDAY, "06:00"))
    world.secullum.dismiss(world.record(world.hr))
