"""A manager or HR looks at one person."""

from datetime import date, datetime, timedelta

import pytest

from ponto.rules.periods import Period
from ponto.totals.budget import SHARE
from ponto.totals.figures import add_up
from tests.corrections import steps
from tests.support.teams import answer_to, audited, choose_managers
from tests.totals.test_totals import leave_only

MONDAY, TUESDAY, TODAY = date(2026, 3, 9), date(2026, 3, 10), date(2026, 3, 11)
VIEWS = ("hoje", "horas", "totais", "saldo", "exportar")


async def shown(world, user, words):
    """The reply, with any DM and file that follow it."""
    before = len(user.dms)
    await user.command(f"/ponto {words}", escape=False)
    await world.settle()
    messages = [user.ephemerals[-1], *user.dms[before:]]
    files = [f"{it.name}\n{it.content.decode()}" for message in messages for it in message.files]
    return "\n".join([*(it.text for it in messages), *files])


@pytest.mark.parametrize("role", ["manager", "hr"])
async def test_each_view_says_whose_it_is_hides_the_kind_and_is_audited(world, staff, role):
    viewer, ana = staff.marcos if role == "manager" else world.hr, world.record(staff.ana)
    steps.work(world, staff.ana, "08:07", "12:00", "13:00", "17:00", day=MONDAY)
    world.secullum.add_leave(ana, TUESDAY, TODAY, "ATESTAD")
    await world.start()
    assert "Atestado" in await shown(world, staff.ana, "horas")

    texts = {it: await shown(world, viewer, f"{it} <@{staff.ana.id}>") for it in VIEWS}

    for text in texts.values():
        assert "Ana Ribeiro" in text
        assert not [it for it in ("atestad", "registrar", "suas ", "seu ") if it in text.lower()]
    assert "ausente" in texts["hoje"]
    assert "08:07" in texts["horas"]
    assert "ponto-ana-ribeiro-2026-03-01" in texts["exportar"]
    assert "Ana Ribeiro;10/03/2026;ter;;;;;00:00;00:00;ausente" in texts["exportar"]
    for what in ("day", "hours", "totals", "balance", "export"):
        [entry] = await audited(world, f"person.{what}_seen")
        assert (entry.actor, entry.employee_id) == (viewer.id, ana.id)


async def test_a_refusal_is_the_same_whether_or_not_the_person_exists(world, staff):
    await world.start()
    for view in VIEWS:
        others = ("Caio", "Zeferino", f"<@{staff.caio.id}>", "<@U0NOBODY>")
        assert len({await shown(world, staff.marcos, f"{view} {it}") for it in others}) == 1
        real, invented = [await shown(world, staff.ana, f"{view} {it}") for it in others[:2]]
        assert real.replace("Caio", "Zeferino") == invented
    assert world.secullum.calls.count("Calcular") == 0


async def test_namesakes_are_offered_only_from_the_askers_team(world, staff):
    world.secullum.hire("Ana da Silva", structure="Sul")
    world.hire("Ana Prado", structure="Norte")
    world.hire("Mariana Luz", structure="Sul")
    await world.start()

    offer = await world.say(staff.marcos, "/ponto horas Ana ontem")
    assert offer.buttons == ["Ver", "Ver"]
    assert "Prado" not in offer.text
    picked = await answer_to(world, staff.marcos.click(offer, "Ver"))
    assert "Horas de Ana da Silva, 10/03/2026" in picked.text
    for name in ("ana silva", "Ana da Silva"):
        assert "Ana da Silva · Hoje" in await shown(world, staff.marcos, f"hoje {name}")
    assert "Ana Prado · Hoje" in await shown(world, staff.olga, "hoje Ana")
    assert "Suas horas" in await shown(world, staff.marcos, "horas Marcos")


async def test_the_teams_lines_lead_there_for_as_long_as_it_is_their_team(world, staff):
    await world.start()
    team = await world.say(staff.marcos, "/ponto equipe ontem")
    hours = await answer_to(world, staff.marcos.click(team, "Ver"))
    assert "Horas de Ana Ribeiro, 10/03/2026" in hours.text
    assert hours.buttons == ["Hoje", "Totais", "Banco de horas", "Planilha"]
    totals = await answer_to(world, staff.marcos.click(hours, "Totais"))
    assert "Ana Ribeiro · Totais de 10/03/2026" in totals.text

    await choose_managers(world, "Vendas", [staff.olga])
    for message, label in ((team, "Ver"), (hours, "Totais"), (hours, "Planilha")):
        refusal = await answer_to(world, staff.marcos.click(message, label))
        assert "não tem permissão" in refusal.text


async def test_a_long_team_has_a_menu(world, staff):
    for number in range(60):
        world.secullum.hire(f"Pessoa {number:02}", structure="Sul")
    await world.start()
    team = await world.say(staff.marcos, "/ponto equipe")
    day = await answer_to(world, team.choose("person.open", "Pessoa 07"))
    assert "Pessoa 07 · Hoje" in day.text


@pytest.mark.parametrize("is_still_manager", [True, False])
async def test_late_figures_name_each_person_and_need_authority(world, staff, is_still_manager):
    await world.start()
    leave_only(world, 0)
    for name in ("Ana", "Bruno"):
        assert "(estimativa)" in await shown(world, staff.marcos, f"totais {name}")
    if not is_still_manager:
        await choose_managers(world, "Vendas", [staff.olga])
    await world.wait(hours=1, step=1800)

    titles = [it.text.splitlines()[1].partition(" · ")[0] for it in staff.marcos.dms]
    assert titles == (["Ana Ribeiro", "Bruno Siqueira"] if is_still_manager else [])


async def test_a_file_that_waited_is_not_sent_to_a_former_manager(world, staff):
    await world.start()
    world.slack.faults.status(503, "files.getUploadURLExternal", times=None)
    assert "Vou mandar" in await shown(world, staff.marcos, "exportar Ana")
    await choose_managers(world, "Vendas", [staff.olga])
    world.slack.faults.clear()
    await world.wait(minutes=2, step=60)
    assert not [it for it in staff.marcos.dms if it.files]


def test_no_column_names_a_leave():
    cells = dict.fromkeys(("Ex50%", "EXAMES", "INSS 50%", "Atestado", "Atras."), "01:00")
    cells |= {"Abono2": "02:00", "Ajuste": "00:30"}
    figures = add_up(Period(MONDAY, TUESDAY), [cells], datetime(2026, 3, 11)).for_others()
    hour = timedelta(hours=1)
    assert figures.overtime == (("Ex50%", hour),)
    assert figures.others == (("Atras.", hour), ("Abono", 2.5 * hour))


async def test_hr_mends_the_day_of_somebody_who_is_not_in_slack(world, staff):
    user = world.hire("Davi Melo")
    user.deleted = True
    steps.work(world, user, "08:00", "12:00", "13:00")
    await world.start()

    hours = await world.say(world.hr, "/ponto horas Davi ontem")
    await world.hr.click(hours, "Corrigir")
    form = await world.hr.modal("Davi Melo, ter 10/03")
    await form.choose("day", "2026-03-09")
    await (await world.hr.modal("Davi Melo, seg 09/03")).choose("day", "2026-03-10")
    form = await world.hr.modal("Davi Melo, ter 10/03")
    await form.submit({"time": "17:00", "reason": "Esqueceu"})
    await world.settle()
    assert "17:00" in str(steps.card(world, user, TUESDAY))

    world.hr.close_modals()
    await world.hr.click(hours, "Lançar ausência")
    assert "Davi Melo" in (await world.hr.modal("sem aprovação")).text
    world.hr.close_modals()
    await world.hr.command("/ponto corrigir Davi segunda")
    await world.hr.modal("Davi Melo, seg 09/03")


async def test_a_manager_spends_a_share_of_their_own_and_none_of_the_persons(world, staff):
    await world.start()
    for day in range(1, SHARE + 2):
        world.clock.advance(seconds=5)
        reply = await world.say(staff.marcos, f"/ponto totais Ana {day}/01")
    await world.wait(minutes=1, step=30)

    assert "a sua parte" in reply.text
    assert staff.marcos.dms == []  # nor does the follow-up get round it
    assert "a sua parte" in (await world.say(staff.marcos, "/ponto totais Bruno")).text
    assert "calculados pelo Secullum" in (await world.say(staff.ana, "/ponto totais")).text
