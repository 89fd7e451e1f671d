"""A punch that is late carries its own time, on its owner's clock, or its owner is told."""

from datetime import timedelta
from json import dumps

import pytest

from ponto.punches.habits import known_habits, learn
from store.punches import punches
from tests.promise.steps import (
    ACCEPTED,
    INCLUDE,
    MISTIMED,
    NOT_RECORDED,
    SETTINGS,
    UNCONFIRMED,
    correction_offered,
    heard,
    punch,
    show_that_the_list_works,
)

MANAUS, IN_MANAUS = "America/Manaus", {"PONTO_ZONES": "Manaus=America/Manaus"}


def card(world, user):
    return world.secullum.card(world.record(user))


async def punch_in_an_outage(world, *people):
    await world.secullum.stop_listening()
    for person in people:
        await punch(person)
    await world.wait(minutes=5, step=60)
    await world.secullum.listen_again()
    await world.wait(minutes=2, step=5)


@pytest.fixture
def marcia(world):
    return world.hire("Márcia Tavares", department="Manaus", zone=MANAUS)


@pytest.mark.parametrize(
    ("dialect", "told"),
    [
        ("offline_refused", [NOT_RECORDED] * 3),
        ("offline_rejected_later", [NOT_RECORDED] * 3),
        ("offline_stamped_on_arrival", [MISTIMED, NOT_RECORDED, NOT_RECORDED]),
    ],
)
async def test_where_late_punches_are_not_taken_all_are_told(world, ana, dialect, told):
    people = [ana, world.hire("Bruno Siqueira"), world.hire("Camila Fontes")]
    world.secullum.speak(dialect)
    await world.start(PONTO_REMINDERS="false")
    await punch_in_an_outage(world, *people)

    assert sorted(heard(person)[-1] for person in people) == told
    assert sum(len(card(world, person)) for person in people) == told.count(MISTIMED)
    [report] = [dm for dm in world.hr.dms if "off-line" in dm.text]
    for person in people:
        assert f"{person.name}, 08:00" in report.text
        assert await correction_offered(person) == "08:00"

    told_so_far = len(ana.dms)
    await punch_in_an_outage(world, ana)
    assert not any("horário certo" in dm.text for dm in ana.dms[told_so_far:])
    assert heard(ana)[-1] == NOT_RECORDED


@pytest.mark.parametrize(("dialect", "told"), [("dropped", UNCONFIRMED), ("read_as_utc", MISTIMED)])
async def test_a_late_punch_that_is_dropped_or_shifted_is_said_to_be(world, ana, dialect, told):
    world.secullum.speak(offline=dialect)
    await world.start()
    await punch_in_an_outage(world, ana)
    await world.wait(hours=23, step=3600)
    await world.wait(minutes=1, step=30)
    assert heard(ana)[-1] == told
    await world.hr.dm("off-line")


async def test_a_wall_punch_in_that_minute_does_not_hide_a_mistimed_one(world, ana):
    world.secullum.speak("offline_stamped_on_arrival")
    await world.start()
    world.secullum.wall_punch(world.record(ana))
    await punch_in_an_outage(world, ana)
    assert heard(ana)[-1] == MISTIMED


@pytest.mark.parametrize("held_by", ["justification", "repeat"])
async def test_without_late_punches_a_held_one_is_timed_by_the_answer(world, ana, held_by):
    demands = {"PONTO_PUNCH_REQUIRES": "justification"} if held_by == "justification" else {}
    await world.start(PONTO_OFFLINE_PUNCHES="false", **demands)
    if held_by == "repeat":
        await punch(ana)
    question = await world.say(ana, "/ponto bater")
    assert "minutos" not in question.text
    assert "ale o horário" in question.text

    await world.wait(seconds=25, step=25)
    if held_by == "repeat":
        await ana.click(question, "Registrar")
    else:
        await (await ana.modal("Justificativa")).submit({"Justificativa": "Home office"})
    await world.settle()
    assert world.punches(ana)[-1].at == world.clock.local


@pytest.mark.parametrize("server_time", ["wall", "offset", "utc_marked", "utc_unmarked"])
async def test_the_servers_time_is_a_wall_time(world, ana, server_time):
    world.secullum.speak(server_time=server_time)
    await world.start(**{} if "utc" in server_time else {"PONTO_TIMEZONE": MANAUS})
    await punch_in_an_outage(world, ana)
    await punch(ana)
    await world.wait(minutes=3, step=30)
    world.secullum.faults.cut(INCLUDE, after_commit=True)
    await punch(ana)
    await world.wait(hours=1, step=300)
    assert card(world, ana) == ["08:00", "08:07", "08:10"]
    assert heard(ana).count(ACCEPTED) == 3


@pytest.mark.parametrize("settings", [{}, IN_MANAUS])
async def test_no_persons_clock_is_used_for_another(world, ana, marcia, settings):
    world.secullum.speak("all_in_own_zone")
    await world.start(**settings)
    await punch_in_an_outage(world, marcia, ana)
    assert (card(world, ana), card(world, marcia)) == (["08:00"], ["07:00"])


async def test_a_clock_that_cannot_be_read_is_not_guessed_where_clocks_differ(world, ana, marcia):
    world.secullum.speak("all_in_own_zone")
    await world.start()
    newcomer = world.hire("Raimundo Nonato", zone=MANAUS)
    await world.refresh()
    failing = world.secullum.faults.status(500, SETTINGS, times=None)
    await punch_in_an_outage(world, newcomer, ana)
    assert (card(world, ana), card(world, newcomer)) == (["08:05"], [])
    failing.clear()
    await world.wait(seconds=30)
    assert card(world, newcomer) == ["07:05"]


@pytest.mark.parametrize("settings", [{}, IN_MANAUS])
@pytest.mark.parametrize("dialect", ["stamps_in_own_zone", "settings_in_own_zone"])
async def test_a_live_punch_shows_her_clock_whatever_the_server_says(
    world, marcia, dialect, settings
):
    world.secullum.speak(dialect)
    await world.start(**settings)
    await punch(marcia)
    await world.wait(minutes=10, step=30)
    await punch_in_an_outage(world, marcia)
    live, late = world.punches(marcia)
    assert late.at - live.at == timedelta(minutes=10)
    assert heard(marcia).count(ACCEPTED) == 2


async def test_a_live_punch_shows_the_minutes_too_where_the_server_will_not(world, ana):
    world.secullum.speak("settings_404")
    world.secullum.clock_offset = 120
    await world.start()
    await punch(ana)
    await world.wait(minutes=2, step=30)
    await punch_in_an_outage(world, ana)
    assert card(world, ana) == ["08:02", "08:04"]
    assert heard(ana).count(ACCEPTED) == 2


async def test_she_sees_which_clock_is_which_and_hr_hears_once(world, marcia):
    await world.start(**IN_MANAUS)
    for _ in range(2):
        reply = await world.say(marcia, "/ponto bater")
        first_read = reply.text
        await world.wait(minutes=2, step=30)
    assert "07:02:07" in first_read
    assert "07:02 no seu horário local e 08:02 no horário do Secullum" in marcia.dms[-1].text
    [warning] = world.hr.dms
    assert "Márcia Tavares 01:00 à frente" in warning.text


async def short_outage(world, person):
    await world.secullum.stop_listening()
    await punch(person)
    await world.wait(minutes=5, step=150)
    await world.secullum.listen_again()
    await world.wait(seconds=15, step=15)


@pytest.mark.parametrize("dialects", [(), ("list_empty",)])
async def test_an_app_punch_hours_before_is_not_taken_for_a_pending_one(world, ana, dialects):
    world.secullum.speak(*dialects)
    world.secullum.app_punch(world.record(ana))
    world.clock.advance(hours=4, seconds=20)
    world.secullum.verdict_delay = 3600
    await world.start()
    world.secullum.reject_next(world.record(ana), "Recusado pelo gestor")
    await punch(ana)
    await world.wait(minutes=70, step=1050)
    assert ACCEPTED not in heard(ana)

    world.secullum.verdict_delay = 0
    await short_outage(world, ana)
    assert card(world, ana) == ["08:00", "13:10"]


@pytest.mark.parametrize("device", ["app_punch", "wall_punch"])
@pytest.mark.parametrize("dialects", [(), ("list_empty", "card_sources_missing")])
async def test_her_own_punch_as_an_outage_ends_is_no_wrong_time(world, ana, device, dialects):
    bruno = world.hire("Bruno Siqueira")
    world.secullum.speak(*dialects)
    world.secullum.verdict_delay = 120
    await world.start()
    await short_outage(world, ana)
    getattr(world.secullum, device)(world.record(ana))
    await world.wait(minutes=4, step=60)
    await short_outage(world, bruno)
    await world.wait(minutes=4, step=120)
    assert (heard(ana)[-1], heard(bruno)[-1]) == (ACCEPTED, ACCEPTED)


async def test_a_mark_that_may_be_anothers_stops_nobodys_late_punches(world, ana):
    bruno = world.hire("Bruno Siqueira")
    world.secullum.speak("list_empty", "card_sources_missing")
    world.secullum.verdict_delay = 3600
    await world.start()
    await short_outage(world, ana)
    world.secullum.wall_punch(world.record(ana))
    await world.wait(minutes=40, step=1200)
    await short_outage(world, bruno)
    assert len(world.punches(bruno)) == 1


def show_as_the_time(world, shown):
    body = dumps({"DataHoraServidor": shown, "JustificativaAutomatica": True})
    world.secullum.faults.status(200, SETTINGS, body=body, times=None)


@pytest.mark.parametrize(
    "shown",
    [
        "0001-01-01T00:00:00",
        "9999-12-31T23:59:59",
        "{today}",
        "{today}T00:00:00",
        "2020-05-04T08:00:07",
        *(f"{{today}}T{stopped_at}:07" for stopped_at in ("08:00", "07:50", "07:35", "07:00")),
    ],
)
async def test_a_server_time_that_is_not_the_time_is_ignored(world, ana, shown):
    show_as_the_time(world, shown.format(today=world.clock.today))
    await world.start()
    await punch_in_an_outage(world, ana)
    world.secullum.faults.cut(INCLUDE, after_commit=True)
    await punch(ana)
    await world.wait(minutes=40, step=600)
    assert card(world, ana) == ["08:00", "08:07"]
    assert heard(ana).count(ACCEPTED) == 2


async def test_a_clock_far_off_is_believed_once_it_is_seen_to_run(world, ana):
    world.secullum.clock_offset = 25 * 60
    await world.start()
    await punch_in_an_outage(world, ana)
    assert card(world, ana) == ["08:25"]


@pytest.mark.parametrize(
    "origin", [{"card_sources": "ids_only"}, {"card_origin": 11}, {"card_origin": 6}]
)
@pytest.mark.parametrize("minutes", [2, -2, -7])
async def test_an_unread_clock_is_learnt_once_from_several_punches(world, ana, minutes, origin):
    world.secullum.speak("list_empty", "settings_404", **origin)
    world.secullum.clock_offset = minutes * 60
    await world.start(PONTO_REMINDERS="false")
    for _ in range(2):
        await punch(ana)
        await world.wait(minutes=2, step=60)
    await world.wait(minutes=116, step=870)
    await punch_in_an_outage(world, ana)
    first, _, late = world.punches(ana)
    assert abs(late.at - first.at - timedelta(hours=2)) < timedelta(minutes=1)
    assert heard(ana).count(ACCEPTED) == 3


async def test_an_unsent_punchs_correction_is_on_the_cards_clock(world, marcia):
    await world.start(PONTO_OFFLINE_PUNCHES="false", **IN_MANAUS)
    await punch(marcia)
    await world.wait(minutes=10, step=300)
    await short_outage(world, marcia)
    assert heard(marcia)[-1] == NOT_RECORDED
    assert (card(world, marcia), await correction_offered(marcia)) == (["08:00"], "08:10")


async def test_an_unexplained_refusal_is_only_perhaps_about_lateness(world, ana):
    world.secullum.speak("offline_refused", "refusals_vague")
    await world.start()
    await punch_in_an_outage(world, ana)
    assert "talvez" in ana.dms[-1].text
    assert "Uma causa possível" in (await world.hr.dm("off-line")).text


async def test_a_resend_stamped_on_arrival_does_not_pass_for_the_live_attempt(world, ana):
    world.secullum.speak("offline_stamped_on_arrival")
    await show_that_the_list_works(world)
    await world.wait(seconds=25, step=25)  # early in a minute, which no card would round up
    world.secullum.faults.cut(INCLUDE)
    await punch(ana)
    await world.wait(minutes=3, step=35)
    assert (card(world, ana), heard(ana)[-1]) == (["08:02"], MISTIMED)


async def test_the_waits_of_a_late_punch_do_not_add_up(world, ana):
    """For a clock that cannot be read, and for an earlier punch that nothing answers about."""
    world.secullum.speak("settings_500", "list_500", "card_500")
    await world.start()
    world.secullum.faults.cut(INCLUDE)
    await punch(ana)
    await world.wait(minutes=2, step=60)
    await short_outage(world, ana)
    await world.wait(seconds=65, step=5)
    assert card(world, ana) == ["08:02"]


async def test_an_unsure_punch_is_found_by_a_clock_known_only_to_the_minute(world, ana):
    world.secullum.speak("list_empty", "settings_404")
    world.secullum.clock_offset = -90
    await world.start(PONTO_REMINDERS="false")
    await punch(ana)
    await world.wait(minutes=40, seconds=30, step=810)
    world.secullum.faults.cut(INCLUDE, after_commit=True)
    await punch(ana)
    await world.wait(minutes=40, step=800)
    assert (len(world.punches(ana)), heard(ana).count(ACCEPTED)) == (2, 2)


@pytest.mark.parametrize("is_reply_lost", [False, True])
async def test_an_unread_clock_may_be_both_off_and_in_another_zone(world, marcia, is_reply_lost):
    world.secullum.speak("settings_404")
    world.secullum.clock_offset = 300
    await world.start(PONTO_REMINDERS="false", **IN_MANAUS)
    if is_reply_lost:
        world.secullum.faults.cut(INCLUDE, after_commit=True)
    await punch(marcia)
    await world.wait(minutes=70, step=1400)
    assert card(world, marcia) == ["08:05"]
    assert heard(marcia)[-1] == (UNCONFIRMED if is_reply_lost else ACCEPTED)


async def test_a_punch_that_waited_for_a_trial_lets_an_earlier_one_go_first(world, ana):
    await world.start()
    await world.secullum.stop_listening()
    for _ in range(2):
        await punch(ana)
        await world.wait(minutes=3, step=60)
    await world.secullum.listen_again()

    def clear_the_second_to_overtake(tx):
        first, second = punches.open_of(tx, world.record(ana).id)
        punches.change(tx, first, due_at=tx.now + timedelta(seconds=20))
        punches.change(tx, second, due_at=tx.now, turn_by=second.created_at)
        learn(tx, known_habits(tx), lambda it: it.with_(trial_until=tx.now + timedelta(seconds=2)))

    await world.bot.core.context.db.write(clear_the_second_to_overtake)
    await world.wait(seconds=30, step=3)

    assert [f"{it.at:%H:%M}" for it in world.punches(ana)] == ["08:00", "08:03"]
