"""Plain messages in the bot's DM."""

import logging

import pytest

from sandbox.slack.workspace import BOT_USER_ID
from store.punches import punches


@pytest.fixture
async def ana(world):
    person = world.hire("Ana Ribeiro")
    await world.start()
    return person


async def answer(world, person, text, **options):
    before = len(person.dms)
    await person.write(text, **options)
    await world.bot.core.dispatcher.idle()
    assert len(person.dms) > before, person.seen()
    return person.dms[before]


async def stored(world):
    await world.bot.core.dispatcher.idle()
    read = punches.table.select()
    return await world.bot.core.context.db.read(lambda tx: tx.execute(read).all())


async def test_a_punch_is_timed_by_its_message_and_made_once(world, ana):
    typed_at = world.clock()
    message = await ana.write("bom dia, cheguei! :wave:", held=True)
    world.clock.advance(minutes=5)
    await message.deliver()
    await message.deliver()
    [punch] = await stored(world)
    assert abs((punch.created_at - typed_at).total_seconds()) < 1
    await world.wait(minutes=2)
    [sent] = world.punches(ana)
    assert f"{sent.at:%H:%M:%S}" == "08:00:07"
    told = len(ana.dms)
    await message.deliver()
    await world.settle()
    assert len(ana.dms) == told > 0


async def test_a_message_delivered_again_after_a_restart_is_the_same_punch(world, ana):
    message = await ana.write("cheguei")
    await world.wait(minutes=2)
    await world.stop()
    await world.start()
    await message.deliver()
    assert len(await stored(world)) == 1


async def test_edits_deletions_bots_and_channels_are_ignored(world, ana):
    message = await ana.write("oi")
    own = await ana.dm()
    await message.edit("cheguei")
    await message.delete()
    await ana.write("cheguei", bot_id="B0OTHER")
    await ana.write("cheguei", subtype="me_message")
    await ana.write("cheguei", channel_type="channel")
    await ana.echo(own)
    assert await stored(world) == []
    assert ana.dms == [own]


async def test_what_may_be_a_punch_gets_the_day_and_a_button(world, ana):
    for text in ("bom dia", "btaer", "não bater", "08:00"):
        reply = await answer(world, ana, text)
        assert reply.notification.startswith("Nada foi registrado")
    assert await stored(world) == []
    await ana.click(reply, "Registrar entrada")
    assert len(await stored(world)) == 1


async def test_a_form_is_a_button_that_keeps_the_day_that_was_meant(world, ana):
    reply = await answer(world, ana, "esqueci de bater ontem, o celular pifou")
    assert "10/03/2026" in reply.text
    assert "Deixei de fora: celular pifou" in reply.text
    assert "celular" not in reply.button("Corrigir meu dia")[1]["value"]
    world.clock.advance(days=1)
    await ana.click(reply, "Corrigir meu dia")
    form = await ana.modal()
    assert "2026-03-10" in [field.value for field in form.fields]


async def test_nothing_typed_is_stored_or_logged(world, ana, caplog):
    caplog.set_level(logging.INFO)
    for text in ("estou com zumbilite", "zumbilite", "férias 31/02 zumbilite", "zumbilite " * 30):
        await answer(world, ana, text)
    await world.stop()
    assert "zumbilite" not in repr([vars(record) for record in caplog.records])
    assert all(b"zumbilite" not in it.read_bytes() for it in world.folder.glob("pontobot.db*"))


async def test_a_long_message_is_not_read(world, ana):
    assert "200 caracteres" in (await answer(world, ana, "cheguei" + "!" * 194)).text
    assert await stored(world) == []


async def test_a_mention_of_the_bot_is_no_other_person(world, ana):
    await answer(world, ana, f"<@{BOT_USER_ID}> cheguei", escape=False)
    assert len(await stored(world)) == 1


async def test_a_file_is_said_not_to_be_kept(world, ana):
    reply = await answer(world, ana, "atestado", subtype="file_share", files=[{"id": "F1"}])
    assert "Não leio nem guardo arquivos" in reply.text
    assert "testado" not in reply.notification


async def test_somebody_unknown_hears_that_nothing_was_recorded(world, ana):
    guest = world.slack.add_user("Gil Souto", guest=True)
    assert "Nada foi registrado" in (await answer(world, guest, "cheguei")).text


async def test_with_the_first_manifest_commands_still_work(world, ana):
    world.slack.scopes.remove("im:history")
    await ana.write("cheguei")
    assert await stored(world) == []
    await world.say(ana, "/ponto cheguei")
    assert len(await stored(world)) == 1


async def test_no_button_for_a_phrase_punches(world, ana):
    for value in ('{"intent":"punch"}', "{", '{"intent":"hours","period":{"first":"x"}}'):
        await ana.forge_click("phrase:punch", value)
    assert await stored(world) == []
