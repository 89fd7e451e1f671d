import pytest


@pytest.fixture
async def ana(world):
    person = world.hire("Ana Ribeiro")
    await world.start()
    await world.settle()
    return person


async def test_what_is_not_understood_gets_buttons_that_work(world, ana):
    reply = await world.say(ana, "/ponto xyzzy")
    assert "nada foi registrado" in reply.text
    assert "Minha equipe" not in reply.text
    await (await ana.click(reply, "Minhas horas")).message("10/03")
    assert "[Ferramentas do RH]" in (await world.say(world.hr, "/ponto xyzzy")).text


async def test_help_on_one_thing(world, ana):
    reply = await world.say(ana, "/ponto ajuda corrigir")
    assert "/ponto corrigir" in reply.text
    assert "/ponto horas" not in reply.text
    await ana.click(reply, "Corrigir meu dia")
    await ana.modal()
    assert "fechamento" not in (await world.say(ana, "/ponto ajuda fechamento")).text


async def test_what_is_not_ours_names_hr(world, ana):
    for words in ("holerite", "falar com rh", "rh", "quem é meu gestor"):
        assert f"@{world.hr.name}" in (await world.say(ana, f"/ponto {words}")).text


async def test_my_schedule(world, ana):
    text = (await world.say(ana, "/ponto meu horário")).text
    assert "qui 12/03 · 08:00–12:00, 13:00–17:00" in text
    assert "dom 15/03 · sem expediente" in text
    assert "feriado: Tiradentes" in (await world.say(ana, "/ponto trabalho dia 21/04?")).text


async def test_my_holidays(world, ana):
    assert "ter 21/04 · Tiradentes" in (await world.say(ana, "/ponto feriados")).text
    assert "Não conheço feriado" in (await world.say(ana, "/ponto amanhã é feriado?")).text


async def test_nobodys_figures_are_shown_as_anothers(world, ana):
    for words in ("hoje Bruno", "horas <@U0BRUNO>", "saldo do zeferino", "férias @bruno 10/07"):
        await ana.command(f"/ponto {words}", escape=False)
        await world.settle()
        assert "só faço isso para você" in ana.ephemerals[-1].text
    assert not ana.modals
    await world.hr.command(f"/ponto hoje <@{ana.id}>", escape=False)
    await world.settle()
    assert "Ana Ribeiro · Hoje" in world.hr.ephemerals[-1].text


async def test_the_nearest_answer_says_how_it_differs(world, ana):
    for person, words, remark in (
        (ana, "espelho fevereiro", "espelho oficial"),
        (ana, "saldo de férias", "Quem tem é o RH"),
        (ana, "pendências ontem", "Deixei de fora: ontem"),
    ):
        assert remark in (await world.say(person, f"/ponto {words}")).text


async def test_preferences_open_filled_in(world, ana):
    async def values(words):
        ana.close_modals()
        await ana.command(f"/ponto {words}")
        return {field.key[0]: field.value for field in (await ana.modal()).fields}

    usual = await values("lembretes")
    assert usual["reminders"]
    assert await values("pausar até 20/03") == usual | {"paused_until": "2026-03-20"}
    assert (await values("mudar pra inglês"))["language"] != usual["language"]
    assert not (await values("desligar lembretes"))["reminders"]
