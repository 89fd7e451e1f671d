from datetime import datetime

import pytest

from tests.corrections.steps import TODAY, approve, ask, card, edits, justify, work
from tests.support.teams import approve_in

FULL = ["08:00", "12:00", "13:00", "17:00"]
FAULTS = {
    "cut": lambda faults, route, **scope: faults.cut(route, **scope),
    "5xx": lambda faults, route, **scope: faults.status(503, route, **scope),
}


async def let_through(_request):
    return None


def punch_at(world, user, day, hour, minute=0):
    world.secullum.wall_punch(world.record(user), datetime(2026, 3, day, hour, minute))


@pytest.mark.parametrize("forgotten", FULL)
async def test_any_forgotten_punch_gets_its_column(world, ana, forgotten):
    work(world, ana, *(time for time in FULL if time != forgotten))
    await ask(ana, forgotten)
    assert edits(world) == []
    message = await approve(world)

    assert card(world, ana) == FULL
    assert f"{forgotten} (manual)" in message.text
    assert ["aprovado" in dm.text for dm in ana.dms] == [True]


@pytest.mark.parametrize("order", [("12:00", "13:00"), ("13:00", "12:00")])
async def test_two_requests_for_one_day_can_be_approved_in_any_order(world, ana, order):
    work(world, ana, "08:00", "17:00")
    await ask(ana, "12:00")
    await ask(ana, "13:00")
    await world.settle()
    for added in order:
        await approve_in(world.hr.dms[0], f"incluir {added}")
    await world.wait(seconds=10, step=2)
    assert card(world, ana) == FULL
    assert ["aprovado" in dm.text for dm in ana.dms] == [True, True]


async def test_punches_made_after_asking_move_along(world, ana):
    world.clock.advance(hours=1)
    await ask(ana, "08:00", command="corrigir hoje")
    world.clock.advance(hours=5)
    punch_at(world, ana, 11, 12)
    punch_at(world, ana, 11, 13)
    await approve(world)
    assert card(world, ana, TODAY) == FULL[:3]


async def test_a_real_punch_in_place_of_the_one_asked_for_stops_the_request(world, ana):
    world.clock.advance(minutes=10)
    await ask(ana, "08:00", command="corrigir hoje")
    punch_at(world, ana, 11, 8, 10)
    await approve(world)
    assert (card(world, ana, TODAY), edits(world)) == (["08:10"], [])


@pytest.mark.parametrize("hour", [10, 16, 18])
async def test_a_day_that_changed_is_left_alone_and_everyone_is_told(world, ana, hour):
    work(world, ana, *FULL[:3])
    await ask(ana, "17:00")
    punch_at(world, ana, 10, hour)
    await approve(world)
    assert edits(world) == []
    for person in (ana, world.hr):
        assert "aprovado" not in (await person.dm("não sobrescrevi nada")).text


async def test_a_leave_entered_meanwhile_is_not_erased(world, ana):
    await ask(ana, "08:00")
    world.secullum.add_leave(world.record(ana), TODAY.replace(day=10), TODAY)
    await approve(world)
    await ana.dm("não sobrescrevi nada")
    assert edits(world) == []


@pytest.mark.parametrize("after_commit", [False, True])
@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("route", ["CartaoPonto/Troca", "CartaoPonto/Manual"])
async def test_no_step_is_repeated_or_lost(world, ana, route, fault, after_commit):
    work(world, ana, *FULL[1:])
    await ask(ana, "08:00")
    FAULTS[fault](world.secullum.faults, route, after_commit=after_commit)
    await approve(world)
    await world.start()
    await world.wait(minutes=1)

    assert card(world, ana) == FULL
    assert len(edits(world)) == (4 if after_commit else 5)
    assert ["aprovado" in dm.text for dm in ana.dms] == [True]


@pytest.mark.parametrize("after_commit", [False, True])
@pytest.mark.parametrize("fault", FAULTS)
async def test_a_justification_that_fails_half_way_is_resumed(world, ana, fault, after_commit):
    await justify(ana)
    route, faults = "CartaoPonto/Justificativa", world.secullum.faults
    faults.add(let_through, route, after_commit=after_commit)
    FAULTS[fault](faults, route, after_commit=after_commit)
    await approve(world)
    await world.wait(minutes=1)

    assert card(world, ana) == ["ATESTAD"] * 4
    assert len(edits(world)) == (2 if after_commit else 3)
    assert "atestado" in (await ana.dm("aprovado")).text


async def test_justifying_the_morning_moves_the_afternoon_to_its_columns(world, ana):
    work(world, ana, "13:02", "17:00")
    await justify(ana)
    await approve(world)
    assert card(world, ana) == ["ATESTAD", "ATESTAD", "13:02", "17:00"]


async def test_a_yes_that_the_card_does_not_show_is_not_sent_again(world, ana):
    work(world, ana, *FULL[1:])
    await ask(ana, "08:00")
    world.secullum.faults.status(200, "CartaoPonto/Troca")
    await approve(world)
    await world.wait(minutes=2)
    await ana.dm("não aparece no cartão")
    assert len(edits(world)) == 1


async def test_a_refusal_says_whether_anything_was_written(world, ana):
    work(world, ana, *FULL[1:])
    await ask(ana, "08:00")
    world.secullum.may_edit_cards = False
    await approve(world)
    assert "Não é permitido" in (await ana.dm("nada foi gravado")).text

    world.secullum.may_edit_cards = True
    world.secullum.faults.status(400, "CartaoPonto/Manual", body="Período encerrado")
    await ask(ana, "08:00")
    await approve(world)
    for person in (ana, world.hr):
        told = (await person.dm("só em parte")).text
        assert "Período encerrado" in told
        assert "— → 12:00\n13:00 → 17:00" in told
        assert "Ficou faltando: incluir 08:00." in told

    await ask(ana, "08:00")
    await approve(world)
    assert card(world, ana) == FULL


async def test_a_punch_that_lands_during_a_move_gets_its_place_too(world, ana):
    world.clock.advance(hours=5)
    punch_at(world, ana, 11, 12)
    await ask(ana, "08:00", command="corrigir hoje")

    async def come_back_from_lunch(_request):
        punch_at(world, ana, 11, 13)

    world.secullum.faults.add(come_back_from_lunch, "CartaoPonto/Troca")
    await approve(world)
    assert card(world, ana, TODAY) == FULL[:3]


async def test_on_postgresql_one_request_waits_for_the_other(world, postgres_url):
    ana = world.hire("Ana Ribeiro")
    await world.start(DATABASE_URL=postgres_url)
    work(world, ana, "13:00", "17:00")
    await ask(ana, "08:00")
    await ask(ana, "12:00")
    await world.settle()
    [both] = world.hr.dms
    await world.hr.click(both, "Aprovar os 2 acima")
    await world.wait(seconds=10, step=2)
    assert card(world, ana) == FULL
