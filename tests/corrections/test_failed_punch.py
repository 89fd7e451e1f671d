"""The form that a failed punch opens can be sent as it is."""

import pytest

from handlers.kit.mending import OPEN_CORRECTION
from tests.corrections.steps import TODAY, approve, card, work


async def fail_a_punch(world, user):
    world.secullum.reject_next(world.record(user), "Fora do perímetro")
    await user.command("/ponto bater")
    await world.wait(minutes=1)
    return await user.dm("Fora do perímetro")


async def open_from(user, message):
    await user.click(message, "Pedir correção")
    return await user.modal("Motivo")


@pytest.mark.parametrize(
    ("on_card", "after"),
    [
        ([], ["08:00"]),
        (["12:00"], ["08:00", "12:00"]),
        (["08:05"], ["08:00"]),
        (["08:05", "12:00", "13:00", "17:00"], ["08:00", "12:00", "13:00", "17:00"]),
    ],
)
async def test_the_clicks_time_reaches_the_card_once(world, ana, on_card, after):
    failed = await fail_a_punch(world, ana)
    world.clock.advance(hours=10)
    work(world, ana, *on_card, day=TODAY)
    form = await open_from(ana, failed)
    assert form.values["Horário"] == "08:00"
    assert not (await form.submit()).errors
    request = await approve(world)
    assert ("desconsiderar 08:05" in request.text) == ("08:05" in on_card)
    assert "08:00: a pessoa bateu pelo Slack" in request.text
    assert card(world, ana, TODAY) == after


async def test_a_time_that_was_never_clicked_takes_no_punchs_place(world, ana):
    work(world, ana, "08:05", "12:00", "13:00", "17:00")
    await ana.forge_click(OPEN_CORRECTION, "2026-03-10T08:00:00")
    form = await ana.modal("Motivo")
    assert form.values["O que fazer"] == "Incluir batidas"
    await form.submit()
    assert "bateu pelo Slack" not in (await approve(world)).text


async def test_it_opens_without_the_card_and_finds_the_column_when_sent(world, ana):
    work(world, ana, "04:00", day=TODAY)
    failed = await fail_a_punch(world, ana)
    outage = world.secullum.faults.status(503, "Batidas", times=None)
    form = await open_from(ana, failed)
    assert "Tente de novo" in (await form.submit()).errors["Dia"]
    outage.clear()
    assert not (await form.submit()).errors
    await approve(world)
    assert card(world, ana, TODAY) == ["04:00", "08:00"]


async def test_a_card_an_hour_ahead_of_her_clock_is_not_in_the_future(world):
    marcia = world.hire("Márcia Leal", department="Manaus")
    await world.start(PONTO_ZONES="Manaus=America/Manaus")
    form = await open_from(marcia, await fail_a_punch(world, marcia))
    assert not (await form.submit()).errors
    await approve(world)
    assert card(world, marcia, TODAY) == ["08:00"]


async def test_a_late_punch_that_secullum_stamped_on_arrival_gets_its_time_back(world, ana):
    world.secullum.speak(offline="stamped_on_arrival")
    outage = world.secullum.faults.status(429, "Incluir", times=None)
    await ana.command("/ponto bater")
    await world.wait(minutes=5, step=60)
    outage.clear()
    await world.wait(minutes=10, step=30)
    assert card(world, ana, TODAY) in (["08:05"], ["08:06"])
    [offer] = [dm for dm in ana.dms if "Pedir correção" in dm.buttons]
    assert not (await (await open_from(ana, offer)).submit()).errors
    await approve(world)
    assert card(world, ana, TODAY) == ["08:00"]
