"""A Home that cannot be drawn or published says so, and is not tried for ever."""

import pytest
from sqlalchemy import text

from tests.promise.steps import ask_for_leave

PUBLISH = "views.publish"


@pytest.fixture
async def ana(world):
    ana = world.hire("Ana Ribeiro")
    await world.start()
    return ana


async def open_home(world, user):
    await user.open_home()
    await world.settle()
    return user.home_view


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        ("kind = 'gone'", "um pedido que não consigo exibir"),
        ("details = 'x'", "exibir esta página"),
    ],
)
async def test_a_request_that_cannot_be_read_is_said(world, ana, damage, words):
    world.expects_errors = True
    await ask_for_leave(world, ana)
    await world.settle()
    db = world.bot.core.context.db
    await db.write(lambda tx: tx.execute(text(f"UPDATE requests SET {damage}")))
    assert words in (await open_home(world, ana)).text


async def test_a_section_that_fails_leaves_the_rest(world, ana):
    world.expects_errors = True
    [worker] = [it for it in world.bot.core.workers if it.name == "homes"]
    worker._handle.__self__.sections.append(lambda *_: 1 / 0)
    home = await open_home(world, ana)
    assert "parte desta página" in home.text
    assert any(label.startswith("Registrar") for label in home.buttons)


async def test_a_refused_home_is_replaced_by_a_simple_one(world, ana):
    world.expects_refusals = True
    world.slack.refuse(PUBLISH, "view_too_large", lambda it: len(it["view"]["blocks"]) > 2)
    assert "/ponto bater" in (await open_home(world, ana)).text


async def test_hr_hears_once_that_the_tab_is_off(world, ana):
    world.expects_refusals = world.expects_errors = True
    world.slack.refuse(PUBLISH, "not_enabled")
    for user in (ana, world.hr):
        await open_home(world, user)
    assert ["Home Tab" in dm.text for dm in world.hr.dms] == [True]


async def test_it_is_given_up_until_the_next_visit(world, ana):
    outage = world.slack.faults.status(503, PUBLISH, times=None)
    await open_home(world, ana)
    await world.wait(minutes=40, step=240)
    assert outage.hits == 6
    outage.clear()
    assert await open_home(world, ana)
