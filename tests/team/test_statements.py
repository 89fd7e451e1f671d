import re
from datetime import date, datetime, timedelta

import pytest

from sandbox.secullum import NIGHT
from tests.corrections import steps
from tests.leaves.test_requests import ask
from tests.support.teams import answer_to, audited
from tests.team.month import (
    CALCULAR,
    CLOSING_TIME,
    FEBRUARY,
    THURSDAY,
    board,
    catch_up,
    confirm,
    contest,
    send_statements,
    statements,
    through_form,
)

LONG_DAY = ("08:00", "12:00", "13:00", "18:30")


@pytest.fixture
async def ana(world, staff):
    """She forgot Thursday's exit, and had 1:30 in the bank from January."""
    world.clock.set(CLOSING_TIME)
    record = world.record(staff.ana)
    world.secullum.work(record, date(2026, 1, 30), *LONG_DAY)
    world.secullum.work(record, date(2026, 2, 3), *LONG_DAY)
    world.secullum.work(record, THURSDAY, "08:00", "12:00", "13:00")
    for it in world.secullum.staff:
        world.secullum.fill_card(it, *FEBRUARY)
    await world.start()
    return staff.ana


async def test_a_statement_has_the_days_and_only_secullums_figures(world, staff, ana):
    world.secullum.edit(world.record(staff.bruno), hour_bank=None)
    await send_statements(world, "vendas")
    [hers], totals = statements(ana), world.secullum.totals(world.record(ana), *FEBRUARY)
    for line in (
        "ter 03/02 · 08:00 12:00 13:00 18:30",
        "qui 26/02 · 08:00 12:00 13:00 · ⚠️ falta uma batida",
        f"Horas normais: {totals['Normais']}",
        f"Saldo anterior: +01:30\nCréditos: {totals['BCred.']}\nDébitos: {totals['BDeb.']}",
        f"Saldo final: {totals['BSaldo']}",
    ):
        assert line in hers.text
    assert not re.search("≈|espelho|assin", hers.text, re.IGNORECASE)
    assert "não tem banco de horas" in statements(staff.bruno)[0].text
    assert statements(staff.caio) == []


async def test_a_confirmation_is_audited_with_what_was_shown(world, ana):
    await send_statements(world)
    _, button = statements(ana)[0].button("Conferi")
    await confirm(world, ana)
    await answer_to(world, ana.forge_click(button["action_id"], button["value"]))
    [entry] = await audited(world, "statement.confirmed")
    assert len(entry.details["shown"]["days"]) == 28
    assert "Você conferiu em 03/03 às 09:00" in statements(ana)[0].text
    assert statements(ana)[0].buttons == ["Contestar"]
    await catch_up(world)
    assert "Sem resposta: 5\n• Conferiram: 1" in board(world.hr).text


@pytest.mark.parametrize("change", ["correction", "punch", "allowance"])
async def test_a_confirmation_lapses_when_the_card_changes(world, staff, ana, change):
    await send_statements(world)
    await confirm(world, ana)
    await confirm(world, staff.bruno)
    if change == "correction":
        await steps.ask(ana, "17:00", command="corrigir 26/02")
        await staff.marcos.click(await staff.marcos.dm("correção de"), "Aprovar")
    else:
        if change == "punch":
            world.secullum.work(world.record(ana), THURSDAY, "17:00")
        else:
            world.secullum.excuse(world.record(ana), THURSDAY, hours="01:00")
        world.clock.advance(hours=6)
    await catch_up(world)
    old, new = statements(ana)
    assert old.buttons == [] and "deixou de valer" in old.text
    assert "Conferi" in new.buttons and "deixou de valer" in new.text
    assert len(await audited(world, "statement.lapsed")) == len(statements(staff.bruno)) == 1
    assert "mas o cartão mudou: 1" in board(world.hr).text


async def test_nobody_confirms_a_card_that_is_no_longer_what_they_see(world, ana):
    await send_statements(world)
    world.secullum.work(world.record(ana), THURSDAY, "17:00")
    reply = await answer_to(world, ana.click(statements(ana)[0], "Conferi"))
    assert "Nada foi registrado" in reply.text
    await world.settle()
    assert await audited(world, "statement.confirmed") == []
    assert "qui 26/02 · 08:00 12:00 13:00 17:00" in statements(ana)[-1].text
    totals = world.secullum.totals(world.record(ana), *FEBRUARY)
    assert f"Horas normais: {totals['Normais']}" in statements(ana)[-1].text


async def test_a_card_that_cannot_be_read_neither_confirms_nor_lapses(world, staff, ana):
    await send_statements(world)
    await confirm(world, staff.bruno)
    world.secullum.faults.status(500, "Batidas", times=None)
    await confirm(world, ana)
    world.clock.advance(hours=6)
    await catch_up(world)
    assert len(await audited(world, "statement.confirmed")) == 1
    assert await audited(world, "statement.lapsed") == []


async def test_a_contest_opens_the_days_form_or_goes_to_hr(world, staff, ana):
    await send_statements(world)
    assert (await contest(ana, {})).errors
    await contest(ana, {"Dia a corrigir": "qui 26/02"})
    assert "26/02" in (await ana.modal("Horário")).text
    await contest(staff.bruno, {"Recado ao RH": "Falta o *adicional* <!here>"})
    await catch_up(world)
    assert "Falta o *adicional* <!here>" in (await world.hr.dm("contestou")).text
    assert sum("contestou" in it.text for it in world.hr.dms) == 1
    assert "Contestaram: 2" in board(world.hr).text


async def test_only_those_who_have_not_answered_are_reminded_once_a_day(world, staff, ana):
    await send_statements(world)
    await confirm(world, ana)
    await catch_up(world)
    await world.hr.click(board(world.hr), "Lembrar quem falta")
    await world.settle()
    again = await answer_to(world, world.hr.click(board(world.hr), "Lembrar quem falta"))
    assert "já fez esse envio" in again.text
    assert [len(statements(it)) for it in (ana, staff.bruno)] == [1, 2]
    await confirm(world, staff.bruno)
    assert [it.buttons for it in statements(staff.bruno)] == [["Contestar"]] * 2


async def test_statements_that_secullum_refuses_are_named_and_can_be_sent_again(world, ana):
    for route in CALCULAR:
        world.secullum.faults.status(400, route, times=None)
    await send_statements(world, "vendas")
    await catch_up(world)
    await world.hr.dm("não foram enviados")
    names = await answer_to(world, world.hr.click(board(world.hr), "Quem respondeu"))
    assert "Sem os totais do Secullum (3)\nAna Ribeiro" in names.text
    world.secullum.faults.clear()
    world.clock.advance(days=1)
    await through_form(world, "Enviar os extratos")
    assert len(statements(ana)) == 1


async def test_the_closing_is_one_message_that_follows_the_mends(world, staff, ana):
    await world.say(staff.marcos, "/ponto fechamento")
    await world.settle()
    assert "1 de 2" in board(staff.marcos).text
    assert "Fechar o período" not in board(staff.marcos).buttons
    await steps.ask(ana, "17:00", command="corrigir 26/02")
    await staff.marcos.click(await staff.marcos.dm("correção de"), "Aprovar")
    await world.wait(minutes=4, step=120)
    assert "Desde 03/03 às 09:00: pessoas 1 → 0, pendências 1 → 0" in board(staff.marcos).text
    world.secullum.work(world.record(staff.bruno), THURSDAY, "19:00")
    await staff.marcos.click(board(staff.marcos), "Conferir de novo")
    await world.settle()
    assert "Bruno Siqueira · falta uma batida" in board(staff.marcos).text


async def test_managers_decide_until_hr_closes_their_unit_or_ten_days_pass(world, staff, ana):
    async def approver(user, day):
        await steps.ask(user, "19:00", command=f"corrigir {day}/02")
        await world.settle()
        deciders = (staff.marcos, staff.olga, world.hr)
        return [it for it in deciders if any(f"{day}/02/2026" in dm.notification for dm in it.dms)]

    await world.say(world.hr, "/ponto fechamento vendas")
    await world.settle()
    await through_form(world, "Fechar o período")
    assert await approver(ana, 23) == [world.hr]
    assert await approver(staff.caio, 24) == [staff.olga]

    world.clock.advance(days=5)
    await catch_up(world)
    reopened = await answer_to(world, world.hr.click(board(world.hr), "Reabrir o período"))
    assert "aberto até 18/03/2026" in reopened.text
    await world.settle()
    returned = await staff.marcos.dm("23/02/2026")
    assert "Aprovar" in returned.buttons and "fechado" not in returned.text
    world.clock.advance(days=3)
    assert await approver(ana, 19) == [staff.marcos]
    assert await approver(staff.caio, 20) == [world.hr]
    assert [len(await audited(world, f"period.{it}")) for it in ("closed", "reopened")] == [1, 1]


async def test_a_period_that_is_not_whole_can_be_neither_sent_nor_closed(world, ana):
    report = await world.say(world.hr, "/ponto fechamento 01/02 a 27/02")
    assert not {"Enviar os extratos", "Fechar o período"} & set(report.buttons)
    click = world.hr.forge_click("closing.reopen", "2026-02-01 2026-02-27")
    assert "permissão" in (await answer_to(world, click)).text


async def test_a_request_about_another_month_reads_no_card_again(world, staff, ana):
    await send_statements(world)
    await ask(ana)
    await staff.marcos.click(await staff.marcos.dm("Ana Ribeiro"), "Aprovar")
    await world.settle()
    world.secullum.calls.clear()
    await world.wait(minutes=3, step=90)
    assert world.secullum.calls.count("Batidas") == 0


async def test_a_night_shifts_last_punch_outdates_the_statement_of_its_period(world):
    world.clock.set(datetime(2026, 4, 1, 4, 58))
    night = world.hire("Nélson Araújo", schedule=NIGHT, department="Noite")
    world.secullum.work(world.record(night), date(2026, 3, 31), "22:00")
    await world.start()
    await send_statements(world, "noite")
    await world.say(night, "/ponto bater")
    await world.wait(minutes=2, step=30)
    assert "ter 31/03 · 22:00 04:58" in statements(night)[-1].text


async def test_a_managers_closing_says_when_hr_has_closed_the_period(world, staff, ana):
    await world.say(staff.marcos, "/ponto fechamento")
    await send_statements(world)
    await through_form(world, "Fechar o período")
    await catch_up(world)
    assert "está fechado" in board(staff.marcos).text
    assert "Extratos" not in board(staff.marcos).text


async def test_an_erasure_takes_the_statement_and_the_name_in_hrs_closing(world, ana):
    await send_statements(world)
    await contest(ana, {"Recado ao RH": "Saí às cinco"})
    await catch_up(world)
    code, hrs_export, _ = await world.cli("person", "export", world.hr.email)
    assert code == 0 and not re.search("Ana Ribeiro|às cinco", hrs_export)
    assert (await world.cli("person", "erase", ana.email, "--yes"))[0] == 0
    # The command line has the real clock.
    world.clock.set(max(datetime.now(), CLOSING_TIME) + timedelta(days=1))
    await world.settle()
    assert not [it for it in world.hr.dms if re.search("Ana Ribeiro|às cinco", it.text)]


async def test_the_month_on_postgresql(world, ana, postgres_url):
    await world.start(DATABASE_URL=postgres_url)
    await send_statements(world, "vendas")
    await confirm(world, ana)
    world.secullum.work(world.record(ana), THURSDAY, "17:00")
    await through_form(world, "Fechar o período")
    await catch_up(world)
    assert len(statements(ana)) == 2
    assert re.search("está fechado.*mas o cartão mudou: 1", board(world.hr).text, re.DOTALL)
    await world.stop()
