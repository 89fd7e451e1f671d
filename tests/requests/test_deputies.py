"""A manager who is away is passed over."""

from datetime import date

import pytest

from ponto.people import privacy
from store.people import deputies
from tests.corrections.steps import TODAY
from tests.leaves.test_requests import ask, leaves
from tests.support.teams import answer_to, audited
from tests.team.test_privacy import export_of

THURSDAY = date(2026, 3, 12)


def away(world, user, day=TODAY, code="ATESTAD"):
    world.secullum.add_leave(world.record(user), day, day, code, "gripe")


async def name(world, manager, deputy, **values):
    manager.close_modals()
    await manager.command("/ponto substituto")
    sent = await (await manager.modal("Vale até")).submit({"person": deputy, **values})
    await world.settle()
    return sent


async def asked(world, user):
    """Who gets a DM about their request."""
    await ask(user)
    await world.settle()
    return {it.name for it in world._records for dm in it.dms if "Aprovar" in dm.buttons}


@pytest.fixture
def staff(world, staff):
    """Olga is above Marcos."""
    world.secullum.add_structure("Sul", [world.record(staff.marcos)], parent="Norte")
    return staff


async def test_the_deputy_decides_and_gains_nothing_else(world, staff):
    away(world, staff.marcos)
    await world.start()
    await name(world, staff.marcos, staff.bruno)
    assert await asked(world, staff.ana) == {"Bruno Siqueira"}
    named, request = staff.bruno.dms
    assert "@Marcos Tavares escolheu você" in named.text
    assert "Gestor ausente: @Marcos Tavares" in request.text
    assert not [it for it in ("testado", "ATESTAD", "gripe") if it in request.text]
    assert "vão para @Bruno" in (await world.say(staff.ana, "/ponto meu gestor")).text
    assert "permissão" in (await world.say(staff.bruno, "/ponto equipe")).text

    await staff.bruno.click(await world.say(staff.bruno, "/ponto aprovações"), "Aprovar")
    await world.settle()
    assert len(leaves(world, staff.ana)) == 1
    assert [it.details["to"] for it in await audited(world, "deputy.named")] == [staff.bruno.id]


@pytest.mark.parametrize("why", ["no deputy", "their own", "away too", "dismissed", "ended"])
async def test_without_a_deputy_who_can_it_goes_to_the_next_one_up(world, staff, why):
    away(world, staff.marcos, THURSDAY)
    await world.start()
    if why != "no deputy":
        deputy = staff.ana if why == "their own" else staff.bruno
        await name(world, staff.marcos, deputy, **({"last_day": TODAY} if why == "ended" else {}))
    if why == "away too":
        away(world, staff.bruno, THURSDAY)
    if why == "dismissed":
        world.secullum.dismiss(world.record(staff.bruno), TODAY)
    await world.wait(days=1, step=86400)
    assert await asked(world, staff.ana) == {"Olga Prado"}
    assert "sua decisão (1)" in (await world.say(staff.olga, "/ponto aprovações")).text
    own = await answer_to(world, staff.ana.forge_click("request.approve", "1"))
    assert "por outra pessoa" in own.text


async def test_with_everyone_above_away_it_goes_to_hr(world, staff):
    away(world, staff.marcos)
    away(world, staff.olga)
    await world.start()
    assert await asked(world, staff.ana) == {"Helena Duarte"}


async def test_a_leave_that_means_work_is_not_away(world, staff):
    away(world, staff.marcos, code="FERIAS")
    await world.start(PONTO_WORK_CODES="FERIAS")
    assert await asked(world, staff.ana) == {"Marcos Tavares"}


async def test_a_waiting_request_is_the_deputys_only_during_the_leave(world, staff):
    away(world, staff.marcos, THURSDAY)
    await world.start()
    await name(world, staff.marcos, staff.caio)
    assert await asked(world, staff.ana) == {"Marcos Tavares"}
    early = await answer_to(world, staff.caio.forge_click("request.approve", "1"))
    assert "permissão" in early.text

    await world.wait(hours=17, step=17 * 3600)
    message = await staff.caio.dm("Ana Ribeiro")
    await world.wait(hours=24, step=24 * 3600)
    assert "não tem mais" in (await answer_to(world, staff.caio.click(message, "Aprovar"))).text
    assert "Nenhum pedido" in (await world.say(staff.caio, "/ponto aprovações")).text
    assert leaves(world, staff.ana) == []


async def test_a_deputys_approval_stands_though_it_is_written_after_the_leave(world, staff):
    away(world, staff.marcos)
    await world.start()
    await name(world, staff.marcos, staff.bruno)
    await asked(world, staff.ana)
    world.secullum.faults.status(503, "FuncionariosAfastamentos", times=None)
    await staff.bruno.click(staff.bruno.dms[-1], "Aprovar")
    await world.wait(hours=17, step=17 * 3600)
    world.secullum.faults.clear()
    await world.wait(minutes=2, step=60)
    assert len(leaves(world, staff.ana)) == 1


async def test_naming_from_home_refusing_the_unfit_and_removing(world, staff):
    visitor = world.slack.add_user("Vera Luz", email="vera@example.org")
    await world.start()
    assert "outra pessoa" in str((await name(world, staff.marcos, staff.marcos)).errors)
    assert "vinculada" in str((await name(world, staff.marcos, visitor)).errors)
    past = await name(world, staff.marcos, staff.ana, last_day=date(2026, 3, 1))
    assert "passou" in str(past.errors)

    staff.marcos.close_modals()
    await staff.marcos.command(f"/ponto substituto <@{staff.ana.id}> até 20/07", escape=False)
    await (await staff.marcos.modal("Vale até")).submit()
    staff.marcos.close_modals()
    await staff.marcos.open_home()
    await world.settle()
    home = await staff.marcos.home("@Ana Ribeiro decide por você. Vale até 20/07/2026")
    await staff.marcos.click(home, "Meu substituto")
    await staff.marcos.click(await staff.marcos.modal("Vale até"), "Remover substituto")
    await world.settle()
    assert "não tem substituto" in staff.marcos.home_view.text
    assert "não substitui mais" in staff.ana.dms[-1].text


@pytest.mark.parametrize("who", ["marcos", "bruno"])
async def test_an_appointment_is_in_the_export_and_erasure_of_either(world, staff, who):
    await world.start()
    await name(world, staff.marcos, staff.bruno)
    person, db = getattr(staff, who), world.bot.core.context.db
    assert "'deputies'" in await export_of(world, person)
    await db.write(
        lambda tx: privacy.erase(tx, privacy.holdings(tx, privacy.identify(tx, person.id)))
    )
    assert await db.read(lambda tx: tx.execute(deputies.table.select()).all()) == []


async def test_an_appointment_follows_a_record_that_is_replaced(world, staff):
    away(world, staff.marcos)
    await world.start()
    await name(world, staff.marcos, staff.bruno)
    old = world.record(staff.bruno)
    world.secullum.remove(old)
    world.secullum.hire(old.name, cpf=old.cpf, pis=old.pis, email=old.email)
    await world.refresh()
    assert await asked(world, staff.ana) == {"Bruno Siqueira"}
