"""Today, the hours, Home and the export say the same of a day, however its owner works."""

from datetime import date, timedelta

import pytest

from sandbox.secullum.schedules import (
    EVENING,
    FLEXIBLE,
    LOAD_ONLY,
    NEUTRAL_UNTIL_PUNCHED,
    NIGHT,
    OFFICE,
    PREMARKED,
    TWELVE_BY_THIRTY_SIX,
)
from store.totals import quota
from store.totals.quota import QuotaRoute, QuotaWindow
from tests.days.test_hours import FULL_DAY, line, row
from tests.home.test_home import opened
from tests.support.days import MONDAY, SATURDAY, THURSDAY, TUESDAY, WEDNESDAY, at
from tests.totals.test_totals import break_calcular


async def hired(world, schedule=OFFICE, *, now="08:00", on=WEDNESDAY, admitted=MONDAY, **settings):
    """She has worked Monday as an office does, if that is her schedule."""
    world.clock.set(at(on, now))
    ana = world.hire("Ana Ribeiro", schedule=schedule, admitted=admitted)
    if schedule is OFFICE:
        cells(world, ana, MONDAY, *FULL_DAY)
    await world.start(PONTO_REMINDERS="false", **settings)
    return ana


def cells(world, user, day, *texts):
    world.secullum.set_cells(world.record(user), day, *texts)


async def tuesday(world, ana):
    """What every view says of it after its date, once they are seen to agree."""
    hours = await world.say(ana, "/ponto ontem")
    said = line(hours, "ter 10/03").removeprefix("ter 10/03 · ")
    home = await opened(world, ana)
    assert line(home, "ter ·") == f"ter · {said}"
    mends = [it for it in home.text.splitlines() if it.startswith("⚠️ ter 10/03")]
    assert mends == [it for it in hours.text.splitlines() if it.startswith("⚠️ ter 10/03")]
    await world.say(ana, "/ponto exportar ontem")
    await world.settle()
    exported = ana.dms[-1].files[0].content.decode()
    assert all(mend.split(" · ")[1] in exported for mend in mends)
    return said, hours.buttons


@pytest.mark.parametrize(
    ("times", "said", "buttons"),
    [
        ("08:00 12:00 13:00 17:25", "+00:25", []),
        ("08:03 12:00 13:00 16:58", "-00:05", []),
        ("08:00 12:00", "-04:00 · ⚠️ 04:00 a menos", ["Justificar"]),
        ("08:20 08:30", "-07:50 · ⚠️ 07:50 a menos", ["Justificar"]),
        ("08:00 17:00", "+01:00 · ⚠️ intervalo sem batidas", ["Corrigir"]),
        ("08:00 12:00 13:00", "04:00 de 08:00 · ⚠️ falta uma batida", ["Corrigir"]),
        ("12:00 08:00 13:00 17:00", "00:00 · ⚠️ batidas fora de ordem", ["Corrigir"]),
        (
            "08:00 08:00 12:00 13:00 17:00 17:00",
            "00:00 · ⚠️ batida repetida: 08:00, 17:00",
            ["Corrigir"],
        ),
    ],
)
async def test_an_office_day_shows_its_difference_and_its_mend(world, times, said, buttons):
    ana = await hired(world)
    cells(world, ana, TUESDAY, *times.split())
    assert await tuesday(world, ana) == (f"{times} · {said}", buttons)


async def test_a_bare_load_makes_workdays(world):
    ana = await hired(world, LOAD_ONLY, now="10:00")
    cells(world, ana, TUESDAY, "09:00", "12:00", "13:00", "18:30")
    cells(world, ana, WEDNESDAY, "09:00")
    assert await tuesday(world, ana) == ("09:00 12:00 13:00 18:30 · +00:30", [])
    assert row(await world.say(ana, "/ponto semana"), "seg") == ["-08:00", "-", "⚠️ sem batidas"]
    today = (await world.say(ana, "/ponto")).text
    assert "Saída prevista: ≈ 18:00" in today
    assert "Horário flexível: 08:00" in today


@pytest.mark.parametrize(
    ("schedule", "times", "now", "worked", "leaves", "button"),
    [
        (OFFICE, "09:30 13:00 14:00", "17:10", "06:40", "18:30", "saída"),
        (OFFICE, "08:00 09:00 09:35", "11:55", "03:20", "17:35", "intervalo"),
        (OFFICE, "08:00 10:00 10:10 12:00", "12:30", "03:50", "17:10", "volta do intervalo"),
        (OFFICE, "12:35", "13:00", "00:25", "21:35", "intervalo"),
        (PREMARKED, "08:00", "15:00", "06:00", "17:00", "saída"),
        (FLEXIBLE, "10:00", "11:00", "01:00", "19:00", "intervalo"),
    ],
)
async def test_today_says_when_to_leave(world, schedule, times, now, worked, leaves, button):
    ana = await hired(world, schedule, now=now)
    cells(world, ana, WEDNESDAY, *times.split())
    for view in (await world.say(ana, "/ponto"), await opened(world, ana)):
        assert f"Trabalhado: ≈ {worked} de 08:00\nSaída prevista: ≈ {leaves}" in view.text
        assert view.buttons[0].endswith(button)


async def test_a_neutral_day_is_ordinary_once_punched(world):
    ana = await hired(world, NEUTRAL_UNTIL_PUNCHED, on=SATURDAY, now="12:30")
    assert "dia neutro" in (await world.say(ana, "/ponto")).text
    cells(world, ana, SATURDAY, "08:00", "12:00")
    today = await world.say(ana, "/ponto")
    assert "≈ 04:00 de 08:00" in today.text
    assert today.buttons == ["Registrar volta do intervalo"]


async def test_a_holiday_is_an_ordinary_shift_in_a_rota(world):
    tiradentes = date(2026, 4, 21)
    rota = TWELVE_BY_THIRTY_SIX.but(cycle_start=tiradentes)
    nair = await hired(world, rota, on=date(2026, 4, 22))
    hours = await world.say(nair, "/ponto ontem")
    assert line(hours, "ter") == "ter 21/04 · -11:00 · feriado: Tiradentes · ⚠️ sem batidas"


async def test_a_leave_that_means_work_is_a_workday(world):
    world.secullum.add_work_code("HOME")
    ana = await hired(world, PONTO_WORK_CODES="home")
    world.secullum.add_leave(world.record(ana), WEDNESDAY, THURSDAY, "HOME")
    await world.refresh()
    today = await world.say(ana, "/ponto")
    assert "Horário previsto: 08:00–12:00, 13:00–17:00 · Home office" in today.text
    assert today.buttons == ["Registrar entrada"]


@pytest.mark.parametrize("code", ["FALTA", "SUSP"])
async def test_a_code_of_absence_excuses_nothing(world, code):
    world.secullum.add_justification("SUSP", "Suspensão", LancarComoHorasFalta=True)
    ana = await hired(world)
    cells(world, ana, TUESDAY, *[code] * 4)
    said, _ = await tuesday(world, ana)
    assert said.startswith("-08:00 · ")


@pytest.mark.parametrize("column", ["Abono2", "Ajuste", "JustPa."])
async def test_an_allowance_excuses_a_blank_day(world, column):
    ana = await hired(world)
    world.secullum.excuse(world.record(ana), TUESDAY, column)
    assert await tuesday(world, ana) == ("abonado", [])


async def test_an_excuse_in_place_of_the_exit_completes_the_day(world):
    ana = await hired(world)
    cells(world, ana, TUESDAY, "08:00", "12:00", "13:00", "ATESTAD")
    said, buttons = await tuesday(world, ana)
    assert said.startswith("08:00 12:00 13:00 · 00:00 · Atestado")
    assert buttons == []


async def test_days_before_a_transfer_are_shown_and_offer_no_mend(world):
    ana = world.hire("Ana Ribeiro", admitted=date(2026, 3, 2))
    cells(world, ana, MONDAY, *FULL_DAY[:3])
    cells(world, ana, TUESDAY, *FULL_DAY)
    world.secullum.transfer(world.record(ana), WEDNESDAY)
    await world.start(PONTO_REMINDERS="false")
    week = await world.say(ana, "/ponto semana")
    assert row(week, "ter") == [
        "00:00",
        "08:00",
        "08:00 12:00 13:00 17:00 · antes da transferência",
    ]
    assert week.buttons == []


async def test_an_exit_after_midnight_belongs_to_the_day_before(world):
    ana = await hired(world, EVENING, now="09:00", admitted=TUESDAY)
    cells(world, ana, TUESDAY, "14:50", "19:00", "20:00")
    cells(world, ana, WEDNESDAY, "00:10")
    said = "14:50 19:00 20:00 00:10 · +00:20 · ⚠️ 00:10 caiu no dia seguinte"
    assert await tuesday(world, ana) == (said, ["Corrigir"])
    assert "Nenhuma batida ainda" in (await world.say(ana, "/ponto")).text


async def test_a_call_out_over_midnight_adds_only_its_minutes(world):
    ana = await hired(world, now="08:30")
    cells(world, ana, TUESDAY, *FULL_DAY, "23:55")
    cells(world, ana, WEDNESDAY, "00:05")
    said, _ = await tuesday(world, ana)
    assert said.startswith("08:00 12:00 13:00 17:00 23:55 00:05 · +00:10")
    assert "Trabalhado" not in (await world.say(ana, "/ponto")).text


async def test_in_mid_shift_today_is_the_running_shift(world):
    nina = await hired(world, NIGHT, now="01:55")
    cells(world, nina, TUESDAY, "22:00")
    hours = await world.say(nina, "/ponto horas hoje")
    assert line(hours, "ter") == "ter 10/03 · 22:00 · 03:55 de 07:00 · em andamento"


async def test_the_week_adds_up_only_days_that_are_over(world):
    ana = await hired(world, now="07:58")
    cells(world, ana, TUESDAY, "08:00", "12:00", "13:00", "17:25")
    for view in (await opened(world, ana), await world.say(ana, "/ponto semana")):
        assert "≈ 16:25 de 16:00 · diferença +00:25" in view.text
        assert view.text.count("Estimativa") == 1


async def test_a_day_that_the_data_cannot_explain_accuses_nobody(world):
    world.secullum.faults.status(400, "Horarios", times=None)
    ana = await hired(world, LOAD_ONLY)
    assert await tuesday(world, ana) == ("não sei o horário previsto", [])
    break_calcular(world)
    assert "2 dias que não consegui conferir" in (await world.say(ana, "/ponto totais semana")).text


async def test_a_shift_that_calcular_frees_on_a_holiday_is_not_owed(world):
    rota = TWELVE_BY_THIRTY_SIX.but(cycle_start=TUESDAY, works_holidays=False)
    world.secullum.add_holiday(TUESDAY)
    nair = await hired(world, rota)
    assert await tuesday(world, nair) == ("feriado: Feriado", [])


async def test_home_asks_calcular_once_a_day_about_missing_time(world):
    ana = await hired(world)
    for _ in range(2):
        assert "ter 10/03 · sem batidas" in (await opened(world, ana)).text
    assert world.secullum.calls.count("Calcular") == 1
    world.secullum.excuse(world.record(ana), TUESDAY, "JustPa.")
    cells(world, ana, WEDNESDAY, *FULL_DAY)
    world.clock.advance(days=1)
    home = await opened(world, ana)
    assert (line(home, "ter ·"), "Para resolver" in home.text) == ("ter · abonado", False)


async def test_home_leaves_a_low_quota_alone_and_says_that_it_has_not_checked(world):
    ana = await hired(world)
    window = QuotaWindow(QuotaRoute.DAYS, 60, world.clock() + timedelta(hours=1), world.clock())
    db = world.bot.core.context.db
    await db.write(quota.lock_windows)
    await db.write(lambda tx: quota.save_window(tx, window))
    assert "Ainda não consegui conferir se o RH abonou" in (await opened(world, ana)).text
    assert world.secullum.calls.count("Calcular") == 0


@pytest.mark.parametrize("view", ["today", "form", "team"])
async def test_whichever_view_comes_first_knows_what_only_calcular_shows(world, view):
    ana = await hired(world, now="18:00")
    for day in (TUESDAY, WEDNESDAY):
        world.secullum.excuse(world.record(ana), day, "JustPa.")
    if view == "today":
        assert "abonado" in (await world.say(ana, "/ponto")).text
    elif view == "form":
        cells(world, ana, TUESDAY, "08:00", "12:00")
        await ana.command("/ponto corrigir ontem")
        assert "a menos" not in (await ana.modal("ter 10/03")).text
    else:
        assert "Ana Ribeiro · ausente" in (await world.say(world.hr, "/ponto equipe ontem")).text
