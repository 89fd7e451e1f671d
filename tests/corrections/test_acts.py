from datetime import datetime

import pytest

from handlers.corrections.routes import OPEN_CARD
from store.core import audit
from tests.corrections.steps import TODAY, TUESDAY, card, edits, tick, work

PUNCHES = ["08:00", "12:00", "17:00"]
ACTS = {
    "CartaoPonto/Troca": ("Pôr em ordem", ["08:00", "12:00", None, "17:00"]),
    "CartaoPonto/TrocaDia": ("Mover", PUNCHES[:2]),
    "CartaoPonto": ("Desconsiderar", PUNCHES[:2]),
}


@pytest.fixture(autouse=True)
def _a_short_day(world, ana):
    work(world, ana, *PUNCHES)


async def open_card(hr, person, text="Motivo"):
    hr.close_modals()
    await hr.command(f"/ponto cartão <@{person.id}|{person.handle}> ontem", escape=False)
    return await hr.modal(text)


async def act(form, what):
    if what == "Pôr em ordem":
        form.fill({"O que fazer": what})
    else:
        await tick(form, what, shows="qual batida?")
        form.fill({"qual batida?": "17:00"})
    return await form.submit({"Motivo": "Coluna errada"})


async def audited(world):
    rows = await world.bot.core.context.db.read(
        lambda tx: tx.all(audit.AuditEntry, audit.table.select().order_by(audit.table.c.id))
    )
    return [row for row in rows if row.action.startswith("card.")]


@pytest.mark.parametrize("route", ACTS)
async def test_an_act_is_written_audited_and_told_to_both(world, ana, route):
    what, after = ACTS[route]
    await act(await open_card(world.hr, ana), what)
    await world.settle()

    assert (card(world, ana), edits(world)) == (after, [route])
    assert card(world, ana, TODAY) == (["17:00"] if route.endswith("Dia") else [])
    assert "Coluna errada" in (await ana.dm("@Helena Duarte editou")).text
    assert "Depois" in (await world.hr.dm("Editei o cartão de Ana Ribeiro")).text
    ordered, edited = await audited(world)
    assert (ordered.action, edited.action) == ("card.ordered", "card.edited")
    assert (edited.actor, edited.slack_user) == (world.hr.id, ana.id)
    assert [edited.details[side][2]["at"] for side in ("before", "after")] == ["17:00:00", None]


@pytest.mark.parametrize("after_commit", [False, True])
@pytest.mark.parametrize("route", ACTS)
async def test_a_lost_reply_repeats_nothing(world, ana, route, after_commit):
    what, after = ACTS[route]
    world.secullum.faults.cut(route, after_commit=after_commit)
    await act(await open_card(world.hr, ana), what)
    await world.wait(minutes=1)
    assert (card(world, ana), len(edits(world))) == (after, 1 if after_commit else 2)
    assert ["editou" in dm.text for dm in ana.dms] == [True]


async def test_a_day_that_changed_before_the_write_is_left_alone(world, ana):
    form = await open_card(world.hr, ana)
    reading = world.secullum.faults.hold("Batidas", times=None)
    await act(form, "Desconsiderar")
    world.secullum.wall_punch(world.record(ana), datetime(2026, 3, 10, 13))
    reading.release()
    await world.settle()
    assert edits(world) == []
    for person in (ana, world.hr):
        await person.dm("não sobrescrevi nada")
    assert (await audited(world))[-1].action == "card.failed"


async def test_the_same_swap_ordered_twice_is_not_undone(world, ana):
    first_swap = world.secullum.faults.hold("CartaoPonto/Troca")
    for _ in range(2):
        await act(await open_card(world.hr, ana), "Pôr em ordem")
        await first_swap.reached()
    first_swap.release()
    await world.wait(seconds=10, step=2)
    assert card(world, ana) == ["08:00", "12:00", None, "17:00"]
    assert ["Editei" in dm.text for dm in world.hr.dms] == [True, True]


async def test_the_form_notices_a_day_that_changed_while_it_was_open(world, ana):
    form = await open_card(world.hr, ana)
    world.secullum.wall_punch(world.record(ana), datetime(2026, 3, 10, 13))
    await act(form, "Desconsiderar")
    assert "13:00" in (await world.hr.modal("mudou enquanto")).text
    await world.settle()
    assert await audited(world) == []


async def test_the_person_and_the_day_are_picked_in_the_form(world, ana):
    await world.hr.forge_click(OPEN_CARD)
    await (await world.hr.modal("Pessoa")).choose("Pessoa", ana)
    await (await world.hr.modal("Nenhuma batida")).choose("Dia", TUESDAY)
    await (await world.hr.modal("17:00")).submit({"Horário": "13:00", "Motivo": "Relógio parado"})
    await world.settle()
    assert card(world, ana) == ["08:00", "12:00", "13:00", "17:00"]
    assert "incluir 13:00" in (await ana.dm("editou seu cartão")).text


async def test_an_employee_may_not(world, ana):
    assert "permissão" in (await world.say(ana, "/ponto card")).text
    form = await open_card(world.hr, ana)
    values = {"Horário": "13:00", "Motivo": "Porque sim"}
    await ana.forge_submission(form, values)
    await ana.modal("permissão")
    await world.settle()
    assert edits(world) == []


async def test_only_a_lone_admin_edits_their_own_card(world, ana):
    work(world, world.hr, *PUNCHES)
    form = await tick(await open_card(world.hr, world.hr), "Desconsiderar", shows="qual batida?")
    form.fill({"qual batida?": "17:00", "Motivo": "Engano"})
    world.admins.append(ana)
    await world.start()
    assert "Outra pessoa" in (await form.submit()).errors["Pessoa"]

    world.admins.remove(ana)
    await world.start()
    await form.submit()
    await world.settle()
    assert (card(world, world.hr), len(world.hr.dms)) == (PUNCHES[:2], 1)


async def test_an_act_that_is_given_up_half_way_says_what_stands(world, ana):
    world.secullum.faults.status(429, "CartaoPonto/Manual", times=None)
    await (await open_card(world.hr, ana)).submit({"Horário": "13:00", "Motivo": "Relógio"})
    await world.settle()
    await world.wait(hours=26, step=13 * 3600)
    for person in (ana, world.hr):
        told = (await person.dm("Ficou faltando: incluir 13:00.")).text
        assert "08:00 → 12:00\n— → 17:00" in told
