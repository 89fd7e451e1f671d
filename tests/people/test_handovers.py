"""Records belong to the employee, whichever Slack account they have."""

import json
from datetime import date

import pytest
from sqlalchemy import select

from ponto.reminders.preferences import choose, preferences_of
from store.core.schema import whole_schema
from store.people import links
from store.risk import risk_accounts
from tests.leaves.test_requests import ask, leaves
from tests.people.test_hr_tools import link, unlink
from tests.support.teams import answer_to

REASON = "cirurgia no joelho"
PAUSE = date(2026, 9, 1)


@pytest.fixture
async def desk(world, database_url):
    """Otávio's account. He has punched, paused his reminders and asked for a medical leave."""
    account = world.hire("Otávio Prates")
    world.nina = world.secullum.hire("Nina Campos")
    world.spare = world.slack.add_user("Otávio P.", email="otavio@example.org")
    world.variables = world.settings(DATABASE_URL=database_url)
    await world.start(DATABASE_URL=database_url)
    await account.command("/ponto bater")
    await ask(account, kind="Atestado médico", reason=REASON)
    await db(world).write(lambda tx: choose(tx, account.id, {}, PAUSE))
    await db(world).write(lambda tx: risk_accounts.replace(tx, account.id, "o@example.org", {}))
    await world.wait(minutes=1)
    return account


def db(world):
    return world.bot.core.context.db


async def approve(world):
    await world.hr.click(await world.hr.dm(REASON), "Aprovar")
    await world.settle()


async def hand_to_nina(world, desk):
    await unlink(world, "otávio")
    await link(world, "nina", desk)
    await world.settle()


async def pause_of(world, user):
    return (await db(world).read(lambda tx: preferences_of(tx, [user.id])))[user.id].paused_until


async def export(world, who):
    code, output, errors = await world.cli("person", "export", who, settings=world.variables)
    assert code == 0, errors
    return json.loads(output)


async def test_the_next_holder_of_an_account_gets_nothing_of_the_last(world, desk):
    _, withdraw = (await world.say(desk, "/ponto pendencias")).button("Cancelar pedido")
    await unlink(world, "otávio")
    assert "ausência" not in (await world.say(desk, "/ponto pendencias")).text
    await link(world, "nina", desk)
    await desk.dm("Nina Campos")

    assert "ausência" not in (await world.say(desk, "/ponto pendencias")).text
    refused = await answer_to(world, desk.forge_click(withdraw["action_id"], withdraw["value"]))
    assert "permissão" in refused.text
    assert await pause_of(world, desk) is None
    assert await db(world).read(risk_accounts.users) == []

    before = len(desk.dms)
    await approve(world)
    assert "removeu o vínculo" in (await world.hr.dm("Otávio Prates (ausência")).text
    assert (len(desk.dms), leaves(world, desk)) == (before, [])


async def test_export_and_erasure_follow_the_employee(world, desk):
    await approve(world)
    await hand_to_nina(world, desk)
    hers = await export(world, desk.id)
    assert not {"requests", "punches", "preferences", "notices_to_others"} & set(hers)
    assert REASON not in str(hers)
    assert "Otávio" not in str(hers["notices"])
    his = await export(world, world.record(desk).cpf)
    assert {"requests", "punches", "preferences"} < set(his)
    assert REASON in str(his["notices"])
    assert "Nina" not in str(his)

    erase = ("person", "erase", world.record(desk).cpf, "--yes")
    assert (await world.cli(*erase, settings=world.variables))[0] == 0
    tables = whole_schema().sorted_tables
    left = await db(world).read(lambda tx: str([tx.execute(select(it)).all() for it in tables]))
    assert REASON not in left
    assert (await db(world).read(lambda tx: links.employee_of(tx, desk.id))).name == "Nina Campos"


async def test_a_handover_that_nothing_followed_at_the_time_comes_out_right(world, desk):
    await approve(world)

    def as_the_first_release_did(tx):
        links.end(tx, desk.id, "dismissed")
        links.add_all(tx, {desk.id: world.nina.id}, "email")

    await db(world).write(as_the_first_release_did)
    assert "ausência" not in (await world.say(desk, "/ponto pendencias")).text
    assert REASON not in str(await export(world, world.nina.cpf))
    assert await db(world).read(risk_accounts.users) == []


@pytest.mark.parametrize("is_handed_on", [False, True])
async def test_all_of_it_follows_an_employee_to_another_account(world, desk, is_handed_on):
    await world.hr.dm(REASON)
    outage = world.slack.faults.status(503, "chat.postMessage", times=None)
    await world.hr.click(world.hr.dms[0], "Aprovar")
    await world.settle()
    await unlink(world, "otávio")
    if is_handed_on:
        await link(world, "nina", desk)
    await link(world, "otávio", world.spare)
    outage.clear()
    await world.wait(minutes=2)

    await world.spare.dm("foi aprovado")
    assert not any("aprovado" in dm.text for dm in desk.dms)
    assert "ausência" in (await world.say(world.spare, "/ponto pendencias")).text
    assert (await pause_of(world, world.spare), await pause_of(world, desk)) == (PAUSE, None)


async def test_a_rehire_on_the_same_account_keeps_what_is_theirs(world, desk):
    old = world.record(desk)
    world.secullum.dismiss(old)
    world.secullum.hire(old.name, old.email, cpf=old.cpf)
    await world.refresh()
    assert (await db(world).read(lambda tx: links.employee_of(tx, desk.id))).id != old.id
    assert "ausência" in (await world.say(desk, "/ponto pendencias")).text
    assert await pause_of(world, desk) == PAUSE
