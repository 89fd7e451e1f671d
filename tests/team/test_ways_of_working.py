"""The team's day and the closing, for the ways in which people really work."""

from datetime import date

import pytest

from ponto.days.exemptions import Reach, set_exemptions
from ponto.people.actors import actor_of
from sandbox.secullum import schedules
from tests.support.days import MONDAY, SATURDAY, TUESDAY, WEDNESDAY, at
from tests.team.test_closing import NONE, ODD, SEND, lists, march, rows
from tests.team.test_roster import groups

WHOLE_DAY = ("08:00", "12:00", "13:00", "17:00")
SHORT, NO_BREAK = "horas a menos", "intervalo sem batidas"


@pytest.fixture(params=["one by one", "the company's card"], autouse=True)
def boss(request, world):
    """A manager, whose team is read in one way or the other."""
    marcos = world.hire("Marcos Tavares", structure="Sul")
    world.secullum.add_structure("Sul", [world.record(marcos)])
    if request.param == "one by one":
        for number in range(30):
            world.secullum.hire(f"Pessoa {number}")
        return marcos
    for number in range(3):  # who leave nothing to settle
        world.secullum.add_leave(
            member(world, f"Zeca {number}"), date(2026, 1, 20), date(2026, 5, 1)
        )
    return marcos


def member(world, name="Ana Ribeiro", **record):
    return world.record(world.hire(name, structure="Sul", **record))


async def closing(world, boss, period):
    """The first name, day and obstacle of each line."""
    report = await world.say(boss, f"/ponto fechamento {period}")
    if "Nada impede" in report.text:
        return []
    return [(name.split()[0], day, kind) for name, day, kind in rows(boss)]


async def standing(world, boss, name="Ana", command="/ponto equipe"):
    found = groups(await world.say(boss, command))
    return next((it, line) for it, lines in found.items() for line in lines if name in line)


async def test_a_bare_load_makes_workdays_and_nobody_late(world, boss):
    ana = member(world, schedule=schedules.LOAD_ONLY)
    world.secullum.work(ana, MONDAY, "10:00", "14:00", "15:00", "19:00")
    world.clock.set(at(WEDNESDAY, "11:00"))
    await world.start()
    assert await closing(world, boss, "07/03 a 10/03") == [("Ana", "10/03", NONE)]
    assert await standing(world, boss) == ("Ainda vão entrar", "Ana Ribeiro")


async def test_a_neutral_saturday_is_an_ordinary_day_once_punched(world, boss):
    ana, bia, _ = (
        member(world, name, schedule=schedules.NEUTRAL_UNTIL_PUNCHED)
        for name in ("Ana Ribeiro", "Bia Lopes", "Cris Melo")
    )
    world.secullum.work(ana, march(7), *WHOLE_DAY)
    world.secullum.work(bia, march(7), "08:00", "12:00")
    world.secullum.work(ana, SATURDAY, "08:00", "12:00")
    world.clock.set(at(SATURDAY, "12:30"))
    await world.start()
    assert await closing(world, boss, "07/03") == [("Bia", "07/03", SHORT)]
    assert await standing(world, boss) == ("Em intervalo", "Ana Ribeiro · desde 12:00")
    assert await standing(world, boss, "Cris") == ("De folga", "Cris Melo")


async def test_a_rota_works_on_a_holiday(world, boss):
    holiday = date(2026, 4, 21)
    rota = schedules.TWELVE_BY_THIRTY_SIX.but(cycle_start=holiday)
    member(world, schedule=rota)
    world.secullum.work(member(world, "Bia Lopes"), holiday, "08:00")
    world.clock.set(at(holiday, "09:00"))
    await world.start()
    assert (await standing(world, boss))[0] == "Em atraso"
    assert (await standing(world, boss, "Bia"))[0] == "Trabalhando"
    world.clock.advance(days=1)
    assert await closing(world, boss, "ontem") == [("Ana", "21/04", NONE), ("Bia", "21/04", ODD)]


async def test_whoever_keeps_no_hours_is_neither_late_nor_in_the_closing(world, boss):

    ana = member(world)
    world.secullum.work(ana, MONDAY, "09:00")
    world.clock.set(at(WEDNESDAY, "11:00"))
    await world.start()
    context = world.bot.core.context
    await context.db.write(
        lambda tx: set_exemptions(
            tx, context, actor_of(tx, context, world.hr.id), ana.id, [Reach.PERSON]
        )
    )
    assert await closing(world, boss, "09/03 a 10/03") == []
    assert await standing(world, boss) == ("Dispensados do ponto", "Ana Ribeiro")


async def test_a_holiday_of_one_company_frees_only_its_people(world, boss):
    rio = world.secullum.add_company("Filial Rio")
    member(world, company=rio)
    member(world, "Bia Lopes")
    await world.start(PONTO_HOLIDAYS=f"{rio}=10/03")
    assert await closing(world, boss, "ontem") == [("Bia", "10/03", NONE)]


async def test_a_holiday_that_only_secullum_knows_is_learnt(world, boss):
    world.secullum.add_holiday(TUESDAY)
    world.secullum.work(member(world), MONDAY, *WHOLE_DAY)
    member(world, "Bia Lopes")
    await world.start()
    assert await closing(world, boss, "09/03 a 10/03") == [("Bia", "09/03", NONE)]
    assert (await world.say(world.hr, "/ponto fechamento ontem")).text.count("Nada impede") == 1


async def test_a_code_that_means_work_is_no_absence(world, boss):
    code = world.secullum.add_work_code()
    world.secullum.add_leave(member(world), MONDAY, WEDNESDAY, code)
    await world.start(PONTO_WORK_CODES=code)
    assert (await standing(world, boss))[0] == "Ainda vão entrar"
    assert await closing(world, boss, "09/03 a 10/03") == []


async def test_a_code_that_excuses_nothing_leaves_the_hours_missing(world, boss):
    ana = member(world)
    world.secullum.add_justification("SUSP", "Suspensão", LancarComoHorasFalta=True)
    world.secullum.set_cells(ana, MONDAY, *["FALTA"] * 4)
    world.secullum.set_cells(ana, TUESDAY, *["SUSP"] * 4)
    await world.start()
    report = await world.say(boss, "/ponto fechamento 09/03 a 10/03")
    assert f"Ana Ribeiro · {NONE}: 09/03, 10/03 · faltam 16:00 no total" in report.text
    assert "SUSP" not in report.text


@pytest.mark.parametrize("column", ["Abono2", "Ajuste", "JustPa."])
async def test_a_blank_day_that_is_excused_elsewhere_passes(world, boss, column):
    world.secullum.excuse(member(world), TUESDAY, column)
    await world.start()
    assert await closing(world, boss, "09/03 a 10/03") == [("Ana", "09/03", NONE)]


async def test_days_before_a_transfer_are_the_earlier_records(world, boss):
    ana = world.hire("Ana Ribeiro", structure="Sul")
    old = world.record(ana)
    world.secullum.work(old, march(3), *WHOLE_DAY[:3])
    world.secullum.work(old, march(4), *WHOLE_DAY)
    await world.start()
    world.secullum.work(world.secullum.transfer(old, march(5)), march(5), *WHOLE_DAY)
    await world.refresh()

    report = await world.say(boss, "/ponto fechamento 03/03 a 06/03")
    assert f"Ana Ribeiro (cadastro encerrado em 04/03) · {ODD}: 03/03" in report.text
    assert sorted(it[1:] for it in rows(boss)) == [("03/03", ODD), ("06/03", NONE)]
    await boss.click(report, SEND)
    await world.settle()
    (hers,) = lists(ana)
    assert "06/03" in hers.text
    assert hers.buttons == ["Corrigir"]


async def test_an_exit_that_fell_on_the_next_day_is_one_thing_to_move(world, boss):
    ana = member(world, schedule=schedules.EVENING)
    world.secullum.set_cells(ana, MONDAY, "14:50", "19:00", "20:00")
    world.secullum.set_cells(ana, TUESDAY, "00:10", "14:50", "19:00", "20:00", "23:50")
    await world.start()
    assert await closing(world, boss, "09/03 a 10/03") == [
        ("Ana", "09/03", "batida no dia seguinte")
    ]


@pytest.mark.parametrize(
    ("cells", "fault"),
    [
        (("08:00", "08:00", "12:00", "13:00", "17:00", "17:00"), "batida repetida"),
        (("12:00", "08:00", "13:00", "17:00"), "batidas fora de ordem"),
    ],
)
async def test_repeated_and_shuffled_punches_are_marked(world, boss, cells, fault):
    world.secullum.set_cells(member(world), TUESDAY, *cells)
    world.clock.set(at(TUESDAY, "18:00"))
    await world.start()
    assert (await standing(world, boss))[1].endswith(fault)
    world.clock.advance(days=1)
    assert await closing(world, boss, "ontem") == [("Ana", "10/03", fault)]


async def test_hours_short_and_an_unpunched_lunch_stand_in_the_way(world, boss):
    ana = world.record(user := world.hire("Ana Ribeiro", structure="Sul"))
    days = [("08:00", "12:00"), ("08:00", "17:00"), ("08:20", "08:30")]
    for day, times in enumerate([*days, ("08:04", "12:00", "13:02", "16:57")], 2):
        world.secullum.work(ana, march(day), *times)
    await world.start()
    assert await closing(world, boss, "02/03 a 05/03") == [
        ("Ana", "02/03", SHORT),
        ("Ana", "03/03", NO_BREAK),
        ("Ana", "04/03", SHORT),
    ]
    assert "faltam 11:50 no total" in boss.ephemerals[-1].text
    await boss.click(boss.ephemerals[-1], SEND)
    await world.settle()
    (hers,) = lists(user)
    assert "horas a menos: 04:00 (batidas: 08:00, 12:00)" in hers.text
    assert hers.buttons == ["Justificar", "Corrigir", "Justificar"]


async def test_an_excuse_in_place_of_the_exit_completes_the_day(world, boss):
    world.secullum.set_cells(member(world), TUESDAY, *WHOLE_DAY[:3], "ATESTAD")
    await world.start()
    assert await closing(world, boss, "ontem") == []
