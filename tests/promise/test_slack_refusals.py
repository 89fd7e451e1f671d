"""One odd notice, error code or method holds up nothing else, and somebody hears of it."""

import json
import logging

import aiohttp
import pytest
from sqlalchemy import text

from handlers.kit.answers import Message
from handlers.kit.blocks import section
from ponto.core.notices import Notice, notify
from store.core import notices
from tests.promise.steps import ACCEPTED, FILED, POST, heard, punch, request_to_decide

NOT_DISPLAYED = "não consegui exibir"
NO_DMS = "bloqueando as mensagens diretas"
NO_FILE = "Não consegui enviar o arquivo"


class Memo(Notice):
    kind = "memo"
    words: str


@pytest.fixture
def world(world):
    world.expects_refusals = True
    return world


async def start(world):
    await world.start()
    world.bot.core.courier.renders(Memo, lambda t, it: Message(it.words, [section(it.words)]))


async def send(world, user, words, **how):
    await world.bot.core.context.db.write(lambda tx: notify(tx, user.id, Memo(words=words), **how))
    await world.settle()


def saying(words):
    return lambda arguments: words in json.dumps(arguments)


def texts(user):
    return [dm.text for dm in user.dms]


async def metrics(world):
    url = f"http://127.0.0.1:{world.bot.port}/metrics"
    async with aiohttp.ClientSession() as session, session.get(url) as response:
        return await response.text()


def errors(caplog):
    return [it.message for it in caplog.records if it.levelno >= logging.ERROR]


@pytest.mark.parametrize("code", ["msg_blocks_too_long", "invented_next_year"])
async def test_any_refusal_of_a_message_brings_its_simple_form(world, ana, code):
    await world.start()
    world.slack.refuse(POST, code, when=lambda it: it["blocks"])
    await punch(ana)
    await world.wait(seconds=30, step=30)
    assert heard(ana) == [ACCEPTED]


async def test_a_shortened_message_keeps_its_buttons(world, ana):
    await world.start()
    await request_to_decide(world, ana)
    buttons = world.hr.dms[0].raw["blocks"][-1]
    long = Message("Pedido", [*(section(f"{n} " * 1400) for n in range(8)), buttons])
    world.slack.refuse(POST, "msg_blocks_too_long", lambda it: len(json.dumps(it)) > 13_000)
    await world.bot.core.sender.post(world.hr.id, long)
    assert world.hr.dms[1].buttons == ["Aprovar", "Recusar"]
    assert "…" in world.hr.dms[1].text


async def test_a_refused_dm_is_passed_slowed_down_reported_and_in_the_end_dropped(world, ana):
    world.expects_errors = True
    await start(world)
    world.slack.refuse(POST, "invented_next_year", saying("odd"))
    await send(world, ana, "odd")
    await punch(ana)
    await world.wait(seconds=30, step=30)
    assert heard(ana) == [ACCEPTED]

    await world.wait(hours=2, step=300)
    assert len(world.slack.refusals) <= 2 * 7
    [report] = texts(world.hr)
    assert ana.name in report and "invented_next_year" in report

    db = world.bot.core.context.db
    await db.write(lambda tx: tx.execute(text("UPDATE notices SET failures = 77")))
    await world.wait(hours=1, step=3600)
    assert 'pontobot_notices_lost_total{cause="refused"} 1.0' in await metrics(world)


async def test_a_dm_that_was_passed_still_comes_when_slack_takes_it(world, ana):
    await start(world)
    rule = world.slack.refuse(POST, "app_access_restricted", saying("first"))
    await send(world, ana, "first")
    await send(world, ana, "second")
    rule.lift()
    await world.wait(minutes=1, step=60)
    assert texts(ana) == ["second", "first"]


async def test_old_news_is_never_written_over_the_news_that_passed_it(world, ana):
    await start(world)
    rule = world.slack.refuse(POST, "invented_next_year", saying("first"))
    await send(world, ana, "first", topic="state")
    await send(world, ana, "second", topic="state")
    rule.lift()
    await world.wait(minutes=2, step=60)
    assert texts(ana) == ["second"]


async def test_a_dm_that_breaks_slack_is_passed_within_two_minutes_and_slowed_down(world, ana):
    await start(world)
    world.slack.refuse(POST, "internal_error", saying("odd"))
    await send(world, ana, "odd")
    await send(world, ana, "plain")
    await world.wait(minutes=2, step=15)
    assert texts(ana) == ["plain"]
    tries = len(world.slack.refusals)
    await world.wait(minutes=10, step=30)
    assert len(world.slack.refusals) - tries <= 4


FAILING_REWRITES = {
    "503": lambda slack: slack.faults.status(503, "chat.update", times=None),
    "429": lambda slack: slack.rate_limit("chat.update", retry_after=600, times=None),
    "unknown code": lambda slack: slack.refuse("chat.update", "invented_next_year"),
}


@pytest.mark.parametrize("fault", FAILING_REWRITES)
async def test_a_message_that_cannot_be_rewritten_holds_up_no_other(world, ana, fault):
    await start(world)
    await send(world, ana, "first", topic="state")
    FAILING_REWRITES[fault](world.slack)
    await send(world, ana, "second", topic="state")
    await send(world, ana, "plain")
    await world.wait(minutes=2, step=20)
    assert "plain" in texts(ana)
    await world.wait(minutes=50, step=300)
    assert "second" in texts(ana)


BAD_ROWS = {
    "facts that do not validate": {"kind": "punch.accepted", "facts": {"stamp": "soon"}},
    "an unknown kind": {"kind": "of.another.release", "facts": {}},
    "another key": {"kind": "memo", "facts": {"words": "x"}},
}


@pytest.mark.parametrize("row", BAD_ROWS)
async def test_a_bad_row_holds_up_nothing_and_its_owner_is_told(world, ana, row):
    world.expects_errors = True
    await start(world)

    def add(tx):
        notices.add(tx, recipient=ana.id, urgent=False, **BAD_ROWS[row])
        if row == "another key":
            tx.execute(text("UPDATE notices SET facts = 'gAAAA'"))

    await world.bot.core.context.db.write(add)
    await send(world, ana, "plain")
    assert "plain" in texts(ana)
    await world.wait(minutes=70, step=600)
    assert sum(NOT_DISPLAYED in it for it in texts(ana)) == 1
    assert 'pontobot_queue_depth{queue="notices"} 0.0' in await metrics(world)


@pytest.mark.parametrize("code", ["service_unavailable", "token_revoked"])
async def test_a_verdict_outlasts_weeks_without_slack(world, ana, code):
    world.expects_errors = True
    await world.start()
    rule = world.slack.refuse(POST, code)
    await punch(ana)
    await world.wait(seconds=30, step=30)
    await world.wait(days=40, step=10 * 86400)
    rule.lift()
    await world.wait(minutes=1, step=60)
    assert (heard(ana), world.hr.dms) == ([ACCEPTED], [])


LOCKOUTS = {
    "token_revoked": lambda slack: slack.revoke_token(),
    "account_inactive": lambda slack: slack.revoke_token("account_inactive"),
    "missing_scope": lambda slack: slack.refuse(POST, "missing_scope"),
    "invented_next_year": lambda slack: slack.refuse(POST, "invented_next_year"),
}


@pytest.mark.parametrize("code", LOCKOUTS)
async def test_with_no_dms_for_anybody_the_log_the_metrics_and_replies_say_so(world, code, caplog):
    world.expects_errors = True
    people = [world.hire(f"Pessoa {number}") for number in range(3)]
    await start(world)
    rule = LOCKOUTS[code](world.slack)
    for person in people:
        await send(world, person, "plain")
    await world.wait(minutes=2, step=30)
    assert len(errors(caplog)) == 1
    shown = await metrics(world)
    assert "pontobot_slack_can_dm 0.0" in shown and f'code="{code}"' in shown
    assert NO_DMS in (await world.say(people[0], "/ponto pendencias")).text

    rule.lift()
    await world.wait(minutes=3, step=60)
    assert [texts(person) for person in people] == [["plain"]] * 3
    shown = await metrics(world)
    assert "pontobot_slack_can_dm 1.0" in shown and f'code="{code}"' not in shown
    assert NO_DMS not in (await world.say(people[0], "/ponto pendencias")).text


async def test_a_revoked_token_and_its_return_are_noticed_with_no_dm_to_send(world, ana):
    world.expects_errors = True
    await world.start()
    rule = world.slack.revoke_token()
    await world.refresh()
    assert "pontobot_slack_can_dm 0.0" in await metrics(world)
    await ana.command("/ponto afastamento")
    await world.settle()
    assert NO_DMS in ana.ephemerals[-1].text
    rule.lift()
    await world.refresh()
    assert "pontobot_slack_can_dm 1.0" in await metrics(world)


@pytest.mark.parametrize(
    ("method", "code", "switch"),
    [
        ("files.getUploadURLExternal", "file_uploads_disabled", "Uploads de arquivos"),
        ("files.completeUploadExternal", "storage_limit_reached", "armazenamento"),
        ("conversations.open", "missing_scope", "im:write"),
        ("files.completeUploadExternal", "invented_next_year", None),
    ],
)
async def test_a_refused_file_is_said_at_once_and_hr_hears_once(world, ana, method, code, switch):
    world.expects_errors = switch is not None
    await world.start()
    world.slack.refuse(method, code)
    for _ in range(2):
        await world.say(ana, "/ponto exportar")
        await world.settle()
        await world.start()
    assert [NO_FILE in it and "/ponto horas" in it for it in texts(ana)] == [True, True]
    assert [switch in it for it in texts(world.hr)] == ([True] if switch else [])


async def test_a_file_that_never_uploads_is_not_dropped_without_a_word(world, ana):
    await world.start()
    world.slack.faults.status(503, "upload", times=None)
    await world.say(ana, "/ponto exportar")
    await world.wait(minutes=16, step=240)
    assert [NO_FILE in it for it in texts(ana)] == [True]


@pytest.mark.parametrize("pressed", [0, 1])
async def test_either_copy_of_a_request_is_brought_up_to_date_when_pressed(world, ana, pressed):
    await world.start()
    world.slack.faults.cut(POST, after_commit=True)
    await request_to_decide(world, ana)
    await world.wait(seconds=10)
    copies = world.hr.dms
    await world.hr.click(copies[pressed], "Aprovar")
    await world.settle()
    assert FILED in copies[pressed].text and FILED in copies[1].text

    if pressed:
        await world.hr.click(copies[0], "Recusar")
        await world.settle()
    assert [(FILED in it.text, it.buttons) for it in world.hr.dms] == [(True, [])] * 2


async def test_the_first_copy_follows_a_refusal_made_in_the_form(world, ana):
    await world.start()
    world.slack.faults.cut(POST, after_commit=True)
    first = await request_to_decide(world, ana)
    await world.wait(seconds=10)
    await world.hr.click(first, "Recusar")
    await (await world.hr.modal("Motivo")).submit({"Motivo": "Outra data"})
    await world.settle()
    assert ["Outra data" in it for it in texts(world.hr)] == [True, True]
