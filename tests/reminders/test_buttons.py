"""A reminder's button goes once it is answered, and never punches unasked when it is old."""

import pytest

from store.core import notices
from tests.reminders.test_reminders import ENTRY, start
from tests.support.days import THURSDAY, WEDNESDAY, headlines, jump_to, punch


@pytest.fixture
def ana(world, dawn):
    return world.hire("Ana Ribeiro")


async def reminded(world, user, **settings):
    await start(world, **settings)
    await jump_to(world, WEDNESDAY, "08:10")
    assert "Registrar entrada" in user.dms[0].buttons


@pytest.mark.parametrize("by", ["its button", "a command", "the wall clock"])
async def test_an_answered_reminder_loses_its_button(world, ana, by, database_url):
    await reminded(world, ana, DATABASE_URL=database_url)
    if by == "its button":
        await ana.click(ana.dms[0], "Registrar entrada")
    elif by == "a command":
        await world.say(ana, "/ponto bater")
    else:
        world.secullum.wall_punch(world.record(ana))
        await jump_to(world, WEDNESDAY, "13:10")
    await world.wait(minutes=3, step=60)
    assert (ana.dms[0].buttons, "já bateu" in ana.dms[0].text) == ([], True)
    assert headlines(ana).count(ENTRY("08:00")) == 1


async def test_buttons_come_off_a_few_at_a_time(world, ana):
    others = [world.hire(f"Pessoa {number}") for number in range(28)]
    for user in others[24:]:
        world.secullum.work(world.record(user), WEDNESDAY, "08:00")
    late = [ana, *others[:24]]
    await reminded(world, ana)
    for user in late:
        world.secullum.wall_punch(world.record(user))
    await jump_to(world, WEDNESDAY, "13:10")
    left = []
    for _ in range(2):
        await world.wait(minutes=1, step=60)
        left.append(sum(bool(user.dms[0].buttons) for user in late))
    assert left == [5, 0]


async def test_a_reminder_that_cannot_be_edited_is_not_posted_again(world, ana):
    await reminded(world, ana)
    world.slack.faults.status(503, "chat.update", times=None)
    await punch(world, ana)
    await world.wait(minutes=45, step=300)
    assert ["aceito" in dm.text for dm in ana.dms] == [False, True]


@pytest.mark.parametrize("since", ["a night", "a punch"])
async def test_an_old_button_asks_before_it_punches(world, ana, since):
    await reminded(world, ana)
    world.slack.faults.status(503, "chat.update", times=None)
    if since == "a night":
        await jump_to(world, THURSDAY, "07:00")
    else:
        await world.wait(minutes=1, step=60)
        await punch(world, ana)
        await jump_to(world, WEDNESDAY, "11:00")
    before = len(world.punches(ana))
    await ana.click(ana.dms[0], "Registrar entrada")
    await world.wait(minutes=1, step=60)
    assert len(world.punches(ana)) == before


@pytest.mark.parametrize(
    ("kind", "facts", "words"),
    [
        (
            "reminder",
            {"lapse": "odd_day", "day": "2026-03-10", "expected_at": "2026-03-11T08:00:00"}
            | {"punches": ["2026-03-10T08:00:00"]},
            "faltou uma batida em ter 10/03",
        ),
        (
            "work_warning",
            {"day": "2026-03-10", "warning": {"kind": "long_overtime", "overtime": "PT3H"}},
            "duas horas extras",
        ),
        (
            "weekly_summary",
            {
                "monday": "2026-03-02",
                "days": [
                    {"day": "2026-03-02", "worked": "PT4H", "expected": "PT8H"}
                    | {"is_odd": True, "is_excused": False}
                ],
            },
            "falta uma batida",
        ),
    ],
)
async def test_what_the_first_release_queued_still_renders(world, ana, kind, facts, words):
    await start(world)
    await world.bot.core.context.db.write(
        lambda tx: notices.add(tx, recipient=ana.id, kind=kind, facts=facts, urgent=False)
    )
    await world.settle()
    assert words in ana.dms[0].text
