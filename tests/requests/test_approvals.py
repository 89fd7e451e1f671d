from datetime import date

import pytest

from bot.settings import SettingsError, load
from bot.wiring.requests import ApprovalSettings
from bot.wiring.team import TeamSettings
from tests.corrections import steps
from tests.leaves.test_requests import FIRST, LAST, ask, leaves
from tests.support.teams import answer_to, audited, choose_managers, close_period

MANAGERS = "Estruturas/Responsaveis"


async def asks(world, user, **leave):
    await ask(user, **leave)
    await world.settle()


def told(world):
    """Who has had a DM."""
    return {user.name for user in world._records if user.dms}


async def test_a_leave_goes_to_the_manager_alone_and_he_decides_it(world, staff):
    await world.start()
    await asks(world, staff.ana)
    assert told(world) == {"Marcos Tavares"}

    message = await staff.marcos.dm("Ana Ribeiro")
    _, approve = message.button("Aprovar")
    for other in (staff.olga, staff.bruno, staff.ana):
        await answer_to(world, other.forge_click(approve["action_id"], approve["value"]))
    await world.settle()
    assert leaves(world, staff.ana) == []

    await staff.marcos.click(message, "Aprovar")
    await world.settle()
    assert leaves(world, staff.ana) == [(FIRST, LAST, "FERIAS", None)]
    assert "aprovado por @Marcos Tavares" in message.text


async def test_a_managers_own_request_goes_up_the_chart_and_from_its_top_to_hr(world, staff):
    world.secullum.add_structure("Sul", [world.record(staff.marcos)], parent="Norte")
    await world.start()
    await asks(world, staff.marcos)
    assert told(world) == {"Olga Prado"}
    await asks(world, staff.olga)
    assert told(world) == {"Olga Prado", "Helena Duarte"}


async def test_hr_does_not_decide_its_own_request_while_a_manager_could(world, staff):
    world.secullum.edit(world.record(world.hr), structure="Sul")
    await world.start()
    await asks(world, world.hr)
    _, approve = (await staff.marcos.dm("Helena")).button("Aprovar")
    await world.wait(hours=49, step=3600 * 7)
    refused = await answer_to(world, world.hr.forge_click(approve["action_id"], approve["value"]))
    assert "por outra pessoa" in refused.text
    assert world.hr.dms == []


@pytest.mark.parametrize("cause", ["dismissed", "not in Slack", "deactivated"])
async def test_with_no_manager_who_can_act_it_goes_to_hr(world, staff, cause):
    if cause == "not in Slack":
        world.secullum.add_structure("Sul", [world.secullum.hire("Ivo Reis")])
    await world.start()
    if cause == "dismissed":
        world.secullum.dismiss(world.record(staff.marcos))
    staff.marcos.deleted = cause == "deactivated"
    await world.refresh()
    await asks(world, staff.ana)
    assert told(world) == {"Helena Duarte"}


async def test_a_correction_goes_to_the_manager_unless_its_period_is_closed(world, staff):
    await world.start(PONTO_CLOSING_DAY="9")
    await close_period(world, world.clock.today.replace(day=9))
    await steps.ask(staff.ana, "08:00", command="corrigir 09/03")
    await steps.ask(staff.ana, "08:00", command="corrigir 10/03")
    await world.settle()
    assert ["10/03" in it.notification for it in staff.marcos.dms] == [True]
    assert ["09/03" in it.notification for it in world.hr.dms] == [True]
    report = await world.say(staff.marcos, "/ponto fechamento 09/03 a 10/03")
    assert "pedido em aberto: 09/03, 10/03" in report.text


async def test_a_link_goes_to_hr_only(world, staff):
    record = world.secullum.hire("Davi Melo", structure="Sul")
    stranger = world.slack.add_user("Davi Melo", email="davi@example.org")
    await world.start()
    await stranger.command("/ponto vincular")
    form = await stranger.modal("CPF")
    typed = next(it for it in form.fields if it.element["type"] == "plain_text_input")
    await form.submit({typed.label: record.cpf})
    _, approve = (await world.hr.dm("Davi Melo")).button("Aprovar")
    click = staff.marcos.forge_click(approve["action_id"], approve["value"])
    assert "permissão" in (await answer_to(world, click)).text
    assert staff.marcos.dms == []


async def test_a_waiting_request_follows_a_change_of_manager(world, staff):
    await world.start()
    await asks(world, staff.ana)
    old = await staff.marcos.dm("Ana Ribeiro")
    world.secullum.add_structure("Sul", [world.record(staff.olga)])
    await world.wait(minutes=65, step=300)

    assert "não tem mais" in (await answer_to(world, staff.marcos.click(old, "Aprovar"))).text
    await staff.olga.click(await staff.olga.dm("Ana Ribeiro"), "Aprovar")
    await world.settle()
    assert "aprovado por @Olga Prado" in old.text


async def test_structures_are_read_hourly_and_a_failed_copy_keeps_the_old_one(world, staff):
    await world.start()
    await world.wait(minutes=55, step=300)
    assert world.secullum.calls.count(MANAGERS) == 2

    world.secullum.faults.status(400, MANAGERS, times=None)
    await world.wait(minutes=15, step=300)
    assert world.secullum.calls.count(MANAGERS) == 4
    await asks(world, staff.ana)
    assert told(world) == {"Marcos Tavares"}


async def test_a_company_with_no_structures_is_never_asked_about_them(world):
    await world.start()
    await world.refresh()
    assert not [route for route in world.secullum.calls.by_route() if "Estruturas" in route]


async def test_hr_overrides_a_department_and_takes_it_back(world, staff):
    await world.start()
    await asks(world, staff.ana)
    await choose_managers(world, "Vendas", [staff.caio])
    await world.hr.modal("escolhidos pelo RH: @Caio Nunes")
    await world.settle()

    assert (await staff.caio.dm("Ana Ribeiro")).buttons == ["Aprovar", "Recusar"]
    assert "não há ninguém" in (await world.say(staff.marcos, "/ponto equipe")).text
    assert "Marcos Tavares" in (await world.say(staff.caio, "/ponto equipe")).text

    await choose_managers(world, "Vendas", [])
    await world.hr.modal("estruturas do Secullum: @Marcos Tavares")
    assert "permissão" in (await world.say(staff.caio, "/ponto equipe")).text
    changes = await audited(world, "managers.chosen")
    assert [(it.actor, it.details["to"]) for it in changes] == [
        (world.hr.id, [staff.caio.id]),
        (world.hr.id, []),
    ]


async def test_only_hr_chooses_and_only_among_linked_people(world, staff):
    visitor = world.slack.add_user("Vera Luz", email="vera@example.org")
    await world.start()
    refused = await choose_managers(world, "Vendas", [visitor])
    assert "Vera Luz não tem vínculo" in str(refused.errors)

    assert "permissão" in (await world.say(staff.marcos, "/ponto gestores")).text
    await staff.olga.forge_submission(world.hr.modals[-1], {"Gestores": [staff.olga]})
    assert await audited(world, "managers.chosen") == []
    await world.hr.forge_click("managers.open")
    await world.hr.modal("Departamento")


@pytest.mark.parametrize("database", ["sqlite", "postgres"])
async def test_one_reminder_and_then_hr_once_each_across_restarts(world, staff, database, request):
    url = {"DATABASE_URL": request.getfixturevalue("postgres_url")} if database != "sqlite" else {}
    await world.start(**url)
    await asks(world, staff.ana)

    async def after(hours):
        await world.start(**url)
        await world.wait(hours=hours, step=hours * 1800)
        return len(staff.marcos.dms), len(world.hr.dms)

    assert [await after(hours) for hours in (23, 2, 22, 2, 72)] == [
        *((1, 0), (2, 0), (2, 0), (2, 1), (2, 1))
    ]
    assert "Lembrete" in staff.marcos.dms[1].text
    assert "esperou demais" in world.hr.dms[0].text
    await staff.marcos.click(staff.marcos.dms[1], "Aprovar")
    await world.settle()
    for message in (*staff.marcos.dms, *world.hr.dms):
        assert "aprovado por @Marcos Tavares" in message.text
        assert message.buttons == []


async def test_the_approver_sees_who_else_is_away_but_not_why(world, staff):
    dora = world.hire("Dora Pires", structure="Sul")
    eva = world.hire("Eva Costa", structure="Sul")
    for away in (staff.bruno, staff.caio):
        world.secullum.add_leave(world.record(away), date(2026, 4, 1), FIRST, "ATESTAD", "gripe")
    world.secullum.add_leave(world.record(eva), date(2026, 5, 19), date(2026, 5, 25))
    await world.start()
    await asks(world, dora, first=LAST, kind="Licença casamento")
    await world.wait(minutes=16, step=960)  # or the two would share a DM
    await asks(world, staff.ana)

    text = (await staff.marcos.dm("Ana Ribeiro")).text
    assert "Também ausente nesses dias: Bruno Siqueira\n" in text
    assert "pediu esses dias: Dora Pires" in text
    assert not [it for it in ("Caio", "Eva", "testado", "ATESTAD", "gripe", "casam") if it in text]


async def test_a_silent_secullum_does_not_hold_up_the_approvers_message(world, staff):
    await world.start()
    gate = world.secullum.faults.hold("FuncionariosAfastamentos", times=None)
    await ask(staff.ana)
    message = await staff.marcos.dm("Ana Ribeiro")
    assert message.buttons == ["Aprovar", "Recusar"]

    world.secullum.faults.status(400, "FuncionariosAfastamentos", times=None)
    gate.drop()
    await message.showing("não consegui conferir")


async def test_home_has_the_queue_and_hr_may_decide_what_is_with_a_manager(world, staff):
    await world.start()
    for user in (staff.marcos, staff.olga, world.hr):
        await user.open_home()
    await world.settle()
    await asks(world, staff.ana)

    assert "Aguardando a sua decisão (1)" in staff.marcos.home_view.text
    assert "Ana Ribeiro" not in staff.olga.home_view.text
    await world.hr.click(await world.hr.home("Aguardando um gestor (1)"), "Aprovar")
    await world.settle()
    assert "Ana Ribeiro" not in staff.marcos.home_view.text + world.hr.home_view.text
    for approver in (staff.marcos, world.hr):
        assert "aprovado por @Helena Duarte" in approver.dms[-1].text


async def test_a_long_queue_fits_on_home(world, staff):
    await world.start()
    for day in range(1, 13):
        staff.ana.close_modals()
        world.clock.advance(minutes=1)
        await asks(world, staff.ana, first=date(2026, 6, day), last=date(2026, 6, day))
    await staff.marcos.open_home()
    home = await staff.marcos.home("Aguardando a sua decisão (12)")
    assert f"Há mais {12 - home.buttons.count('Aprovar')} na fila" in home.text


@pytest.mark.parametrize(
    ("group", "name", "value"),
    [
        (ApprovalSettings, "PONTO_APPROVAL_REMINDER_HOURS", "0"),
        (ApprovalSettings, "PONTO_APPROVAL_ESCALATION_HOURS", "24"),
        (TeamSettings, "PONTO_TEAM_DIGEST_TIME", "930"),
    ],
)
def test_a_wrong_setting_is_named(group, name, value):
    with pytest.raises(SettingsError, match=name):
        load(group, {name: value})
