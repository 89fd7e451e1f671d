"""A person's choice of language holds for replies, Home and DMs."""

from tests.home.test_home import opened
from tests.support.days import punch, set_preferences


async def test_the_chosen_language_is_used_everywhere_until_it_is_given_up(world):
    ana, bruno = world.hire("Ana Ribeiro"), world.hire("Bruno Siqueira")
    await world.start()
    await opened(world, ana)
    await set_preferences(ana, {"Idioma": "English"})
    await ana.modal("Preferences saved")
    await world.settle()
    await ana.home("This week")
    await world.refresh()
    assert "Today" in (await world.say(ana, "/ponto")).text
    assert "Hoje" in (await world.say(bruno, "/ponto")).text
    await punch(world, ana)
    assert "accepted" in ana.dms[-1].text

    ana.close_modals()
    await ana.command("/ponto idioma")
    await (await ana.modal("Language")).submit({"Language": "The same as my Slack"})
    await ana.modal("Preferências salvas")
    assert "Hoje" in (await world.say(ana, "/ponto")).text
