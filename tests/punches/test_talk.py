"""A punch says what it is, the day has one DM, and the direction that was given is checked."""

import pytest

from handlers.kit.answers import say
from sandbox.secullum import NIGHT
from sandbox.slack import Message
from tests.support.days import THURSDAY, WEDNESDAY, at, jump_to, set_preferences
from tests.support.verdicts import accepted

ASKS = ["Registrar mesmo assim", "Descartar"]
ADD = "Incluir a batida que falta"


@pytest.fixture
async def ana(world):
    world.clock.set(at(WEDNESDAY, "07:00"))
    ana = world.hire("Ana Ribeiro")
    await world.start(PONTO_REMINDERS="false")
    return ana


async def says(world, user, hour, words="bater", day=WEDNESDAY):
    """The reply as it first reads. The verdict has come when this returns."""
    await jump_to(world, day, hour)
    text = (await world.say(user, f"/ponto {words}")).text
    await world.wait(minutes=1, step=60)
    return text


def first_line(text):
    return text.splitlines()[0].split(" ", 1)[1]


def posted_button(user, label, value=None):
    button = {"type": "button", "action_id": "punch", "text": {"type": "plain_text", "text": label}}
    elements = [button | ({"value": value} if value else {})]
    return Message(user, {"text": label, "blocks": [{"type": "actions", "elements": elements}]})


async def presses(world, user, message):
    click = await user.click(message, "Registrar")
    await world.settle()
    return click.messages[-1]


async def test_each_reply_names_its_punch_and_the_day_has_one_dm(world, ana):
    hours = ("07:58:07", "12:00:00", "13:04:00", "17:10:00")
    replies = [await says(world, ana, hour) for hour in hours]

    assert list(map(first_line, replies)) == [
        "Entrada às 07:58 · saída prevista 16:58",
        "Saída para o intervalo às 12:00 · volta prevista 13:00",
        "Volta do intervalo às 13:04 · saída prevista 17:02",
        "Saída às 17:10 · ≈ 08:08 trabalhadas",
    ]
    assert replies[0].endswith("a caminho do Secullum · qua 11/03 · 07:58:07")
    [dm] = ana.dms
    assert dm.text.splitlines() == [
        "Seu dia, qua 11/03",
        "✅ Entrada às 07:58",
        "✅ Saída para o intervalo às 12:00",
        "✅ Volta do intervalo às 13:04",
        "✅ Saída às 17:10 · ≈ 08:08 trabalhadas",
        "Seu ponto foi aceito pelo Secullum · qua 11/03 · 07:58:07, 12:00:00, 13:04:00, 17:10:00",
    ]
    await says(world, ana, "08:00", day=THURSDAY)
    assert len(ana.dms) == 2


async def test_a_night_has_one_dm_across_midnight(world):
    world.clock.set(at(WEDNESDAY, "21:00"))
    nelson = world.hire("Nélson Araújo", schedule=NIGHT)
    await world.start(PONTO_REMINDERS="false")
    await says(world, nelson, "22:00")
    button = posted_button(nelson, "Registrar saída para intervalo", f"break_start@{WEDNESDAY}")
    await jump_to(world, THURSDAY, "02:00")
    assert "Saída para o intervalo às 02:00" in (await presses(world, nelson, button)).text
    await world.wait(minutes=1)
    assert nelson.dms[0].text.endswith("qua 11/03 · 22:00:00, 02:00:00")


async def test_the_reply_waits_for_no_network_and_turns_into_the_verdict(world, ana):
    await jump_to(world, WEDNESDAY, "08:00")
    await world.secullum.stop_listening()
    reply = await world.say(ana, "/ponto bater")
    assert "Entrada às 08:00 · saída prevista 17:00" in reply.text
    await world.secullum.listen_again()
    await world.wait(minutes=2)
    assert reply.text.startswith("✅ Entrada às 08:00 · saída prevista 17:00\nSeu ponto foi aceito")


async def test_the_reply_turns_for_somebody_who_has_muted_the_days_dm(world, ana):
    await set_preferences(ana, {"Quero receber": []})
    await says(world, ana, "08:00")
    assert (ana.dms, "foi aceito" in ana.ephemerals[-1].text) == ([], True)


async def test_a_rejection_turns_the_reply_and_leaves_the_days_dm_alone(world, ana):
    await says(world, ana, "08:00")
    world.secullum.reject_next(world.record(ana), "Fora do perímetro")
    await says(world, ana, "12:00")
    _, trouble = ana.dms
    assert first_line(ana.ephemerals[-1].text) == first_line(trouble.text)
    assert ("rejeitado" in trouble.text, accepted(ana)) == (True, ["08:00:00"])


async def test_replies_turn_while_slacks_limit_holds_the_dms_and_trouble_then_goes_first(world):
    *lucky, unlucky = people = [world.hire(f"Pessoa {number}") for number in range(12)]
    await world.start()
    world.secullum.reject_next(world.record(unlucky), "Fora do perímetro")
    limit = world.slack.rate_limit("chat.postMessage", retry_after=120, times=None)
    replies = [await world.say(it, "/ponto bater") for it in people]
    await world.wait(seconds=40)
    assert ["foi aceito" in it.text for it in replies] == [True] * 11 + [False]
    assert "rejeitado" in replies[-1].text
    assert limit.hits <= 4  # the courier's slots

    limit.clear()
    await world.wait(minutes=3, step=180)
    assert [len(it.dms) for it in people] == [1] * 12
    assert sum(it.dms[0].id < unlucky.dms[0].id for it in lucky) < 8


async def test_the_reply_to_a_typed_message_turns_too(world, ana):
    await jump_to(world, WEDNESDAY, "08:00")
    await ana.write("cheguei")
    await world.wait(minutes=1)
    reply, day = ana.dms
    assert reply.text.startswith("✅ Entrada às 08:00")
    assert day.text.startswith("Seu dia")


async def test_a_punch_is_not_named_if_a_wall_clock_may_have_had_the_one_before(world, ana):
    await jump_to(world, WEDNESDAY, "08:00")
    world.secullum.wall_punch(world.record(ana))
    assert first_line(await says(world, ana, "12:00")) == "Ponto às 12:00"
    await jump_to(world, WEDNESDAY, "12:58")
    await ana.open_home()
    assert "Volta do intervalo às 13:00 · saída prevista 17:00" in await says(world, ana, "13:00")
    assert "✅ Entrada às 08:00\n✅ Saída para o intervalo às 12:00" in ana.dms[0].text


async def test_a_late_lunch_is_named_for_somebody_who_punches_only_here(world, ana):
    await says(world, ana, "08:00")
    assert first_line(await says(world, ana, "12:50")) == "Ponto às 12:50"
    await says(world, ana, "13:50")
    assert first_line(await says(world, ana, "17:00")) == "Saída às 17:00"
    await says(world, ana, "08:00", day=THURSDAY)
    assert "Saída para o intervalo às 12:50" in await says(world, ana, "12:50", day=THURSDAY)


async def test_a_failure_in_naming_costs_only_the_name(world, ana, monkeypatch):
    world.expects_errors = True
    monkeypatch.setattr(world.bot.core.recent, "days", lambda *_: 1 / 0)
    assert first_line(await says(world, ana, "08:00")) == "Ponto às 08:00"
    assert first_line(await says(world, ana, "08:10", "entrada")) == "Entrada às 08:10"
    assert accepted(ana) == ["08:00:00", "08:10:00"]


async def test_in_a_rush_the_verdict_names_what_the_reply_had_no_time_for(world):
    people = [world.hire(f"Pessoa {number}") for number in range(7)]
    await world.start()
    replies = [await world.say(it, "/ponto bater") for it in people]
    assert first_line(replies[-1].text) == "Ponto às 08:00"
    await world.wait(minutes=1)
    assert {first_line(it.text) for it in replies} == {"Entrada às 08:00 · saída prevista 17:00"}


TROUBLE_WITH_EDITS = {
    "429": lambda slack, dm: slack.rate_limit("chat.update", retry_after=600),
    "503": lambda slack, dm: slack.faults.status(503, "chat.update"),
    "deleted": lambda slack, dm: dm.delete(),
}


@pytest.mark.parametrize("trouble", TROUBLE_WITH_EDITS)
async def test_a_verdict_that_cannot_be_an_edit_is_posted_at_once(world, ana, trouble):
    world.expects_refusals = True
    await says(world, ana, "08:00")
    [first] = ana.dms
    TROUBLE_WITH_EDITS[trouble](world.slack, first)
    await says(world, ana, "12:00")
    second = ana.dms[-1]
    assert second is not first
    assert second.text.endswith("08:00:00, 12:00:00")

    await says(world, ana, "13:00")
    assert ana.dms[-1].text.endswith("08:00:00, 12:00:00, 13:00:00")
    assert ana.dms[-1] is second


async def test_verdicts_leave_some_of_slacks_edits_unspent(world, ana):
    await says(world, ana, "08:00")
    await jump_to(world, WEDNESDAY, "12:00")
    other = posted_button(world.hr, "Registrar ponto")
    for _ in range(40):
        await world.bot.core.sender.rewrite(world.hr.channel, other.id, say("…"))
    await world.say(ana, "/ponto bater")
    await world.wait(seconds=40)
    assert len(ana.dms) == 2


async def test_the_days_dm_is_still_rewritten_after_a_restart(world, ana):
    await says(world, ana, "08:00")
    await world.start(PONTO_REMINDERS="false")
    await says(world, ana, "12:00")
    assert (len(ana.dms), accepted(ana)) == (1, ["08:00:00", "12:00:00"])


async def test_trouble_is_a_new_dm_that_does_not_wait_behind_good_news(world, ana):
    await jump_to(world, WEDNESDAY, "08:00")
    await world.say(ana, "/ponto bater")
    world.slack.faults.status(503, "chat.postMessage", times=1)
    await world.wait(seconds=30, step=30)
    assert ana.dms == []  # the verdict waits for its next try, and the clock stands still

    world.secullum.faults.status(400, "Incluir")
    await ana.click(await world.say(ana, "/ponto bater"), "Registrar mesmo assim")
    await world.settle()
    [trouble] = ana.dms
    assert "Pedir correção" in trouble.buttons
    await world.wait(minutes=1)
    assert accepted(ana) == ["08:00:00"]


async def test_while_verdicts_are_coming_good_news_leaves_room_for_a_rejection(world, monkeypatch):
    monkeypatch.setattr("handlers.kit.sender._SPARE_POSTS", 2)
    *lucky, unlucky = [world.hire(f"Pessoa {number}") for number in range(6)]
    await world.start(PONTO_REMINDERS="false")
    for user in lucky:
        await world.say(user, "/ponto bater")
    await world.wait(seconds=15, step=15)
    world.secullum.reject_next(world.record(unlucky), "Fora do horário permitido")
    await world.say(unlucky, "/ponto bater")
    world.bot.core.courier.worker.slots = 1

    await world.wait(seconds=20, step=5)
    assert sum(len(user.dms) for user in lucky) == 2
    assert all("aceito" in user.ephemerals[-1].text for user in lucky)

    await world.wait(seconds=20, step=5)
    assert [len(user.dms) for user in (*lucky, unlucky)] == [1] * 6


async def test_the_verdict_of_a_delayed_punch_notifies(world, ana):
    await says(world, ana, "08:00")
    await world.secullum.stop_listening()
    await says(world, ana, "12:00")
    await world.secullum.listen_again()
    await world.wait(minutes=3)
    _, delay, verdict = ana.dms
    assert "está atrasado" in delay.text
    assert verdict.notification.startswith("✅ Saída para o intervalo às 12:00")


@pytest.mark.parametrize(("hour", "is_held"), [("08:29", True), ("08:31", False)])
async def test_a_second_entry_within_half_an_hour_is_asked_about(world, ana, hour, is_held):
    await says(world, ana, "08:00")
    reply = await says(world, ana, hour, "cheguei")
    assert ("Você já bateu a entrada às 08:00" in reply) == is_held
    assert (ADD in reply) != is_held
    if is_held:
        assert len(world.punches(ana)) == 1
        await ana.click(ana.ephemerals[-1], "Registrar mesmo assim")
        await world.wait(minutes=1)
    assert f"{world.punches(ana)[-1].at:%H:%M}" == hour


@pytest.mark.parametrize(("hour", "words"), [("08:20", "entrada"), ("08:01", "bater")])
async def test_a_wall_clocks_punch_counts_once_the_bot_has_seen_it(world, ana, hour, words):
    await jump_to(world, WEDNESDAY, "08:00")
    world.secullum.wall_punch(world.record(ana))
    await world.wait(minutes=1)
    await ana.open_home()
    await world.settle()
    assert "às 08:00. Quer bater de novo?" in await says(world, ana, hour, words)
    assert world.punches(ana) == []


async def test_an_exit_with_no_entry_is_recorded_with_an_offer_to_add_it(world, ana):
    reply = await says(world, ana, "12:00", "indo almoçar")
    assert first_line(reply) == "Saída para o intervalo às 12:00"
    assert "Não vi sua entrada" in reply
    assert len(world.punches(ana)) == 1
    _, button = ana.ephemerals[-1].button(ADD)  # it outlasts the verdict
    assert button["value"] == "2026-03-11"

    back = await says(world, ana, "13:00", "voltei")
    assert first_line(back) == "Volta do intervalo às 13:00"
    assert ADD not in back


@pytest.mark.parametrize("value", [None, f"entry@{WEDNESDAY}", "junk@junk"])
async def test_yesterdays_button_never_punches_unasked(world, ana, value):
    button = posted_button(ana, "Registrar entrada", value)
    await says(world, ana, "08:00", day=THURSDAY)
    await jump_to(world, THURSDAY, "12:00")
    question = await presses(world, ana, button)
    assert ("botão é antigo" in question.text, question.buttons) == (True, ASKS)
    assert len(world.punches(ana)) == 1

    await world.wait(minutes=3)
    assert "Saída para o intervalo às 12:00" in (await presses(world, ana, question)).text


@pytest.mark.parametrize("value", [None, f"entry@{WEDNESDAY}"])
async def test_todays_button_punches_once_and_is_old_after_that(world, ana, value):
    button = posted_button(ana, "Registrar entrada", value)
    await jump_to(world, WEDNESDAY, "08:15")
    assert "Entrada às 08:15" in (await presses(world, ana, button)).text
    await jump_to(world, WEDNESDAY, "12:00")
    assert (await presses(world, ana, button)).buttons == ASKS


async def test_trouble_names_its_punch(world, ana):
    world.secullum.reject_next(world.record(ana), "Fora do horário")
    await says(world, ana, "08:00")
    assert first_line(ana.dms[-1].text).startswith("Seu ponto de entrada das 08:00 de 11/03 foi")
    await world.secullum.stop_listening()
    await says(world, ana, "17:00", "saindo")
    await ana.dm("O envio do seu ponto de saída das 17:00 está atrasado")


async def test_a_question_that_is_never_answered_loses_its_buttons(world, ana):
    await says(world, ana, "08:00", "cheguei")
    await jump_to(world, WEDNESDAY, "08:10")
    question = await world.say(ana, "/ponto cheguei")
    assert question.buttons == ASKS
    await world.wait(minutes=11, step=60)
    assert "expirou" in question.text
    assert question.buttons == []


async def test_the_day_takes_an_exit_with_no_entry_for_an_exit(world, ana):
    await says(world, ana, "12:00", "saindo")
    day = await world.say(ana, "/ponto hoje")
    assert "12:00 saída · " in day.text
    assert "Saída prevista" not in day.text
    assert ADD in day.buttons
    assert "style" not in day.button("Registrar ponto")[1]

    world.secullum.wall_punch(world.record(ana), at(WEDNESDAY, "08:00"))
    await world.wait(minutes=5, step=300)
    assert "Trabalhado: ≈ 04:00" in (await world.say(ana, "/ponto hoje")).text


async def test_a_return_with_no_entry_gives_no_leaving_time(world, ana):
    await says(world, ana, "13:00", "voltei")
    day = (await world.say(ana, "/ponto hoje")).text
    assert "13:00 volta do intervalo" in day
    assert "Saída prevista" not in day


async def test_a_return_after_an_excused_morning_lacks_nothing(world, ana):
    world.secullum.set_cells(world.record(ana), WEDNESDAY, "ATESTAD", "ATESTAD")
    await world.say(ana, "/ponto hoje")
    reply = await says(world, ana, "13:00", "voltei")
    assert first_line(reply).endswith("saída prevista 17:00")
    assert "Não vi" not in reply


async def test_a_punch_among_other_words_is_said_to_be_left_out(world, ana):
    await ana.write("cheguei, mas estou doente")
    answer = await ana.dm("Deixei de fora: cheguei")
    assert answer.buttons == ["Informar ausência"]
    await world.wait(minutes=1)
    assert world.punches(ana) == []
