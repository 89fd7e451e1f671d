import csv
from datetime import date, datetime

import pytest

from handlers.kit.text import Languages
from handlers.team.closing_views import own_list
from ponto.days import reader
from ponto.rules.day import Fault
from ponto.rules.periods import Period
from ponto.team.closing import closing_period
from ponto.team.mailing import OwnList
from ponto.team.obstacles import ObstacleKind
from sandbox.secullum import NIGHT
from tests.leaves.test_requests import ask
from tests.support.teams import answer_to, audited

SEND = "Enviar a cada pessoa a sua lista"
ODD, NONE = "falta uma batida", "sem batidas"
FAILED, WAITING = "batida não registrada", "pedido em aberto"


def march(day):
    return date(2026, 3, day)


def fill(world, *, but=()):
    """Give everybody a full March so far, except on these (record, day) pairs."""
    for record in world.secullum.staff:
        for day in map(march, range(1, world.clock.today.day)):
            if (record, day) not in but:
                world.secullum.fill_card(record, day, day)


def rows(user):
    """Name, day and obstacle of each row of the last file."""
    file = next(it for it in reversed(user.dms) if it.files).files[0]
    lines = file.content.decode("utf-8-sig").splitlines()
    return [(it[0], it[3][:5], it[4]) for it in list(csv.reader(lines, delimiter=";"))[1:]]


def lists(user):
    return [it for it in user.dms if "Seu cartão ponto tem" in it.text]


@pytest.mark.parametrize(
    ("text", "today", "closing_day", "first", "last"),
    [
        ("", march(10), None, date(2026, 2, 1), date(2026, 2, 28)),
        ("", march(11), None, march(1), march(10)),
        ("", march(20), 20, date(2026, 2, 21), march(19)),
        ("", march(21), 20, date(2026, 2, 21), march(20)),
        ("fevereiro", march(11), 20, date(2026, 1, 21), date(2026, 2, 20)),
    ],
)
def test_the_period_is_the_one_being_closed_up_to_yesterday(text, today, closing_day, first, last):
    assert closing_period(text, today, closing_day) == Period(first, last)


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ("hoje", "terminou"),
        ("01/10 a 01/03", "no máximo 2 meses"),
        ("31/02", "não existe"),
        ("xyz", "departamento"),
    ],
)
async def test_a_period_that_cannot_be_closed_is_explained(world, typed, words):
    await world.start()
    assert words in (await world.say(world.hr, f"/ponto fechamento {typed}")).text


@pytest.mark.parametrize("blank_rows", [True, False])
async def test_it_lists_what_stands_in_the_way_and_nothing_else(world, staff, blank_rows):
    secullum, ana, bruno = world.secullum, world.record(staff.ana), world.record(staff.bruno)
    secullum.speak(card_blank_rows=blank_rows)
    secullum.work(ana, march(3), "08:00", "12:00", "13:00")
    secullum.add_leave(bruno, march(4), march(5), "ATESTAD")
    secullum.holidays.add(march(9))
    secullum.hire("Nina Nova", admitted=march(6))
    leaver = secullum.hire("Davi Melo")
    fill(world, but=[(ana, march(6)), (leaver, march(2))])
    secullum.work(ana, march(11), "07:58")
    await world.start(PONTO_HOLIDAYS="09/03")
    secullum.dismiss(leaver, march(4))
    await world.refresh()
    await ask(staff.caio, march(10), march(12), "Licença casamento")

    report = await world.say(world.hr, "/ponto fechamento")
    assert "01/03/2026 a 10/03/2026" in report.text
    assert "3 de 8" in report.text
    assert f"Ana Ribeiro · {ODD}: 03/03 · {NONE}: 06/03" in report.text
    assert rows(world.hr) == [
        ("Ana Ribeiro", "03/03", ODD),
        ("Ana Ribeiro", "06/03", NONE),
        ("Caio Nunes", "10/03", WAITING),
        ("Davi Melo", "02/03", NONE),
    ]
    await world.say(staff.marcos, "/ponto closing")
    assert {name for name, _, _ in rows(staff.marcos)} == {"Ana Ribeiro"}


async def test_a_shift_under_way_is_no_obstacle_until_it_is_long_over(world):
    world.clock.set(datetime(2026, 3, 11, 1, 0))
    night = world.record(world.hire("Nélson Araújo", schedule=NIGHT))
    world.secullum.work(night, march(10), "22:00")
    fill(world)
    await world.start()
    assert "Nada impede" in (await world.say(world.hr, "/ponto fechamento ontem")).text
    world.clock.advance(hours=14)
    assert ODD in (await world.say(world.hr, "/ponto fechamento ontem")).text


@pytest.mark.parametrize(
    ("on_card", "expected"),
    [
        ((), [FAILED, NONE]),
        (("12:00", "13:00"), [FAILED, "horas a menos"]),
        (("08:01",), [ODD]),  # punched again at once, and then forgot the rest
        (("07:40", "12:00", "13:00", "17:00"), []),
    ],
)
async def test_a_rejected_punch_counts_until_it_is_mended(world, on_card, expected):
    ana = world.hire("Ana Ribeiro", department="Vendas")
    world.secullum.reject_next(world.record(ana), "Fora do local")
    await world.start()
    await world.say(ana, "/ponto bater")
    await world.wait(minutes=2, step=30)
    world.secullum.work(world.record(ana), march(11), *on_card)
    world.clock.advance(days=1)

    await world.say(world.hr, "/ponto fechamento ontem")
    assert [kind for name, _, kind in rows(world.hr) if name == "Ana Ribeiro"] == expected


async def test_a_punch_that_is_still_on_its_way_completes_its_day(world):
    world.clock.set(datetime(2026, 3, 11, 17, 0))
    world.secullum.verdict_delay = 2 * 86400
    world.secullum.work(world.record(world.hr), march(11), "08:00", "12:00", "13:00")
    await world.start()
    await world.say(world.hr, "/ponto bater")
    await world.settle()
    world.clock.advance(hours=16)
    assert "Nada impede" in (await world.say(world.hr, "/ponto fechamento ontem")).text


async def test_each_person_gets_their_own_list_once_with_the_way_to_fix_it(world, staff):
    ana, caio = world.record(staff.ana), world.record(staff.caio)
    outside = world.secullum.hire("Ivo Reis")
    fill(world, but=[(ana, march(6)), (caio, march(2)), (outside, march(2))])
    await world.start()
    report = await world.say(world.hr, "/ponto fechamento")
    await world.hr.click(report, SEND)
    await world.settle()
    assert "já enviou" in (await answer_to(world, world.hr.click(report, SEND))).text
    await staff.marcos.click(await world.say(staff.marcos, "/ponto fechamento"), SEND)
    await world.settle()

    assert [len(lists(it)) for it in (staff.ana, staff.caio, staff.bruno)] == [1, 1, 0]
    outcome = await world.hr.dm("Listas enviadas: 2")
    assert "1 (Ivo Reis)" in outcome.text
    await staff.marcos.dm("Já tinham recebido a sua hoje: 1")
    assert len(await audited(world, "closing.list_sent")) == 2

    hers = lists(staff.ana)[0]
    assert "02/03" not in hers.text
    assert hers.button("Corrigir")[1]["value"] == "2026-03-06"
    await staff.ana.click(hers, "Corrigir")
    await staff.ana.modal("06/03")
    world.clock.advance(days=1)
    assert "outro dia" in (await answer_to(world, world.hr.click(report, SEND))).text


async def test_a_closing_and_its_lists_can_be_one_departments(world, staff):
    await world.start()
    for unit, reached in (("compras", ["Caio"]), ("diretoria", ["Olga", "Caio"])):
        report = await world.say(world.hr, f"/ponto fechamento ontem {unit}")
        assert "1 de 1" in report.text
        await world.hr.click(report, SEND)
        await world.settle()
        assert [it.name.split()[0] for it in vars(staff).values() if lists(it)] == reached


async def test_the_button_reaches_only_the_clickers_own_team(world, staff):
    await world.start()
    _, send = (await world.say(world.hr, "/ponto fechamento")).button(SEND)
    refused = await answer_to(world, staff.ana.forge_click(send["action_id"], send["value"]))
    assert "permissão" in refused.text
    await staff.olga.forge_click(send["action_id"], send["value"])
    await world.settle()
    assert [it.name for it in vars(staff).values() if lists(it)] == ["Caio Nunes"]


async def test_with_secullum_down_the_sender_hears_of_it_and_can_try_again(world, staff):
    await world.start()
    report = await world.say(staff.marcos, "/ponto fechamento")
    world.secullum.faults.status(400, "Batidas", times=None)
    await staff.marcos.click(report, SEND)
    await world.wait(minutes=16, step=480)
    await staff.marcos.dm("nenhuma lista foi enviada")

    world.secullum.faults.clear()
    await staff.marcos.click(report, SEND)
    await world.settle()
    assert len(lists(staff.ana)) == 1


async def test_a_thousand_people_fit_in_a_message_and_a_file(world):
    for number in range(999):
        world.secullum.hire(f"=Pessoa {number:04} {'&' * 60}")
    await world.start()
    world.secullum.calls.clear()
    report = await world.say(world.hr, "/ponto fechamento 09/03 a 10/03")
    assert "1000 de 1000" in report.text
    assert len(rows(world.hr)) == 2000
    assert not [name for name, _, _ in rows(world.hr) if name.startswith("=")]
    assert world.secullum.calls.by_route() == {"Batidas": 1, "Calcular": 20}
    assert "confiro mais 20 pessoas" in report.text


async def test_a_teams_views_ask_secullum_about_that_team_only(world, staff):
    for number in range(60):
        world.secullum.hire(f"Pessoa {number}")
    await world.start()
    team = sorted(world.record(it).cpf for it in (staff.ana, staff.bruno))
    for command in ("equipe", "fechamento"):
        world.secullum.calls.clear()
        await world.say(staff.marcos, f"/ponto {command}")
        cards = [it for it in world.secullum.calls if it.route == "Batidas"]
        assert sorted(it.query["funcionarioCpf"] for it in cards) == team
        assert world.secullum.calls.by_route().keys() <= {"Batidas", "Calcular"}


async def test_a_card_that_cannot_be_read_is_named_and_never_all_clear(world, staff):
    for number in range(60):
        world.secullum.hire(f"Pessoa {number}")
    fill(world)
    await world.start()
    world.secullum.remove(world.record(staff.bruno))
    report = await world.say(staff.marcos, "/ponto fechamento 09/03 a 10/03")
    assert "no Secullum: Bruno Siqueira (09/03, 10/03)" in report.text
    assert "Nada impede" not in report.text
    assert rows(staff.marcos) == [
        ("Bruno Siqueira", day, "dia não conferido") for day in ("09/03", "10/03")
    ]
    assert "no Secullum: Bruno Siqueira" in (await world.say(staff.marcos, "/ponto equipe")).text


@pytest.mark.parametrize("route", ["Horarios", "FuncionariosAfastamentos"])
async def test_with_a_list_never_copied_a_day_with_no_row_is_unknown(world, staff, route):
    world.secullum.speak(card_blank_rows=False)
    for day in (9, 10, 11):
        world.secullum.work(world.record(staff.bruno), march(day), "06:00")
    world.secullum.faults.html(route, times=None)
    await world.start()
    for command in ("equipe", "fechamento semana"):
        text = (await world.say(staff.marcos, f"/ponto {command}")).text
        assert text.count("Ana Ribeiro") == 1
        assert "no Secullum: Ana Ribeiro" in text
        assert "Bruno Siqueira · " in text


async def test_a_card_that_defeats_the_rules_is_named_and_stops_nobody(world, staff, monkeypatch):
    def days_of(period, person, rows, *own, real=reader.days_of, **rest):
        if any(row.employee_id == world.record(staff.ana).id for row in rows.values()):
            raise IndexError
        return real(period, person, rows, *own, **rest)

    await world.start()
    monkeypatch.setattr(reader, "days_of", days_of)
    world.expects_errors = True
    for command in ("equipe", "fechamento semana"):
        text = (await world.say(staff.marcos, f"/ponto {command}")).text
        assert "no Secullum: Ana Ribeiro" in text
        assert "Bruno Siqueira · " in text


def test_every_fault_is_an_obstacle_and_a_released_list_still_opens():
    assert {it.name for it in Fault} < {it.name for it in ObstacleKind}
    released = {"day": "2026-03-03", "kind": "odd_punches", "punches": [], "last_day": None}
    own = OwnList(sender="U1", first=march(1), last=march(10), obstacles=[released])
    assert ODD in str(own_list(Languages().portuguese, own).blocks)
