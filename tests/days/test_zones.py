"""A company in São Paulo with a branch in Manaus, an hour behind. Hours here are São Paulo's."""

from datetime import date

import pytest

from sandbox.secullum import Schedule
from tests.home.test_home import opened
from tests.reminders.test_reminders import ENTRY, EXIT, RETURN
from tests.support.days import (
    MONDAY,
    NEXT_MONDAY,
    THURSDAY,
    TUESDAY,
    WEDNESDAY,
    at,
    headlines,
    jump_to,
    punch,
    set_preferences,
)
from tests.support.verdicts import stamps_in
from tests.team.test_roster import digests, opt_in
from tests.totals.test_totals import calls

BRANCH = "Filial Manaus"
IN_MANAUS = {"department": BRANCH, "zone": "America/Manaus", "admitted": MONDAY}


@pytest.fixture
def marcia(world):
    world.clock.set(at(WEDNESDAY, "06:00"))
    world.secullum.dismiss(world.record(world.hr))
    return world.hire("Márcia Leal", **IN_MANAUS)


@pytest.fixture
def ana(world, marcia):
    return world.hire("Ana Ribeiro", admitted=MONDAY)


async def start(world, **settings):
    await world.start(
        **{"PONTO_REMINDERS": "", "PONTO_ZONES": f"{BRANCH}=America/Manaus"} | settings
    )
    await world.wait(minutes=1, step=60)


def looks(world):
    return world.secullum.calls.count("Batidas")


def reminders(user):
    return [it for it in headlines(user) if it.startswith("Ainda não vi")]


async def choose_weekly_summary(user):
    await set_preferences(user, {"Quero receber": ["Um resumo da minha semana, às segundas"]})


async def test_each_is_reminded_on_their_own_clock_and_costs_no_call_before(world, marcia, ana):
    await start(world)
    await jump_to(world, WEDNESDAY, "08:10")
    assert (reminders(ana), reminders(marcia)) == ([ENTRY("08:00")], [])
    await jump_to(world, WEDNESDAY, "09:09")
    assert looks(world) == 2
    await jump_to(world, WEDNESDAY, "09:10")
    assert reminders(ana) == reminders(marcia) == [ENTRY("08:00")]


@pytest.mark.parametrize(
    ("before", "after", "hour"), [("Vendas", BRANCH, "09:10"), (BRANCH, "Vendas", "08:10")]
)
async def test_reminders_follow_a_change_of_department(world, marcia, before, after, hour):
    world.secullum.edit(world.record(marcia), department=before)
    await start(world)
    world.secullum.edit(world.record(marcia), department=after)
    await world.refresh()
    for now in ("08:10", "09:10"):
        await jump_to(world, WEDNESDAY, now)
        assert len(reminders(marcia)) == (now >= hour)


async def test_a_zone_set_after_her_entry_seemed_past_still_reminds_her(world, marcia):
    world.clock.set(at(WEDNESDAY, "08:50"))
    await start(world, PONTO_ZONES="")
    await start(world)
    await jump_to(world, WEDNESDAY, "09:10")
    assert reminders(marcia) == [ENTRY("08:00")]


async def test_a_move_after_her_entry_seemed_past_still_reminds_her(world, ana):
    world.clock.set(at(WEDNESDAY, "08:50"))
    await start(world)
    world.secullum.edit(world.record(ana), department=BRANCH)
    await world.refresh()
    await jump_to(world, WEDNESDAY, "09:10")
    assert reminders(ana) == [ENTRY("08:00")]


async def test_her_day_is_planned_after_her_own_midnight(world, marcia, ana):
    world.clock.set(at(WEDNESDAY, "23:50"))
    await start(world)
    for hour in ("00:05", "01:05", "09:10"):
        await jump_to(world, THURSDAY, hour)
    assert reminders(marcia) == [ENTRY("08:00")]


async def test_a_pause_ends_at_her_own_midnight(world, marcia):
    late = Schedule.weekly("Tarde", "23:20", "05:00")
    world.secullum.edit(world.record(marcia), schedule=late)
    await start(world)
    await set_preferences(marcia, {"Pausar os lembretes até": WEDNESDAY})
    await jump_to(world, THURSDAY, "00:30")
    assert reminders(marcia) == []
    await jump_to(world, date(2026, 3, 13), "00:30")
    assert reminders(marcia) == [ENTRY("23:20")]


async def test_the_weekly_summary_comes_at_her_nine(world, marcia, ana):
    await start(world)
    for user in (marcia, ana):
        await choose_weekly_summary(user)
    for hour, expected in (("09:05", [0, 1]), ("10:05", [1, 1])):
        await jump_to(world, NEXT_MONDAY, hour)
        assert [sum("Sua semana" in dm.text for dm in it.dms) for it in (marcia, ana)] == expected


async def test_today_and_yesterday_are_hers_around_midnight(world, marcia, ana):
    world.clock.set(at(THURSDAY, "00:30"))
    await start(world, PONTO_REMINDERS="false")
    assert "Hoje, qui 12/03" in (await world.say(ana, "/ponto hoje")).text
    assert "Hoje, qua 11/03" in (await world.say(marcia, "/ponto hoje")).text
    assert "11/03/2026" in (await world.say(marcia, "/ponto horas hoje")).text
    assert "10/03/2026" in (await world.say(marcia, "/ponto ontem")).text
    home = (await opened(world, marcia)).text
    assert "qua 11/03" in home
    assert "23:31" in home

    totals = await world.say(marcia, "/ponto totais")
    assert calls(world)[-1].body["DataFinal"].startswith("2026-03-10")
    assert "23:31" in totals.text


async def test_the_roster_has_each_on_their_own_clock(world, marcia, ana):
    early = world.hire("Rui Bastos", **IN_MANAUS)
    world.secullum.speak(stamp_zone="person")
    world.secullum.add_structure("Todos", [world.record(ana)])
    for user in (marcia, early):
        world.secullum.edit(world.record(user), structure="Todos")
    world.secullum.work(world.record(early), WEDNESDAY, "07:15")
    await start(world, PONTO_REMINDERS="false", PONTO_TEAM_DIGEST_TIME="08:30")
    await opt_in(ana)
    await jump_to(world, WEDNESDAY, "08:30")

    team = (await world.say(ana, "/ponto equipe")).text
    assert "08:30" in team
    assert "Rui Bastos · desde 07:15 (horário de Manaus)" in team
    (digest,) = digests(ana)
    assert "Márcia" not in digest  # for her it is half past seven


async def test_a_manager_in_the_branch_gets_the_digest_and_the_closing_on_her_clock(world, marcia):
    rui = world.hire("Rui Bastos", structure="Norte", **IN_MANAUS)
    world.secullum.add_structure("Norte", [world.record(marcia)])
    await start(world, PONTO_REMINDERS="false")
    await opt_in(marcia)
    await jump_to(world, WEDNESDAY, "09:35")
    assert digests(marcia) == []
    await jump_to(world, WEDNESDAY, "10:35")
    (digest,) = digests(marcia)
    assert "09:35" in digest
    assert world.record(rui).name in digest

    await jump_to(world, THURSDAY, "00:30")
    assert "a 10/03/2026" in (await world.say(marcia, "/ponto fechamento março")).text


async def test_the_closing_leaves_out_a_day_that_is_not_over_in_the_branch(world):
    world.hire("Márcia Leal", **IN_MANAUS)
    world.hire("Ana Ribeiro")
    world.clock.set(at(THURSDAY, "00:30"))
    await start(world, PONTO_REMINDERS="false")
    report = (await world.say(world.hr, "/ponto fechamento ontem")).text
    assert "Ana Ribeiro" in report
    assert "Márcia" not in report


async def test_a_card_an_hour_ahead_of_her_raises_no_false_alarm(world, marcia):
    await start(world)
    for hour in ("09:00", "13:00", "14:00", "18:00"):
        await jump_to(world, WEDNESDAY, hour)
        await punch(world, marcia)
        await world.wait(minutes=15, step=300)
    await jump_to(world, THURSDAY, "01:05")
    assert world.secullum.card(world.record(marcia), WEDNESDAY) == [
        *("09:00", "13:00", "14:00", "18:00")
    ]
    assert [len(stamps_in(dm)) for dm in marcia.dms] == [4]
    assert looks(world) == 2  # each day's plan


async def test_a_card_an_hour_ahead_of_her_delays_no_reminder(world, marcia, database_url):
    await start(world, DATABASE_URL=database_url)
    for hour in ("09:00", "13:00"):
        await jump_to(world, WEDNESDAY, hour)
        await punch(world, marcia)
    await jump_to(world, WEDNESDAY, "14:11")
    assert reminders(marcia) == [RETURN("13:00")]
    assert "08:00 · 12:00" in marcia.dms[-1].text
    await punch(world, marcia)
    await jump_to(world, WEDNESDAY, "18:21")
    assert reminders(marcia)[1:] == [EXIT("17:11")]


@pytest.mark.parametrize(
    ("zone", "click", "later"),
    [("America/Manaus", "09:00", "09:30"), ("America/Noronha", "07:00", "07:30")],
)
async def test_a_punch_stamped_in_another_zone_shows_once_and_counts_from_the_click(
    world, marcia, ana, zone, click, later
):
    world.secullum.edit(world.record(marcia), structure="Todos", zone=zone)
    world.secullum.add_structure("Todos", [world.record(ana)])
    await start(world, PONTO_REMINDERS="false", PONTO_ZONES=f"{BRANCH}={zone}")
    await jump_to(world, WEDNESDAY, click)
    await punch(world, marcia)
    await jump_to(world, WEDNESDAY, later)

    today = (await world.say(marcia, "/ponto hoje")).text
    assert today.count("aceito") == 1
    assert "08:00 entrada" in today
    assert "saída ·" not in today
    for text in (today, (await world.say(marcia, "/ponto horas hoje")).text):
        assert "00:30 de 08:00" in text
        assert f"no fuso do Secullum: {click}" in text
    await jump_to(world, WEDNESDAY, "10:45")
    assert "Márcia Leal · desde 08:00" in (await world.say(ana, "/ponto equipe")).text


async def test_a_wall_clock_on_her_own_time_mixes_with_shifted_punches(world, marcia):
    world.secullum.work(world.record(marcia), TUESDAY, "08:00", "12:00", "13:00", "17:00")
    await start(world, PONTO_REMINDERS="false")
    await jump_to(world, WEDNESDAY, "09:00")
    await punch(world, marcia)
    world.secullum.wall_punch(world.record(marcia), at(WEDNESDAY, "08:40"))
    await jump_to(world, WEDNESDAY, "11:00")
    hours = (await world.say(marcia, "/ponto horas semana")).text
    assert "08:00 12:00 13:00 17:00" in hours
    assert "08:00 08:40" in hours


async def test_a_day_punched_on_two_zones_clocks_is_not_short_by_their_gap(world, marcia):
    await start(world, PONTO_REMINDERS="false")
    world.secullum.work(world.record(marcia), WEDNESDAY, "09:00", "13:00", "14:00")
    await jump_to(world, WEDNESDAY, "18:00")
    await punch(world, marcia)
    await jump_to(world, THURSDAY, "06:00")
    hours = await world.say(marcia, "/ponto ontem")
    assert "no fuso do Secullum: 18:00" in hours.text
    assert "a menos" not in hours.text
