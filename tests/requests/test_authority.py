"""Who may, and whether it still holds, at the moment of each write."""

from datetime import date, timedelta

import pytest

from tests.corrections import steps, test_acts
from tests.leaves.test_requests import FIRST, LAST, ask, leaves
from tests.people.test_hr_tools import LEAVES, file_leave, unlink
from tests.support.teams import answer_to, close_period

LATER = ["12:00", "13:00", "17:00"]


async def approve(world, approver):
    await world.settle()
    await approver.click(await approver.dm("Ana Ribeiro"), "Aprovar")
    await world.settle()


@pytest.mark.parametrize("kind", ["Férias", "Atestado médico"])
@pytest.mark.parametrize("lag", [0, 120])
async def test_hrs_leave_and_an_approved_request_for_the_same_days_make_one(
    world, staff, kind, lag
):
    world.secullum.speak(write_lag=lag)
    await world.start()
    outage = world.secullum.faults.status(429, LEAVES, times=None)
    await file_leave(world, last=LAST, kind=kind)
    await ask(staff.ana)
    await approve(world, staff.marcos)
    outage.clear()
    await world.wait(minutes=4, step=20)
    assert len(leaves(world, staff.ana)) == 1
    assert "⏳" not in (await world.say(staff.ana, "/ponto pendencias")).text
    assert any("lançada" in dm.text for dm in world.hr.dms)


async def test_a_correction_is_written_once_where_writes_show_late(world, staff):
    steps.work(world, staff.ana, "12:00")
    world.secullum.speak(write_lag=100)
    await world.start()
    await steps.ask(staff.ana, "08:00")
    await approve(world, staff.marcos)
    await world.wait(minutes=5, step=20)
    assert steps.edits(world) == ["CartaoPonto/Troca", "CartaoPonto/Manual"]
    assert steps.card(world, staff.ana) == ["08:00", "12:00"]
    await staff.ana.dm("foi aprovado")


async def test_once_a_lag_has_been_seen_a_lost_reply_doubles_nothing(world, staff):
    world.secullum.speak(write_lag=120)
    await world.start()
    await file_leave(world, "bruno")
    await world.wait(minutes=3, step=20)
    world.secullum.faults.cut(LEAVES, method="POST", after_commit=True)
    await file_leave(world)
    await world.wait(minutes=5, step=20)
    assert len(leaves(world, staff.ana)) == 1


async def dismiss(world, record):
    world.secullum.dismiss(record, date(2026, 3, 31))


async def admit_later(world, record):
    world.secullum.edit(record, admitted=FIRST + timedelta(days=1))


async def deactivate_the_kind(world, _record):
    world.secullum.add_justification("FERIAS", "Férias", Desativar=True)


async def share_the_numbers(world, record):
    world.secullum.hire("Outra Pessoa", cpf=record.cpf, pis=record.pis)


async def remove_the_link(world, _record):
    await unlink(world, "ana")


@pytest.mark.parametrize("is_approved_first", [False, True])
@pytest.mark.parametrize(
    ("change", "words"),
    [
        (dismiss, "depois da demissão"),
        (admit_later, "antes da admissão"),
        (deactivate_the_kind, "não está mais disponível"),
        (share_the_numbers, "mesmo CPF"),
        (remove_the_link, "removeu o vínculo"),
    ],
)
async def test_what_no_longer_holds_is_not_written(world, staff, change, words, is_approved_first):
    await world.start()
    await ask(staff.ana)
    outage = world.secullum.faults.status(429, LEAVES, method="POST", times=None)
    if is_approved_first:
        await approve(world, staff.marcos)
    await change(world, world.record(staff.ana))
    await world.refresh()
    if not is_approved_first:
        await approve(world, staff.marcos)
    await world.settle()
    outage.clear()
    await world.wait(seconds=20)
    assert leaves(world, staff.ana) == []
    await staff.ana.dm(words)
    await staff.marcos.dm(words)


@pytest.mark.parametrize("is_approved_first", [False, True])
async def test_a_correction_whose_period_has_closed_goes_to_hr(world, staff, is_approved_first):
    steps.work(world, staff.ana, *LATER)
    await world.start(PONTO_CLOSING_DAY="11")
    await steps.ask(staff.ana, "08:00")
    message = await staff.marcos.dm("Ana Ribeiro")
    world.clock.advance(hours=15, minutes=55)
    outage = world.secullum.faults.status(429, "CartaoPonto/Troca", times=None)
    if is_approved_first:
        await staff.marcos.click(message, "Aprovar")
    await world.settle()
    world.clock.advance(minutes=10)
    await close_period(world, steps.TUESDAY)
    if not is_approved_first:
        assert "RH" in (await answer_to(world, staff.marcos.click(message, "Aprovar"))).text
    outage.clear()
    await world.wait(seconds=20)
    assert steps.card(world, staff.ana) == LATER

    await approve(world, world.hr)
    assert steps.card(world, staff.ana) == ["08:00", *LATER]


async def test_the_approval_of_a_manager_who_has_since_left_is_asked_for_again(world, staff):
    await world.start()
    await ask(staff.ana)
    outage = world.secullum.faults.status(429, LEAVES, method="POST", times=None)
    await approve(world, staff.marcos)
    world.secullum.dismiss(world.record(staff.marcos))
    await world.refresh()
    outage.clear()
    await world.wait(seconds=20)
    await staff.ana.dm("nova decisão")
    assert leaves(world, staff.ana) == []
    await approve(world, world.hr)
    assert len(leaves(world, staff.ana)) == 1


@pytest.mark.parametrize("has_left_hr", [False, True])
async def test_hrs_edit_is_checked_again_before_it_is_written(world, staff, has_left_hr):
    heitor = world.hire("Heitor Lima")
    steps.work(world, staff.ana, *test_acts.PUNCHES)
    await world.start()
    outage = world.secullum.faults.status(429, "CartaoPonto", times=None)
    await test_acts.act(await test_acts.open_card(world.hr, staff.ana), "Desconsiderar")
    await world.settle()
    await world.start(**{"PONTO_ADMINS": heitor.id} if has_left_hr else {"PONTO_CLOSING_DAY": "10"})
    await close_period(world, steps.TUESDAY, is_closed=not has_left_hr)
    outage.clear()
    await world.wait(seconds=30)
    assert steps.card(world, staff.ana) == test_acts.PUNCHES
    await (heitor.dm("não tem mais permissão") if has_left_hr else world.hr.dm("fechou antes"))


async def test_what_cannot_be_written_in_a_day_ends_and_everybody_hears(world, staff):
    await world.start()
    await ask(staff.ana)
    world.secullum.faults.status(403, LEAVES, method="POST", times=None)
    await file_leave(world, "bruno")
    await approve(world, staff.marcos)
    await world.wait(hours=26, step=13 * 3600)
    for user in (staff.ana, staff.marcos, world.hr):
        await user.dm("Tentei durante um dia")
    assert sum("nega à conta do bot" in dm.text for dm in world.hr.dms) == 1


async def test_a_request_that_nobody_decides_lapses(world, staff):
    await world.start()
    await ask(staff.ana)
    await world.wait(days=3, step=3 * 86400)
    await world.wait(days=29, step=29 * 86400)
    assert not any("Ninguém decidiu" in dm.text for dm in staff.ana.dms)
    await world.wait(days=1, step=86400)
    for user in (staff.ana, staff.marcos, world.hr):
        await user.dm("Ninguém decidiu")
    assert not (await ask(staff.ana)).errors


async def test_hr_hears_once_that_the_account_may_not_edit_cards(world, staff):
    world.secullum.may_edit_cards = False
    await world.start()
    for user in (staff.ana, staff.bruno):
        await steps.ask(user, "08:00")
        await staff.marcos.click(await staff.marcos.dm(user.name), "Aprovar")
        await user.dm("Não foi possível")
    await world.settle()
    assert ["SECULLUM_USERNAME" in dm.text for dm in world.hr.dms] == [True]
