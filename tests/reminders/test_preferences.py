from datetime import timedelta

import pytest

from bot import wiring
from handlers.reminders.preferences import Option
from ponto.reminders.preferences import Switch, opted_in
from tests.support.days import FRIDAY, TUESDAY, punch, set_preferences

PAUSE = "Pausar os lembretes até"


@pytest.fixture
async def ana(world):
    person = world.hire("Ana Ribeiro")
    await world.start()
    return person


async def reopen(user, command="/ponto preferências"):
    user.close_modals()
    await user.command(command)
    return await user.modal()


async def test_the_form_shows_what_was_saved(ana):
    await set_preferences(ana, {PAUSE: FRIDAY, "Lembrar quando": ["Eu esquecer a saída"]})
    await ana.modal("pausados até 13/03/2026")
    values = (await reopen(ana, "/ponto reminders")).values
    assert values["Lembrar quando"] == "Eu esquecer a saída"
    assert values[PAUSE] == "2026-03-13"
    assert "Avisos" in values["Quero receber"]
    assert "resumo" not in values["Quero receber"]


async def test_a_pause_that_has_ended_is_not_offered_again(world, ana):
    await set_preferences(ana, {PAUSE: world.clock.today})
    world.clock.advance(days=1)
    assert (await reopen(ana)).field(PAUSE).value is None


@pytest.mark.parametrize(
    ("until", "problem"), [(TUESDAY, "já passou"), (FRIDAY + timedelta(days=400), "um ano")]
)
async def test_a_bad_pause_is_an_inline_error_and_saves_nothing(ana, until, problem):
    submission = await set_preferences(ana, {PAUSE: until, "Lembrar quando": []})
    assert problem in submission.errors[PAUSE]
    assert "entrada" in (await reopen(ana)).values["Lembrar quando"]


async def test_muting_confirmations_never_mutes_a_rejection(world, ana):
    await set_preferences(ana, {"Quero receber": [], "Lembrar quando": []})
    await punch(world, ana)
    await world.wait(minutes=2, step=60)
    assert ana.dms == []
    world.secullum.reject_next(world.record(ana), "Fora do perímetro")
    await punch(world, ana)
    assert ["Fora do perímetro" in dm.text for dm in ana.dms] == [True]


@pytest.mark.parametrize("slow", ["sending", "verdict"])
async def test_nor_the_end_of_a_delay(world, ana, slow):
    await set_preferences(ana, {"Quero receber": [], "Lembrar quando": []})
    if slow == "sending":
        world.secullum.faults.status(429, "Incluir", times=None)
    else:
        world.secullum.verdict_delay = 25 * 60
    await punch(world, ana)
    await world.wait(minutes=5, step=60)
    world.secullum.faults.clear()
    await world.wait(minutes=40, step=300)
    assert ["aceito" in dm.text for dm in ana.dms] == [False, True]


async def test_somebody_unlinked_is_told_how_to_link(world, ana):
    stranger = world.slack.add_user("Visitante", email="visitante@example.com")
    await stranger.command("/ponto preferencias")
    await stranger.until(lambda: "vínculo" in stranger.seen() or "vincul" in stranger.seen())
    assert "Quero receber" not in stranger.seen()


async def test_another_features_switch_is_only_for_those_it_applies_to(world, monkeypatch):
    digest, wire_reminders = Switch("digest", default=False), wiring.wire_reminders

    def wire_with_a_digest(core):
        reminding = wire_reminders(core)
        reminding.options.append(Option(digest, lambda _: "Boletim", lambda _, it: it.is_hr))
        return reminding

    monkeypatch.setattr(wiring, "wire_reminders", wire_with_a_digest)
    ana = world.hire("Ana Ribeiro")
    await world.start(PONTO_REMINDERS="false")
    await set_preferences(world.hr, {"Quero receber": ["Boletim"]})
    form = await reopen(ana)
    assert form.field("Quero receber").options == ["A confirmação de cada batida aceita"]
    assert "Lembrar" not in form.text
    await ana.forge_submission(form, {"Quero receber": ["digest"]})
    assert await world.bot.core.context.db.read(lambda tx: opted_in(tx, digest)) == [world.hr.id]
