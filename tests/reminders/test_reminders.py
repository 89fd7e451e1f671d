import pytest

from bot.settings import SettingsError
from sandbox.secullum import NIGHT, Schedule
from tests.support.days import (
    FRIDAY,
    MONDAY,
    NEXT_MONDAY,
    SATURDAY,
    SUNDAY,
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
from tests.support.verdicts import stamps_in

ENTRY = "Ainda não vi sua entrada, prevista para as {}.".format
RETURN = "Ainda não vi sua volta do intervalo, prevista para as {}.".format
EXIT = "Ainda não vi sua saída, prevista para as {}.".format
ROTA = Schedule.alternating("12x36", "07:00", "12:00", "13:00", "19:00", start=WEDNESDAY)


@pytest.fixture
def ana(world):
    world.clock.set(at(WEDNESDAY, "06:00"))
    world.secullum.dismiss(world.record(world.hr))
    return world.hire("Ana Ribeiro")


async def start(world, **settings):
    """For everyone, with the day planned."""
    await world.start(**{"PONTO_REMINDERS": ""} | settings)
    await world.wait(minutes=1, step=60)


def looks(world):
    return world.secullum.calls.count("Batidas")


async def test_each_missing_punch_gets_one_reminder_whose_button_punches(world, ana):
    await start(world)
    await jump_to(world, WEDNESDAY, "08:09")
    assert ana.dms == []
    await jump_to(world, WEDNESDAY, "08:10")
    assert ana.dms[0].buttons == ["Registrar entrada", "Preferências"]
    await ana.click(ana.dms[0], "Registrar entrada")
    await world.wait(minutes=1, step=60)
    world.secullum.wall_punch(world.record(ana), at(WEDNESDAY, "12:20"))
    await jump_to(world, WEDNESDAY, "13:10")
    await live_until(world, WEDNESDAY, "14:00")
    assert "08:10 · 12:20" in ana.dms[-1].text
    world.secullum.wall_punch(world.record(ana))
    await jump_to(world, WEDNESDAY, "17:10")
    await live_until(world, WEDNESDAY, "18:30")

    entry, _, *rest = headlines(ana)
    assert [entry, *rest] == [ENTRY("08:00"), RETURN("13:20"), EXIT("17:50")]
    assert "aceito" in ana.dms[1].text


async def test_one_call_serves_all_who_are_due_and_none_is_made_in_between(world, ana):
    others = [world.hire(f"Pessoa {number}") for number in range(4)]
    await start(world)
    world.secullum.wall_punch(world.record(others[0]), at(WEDNESDAY, "07:58"))
    await live_until(world, WEDNESDAY, "12:50")

    assert [len(user.dms) for user in (ana, *others)] == [1, 0, 1, 1, 1]
    assert looks(world) == 2  # the day's plan, and 08:10


async def test_a_day_punched_on_time_through_the_bot_costs_only_its_plan(world, ana):
    await start(world)
    for hour in ("08:00", "12:00", "13:00", "17:00"):
        await jump_to(world, WEDNESDAY, hour)
        await punch(world, ana)
        await world.wait(minutes=20, step=300)
    assert [len(stamps_in(dm)) for dm in ana.dms] == [4]
    assert looks(world) == 1


async def test_by_default_only_those_who_used_the_bot_are_reminded(world, ana):
    browser, stranger = world.hire("Bia Lopes"), world.hire("Caio Neves")
    await world.start()
    await live_until(world, WEDNESDAY, "07:50")
    assert looks(world) == 0
    await browser.command("/ponto lembretes")
    await (await browser.modal("Lembrar quando")).close()
    await live_until(world, WEDNESDAY, "08:00")
    await punch(world, ana)
    await live_until(world, WEDNESDAY, "08:30")
    await jump_to(world, WEDNESDAY, "17:10")

    assert headlines(browser) == [ENTRY("08:00")]
    assert headlines(ana)[1:] == [EXIT("17:00")]
    assert stranger.dms == []


async def test_turned_off_it_says_and_reads_nothing(world, ana):
    await start(world, PONTO_REMINDERS="false")
    await punch(world, ana)
    await jump_to(world, WEDNESDAY, "17:10")
    assert (len(ana.dms), looks(world)) == (1, 0)


@pytest.mark.parametrize("name", ["PONTO_REMINDERS", "PONTO_REMINDER_MINUTES"])
async def test_a_bad_setting_is_named(world, name):
    with pytest.raises(SettingsError, match=f"{name} must"):
        await world.start(**{name: "às vezes"})


async def test_the_grace_is_a_setting(world, ana):
    await start(world, PONTO_REMINDER_MINUTES="45")
    await jump_to(world, WEDNESDAY, "08:44")
    assert ana.dms == []
    await jump_to(world, WEDNESDAY, "08:45")
    assert headlines(ana) == [ENTRY("08:00")]


@pytest.mark.parametrize("blank_rows", [True, False])
async def test_none_for_those_who_are_not_expected(world, ana, blank_rows):
    world.secullum.speak(card_blank_rows=blank_rows)
    away, gone = world.hire("Bia Lopes"), world.hire("Caio Neves")
    spared = [
        away,
        gone,
        world.hire("Davi Rocha", schedule=Schedule.weekly("Sáb", "08:00", "12:00", weekdays=[5])),
        world.hire("Eva Prado", schedule=Schedule.weekly("Livre")),
        world.hire("Fábio Reis", department="Fábrica"),
        world.hire("Gil Matos", admitted=THURSDAY),
    ]
    await start(world, PONTO_DEPARTMENTS="Administrativo")
    world.secullum.add_leave(world.record(away), WEDNESDAY, FRIDAY)
    world.secullum.dismiss(world.record(gone))
    await world.refresh()
    away.messages.remove(await away.dm("Lançaram uma ausência"))
    await jump_to(world, WEDNESDAY, "08:10")
    assert headlines(ana) == [ENTRY("08:00")]
    assert [user.dms for user in spared] == [[]] * len(spared)


@pytest.mark.parametrize(
    ("day", "settings"),
    [
        (TUESDAY.replace(month=4, day=21), {}),
        (THURSDAY.replace(month=7, day=9), {"PONTO_STATE": "SP"}),
        (WEDNESDAY, {"PONTO_HOLIDAYS": "11/03"}),
    ],
)
async def test_none_on_a_holiday(world, ana, day, settings):
    world.clock.set(at(day, "08:10"))
    await start(world, **settings)
    assert ana.dms == []
    await jump_to(world, day.replace(day=day.day + 1), "08:10")
    assert headlines(ana) == [ENTRY("08:00")]


@pytest.mark.parametrize(("blank_rows", "expected"), [(True, 2), (False, 0)])
async def test_a_rota_is_followed_from_its_rows_and_never_guessed(world, ana, blank_rows, expected):
    world.secullum.speak(card_blank_rows=blank_rows)
    nurse = world.hire("Patrícia Gouveia", schedule=ROTA)
    await start(world)
    for day in (WEDNESDAY, THURSDAY, FRIDAY, SATURDAY):
        await jump_to(world, day, "07:10")
    assert headlines(nurse) == [ENTRY("07:00")] * expected


async def test_fridays_night_shift_is_followed_into_saturday(world, ana):
    owl = world.hire("Nélson Araújo", schedule=NIGHT)
    world.clock.set(at(FRIDAY, "22:10"))
    await start(world)
    world.secullum.work(world.record(owl), FRIDAY, "22:15", "02:00")
    await jump_to(world, SATURDAY, "03:10")
    world.secullum.wall_punch(world.record(owl))
    for day, hour in ((SATURDAY, "06:35"), (SATURDAY, "22:10"), (SUNDAY, "22:10")):
        await jump_to(world, day, hour)
    assert headlines(owl) == [ENTRY("22:00"), RETURN("03:00"), EXIT("06:25")]


async def test_fridays_odd_count_waits_for_monday(world, ana):
    world.secullum.work(world.record(ana), FRIDAY, "08:00", "12:00", "13:00")
    world.clock.set(at(SATURDAY, "08:10"))
    await start(world)
    await jump_to(world, SUNDAY, "08:10")
    await jump_to(world, NEXT_MONDAY, "07:55")
    assert ana.dms == []
    world.secullum.wall_punch(world.record(ana))
    await jump_to(world, NEXT_MONDAY, "08:10")
    assert headlines(ana) == ["Parece que faltou uma batida em sex 13/03."]
    assert ana.dms[0].button("Corrigir sex 13/03")[1]["value"] == "2026-03-13"


async def test_a_schedule_changed_during_the_day_is_followed(world, ana):
    await start(world)
    world.secullum.edit(world.record(ana), schedule=Schedule.weekly("Tarde", "10:00", "16:00"))
    await jump_to(world, WEDNESDAY, "08:10")
    assert ana.dms == []
    await jump_to(world, WEDNESDAY, "10:10")
    assert headlines(ana) == [ENTRY("10:00")]


async def test_a_punch_that_awaits_its_verdict_counts(world, ana):
    world.secullum.verdict_delay = 3600
    colleague = world.hire("Bia Lopes")
    await start(world)
    await jump_to(world, WEDNESDAY, "08:05")
    await punch(world, ana)
    await live_until(world, WEDNESDAY, "08:15", minutes_a_step=5)
    assert (headlines(ana), headlines(colleague)) == ([], [ENTRY("08:00")])


@pytest.mark.parametrize(("back_at", "expected"), [("08:20", 1), ("08:50", 0)])
async def test_none_while_secullum_is_down_nor_long_after(world, ana, back_at, expected):
    await start(world)
    world.secullum.faults.status(503, "Batidas", times=None)
    await jump_to(world, WEDNESDAY, "08:10")
    await live_until(world, WEDNESDAY, back_at)
    assert ana.dms == []
    world.secullum.faults.clear()
    await live_until(world, WEDNESDAY, "09:30")
    assert len(ana.dms) == expected


async def test_a_restart_repeats_none_and_sends_none_late(world, ana, database_url):
    settings = {"DATABASE_URL": database_url}
    world.clock.set(at(WEDNESDAY, "08:10"))
    await start(world, **settings)
    await start(world, **settings)
    await live_until(world, WEDNESDAY, "08:30")
    await punch(world, ana)
    await live_until(world, WEDNESDAY, "08:50")
    await world.stop()
    world.clock.set(at(WEDNESDAY, "19:00"))
    await start(world, **settings)
    assert [line for line in headlines(ana) if "Ainda" in line] == [ENTRY("08:00")]


@pytest.mark.parametrize("punches", [True, False])
async def test_one_that_slack_held_up_is_dropped_once_answered_or_stale(world, ana, punches):
    await start(world)
    world.slack.faults.status(503, "chat.postMessage", times=None)
    await jump_to(world, WEDNESDAY, "08:10")
    if punches:
        await punch(world, ana)
    else:
        await jump_to(world, WEDNESDAY, "08:45")
    world.slack.faults.clear()
    await world.wait(minutes=2, step=60)
    assert ["aceito" in dm.text for dm in ana.dms] == [True] * punches


async def test_a_pause_ends_by_itself_and_a_kind_stays_off(world, ana):
    await start(world)
    kinds = ["Eu esquecer a entrada"]
    await set_preferences(ana, {"Pausar os lembretes até": WEDNESDAY, "Lembrar quando": kinds})
    await jump_to(world, WEDNESDAY, "08:10")
    assert (ana.dms, looks(world)) == ([], 1)
    await jump_to(world, THURSDAY, "08:10")
    world.secullum.wall_punch(world.record(ana))
    await jump_to(world, THURSDAY, "17:10")
    assert headlines(ana) == [ENTRY("08:00")]


async def test_the_weekly_summary_is_for_those_who_ask(world, ana):
    other, record = world.hire("Bia Lopes"), world.record(ana)
    world.secullum.work(record, MONDAY, "08:00", "12:00", "13:00", "17:30")
    world.secullum.work(record, TUESDAY, "08:00", "12:00", "13:00")
    world.secullum.add_leave(record, WEDNESDAY, THURSDAY, "ATESTAD")
    await world.start()
    await set_preferences(ana, {"Quero receber": ["Um resumo"], "Lembrar quando": []})
    await set_preferences(other, {"Lembrar quando": []})
    await jump_to(world, NEXT_MONDAY, "08:50")
    world.secullum.calls.clear()
    await live_until(world, NEXT_MONDAY, "09:30")

    [summary] = ana.dms
    for line in (
        "seg 09/03 · 08:30 de 08:00",
        "ter 10/03 · 04:00 de 08:00 · ",
        "qua 11/03 · feriado ou ausência justificada",
        "sex 13/03 · 00:00 de 08:00",
        "Total estimado: 12:30 de 24:00",
    ):
        assert line in summary.text
    assert "ATESTAD" not in summary.text
    assert summary.buttons == ["Corrigir ter 10/03", "Corrigir sex 13/03", "Preferências"]
    assert (other.dms, looks(world)) == ([], 1)


async def test_an_odd_day_whose_correction_is_asked_for_gets_none(world, ana):
    forgetful = world.hire("Bia Lopes")
    for user in (ana, forgetful):
        world.secullum.work(world.record(user), TUESDAY, "08:00", "12:00", "13:00")
        world.secullum.work(world.record(user), WEDNESDAY, "07:59")
    await start(world)
    await ana.command("/ponto corrigir ontem")
    await (await ana.modal("Motivo")).submit({"Horário": "17:00", "Motivo": "Esqueci"})
    await jump_to(world, WEDNESDAY, "08:10")
    assert ana.dms == []
    assert headlines(forgetful) == ["Parece que faltou uma batida em ter 10/03."]
