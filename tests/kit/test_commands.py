import pytest


@pytest.fixture
async def ana(world):
    person = world.hire("Ana Ribeiro")
    await world.start()
    return person


async def test_help_fits_on_one_screen_even_for_hr(world, ana):
    for person in (ana, world.hr):
        text = (await world.say(person, "/ponto AJUDA")).text
        assert "/ponto bater" in text
        assert len(text.splitlines()) <= 18
        assert len(text) < 1300


async def test_a_mistyped_command_is_understood(world, ana):
    await ana.command("/ponto afastamneto")
    await ana.modal("Primeiro dia")


async def test_a_period_alone_gets_its_hours(world, ana):
    for period in ("marco", "01/03 a 10/03", "ultimos 15 dias", "10.03"):
        assert "10/03" in (await world.say(ana, f"/ponto {period}")).text


async def test_what_only_sounds_like_a_punch_records_nothing_and_says_how(world, ana):
    for words in ("Fui!", "bater amanhã", "btaer", "8:00", "17h30"):
        text = (await world.say(ana, f"/ponto {words}")).text
        assert "Nada foi registrado. Para bater o ponto agora, use o botão" in text
        assert ("diga corrigir" in text) == words[0].isdigit()
    assert "Nenhuma batida" in (await world.say(ana, "/ponto pendencias")).text


async def test_someone_whose_slack_is_not_in_portuguese_gets_english(world):
    john = world.hire("John Field", slack={"locale": "en-US"})
    await world.start()
    assert "on its way" in (await world.say(john, "/ponto clock in")).text
    await world.wait(minutes=1)
    assert "accepted" in john.dms[0].text


async def test_a_flood_of_queries_is_refused_but_never_a_punch_or_a_colleague(world, ana):
    for _ in range(30):
        assert "O que eu faço" in (await world.say(ana, "/ponto ajuda")).text
    assert "mais de 30 consultas" in (await world.say(ana, "/ponto ajuda")).text
    assert "a caminho" in (await world.say(ana, "/ponto bater")).text
    assert "O que eu faço" in (await world.say(world.hr, "/ponto ajuda")).text
    world.clock.advance(minutes=1)
    assert "O que eu faço" in (await world.say(ana, "/ponto ajuda")).text
