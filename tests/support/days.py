"""Living through hours and days on the moved clock."""

from datetime import date, datetime, time, timedelta

import pytest

from ponto.core.policy import Policy

MONDAY = date(2026, 3, 9)
TUESDAY, WEDNESDAY, THURSDAY, FRIDAY, SATURDAY, SUNDAY, NEXT_MONDAY = (
    MONDAY + timedelta(days=days) for days in range(1, 8)
)


@pytest.fixture
def steady_staff(monkeypatch):
    """For long days in which no record changes: the directory is copied only hourly."""
    monkeypatch.setattr(Policy, "directory_interval", timedelta(hours=1))


def at(day, hour):
    return datetime.combine(day, time.fromisoformat(hour))


async def live_until(world, day, hour, *, minutes_a_step=10):
    left = at(day, hour) - world.clock.local.replace(tzinfo=None)
    assert left >= timedelta(0)
    await world.wait(seconds=left.total_seconds(), step=minutes_a_step * 60)


async def jump_to(world, day, hour):
    """As if the bot had been stopped until then."""
    world.clock.set(at(day, hour))
    await world.settle()


async def punch(world, user):
    """Punch through the bot, and wait a minute, by when the verdict has come."""
    await world.say(user, "/ponto bater")
    await world.wait(minutes=1, step=60)


async def set_preferences(user, values=None):
    user.close_modals()
    await user.command("/ponto preferencias")
    return await (await user.modal("Quero receber")).submit(values)


def headlines(user):
    """The first line of each DM, without its emoji."""
    return [dm.notification.replace("*", "").splitlines()[0].split(" ", 1)[1] for dm in user.dms]
