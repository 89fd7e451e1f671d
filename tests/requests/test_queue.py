"""The queue, approving several at once, and the DM that requests share."""

from datetime import date, timedelta

import pytest

from ponto.people import privacy
from ponto.requests.flow import Requests
from store.requests import requests
from tests.corrections import steps
from tests.leaves.test_requests import ask, leaves
from tests.support.teams import answer_to, audited
from tests.team.test_privacy import export_of

JUNE = date(2026, 6, 1)


async def ask_days(world, user, count, first=0, **leave):
    for day in (JUNE + timedelta(days=first + n) for n in range(count)):
        world.clock.advance(seconds=10)  # under the limit on floods
        await ask(user, day, day, "Folga do banco de horas", **leave)
        await world.settle()


async def click(world, user, surface, label):
    await user.click(surface, label)
    await world.settle()
    return surface


async def test_the_queue_shows_each_change_by_person_and_approves_them_together(world, staff):
    for person, day in ((staff.ana, 9), (staff.bruno, 10), (staff.ana, 10), (staff.caio, 10)):
        steps.work(world, person, "08:00", "12:00", "13:00", day=date(2026, 3, day))
    await world.start()
    for person, day in ((staff.ana, 9), (staff.bruno, 10), (staff.ana, 10), (staff.caio, 10)):
        await steps.ask(person, "17:00", command=f"corrigir {day}/03")
    await world.settle()

    assert "sua decisão (3)" in (await world.say(staff.marcos, "/ponto pendencias")).text
    queue = await world.say(staff.marcos, "/ponto aprovações")
    hers, _, his = queue.text.partition("Bruno Siqueira")
    assert hers.count("Depois: 08:00 → 12:00, 13:00 → 17:00") == 2
    assert "10/03" in his and "Caio" not in queue.text

    await click(world, staff.marcos, queue, "Aprovar os 2 desta pessoa")
    assert "2 pedidos aprovados" in queue.text and "Ana" not in queue.text
    await click(world, staff.marcos, queue, "Aprovar")
    assert "Nenhum pedido aguarda" in queue.text
    assert [it.actor for it in await audited(world, "correction.approved")] == [staff.marcos.id] * 3
    await world.wait(minutes=1)  # one person's writes take turns
    assert len(steps.edits(world)) == 3
    assert ["aprovado por @Marcos" in it.text for it in staff.ana.dms] == [True, True]


async def test_only_what_was_shown_is_approved_and_each_that_is_left_out_is_named(world, staff):
    await world.start()
    await ask_days(world, staff.ana, 3)
    await ask_days(world, staff.bruno, 2)
    queue = await world.say(staff.marcos, "/ponto aprovações")

    def reword(tx):
        row = requests.get(tx, 2)
        requests.change(tx, row, details=row.details | {"reason": "outro"})

    await staff.ana.forge_click("request.withdraw", "1")
    await world.bot.core.context.db.write(reword)
    world.secullum.dismiss(world.record(staff.bruno), JUNE)
    await world.refresh()
    await ask_days(world, staff.ana, 1, first=9)
    await click(world, staff.marcos, queue, "Aprovar os 5 acima")

    assert [it[0].day for it in leaves(world, staff.ana)] == [3]
    assert [it[0].day for it in leaves(world, staff.bruno)] == [1]
    summary, cancelled, changed, outside = queue.text.splitlines()[:4]
    assert "2 de 5" in summary
    assert "01/06" in cancelled and "cancelado" in cancelled
    assert "02/06" in changed and "mudou" in changed
    assert "@Bruno" in outside and "02/06" in outside
    assert "sua decisão (2)" in queue.text


async def test_a_surprise_in_one_does_not_stop_the_rest(world, staff, monkeypatch):
    world.expects_errors = True
    await world.start()
    await ask_days(world, staff.ana, 3)
    check = Requests._check
    monkeypatch.setattr(
        Requests, "_check", lambda s, tx, row: 1 / (row.id - 1) and check(s, tx, row)
    )
    told = await answer_to(world, staff.marcos.click(staff.marcos.dms[0], "Aprovar os 3 acima"))
    await world.wait(minutes=1)
    assert "01/06/2026 · Algo deu errado" in told.text
    assert sorted(it[0].day for it in leaves(world, staff.ana)) == [2, 3]


async def test_a_list_with_anothers_request_says_nothing_of_it(world, staff):
    await world.start()
    await ask_days(world, staff.ana, 1)
    await ask_days(world, staff.caio, 1)
    _, both = (await world.say(world.hr, "/ponto aprovações")).button("Aprovar os 2")
    told = await answer_to(world, staff.marcos.forge_click(both["action_id"], both["value"]))
    await world.settle()
    assert "1 de 2" in told.text and "Caio" not in told.text
    assert leaves(world, staff.caio) == []


async def test_pages_reach_every_request_within_slacks_limits(world, staff):
    await world.start()
    await ask_days(world, staff.ana, 13, reason="&" * 100)
    queue = await world.say(staff.marcos, "/ponto aprovações")
    seen = queue.buttons.count("Recusar")
    while "Próxima" in queue.buttons:
        seen += (await click(world, staff.marcos, queue, "Próxima")).buttons.count("Recusar")
    assert seen == 13 and "a 13 de 13" in queue.text
    assert "Pedidos 1 a" in (await click(world, staff.marcos, queue, "Anterior")).text


@pytest.mark.parametrize("database", ["sqlite", "postgres"])
async def test_many_make_one_dm_one_reminder_and_one_for_hr(world, staff, database, request):
    url = {"DATABASE_URL": request.getfixturevalue("postgres_url")} if database != "sqlite" else {}
    await world.start(**url)
    await ask_days(world, staff.ana, 8)
    await ask_days(world, staff.bruno, 7)
    [dm] = staff.marcos.dms
    assert "15 pedidos aguardam" in dm.notification

    await world.wait(hours=49, step=25 * 3600)
    messages = [*staff.marcos.dms, *world.hr.dms]
    assert ["Lembrete" in it.notification for it in messages] == [False, True, False]
    await staff.ana.forge_click("request.withdraw", "1")
    await world.settle()
    assert all("14 pedidos aguardam" in it.notification for it in messages)
    while "acima" in dm.text:
        await click(world, staff.marcos, dm, "acima")
    await world.wait(minutes=2)
    assert len(leaves(world, staff.ana) + leaves(world, staff.bruno)) == 14
    assert [*staff.marcos.dms, *world.hr.dms] == messages
    assert all("Nenhum destes 15" in it.text and not it.buttons for it in messages)


async def test_a_request_that_would_go_unnoticed_gets_its_own_dm(world, staff):
    await world.start()
    await ask_days(world, staff.ana, 1)
    await click(world, staff.marcos, staff.marcos.dms[0], "Aprovar")
    await ask_days(world, staff.ana, 1, first=1)
    await world.wait(minutes=16, step=960)
    await ask_days(world, staff.bruno, 1)
    assert ["Pedido de" in it.notification for it in staff.marcos.dms] == [True] * 3


async def test_what_hr_approves_unasked_makes_one_dm_too(world, staff):
    await world.start()
    await ask_days(world, staff.ana, 3)
    await click(world, world.hr, await world.say(world.hr, "/ponto aprovações"), "os 3 acima")
    assert [it.text.count("aprovado por @Helena") for it in world.hr.dms] == [3]


async def test_a_shared_dm_drops_what_has_passed_to_another_manager(world, staff):
    await world.start()
    await ask_days(world, staff.ana, 1, reason="mudança")
    await ask_days(world, staff.bruno, 1)
    world.secullum.edit(world.record(staff.ana), structure="Norte")
    await world.wait(minutes=10, step=300)
    [dm] = staff.marcos.dms
    assert "1 pedido aguarda" in dm.text and "outra pessoa" in dm.text
    assert "mudança" not in dm.text and "mudança" in staff.olga.dms[0].text


async def test_a_shared_dm_is_exported_and_erased_person_by_person(world, staff):
    await world.start()
    await ask_days(world, staff.ana, 1, reason="mudança")
    await ask_days(world, staff.bruno, 1, first=1, reason="vestibular")
    exports = [await export_of(world, it) for it in (staff.ana, staff.bruno, staff.marcos)]
    assert [("mudança" in it, "vestibular" in it) for it in exports] == [
        *((True, False), (False, True), (False, False))
    ]

    await world.bot.core.context.db.write(
        lambda tx: privacy.erase(tx, privacy.holdings(tx, privacy.identify(tx, staff.bruno.id)))
    )
    await world.settle()
    [dm] = staff.marcos.dms
    assert "vestibular" not in dm.text and "Bruno" not in dm.text
    assert "mudança" in (await world.say(staff.marcos, "/ponto aprovações")).text


async def test_the_queue_is_drawn_again_after_a_refusal_or_an_amendment(world, staff):
    for person in (staff.ana, staff.bruno):
        steps.work(world, person, "08:00", "12:00", "13:00")
    await world.start()
    for person in (staff.ana, staff.bruno):
        await steps.ask(person, "17:00")
    queue = await world.say(staff.marcos, "/ponto aprovações")

    await staff.marcos.click(queue, "Recusar")
    await (await staff.marcos.modal("Motivo")).submit({"Motivo": "Saiu mais cedo"})
    assert "sua decisão (1)" in queue.text and "Ana" not in queue.text

    await staff.marcos.click(queue, "Alterar horário")
    await (await staff.marcos.modal("Em vez de")).submit({"Em vez de 17:00": "16:30"})
    assert "Nenhum pedido aguarda" in queue.text
