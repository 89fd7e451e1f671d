"""The team's report, its workbook, and the file of everybody's days."""

import io
import zipfile
from datetime import date, datetime, timedelta

import pytest
from openpyxl import load_workbook

from ponto.team.days import FEW_ASKED_ABOUT
from ponto.team.report_files import MOST_WORKBOOKS
from tests.support.teams import answer_to, audited, choose_managers
from tests.totals.test_totals import calls, leave_only

MONDAY, TUESDAY = date(2026, 3, 9), date(2026, 3, 10)
REPORT = "/ponto relatório equipe 09/03 a 10/03"
PLAIN = ("08:00", "12:00", "13:00", "17:00")


@pytest.fixture
def team(world, staff):
    """Ana is late, then skips her break. Bruno is ill, then absent. Alice keeps her hours."""
    work, ana, bruno = world.secullum.work, world.record(staff.ana), world.record(staff.bruno)
    work(ana, MONDAY, "08:30", "12:00", "13:00", "17:00")
    work(ana, TUESDAY, "08:00", "12:00", "12:20", "17:00")
    bruno.hour_bank = -75
    world.secullum.add_leave(bruno, MONDAY, MONDAY, "ATESTAD")
    alice = world.secullum.hire("Alice Melo", structure="Sul", hour_bank=None)
    work(alice, MONDAY, "08:03", "12:00", "13:00", "17:05")
    work(alice, TUESDAY, *PLAIN)
    return staff


def files(user):
    return [file for message in user.dms for file in message.files]


def sheet_of(user):
    [file] = files(user)
    headings, *rows = load_workbook(io.BytesIO(file.content)).active.values
    return {row[0]: dict(zip(headings, row, strict=True)) for row in rows}


def hire_many(world, count):
    for number in range(count):
        world.secullum.hire(f"Maria Aparecida dos Santos {number:03}", structure="Sul")


async def test_estimates_come_at_once_and_official_figures_follow(world, team):
    await world.start()
    report = await world.say(team.marcos, REPORT)

    assert "Ana Ribeiro · intervalo curto (1×) · faltas ≈ 00:30 · atrasos ≈ 00:30" in report.text
    rows = [line for line in report.text.splitlines() if line.count("|") == 7]
    assert rows[1:] == [
        "Ana Ribeiro | 16:10 | 16:00 | 00:30 | 00:30 | 00:40 | 1 | -",
        "Bruno Siqueira | 00:00 | 08:00 | - | 08:00 | - | - | -",
        "Alice Melo | 16:02 | 16:00 | - | - | - | - | -",
    ]
    assert "≈ Horas por pessoa" in report.text
    assert "em alguns minutos" in report.text
    await world.settle()

    sheet = sheet_of(team.marcos)
    assert list(sheet) == ["Ana Ribeiro", "Bruno Siqueira", "Alice Melo"]
    bruno = sheet["Bruno Siqueira"]
    assert bruno["Faltas"] == bruno["Faltas (estimativa)"] == timedelta(hours=8)
    assert bruno["Banco de horas"] == timedelta(minutes=-75)
    assert sheet["Alice Melo"]["Banco de horas"] is None
    assert "atestad" not in (report.text + str(sheet)).lower()
    assert "-01:15 (10/03/26)" in (await world.say(team.marcos, REPORT)).text
    assert [it.actor for it in await audited(world, "team.report_sent")][:1] == [team.marcos.id]
    hours = await answer_to(world, team.marcos.click(report, "Ver"))
    assert "Horas de Ana Ribeiro, 09/03/2026 a 10/03/2026" in hours.text


async def test_the_hint_is_for_20_months_with_no_vacation_taken_or_booked(world, staff):
    def hire(name, admitted, vacation=None, code="FERIAS"):
        record = world.secullum.hire(name, department="Frota", admitted=admitted)
        if vacation:
            world.secullum.add_leave(record, vacation, vacation + timedelta(days=9), code)

    long_ago = date(2020, 1, 6)
    hire("Cansado", long_ago, date(2024, 6, 3))
    hire("Doente", long_ago, date(2025, 6, 3), "ATESTAD")
    hire("Descansado", long_ago, date(2024, 8, 5))
    hire("Marcado", long_ago, date(2026, 5, 4))
    hire("Novato", date(2024, 8, 5))
    await world.start()
    text = (await world.say(world.hr, "/ponto relatório frota ontem")).text
    assert "confira com o RH): Cansado, Doente\n" in text

    await world.wait(minutes=11, step=660)
    world.secullum.faults.status(500, "FuncionariosAfastamentos", times=None)
    text = (await world.say(world.hr, "/ponto relatório frota ontem")).text
    assert "Não consegui conferir as férias" in text
    assert "Sem férias" not in text


async def test_a_large_team_pages_and_waits_for_the_budget_across_a_restart(world, staff):
    hire_many(world, 40)
    await world.start()
    leave_only(world, 30)
    await world.say(staff.ana, "/ponto saldo")
    await world.say(staff.ana, "/ponto totais fevereiro")
    report = await world.say(staff.marcos, REPORT)
    assert "42 pessoas" in report.text
    assert "uma hora" in report.text
    await world.settle()
    assert files(staff.marcos) == []
    assert "calculados pelo Secullum" in (await world.say(staff.caio, "/ponto saldo")).text

    reads = world.secullum.calls.count("Batidas")
    await staff.marcos.click(report, "Próxima")
    await report.showing("Página 2 de 3")
    assert world.secullum.calls.count("Batidas") == reads
    await world.say(staff.marcos, REPORT)
    await world.start()
    await world.wait(minutes=70, step=2100)
    assert len(sheet_of(staff.marcos)) == 42
    assert (len(calls(world)), calls(world, 429)) == (45 + FEW_ASKED_ABOUT, [])


async def test_the_workbook_holds_only_those_who_are_still_theirs(world, team):
    await world.start()
    leave_only(world, 0)
    for manager in (team.marcos, team.olga):
        await world.say(manager, REPORT)
    await choose_managers(world, "Vendas", [world.hr])
    await choose_managers(world, "Compras", [world.hr])
    await world.wait(minutes=70, step=2100)

    assert list(sheet_of(team.marcos)) == ["Alice Melo"]
    assert files(team.olga) == []
    assert "não está mais com você" in team.olga.dms[-1].text


async def test_owed_workbooks_are_few_and_can_be_cancelled(world, staff):
    await world.start()
    leave_only(world, 0)
    await world.say(staff.ana, "/ponto saldo")
    asked = [
        await world.say(staff.marcos, f"/ponto relatório equipe 0{day}/03")
        for day in range(2, 3 + MOST_WORKBOOKS)
    ]
    assert "Já devo 3 planilhas" in asked[-1].text
    await answer_to(world, staff.marcos.click(asked[0], "Não enviar"))
    await world.wait(minutes=70, step=2100)
    assert sorted(it.name[17:27] for it in files(staff.marcos)) == ["2026-03-03", "2026-03-04"]


async def test_no_name_runs_as_a_formula(world, staff):
    names = ["=1+1", "@SUM(A1)", "#N/A", "+55\x07"]
    for name in names:
        world.secullum.hire(name, department="-Frota")
    await world.start()
    await world.say(world.hr, "/ponto relatório frota ontem")
    await world.settle()
    await world.say(world.hr, "/ponto exportar equipe frota ontem")
    await world.settle()

    book, days = files(world.hr)
    cells = [it for row in load_workbook(io.BytesIO(book.content)).active["A2:C5"] for it in row]
    assert {it.data_type for it in cells} == {"s"}
    texts = [it.value for it in cells] + days.content.decode().replace("\r\n", ";").split(";")
    assert texts.count("'=1+1") == 2
    assert not [it for it in texts if it.startswith(tuple("=@+-"))]


async def test_hr_exports_everybodys_days_and_a_manager_their_teams(world, team, monkeypatch):
    await world.start()
    await world.say(team.marcos, "/ponto exportar equipe 09/03 a 10/03")
    await world.settle()
    monkeypatch.setattr("handlers.team.report_files._MOST_UNZIPPED", 10)
    assert "7 pessoas" in (await world.say(world.hr, "/ponto exportar todos 09/03 a 10/03")).text
    await world.settle()

    his = files(team.marcos)[0].content.decode("utf-8-sig").splitlines()
    box = zipfile.ZipFile(io.BytesIO(files(world.hr)[0].content))
    all_of_them = box.read(*box.namelist()).decode("utf-8-sig").splitlines()
    assert (len(his), len(all_of_them)) == (1 + 3 * 2, 1 + 7 * 2)
    assert set(his) < set(all_of_them)
    assert his[3].startswith("Ana Ribeiro;")
    assert ";Vendas;09/03/2026;seg;08:30;12:00;13:00;17:00;" in his[3]
    assert his[5].endswith(";ausente")
    assert [it.details["people"] for it in await audited(world, "team.days_exported")] == [3, 7]


async def test_a_file_that_slack_refuses_is_owned_up_to(world, team):
    world.expects_refusals = world.expects_errors = True
    await world.start()
    world.slack.refuse("files.getUploadURLExternal", "file_uploads_disabled")
    await world.say(team.marcos, REPORT)
    await world.settle()
    assert "Não pude enviar os números da equipe" in team.marcos.dms[-1].text


@pytest.mark.parametrize(
    ("words", "answer"),
    [("hoje", "Nenhum dia"), ("01/12 a 10/03", "2 meses"), ("compras", "não tem departamento")],
)
async def test_what_cannot_be_reported_is_explained(world, staff, words, answer):
    await world.start()
    assert answer in (await world.say(staff.marcos, f"/ponto relatório da equipe {words}")).text


async def test_the_weekly_report_comes_once_to_managers_who_opted_in(world, team):
    await world.start(PONTO_REMINDERS="false")
    for manager in (team.marcos, team.olga):
        await manager.command("/ponto preferencias")
        form = await manager.modal("Quero receber")
        await form.submit({"messages": ["Relatório da minha equipe, toda segunda"]})
    await choose_managers(world, "Compras", [world.hr])
    await world.stop()
    world.clock.set(datetime(2026, 3, 16, 9, 28))
    for _ in range(2):
        await world.start(PONTO_REMINDERS="false")
        await world.wait(minutes=10, step=300)

    report, workbook = [it for it in team.marcos.dms if "Relatório da equipe" in it.text]
    assert "09/03/2026 a 15/03/2026: 3 pessoas" in report.text
    assert workbook.files
    assert not [it for it in (*team.olga.dms, *world.hr.dms) if "Relatório" in it.text]


@pytest.mark.parametrize("command", [REPORT, "/ponto exportar todos 09/03 a 10/03"])
async def test_a_holiday_that_only_secullum_knows_is_no_absence(world, staff, command):
    world.secullum.holidays.add(MONDAY)
    for user in (staff.ana, staff.bruno):
        world.secullum.work(world.record(user), TUESDAY, *PLAIN)
    await world.start()
    reply = await world.say(staff.marcos, command)
    await world.settle()

    if command == REPORT:
        assert "≈ 16:00 de 16:00 · faltas 00:00" in reply.text
    else:
        assert "sem batidas" not in files(staff.marcos)[0].content.decode()


async def test_a_large_teams_report_is_announced_at_once_and_comes_by_dm(world, team, monkeypatch):
    monkeypatch.setattr("ponto.team.report.MOST_WHILE_WAITING", 15)
    hire_many(world, 13)
    await world.start()
    assert "16 pessoas pode levar alguns minutos" in (await world.say(team.marcos, REPORT)).text
    await world.settle()

    [report] = [it for it in team.marcos.dms if "Página 1 de 2" in it.text]
    assert len(sheet_of(team.marcos)) == 16
    await team.marcos.click(report, "Próxima")
    await report.showing("Página 2 de 2")

    world.clock.advance(hours=2)
    stale = await answer_to(world, team.marcos.click(report, "Anterior"))
    assert stale.buttons == ["Pedir um novo"]
