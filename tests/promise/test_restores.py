"""A restored backup sends what is missing, and nothing twice."""

import shutil

import pytest

from ponto.punches.restoring import doubt_open_punches
from tests.promise.steps import (
    ACCEPTED,
    NOT_RECORDED,
    heard,
    punch,
    show_that_the_list_works,
    times,
)


async def back_up(world):
    await world.stop()
    shutil.copy(world.folder / "pontobot.db", world.folder / "backup.db")


async def restore(world, **settings):
    """What the command does, but on the moved clock. Nothing is sent until the world settles."""
    await world.stop()
    shutil.copy(world.folder / "backup.db", world.folder / "pontobot.db")
    await world.secullum.stop_listening()
    await world.start(**settings)
    await world.bot.core.context.db.write(doubt_open_punches)
    await world.secullum.listen_again()


async def test_what_went_since_stays_and_what_did_not_goes(world, ana):
    bruno = world.hire("Bruno Siqueira")
    await show_that_the_list_works(world, late_too=True)
    await world.secullum.stop_listening()
    clicked = world.clock.local
    for person in (ana, bruno):
        await punch(person)
    await world.wait(minutes=1, step=30)
    await back_up(world)
    await world.secullum.listen_again()
    world.secullum.verdict_delay = 3600  # so that no card has it
    await world.start()
    await world.wait(minutes=1, step=20)
    world.secullum.inclusions[world.record(bruno)].clear()

    await restore(world)
    await world.wait(minutes=2, step=30)
    assert times(world, ana) == times(world, bruno) == [clicked]


@pytest.mark.parametrize("dialect", ["list_empty", "list_offline_omitted"])
async def test_a_card_that_lags_is_waited_for_from_the_restore(world, ana, dialect):
    world.secullum.speak(dialect, card_lag=480)
    await show_that_the_list_works(world)
    await world.secullum.stop_listening()
    await punch(ana)
    await world.wait(minutes=40, step=1200)
    await back_up(world)
    await world.secullum.listen_again()
    await world.start()
    await world.wait(minutes=1, step=30)

    await restore(world)
    await world.wait(minutes=15, step=150)
    assert (len(world.punches(ana)), heard(ana)[-1]) == (1, ACCEPTED)


@pytest.mark.parametrize("late_punches", ["true", "false"])
@pytest.mark.parametrize("is_answered", [True, False])
async def test_a_held_punch_is_looked_for_and_never_sent(world, ana, is_answered, late_punches):
    settings = {"PONTO_OFFLINE_PUNCHES": late_punches}
    await world.start(**settings)
    await punch(ana)
    await world.wait(seconds=50, step=50)
    question = await world.say(ana, "/ponto bater")
    await back_up(world)
    await world.start(**settings)
    await world.wait(minutes=3, step=180)
    if is_answered:
        await ana.click(question, "Registrar")
    await world.wait(minutes=1, step=30)

    await restore(world, **settings)
    await world.wait(minutes=40, step=1200)
    assert len(world.punches(ana)) == 1 + is_answered
    assert heard(ana)[-1] == (ACCEPTED if is_answered else NOT_RECORDED)
