"""Whatever the list and the card turn out to do, one click makes one punch, or is said not to."""

from datetime import timedelta

import pytest
from aiohttp import web

from ponto.punches.habits import Habits, ListFault, known_habits
from ponto.punches.verdicts import Verdicts
from sandbox.secullum import Schedule
from tests.promise.steps import (
    ACCEPTED,
    CARD,
    DELAYED,
    INCLUDE,
    LIST,
    NOT_RECORDED,
    OUTAGE,
    OUTAGE_OVER,
    REJECTED,
    SETTINGS,
    UNCONFIRMED,
    correction_offered,
    heard,
    punch,
    show_that_the_list_works,
    times,
)
from tests.support.clock import MovedClock

USELESS_LISTS = [
    "list_empty",
    "list_404",
    "list_204",
    "list_wrapped",
    "list_very_late",
    "list_times_utc_unmarked",
    "list_times_missing",
]
FIRST_DAY = MovedClock().today
LIST_WARNING = "Pendencias"


def card(world, user):
    return world.secullum.card(world.record(user), FIRST_DAY)


async def habits(world):
    return await world.bot.core.context.db.read(known_habits)


async def a_while(world, hours=1):
    await world.wait(minutes=2, step=10)
    await world.wait(hours=hours, step=240)


@pytest.mark.parametrize("dialect", USELESS_LISTS)
@pytest.mark.parametrize("has_arrived", [True, False])
async def test_with_a_useless_list_the_card_settles_a_lost_reply(world, ana, dialect, has_arrived):
    world.secullum.speak(dialect, card_lag=600)
    await world.start()
    world.secullum.faults.cut(INCLUDE, after_commit=has_arrived)
    await punch(ana)
    await a_while(world)

    assert card(world, ana) == ["08:00"]
    assert heard(ana)[-1] == ACCEPTED
    assert world.secullum.calls.count(INCLUDE) == (1 if has_arrived else 2)


@pytest.mark.parametrize("dialect", ["list_empty", "list_404", "list_times_utc_unmarked"])
async def test_the_first_punch_on_the_card_and_not_in_the_list_is_reported_once(
    world, ana, dialect
):
    world.secullum.speak(dialect, "include_text")
    await world.start()
    for _ in range(2):
        await punch(ana)
        await world.wait(minutes=5, step=30)
        [warning] = world.hr.dms

    assert LIST_WARNING in warning.text
    assert card(world, ana) == ["08:00", "08:05"]
    assert heard(ana) == [ACCEPTED, ACCEPTED]


async def test_trust_is_earned_at_no_extra_call_kept_and_lost(world, ana):
    await world.start(PONTO_REMINDERS="false")
    before = world.secullum.calls.by_route()
    for seen in range(3):
        assert (await habits(world)).list_sightings == seen
        await punch(ana)
        await world.wait(minutes=1, seconds=5, step=35)
    after = world.secullum.calls.by_route()
    assert [after.get(it, 0) - before.get(it, 0) for it in (LIST, CARD, SETTINGS)] == [3, 0, 0]
    await world.start()
    assert (await habits(world)).trusts_list

    world.secullum.speak("list_empty")
    await punch(ana)
    await world.wait(minutes=1, step=30)
    learnt = await habits(world)
    assert (learnt.trusts_list, learnt.list_fault) == (False, ListFault.OMITS)


async def test_a_trusted_list_that_goes_blank_is_caught_out_by_the_card(world, ana):
    await show_that_the_list_works(world)
    world.secullum.speak("list_empty")
    world.secullum.faults.cut(INCLUDE, after_commit=True)
    await punch(ana)
    await a_while(world)
    assert len(world.punches(ana)) == 1
    assert not (await habits(world)).trusts_list


async def test_a_list_that_lost_her_last_punch_proves_nothing(world, ana):
    await show_that_the_list_works(world)
    await punch(ana)
    await world.wait(minutes=2, step=30)
    world.secullum.speak("list_empty", card_lag=480)
    world.secullum.faults.cut(INCLUDE, after_commit=True)
    await punch(ana)
    await a_while(world)
    assert len(world.punches(ana)) == 2


async def test_a_list_in_utc_is_learnt_and_then_gives_reasons(world, ana):
    world.secullum.speak("list_times_utc_unmarked")
    await world.start()
    await punch(ana)
    await world.wait(hours=3, step=1800)  # her next click is at the time of the first's entry
    world.secullum.faults.cut(INCLUDE)
    await punch(ana)
    await a_while(world)
    assert card(world, ana) == ["08:00", "11:00"]

    world.secullum.reject_next(world.record(ana), "Fora do perímetro")
    await punch(ana)
    await world.wait(seconds=30, step=30)
    assert "Fora do perímetro" in ana.dms[-1].text


async def test_a_slow_card_is_learnt_and_waited_for(world, ana):
    world.secullum.speak("list_empty", card_lag=3000)
    await world.start()
    await punch(ana)
    await a_while(world, hours=2)
    world.secullum.faults.cut(INCLUDE, after_commit=True)
    await punch(ana)
    await a_while(world, hours=2)
    assert len(world.punches(ana)) == 2
    assert heard(ana).count(ACCEPTED) == 2


@pytest.mark.parametrize("dialect", ["offline_to_the_minute", "list_offline_at_arrival"])
async def test_a_late_punch_listed_otherwise_is_not_doubled(world, ana, dialect):
    world.secullum.speak(dialect)
    await show_that_the_list_works(world, late_too=True)
    await punch(ana)
    await world.wait(minutes=2, step=60)
    await world.secullum.stop_listening()
    await punch(ana)
    await world.wait(minutes=3, step=60)
    world.secullum.faults.cut(INCLUDE, after_commit=True)
    await world.secullum.listen_again()
    await a_while(world)
    assert card(world, ana) == ["08:02", "08:04"]
    assert heard(ana).count(ACCEPTED) == 2


@pytest.mark.parametrize(
    "dialects",
    [
        ("list_404",),
        ("list_204",),
        ("list_times_missing",),
        ("settings_500",),
        ("list_500", "card_500"),
    ],
)
async def test_later_punches_do_not_wait_for_an_unsure_one(world, ana, dialects):
    await world.start()
    world.secullum.speak(*dialects)
    world.secullum.faults.cut(INCLUDE)
    clicks = [world.clock.local]
    await punch(ana)
    await world.wait(minutes=2, step=30)
    clicks.append(world.clock.local)
    await punch(ana)
    await world.settle()
    assert times(world, ana) == clicks[1:]

    await a_while(world)
    await world.wait(hours=23, step=3600)
    if "card_500" in dialects:
        assert heard(ana).count(UNCONFIRMED) == 2
        assert all(dm.buttons == ["Pedir correção"] for dm in ana.dms if UNCONFIRMED in dm.text)
    else:
        assert card(world, ana) == ["08:00", "08:02"]
        assert heard(ana).count(ACCEPTED) == 2


async def test_a_refused_look_leaves_a_punch_unsure(world, ana):
    await show_that_the_list_works(world)
    world.secullum.faults.cut(INCLUDE)
    world.secullum.faults.status(400, LIST, body="Tente novamente")
    await punch(ana)
    await world.wait(minutes=2)
    assert card(world, ana) == ["08:00"]


async def test_resends_are_capped_and_end_in_a_correction(world, ana):
    await world.start()
    world.secullum.faults.cut(INCLUDE, times=None)
    await punch(ana)
    await a_while(world, hours=4)
    assert world.secullum.calls.count(INCLUDE) == 4
    assert heard(ana) == [DELAYED, UNCONFIRMED]
    assert heard(world.hr) == []

    assert await correction_offered(ana) == "08:00"


async def test_a_429_that_recorded_the_punch_is_not_taken_at_its_word(world, ana):
    await world.start()
    world.secullum.speak("include_429")
    await punch(ana)
    await world.wait(minutes=2)
    assert (len(world.punches(ana)), heard(ana)) == (1, [ACCEPTED])


@pytest.mark.parametrize("dialect", ["card_empty", "card_500"])
async def test_with_no_witness_nothing_is_sent_again(world, ana, dialect):
    world.secullum.speak("list_empty", dialect)
    await world.start()
    world.secullum.faults.cut(INCLUDE, after_commit=True)
    await punch(ana)
    await world.wait(minutes=1)
    await world.wait(hours=24, step=3600)
    assert len(world.punches(ana)) == 1
    assert heard(ana) == [DELAYED, UNCONFIRMED]


async def test_a_card_with_no_free_cell_proves_no_absence(world, ana):
    world.secullum.speak("list_empty")
    world.secullum.add_leave(world.record(ana), world.clock.today, world.clock.today)
    await world.start()
    world.secullum.faults.cut(INCLUDE, after_commit=True)
    await punch(ana)
    await a_while(world)
    assert len(world.punches(ana)) == 1


async def test_a_proxys_413_is_her_refusal_and_no_outage(world, ana):
    await world.start()
    world.secullum.faults.html(INCLUDE, status=413)
    await punch(ana)
    await world.settle()
    assert heard(ana) == [REJECTED]
    await world.wait(minutes=2)
    assert heard(world.hr) == []


@pytest.mark.parametrize("status", [403, 404, 500])
async def test_one_persons_failing_punch_is_no_outage_and_ends_within_a_day(world, ana, status):
    await world.start(PONTO_REMINDERS="false")
    world.secullum.faults.html(INCLUDE, status=status, times=None)
    await punch(ana)
    await world.wait(minutes=2)
    await world.wait(hours=23, minutes=50, step=1800)
    assert heard(ana) == [DELAYED, NOT_RECORDED if status == 404 else UNCONFIRMED]
    assert heard(world.hr) == []


async def test_a_shared_pis_never_makes_anothers_punch_hers(world, ana):
    bruno = world.hire("Bruno Siqueira", pis=world.record(ana).pis)
    await show_that_the_list_works(world)
    await punch(bruno)
    await world.settle()
    world.secullum.faults.cut(INCLUDE)
    await punch(ana)
    await world.wait(minutes=2)
    assert card(world, ana) == card(world, bruno) == ["08:00"]
    assert heard(ana)[-1] == ACCEPTED


async def test_a_shared_cpf_gives_way_to_her_own_pis(world, ana):
    twin = world.secullum.hire("Ana Ribeiro", cpf=world.record(ana).cpf)
    await world.start()
    await punch(ana)
    await world.wait(minutes=1)
    assert (card(world, ana), world.secullum.card(twin)) == (["08:00"], [])


async def test_a_punch_on_her_other_record_is_found_and_said(world, ana):
    record = world.record(ana)
    twin = world.secullum.hire("Ana Ribeiro", cpf=record.cpf, pis=record.pis)
    await world.start()
    await punch(ana)
    await world.wait(minutes=1)
    assert world.secullum.card(twin) == ["08:00"]
    assert heard(ana) == [NOT_RECORDED]
    assert "outro cadastro" in ana.dms[0].text
    await world.hr.dm("mesmo CPF ou PIS")


@pytest.mark.parametrize("dialect", ["include_text", "permission_rejected_later"])
async def test_hr_hears_once_of_the_permission_to_punch(world, ana, dialect):
    bruno = world.hire("Bruno Siqueira")
    world.secullum.speak(dialect)
    for person in (ana, bruno):
        world.secullum.edit(world.record(person), may_punch=False)
    await world.start()
    for person in (ana, bruno):
        await punch(person)
        await world.wait(minutes=1, step=30)
        assert heard(person) == [REJECTED]
    [warning] = world.hr.dms
    assert "PermiteInclusaoPontoManual" in warning.text


async def test_a_verdict_that_never_comes_is_read_off_the_card(world, ana):
    world.secullum.speak("list_status_always_pending")
    await world.start()
    clicked = world.clock()
    await punch(ana)
    while not ana.dms:
        await world.wait(seconds=30, step=30)
        assert world.clock() - clicked < timedelta(minutes=5)
    assert heard(ana) == [ACCEPTED]


@pytest.mark.parametrize(
    ("shift", "entry", "told"),
    [
        (("19:00", "07:00"), "18:57", ACCEPTED),
        (("19:00", "07:00"), None, ACCEPTED),
        (("08:00", "07:59"), "07:00", ACCEPTED),  # 07:02 may be either day's
    ],
)
async def test_an_undated_cell_after_a_long_night_is_not_doubled(world, shift, entry, told):
    nurse = world.hire("Neide Campos", schedule=Schedule.weekly("Plantão", *shift))
    world.secullum.speak("list_empty", "card_sources_missing")
    if entry:
        hour, minute = map(int, entry.split(":"))
        at = world.clock.local.replace(hour=hour, minute=minute)
        world.secullum.wall_punch(world.record(nurse), at)
    world.clock.advance(hours=23, minutes=2)
    await world.start(PONTO_REMINDERS="false")
    world.secullum.faults.cut(INCLUDE, after_commit=True)
    await punch(nurse)
    await world.wait(hours=1, step=900)
    assert (len(world.punches(nurse)), heard(nurse)[-1]) == (1, told)


async def test_a_punch_ends_within_a_day_though_every_look_raises(world, ana, monkeypatch):
    def fail(*_):
        raise OverflowError

    monkeypatch.setattr(Verdicts, "_hear", fail)
    world.expects_errors = True
    await world.start(PONTO_REMINDERS="false")
    await punch(ana)
    await world.wait(hours=22, step=11 * 3600)
    assert heard(ana) == []
    await world.wait(hours=2, step=3600)
    assert heard(ana) == [UNCONFIRMED]
    assert await correction_offered(ana) == "08:00"


async def test_one_slow_verdict_slows_nobody_else(world, ana):
    bruno = world.hire("Bruno Siqueira")
    await show_that_the_list_works(world)
    world.secullum.verdict_delay = 6 * 3600
    await punch(bruno)
    await world.wait(hours=7, step=1800)
    assert heard(bruno)[-1] == ACCEPTED

    world.secullum.verdict_delay = 0
    world.secullum.faults.cut(INCLUDE)
    await punch(ana)
    await world.wait(minutes=2, step=30)
    assert len(world.punches(ana)) == 1


@pytest.mark.parametrize(
    ("lags", "minutes"),
    [((30, 30, 21600), 120), ((30, 21600, 30), 10), ((30, 3000, 3000, 30), 100), ((3000,), 100)],
)
def test_the_cards_wait_follows_a_habit_and_forgets_an_exception(lags, minutes):
    assert Habits(card_lags=lags).card_wait == timedelta(minutes=minutes)


def test_an_apps_origin_is_ours_only_after_two_punches_in_a_row():
    assert not Habits().with_origin(6).with_origin(8).with_origin(6).is_ours(6)
    assert Habits().with_origin(6).with_origin(6).is_ours(6)


@pytest.mark.parametrize("status", [401, 403])
@pytest.mark.parametrize("dialects", [(), ("list_empty", "card_very_late")])
async def test_a_denial_that_recorded_the_punch_is_not_repeated(world, ana, status, dialects):
    world.secullum.speak(*dialects)
    await world.start()
    world.secullum.faults.status(status, INCLUDE, after_commit=True, times=None)
    await punch(ana)
    await world.wait(minutes=1, step=15)
    await world.wait(minutes=45, step=300)
    assert (len(world.punches(ana)), heard(ana)[-1]) == (1, ACCEPTED)
    assert not {OUTAGE, OUTAGE_OVER} & set(heard(world.hr))


async def test_denials_are_capped_and_hr_hears_of_the_access(world, ana):
    bruno = world.hire("Bruno Siqueira")
    await show_that_the_list_works(world)
    before = world.secullum.calls.count(INCLUDE)
    world.secullum.faults.status(403, INCLUDE, times=None)
    for person in (ana, bruno):
        await punch(person)
    await world.wait(minutes=1, step=20)
    await world.wait(hours=3, step=600)
    assert world.secullum.calls.count(INCLUDE) - before == 2 * 4
    assert heard(ana) == [DELAYED, UNCONFIRMED]
    assert "pontobot doctor" in world.hr.dms[0].text


@pytest.mark.parametrize("dialects", [(), ("card_500",)])
async def test_a_colleagues_entry_in_a_shared_list_is_not_hers(world, ana, dialects):
    bruno = world.hire("Bruno Siqueira")
    world.secullum.speak("list_ignores_person", *dialects)
    await world.start(PONTO_REMINDERS="false")
    await punch(bruno)
    await world.settle()
    world.secullum.faults.cut(INCLUDE)
    await punch(ana)
    await world.wait(minutes=1, step=30)
    await world.wait(hours=1, step=900)
    assert (await habits(world)).list_fault == ListFault.SHARED
    assert len(world.punches(ana)) == heard(ana).count(ACCEPTED) == (0 if dialects else 1)


async def test_a_colleague_whose_card_cannot_be_read_holds_up_no_resend(world, ana):
    bruno = world.hire("Bruno Siqueira")
    world.secullum.speak("list_404")
    await world.start()

    async def fail_for_him(request):
        is_his = request.query.get("funcionarioCpf") == world.record(bruno).cpf
        return web.Response(status=500) if is_his else None

    world.secullum.faults.add(fail_for_him, CARD, times=None)
    await punch(bruno)
    await world.settle()
    world.secullum.faults.cut(INCLUDE)
    await punch(ana)
    await world.wait(minutes=40, step=300)
    assert card(world, ana) == ["08:00"]


async def test_with_no_pis_her_rows_are_found_on_everybodys_card(world, ana):
    camila = world.hire("Camila Fontes", pis=None)
    world.secullum.speak("list_404", "card_ignores_person")
    await world.start()
    await punch(camila)
    await world.wait(minutes=1, step=30)
    assert heard(camila) == [ACCEPTED]


@pytest.mark.parametrize("dialects", [(), ("card_schedule_missing",)])
async def test_yesterdays_undated_exit_at_that_minute_holds_up_no_resend(world, ana, dialects):
    world.secullum.speak("list_empty", "card_sources_missing", *dialects)
    for hours_ago in (27.5, 24, 1.5):
        world.secullum.wall_punch(world.record(ana), world.clock.local - timedelta(hours=hours_ago))
    await world.start(PONTO_REMINDERS="false")
    world.secullum.faults.cut(INCLUDE)
    await punch(ana)
    await world.wait(minutes=40, step=600)
    assert card(world, ana) == ["06:30", "08:00"]
