import contextlib
import re
import sqlite3
from pathlib import Path

import pytest

from bot.doctor.habits import check_habits
from bot.doctor.secullum import check_secullum
from ponto.punches.habits import Habits, ListFault, Offline, learn
from secullum import Secullum
from tests.store.released.record import FOLDER
from tests.support.databases import KEY
from tests.support.world import ROOT

LIST, SETTINGS = "InclusaoPonto/Pendencias", "InclusaoPonto/Configuracoes"
ROUTES = [
    *("Funcionarios", SETTINGS, LIST, "Batidas", "FuncionariosAfastamentos", "Justificativas"),
    *("Horarios", "Empresas", "Estruturas/Responsaveis", "Pendencias"),
]
WRITES = {
    *("punch", "add_leave", "delete_leave", "mark_change_done", "add_manual_punch"),
    *("swap_columns", "justify_period", "move_to_day", "clear_column"),
}


@pytest.fixture
def ana(world):
    """With a row on every route."""
    secullum, today = world.secullum, world.clock.today
    secullum.special_table = True
    ana = world.hire("Ana Ribeiro", structure="Vendas")
    secullum.add_structure("Vendas", [world.record(world.hr)])
    secullum.app_punch(world.record(ana))
    secullum.add_leave(world.record(ana), today.replace(day=2), today.replace(day=3))
    return ana


async def examine(world, *, calculate=False, **settings):
    variables = world.settings(PONTO_CHANGE_FEED=str(world.secullum.special_table), **settings)
    checks = (
        check_secullum(variables, calculate=calculate, now=world.clock),
        check_habits(variables, now=world.clock),
    )
    return [f"{it.verdict.value} {it.text}" for check in checks async for it in check]


async def complaints(world, **options):
    return [line for line in await examine(world, **options) if not line.startswith("ok")]


async def test_it_reads_every_route_and_writes_to_none(world, ana):
    lines = await examine(world)

    assert [line for line in lines if not line.startswith("ok")] == []
    for route in ROUTES:
        assert f"ok {route} answers in the shape expected" in lines
    assert {it.route for it in world.secullum.calls if it.method != "GET"} == {"Token"}


def test_no_read_of_the_bot_is_left_out():
    def called_in(folder):
        source = "".join(file.read_text("utf-8") for file in Path(ROOT, folder).rglob("*.py"))
        return set(re.findall(r"(?:secullum|client)\.([a-z_]+)", source)) & set(dir(Secullum))

    assert called_in("ponto") - WRITES == called_in("bot/doctor")


async def test_calcular_is_tried_only_when_asked_and_once_a_route(world, ana):
    lines = await examine(world, calculate=True)
    for route in ("Calcular", "Calcular/SomenteTotais"):
        assert f"ok {route} answers in the shape expected" in lines
        assert world.secullum.calls.count(route) == 1


@pytest.mark.parametrize("route", ROUTES)
async def test_a_failing_route_hides_no_other(world, ana, route):
    await world.start()
    world.secullum.faults.status(404, f"/{route}", times=None)
    world.secullum.calls.clear()

    found = await complaints(world)

    assert found and all(line.split()[1].rstrip(":") == route for line in found)
    assert world.secullum.calls.by_route().keys() >= set(ROUTES)


async def test_with_no_employees_from_anywhere_it_says_what_it_could_not_try(world, ana):
    world.secullum.lgpd_authorised = False
    found = await complaints(world)
    assert found[0].startswith("fault Funcionarios")
    assert f"warning {LIST} was not tried: there is nobody to ask about" in found
    assert world.secullum.calls.count("Justificativas") == 1


@pytest.mark.parametrize(
    ("dialect", "said"),
    [
        ("list_wrapped", f"warning {LIST}: the answer is a list wrapped in an object, under Dados"),
        ("list_204", f"warning {LIST}: the answer is empty"),
        ("list_page", f"warning {LIST}: the answer is a web page"),
        ("list_times_missing", f"warning {LIST}: DataHora is blank (1 of 1 rows)"),
        ("list_times_day_first", f"warning {LIST}: DataHora is 99/99/9999 99:99:99, where"),
        ("list_status_missing", f"warning {LIST}: Status is blank"),
        ("settings_wrapped", f"fault {SETTINGS}: DataHoraServidor is missing"),
        ("card_wrapped", "fault Batidas: the answer is a list wrapped in an object"),
        ("card_sources_missing", "warning Batidas: each of FonteDadosEntrada1, FonteDadosSaida1"),
        ("card_schedule_missing", "warning Batidas: each of MemoriaEntrada1"),
        ("card_ignores_person", "warning Batidas answers for one person with several records'"),
        ("permission_shown_missing", "warning Funcionarios: PermiteInclusaoPontoManual is missing"),
        ("guessed_lists_wrapped", "warning Estruturas/Responsaveis: the answer is a list wrapped"),
    ],
)
async def test_an_odd_shape_is_described(world, ana, dialect, said):
    world.secullum.speak(dialect)
    assert (await complaints(world))[0].startswith(said)


async def test_one_odd_row_is_counted_and_is_no_fault(world):
    world.secullum.hire("")
    assert await complaints(world) == ["warning Funcionarios: Nome is blank (1 of 2 rows)"]


@pytest.mark.parametrize("dialect", ["server_time_offset", "server_time_fraction"])
async def test_the_clock_is_a_wall_time_whatever_offset_it_has(world, dialect):
    world.secullum.speak(dialect)
    assert await complaints(world) == []
    [line] = await complaints(world, PONTO_TIMEZONE="America/Manaus")
    assert "is 1 h ahead of America/Manaus (PONTO_TIMEZONE)" in line


async def test_a_clock_without_seconds_is_no_drift_but_minutes_are(world):
    world.clock.advance(seconds=45)
    world.secullum.speak("server_time_minutes")
    assert await complaints(world) == []
    world.secullum.speak(server_time="wall")
    world.secullum.clock_offset = -300
    [line] = await complaints(world)
    assert "is 5 min behind America/Sao_Paulo" in line


async def test_each_zone_is_compared_with_the_clock_of_somebody_in_it(world):
    world.hire("Márcia Nunes", department="Filial Norte", zone="America/Manaus")
    zones = {"PONTO_ZONES": "filial norte=America/Manaus"}

    [line] = await complaints(world, **zones)
    assert "for Filial Norte is 1 h ahead of America/Manaus (PONTO_ZONES)" in line

    world.secullum.speak("all_in_own_zone")
    lines = await examine(world, **zones)
    for zone in ("America/Sao_Paulo", "America/Manaus"):
        assert f"ok its clock agrees with this machine's in {zone}" in lines
    [line] = await complaints(world)
    assert "for Filial Norte is 1 h behind America/Sao_Paulo (PONTO_TIMEZONE)" in line


async def test_a_zone_for_nobody_is_named(world):
    company = re.sub(r"\D", "", world.record(world.hr).company)
    [line] = await complaints(world, PONTO_ZONES=f"{company}=America/Bahia,Acre=America/Rio_Branco")
    assert line.startswith("warning PONTO_ZONES: Acre is no active employee's")


async def test_those_who_share_a_number_are_listed_without_it(world):
    hire = world.secullum.hire
    first = hire("Ana Ribeiro", pis=None)
    second = hire("Bruno Costa", cpf=first.cpf)
    third = hire("Carla Dias")
    hire("Davi Melo", pis=third.pis)
    rehired = hire("Eva Prado")
    world.secullum.dismiss(rehired)
    hire("Eva Prado", cpf=rehired.cpf, pis=rehired.pis)

    found = await complaints(world)

    assert [line.partition(" with ")[0] for line in found] == [
        f"fault Ana Ribeiro (payroll number {first.payroll_number}) shares their CPF",
        f"warning Bruno Costa (payroll number {second.payroll_number}) shares their CPF",
        f"warning Carla Dias (payroll number {third.payroll_number}) shares their PIS",
        f"warning Davi Melo (payroll number {int(third.payroll_number) + 1}) shares their PIS",
    ]
    assert not re.search(r"\d{5}|\d{3}\.\d{3}", "".join(found))


async def test_those_without_the_permission_are_counted(world, ana):
    world.secullum.edit(world.record(ana), may_punch=False)
    [line] = await complaints(world)
    assert "1 of 2 active employees have PermiteInclusaoPontoManual off" in line
    assert "PONTO_PERMITTED_ONLY" in line
    assert await complaints(world, PONTO_PERMITTED_ONLY="true") == []

    world.secullum.speak("permission_shown_false")
    [line] = await complaints(world, PONTO_PERMITTED_ONLY="true")
    assert line.startswith("fault") and "serves nobody" in line


async def test_what_was_learnt_shows_in_doctor_and_in_the_metrics(world):
    await world.start()
    core = world.bot.core
    assert (await examine(world))[-1].startswith("ok nothing yet")
    learnt = {
        "list_fault": ListFault.OMITS,
        "list_utc_offset": 0,
        "card_lags": (60, 480, 120),
        "offline": Offline.REFUSED,
        "offline_seen_at": world.clock(),
    }
    await core.context.db.write(lambda tx: learn(tx, Habits(), lambda it: it.with_(**learnt)))

    report = "\n".join(await examine(world))
    metrics = (await core.metrics.scrape(core.context.db)).decode()

    assert "warning the punch list lacked a punch that reached the card" in report
    assert "on UTC+0" in report
    assert "on the card within 8 min" in report
    assert "warning late punches are refused" in report
    for line in (
        "list_trusted 0.0",
        'list_fault{fault="omits"} 1.0',
        'list_fault{fault="late"} 0.0',
        "list_utc_offset_seconds 0.0",
        'lag_seconds{until="card"} 480.0',
        'lag_seconds{until="list"} NaN',
        "card_wait_seconds 960.0",
        'offline_punches{outcome="refused"} 1.0',
    ):
        assert f"pontobot_secullum_{line}" in metrics


async def test_the_command_leaves_an_earlier_releases_database_as_it_is(live):
    live.secullum.hire("Zé \x1b[2J\nok", cpf=None, pis=None)
    with contextlib.closing(sqlite3.connect(live.folder / "pontobot.db")) as database:
        database.executescript((FOLDER / "0001.sql").read_text("utf-8"))
        before = list(database.iterdump())

        settings = live.settings(PONTO_SECRET_KEY=KEY)
        code, report, errors = await live.cli("doctor", "--calculate", settings=settings)

        assert list(database.iterdump()) == before
    assert (code, errors) == (0, ""), report
    assert "`pontobot run` will migrate it" in report
    assert "Calcular answers" in report
    assert "Learnt: nothing yet" in report
    assert "Zé \ufffd[2J ok (payroll number" in report
