"""Reminders and warnings follow each way of working, and spare whoever keeps to it."""

from datetime import date

import pytest

from sandbox.secullum import (
    COMPENSATED,
    FLEXIBLE,
    INTERN,
    LOAD_ONLY,
    NEUTRAL_UNTIL_PUNCHED,
    OFFICE,
    PREMARKED,
    Schedule,
)
from sandbox.secullum.schedules import Tolerance
from store.reminders import breaches
from tests.reminders.test_reminders import ENTRY, EXIT, RETURN, start
from tests.support.days import (
    SATURDAY,
    THURSDAY,
    TUESDAY,
    WEDNESDAY,
    at,
    headlines,
    jump_to,
    live_until,
    punch,
    set_preferences,
)

pytestmark = pytest.mark.usefixtures("dawn", "steady_staff")

LENIENT = OFFICE.but(name="Tolerante", tolerance=Tolerance(absence=20))
NEAR_OVERTIME = "Às {} você chega ao limite de hora extra.".format
NEAR_SIX_HOURS = "Às {} você completa 6 horas sem intervalo.".format


def heard(user):
    """All but the verdicts."""
    lines = zip(headlines(user), user.dms, strict=True)
    return [line for line, dm in lines if "aceito" not in dm.text]


async def live(world, user, hours, *, day=WEDNESDAY, until="21:00", on_the_wall=False):
    for hour in hours.split():
        await live_until(world, day, hour, minutes_a_step=15)
        if on_the_wall:
            world.secullum.wall_punch(world.record(user))
        else:
            await punch(world, user)
    await live_until(world, day, until, minutes_a_step=10)


async def breaches_on_record(world):
    await jump_to(world, THURSDAY, "00:01")
    db = world.bot.core.context.db
    return [it.kind for it in await db.read(lambda tx: breaches.between(tx, TUESDAY, THURSDAY))]


@pytest.mark.parametrize(
    ("schedule", "hours"),
    [
        (FLEXIBLE, "10:00 14:00 15:00 19:00"),
        (LOAD_ONLY, "09:30 13:00 14:00 18:30"),
        (PREMARKED, "08:00 17:00"),
        (OFFICE, "08:00 09:00 09:35 12:00 13:00 17:35"),  # an errand is not lunch
        (OFFICE, "08:00 10:00 10:10 12:00 13:00 17:10"),
        (OFFICE, "08:00 12:01 13:00 17:00"),
        (OFFICE, "08:05 11:55 13:05 16:55"),
        (LENIENT, "08:19 12:00 13:19 17:00"),
        (INTERN, "09:00 15:00"),
        (INTERN, "08:55 15:06"),
    ],
    ids=lambda it: getattr(it, "name", it),
)
async def test_a_day_that_is_in_order_brings_no_message(world, schedule, hours):
    ana = world.hire("Ana Ribeiro", schedule=schedule)
    await start(world)
    await live(world, ana, hours, until="19:30")
    assert await breaches_on_record(world) == []
    await jump_to(world, THURSDAY, "07:59")
    assert heard(ana) == []


@pytest.mark.parametrize(
    ("schedule", "hours", "until", "expected"),
    [
        (OFFICE, "09:30 13:00 14:00", "18:45", [ENTRY("08:00"), EXIT("18:30")]),
        (OFFICE, "08:00 09:00 09:35 12:00", "13:20", [RETURN("13:00")]),
        (OFFICE, "08:00 09:00 09:35 12:00 13:00", "17:50", [EXIT("17:35")]),
        (OFFICE, "12:35 16:30 17:30", "21:50", [ENTRY("08:00"), EXIT("21:35")]),
        (FLEXIBLE, "10:00 14:00 15:00", "19:20", [EXIT("19:00")]),
        (OFFICE, "08:00 12:00 13:00", "19:30", [EXIT("17:00"), NEAR_OVERTIME("19:00")]),
        (COMPENSATED, "08:00 12:00 13:00", "19:30", [EXIT("17:48"), NEAR_OVERTIME("19:00")]),
        (OFFICE, "08:00", "15:00", [NEAR_SIX_HOURS("14:00")]),
        (FLEXIBLE, "09:00", "16:00", [NEAR_SIX_HOURS("15:00")]),
        (INTERN, "09:00", "15:25", [EXIT("15:00")]),
    ],
    ids=lambda it: getattr(it, "name", None),
)
async def test_what_somebody_on_the_wall_clock_hears(world, schedule, hours, until, expected):
    ana = world.hire("Ana Ribeiro", schedule=schedule)
    await start(world)
    await live(world, ana, hours, until=until, on_the_wall=True)
    assert heard(ana) == expected


async def test_a_limit_is_told_fifteen_minutes_ahead_unless_turned_off(world):
    ana, bia = world.hire("Ana Ribeiro"), world.hire("Bia Lopes")
    await start(world)
    await set_preferences(bia, {"Lembrar quando": ["Eu esquecer a saída"]})
    await jump_to(world, WEDNESDAY, "08:00")
    for user in (ana, bia):
        await world.say(user, "/ponto bater")
    await world.settle()  # or the clock might jump past the lease of a punch on its way
    for hour in ("08:05", "13:10", "13:44"):
        await jump_to(world, WEDNESDAY, hour)
    assert heard(ana) == []
    await jump_to(world, WEDNESDAY, "13:45")
    assert (heard(ana), heard(bia)) == ([NEAR_SIX_HOURS("14:00")], [])
    assert ana.dms[-1].buttons[0].startswith("Registrar")


async def test_fifty_minutes_of_lunch_are_short(world):
    ana = world.hire("Ana Ribeiro")
    await start(world)
    await live(world, ana, "08:00 12:05 12:55 16:50", until="17:00")
    assert heard(ana) == ["Seu intervalo de qua 11/03 durou 00:50."]
    assert await breaches_on_record(world) == ["short_break"]


async def test_a_compensated_day_may_have_ten_hours_in_all(world):
    ana = world.hire("Ana Ribeiro", schedule=COMPENSATED)
    await start(world)
    world.secullum.work(world.record(ana), WEDNESDAY, "08:00", "12:00", "13:00")
    await jump_to(world, WEDNESDAY, "19:40")
    await live(world, ana, "19:40", until="20:00")
    assert heard(ana) == ["Você trabalhou 01:52 além da sua jornada em qua 11/03."]
    assert "seu limite de hora extra é 01:12" in ana.dms[-1].text


async def test_a_neutral_day_is_an_ordinary_one_once_punched(world):
    world.clock.set(at(SATURDAY, "07:00"))
    ana, bia = (world.hire(it, schedule=NEUTRAL_UNTIL_PUNCHED) for it in ("Ana Reis", "Bia Lopes"))
    await start(world)
    await live(world, ana, "08:00 12:00 13:20 17:20", day=SATURDAY, until="18:00")
    assert (heard(ana), heard(bia)) == ([RETURN("13:00")], [])


async def test_a_rota_works_on_a_holiday_and_so_does_whoever_has_punched(world):
    tiradentes = date(2026, 4, 21)
    world.clock.set(at(tiradentes, "06:00"))
    rota = Schedule.alternating("12x36", "07:00", "12:00", "13:00", "19:00", start=tiradentes)
    nurse, absent = (world.hire(it, schedule=rota) for it in ("Nair Souto", "Olga Prado"))
    clerk = world.hire("Ana Ribeiro")
    await start(world)
    world.secullum.work(world.record(nurse), tiradentes, "07:00", "12:00", "13:00")
    for hour in ("07:10", "08:00"):
        await jump_to(world, tiradentes, hour)
    await live(world, clerk, "08:00 12:00 13:00", day=tiradentes, until="17:20")
    await jump_to(world, tiradentes, "19:10")
    assert [heard(it) for it in (nurse, absent, clerk)] == [
        [EXIT("19:00")],
        [ENTRY("07:00")],
        [EXIT("17:00")],
    ]


async def test_somebody_who_keeps_no_hours_hears_nothing(world):
    ana = world.hire("Ana Ribeiro")
    await start(world)
    await world.hr.click(await world.say(world.hr, "/ponto rh"), "Dispensar")
    await (await world.hr.modal("Nome ou")).submit({"Nome ou": "Ana"})
    await (await world.hr.modal("Quem não")).submit({"Quem não": ["Só"]})
    await live(world, ana, "09:00 20:30")
    assert (heard(ana), await breaches_on_record(world)) == ([], [])


async def test_a_holiday_of_one_company_spares_only_its_people(world):
    rio = world.secullum.add_company("Filial Rio")
    ana, caio = world.hire("Ana Ribeiro"), world.hire("Caio Nunes", company=rio)
    await start(world, PONTO_HOLIDAYS=f"{world.record(ana).company}=11/03")
    await jump_to(world, WEDNESDAY, "08:10")
    assert (heard(ana), heard(caio)) == ([], [ENTRY("08:00")])


@pytest.mark.parametrize(("codes", "expected"), [("HOME", [ENTRY("08:00")]), ("", [])])
async def test_a_leave_whose_code_means_work_has_reminders(world, codes, expected):
    ana = world.hire("Ana Ribeiro")
    world.secullum.add_leave(world.record(ana), TUESDAY, THURSDAY, world.secullum.add_work_code())
    await start(world, PONTO_WORK_CODES=codes)
    await jump_to(world, WEDNESDAY, "08:10")
    assert heard(ana) == expected


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ("08:00 08:00 12:00 13:00 17:00 17:00", ["Confira ter 10/03: batida repetida."]),
        ("12:00 08:00 13:00 17:00", ["Confira ter 10/03: batidas fora de ordem."]),
        ("08:00 12:00 13:00 ATESTAD", []),
    ],
)
async def test_yesterday_is_judged_as_every_view_judges_it(world, cells, expected):
    ana = world.hire("Ana Ribeiro")
    world.secullum.set_cells(world.record(ana), TUESDAY, *cells.split())
    await start(world)
    world.secullum.work(world.record(ana), WEDNESDAY, "08:00")
    await jump_to(world, WEDNESDAY, "08:10")
    assert heard(ana) == expected
    assert [dm.buttons[0] for dm in ana.dms] == ["Corrigir ter 10/03"] * len(expected)


async def test_a_heads_up_does_not_wait_for_the_next_look(world):
    ana, bia = (world.hire(it, schedule=FLEXIBLE) for it in ("Ana Ribeiro", "Bia Lopes"))
    await start(world)
    for user, hour in ((ana, "09:00"), (bia, "09:02")):
        await jump_to(world, WEDNESDAY, hour)
        await punch(world, user)
    for hour in ("09:20", "12:30", "14:45", "14:46", "14:47", "14:48"):
        await jump_to(world, WEDNESDAY, hour)
    assert (heard(ana), heard(bia)) == ([NEAR_SIX_HOURS("15:00")], [NEAR_SIX_HOURS("15:02")])
