"""The App Home. The clock starts on Wednesday 11/03/2026."""

from datetime import date, datetime, time, timedelta

import pytest

from bot import wiring
from handlers.kit.blocks import section
from store.totals import balances
from store.totals.balances import Balance
from tests.leaves.test_requests import ask

MONDAY, TUESDAY = date(2026, 3, 9), date(2026, 3, 10)
USUAL = [
    *("Minhas horas", "Meu banco de horas", "Corrigir meu dia", "Pedir férias ou folga"),
    "Minhas preferências",
]


@pytest.fixture
async def ana(world):
    person = world.hire("Ana Ribeiro", admitted=MONDAY)
    world.secullum.work(world.record(person), MONDAY, "08:00", "12:00", "13:00", "17:00")
    world.secullum.work(world.record(person), TUESDAY, "08:00", "12:00", "13:00")
    await world.start()
    world.secullum.calls.clear()
    return person


async def opened(world, user):
    await user.open_home()
    await world.settle()
    return await user.home()


def published(world):
    return [it for it in world.slack.surfaces if it.get("type") == "home"]


async def test_home_shows_the_day_the_week_and_the_bank_for_one_call(world, ana):
    employee = world.record(ana)
    world.secullum.wall_punch(employee, datetime(2026, 3, 11, 7, 50))
    balance = Balance(-timedelta(hours=2, minutes=15), TUESDAY)
    await world.bot.core.context.db.write(lambda tx: balances.remember(tx, employee.id, balance))
    home = await opened(world, ana)
    assert world.secullum.calls.by_route() == {"Batidas": 1}
    assert home.buttons == [
        "Registrar saída para intervalo",
        "Atualizar",
        "Corrigir",
        *USUAL,
    ]
    assert home.button("Corrigir")[1]["value"] == "2026-03-10"
    for text in (
        "07:50 entrada",
        "Saída prevista: ≈ 16:50",
        "seg · 08:00 12:00 13:00 17:00 · 00:00",
        "≈ 12:00 de 16:00",
        "Banco de horas: -02:15 em 10/03/2026",
    ):
        assert text in home.text


async def test_neither_the_messages_tab_nor_a_punch_draws_an_unopened_home(world, ana):
    await ana.open_home(tab="messages")
    await world.say(ana, "/ponto bater")
    await world.wait(minutes=1)
    assert published(world) == []
    assert world.secullum.calls.count("Batidas") == 0


@pytest.mark.parametrize("database", ["sqlite", "postgres"])
async def test_a_punch_and_its_verdict_refresh_home_with_no_call(world, ana, database, request):
    if database == "postgres":
        await world.start(DATABASE_URL=request.getfixturevalue("postgres_url"))
    await ana.click(await opened(world, ana), "Registrar entrada")
    await world.settle()
    assert (await ana.home("08:00 entrada")).buttons[0] == "Registrar saída para intervalo"
    await world.wait(minutes=1)
    await ana.home("aceito")
    assert world.secullum.calls.count("Batidas") == 1


async def test_changes_during_a_rate_limit_are_drawn_once_when_it_ends(world, ana):
    await opened(world, ana)
    world.slack.rate_limit("views.publish", retry_after=90)
    await world.say(ana, "/ponto bater")
    await world.wait(seconds=80)
    assert len(published(world)) == 1
    await world.wait(seconds=20)
    assert len(published(world)) == 2
    await ana.home("aceito")


async def test_a_change_while_home_is_being_drawn_is_not_lost(world, ana):
    gate = world.slack.faults.hold("views.publish")
    await ana.open_home()
    await gate.reached()
    await world.say(ana, "/ponto bater")
    gate.release()
    await world.settle()
    await ana.home("08:00 entrada")


async def test_with_secullum_slow_home_comes_first_and_the_card_after(world, ana):
    gate = world.secullum.faults.hold("Batidas")
    await ana.open_home()
    assert "Esta semana" not in (await ana.home("Não consegui ler seu cartão")).text
    gate.release()
    await ana.home("Esta semana")
    assert world.secullum.calls.count("Batidas") == 1


async def test_an_old_copy_is_dated_and_blames_no_day_that_it_did_not_see(world, ana):
    await opened(world, ana)
    await world.start()
    world.clock.set(datetime(2026, 3, 13, 9))
    world.secullum.faults.status(400, "Batidas", times=None)
    home = await opened(world, ana)
    assert "O Secullum não respondeu" in home.text
    assert "Cartão lido às 08:00 de 11/03" in home.text
    assert "qui" not in home.text.split()
    assert "≈ 12:00 de 16:00 · diferença 00:00" in home.text
    assert home.buttons[:4] == ["Registrar ponto", "Atualizar", "Corrigir", USUAL[0]]
    world.secullum.faults.clear()
    await ana.click(home, "Atualizar")
    await world.settle()
    assert (await ana.home("qui 12/03")).buttons.count("Corrigir") == 3


async def test_a_request_is_listed_while_it_is_open(world, ana):
    await opened(world, ana)
    await ask(ana)
    await world.settle()
    await ana.home("Pedidos em aberto")
    await world.hr.click(await world.hr.dm("Férias"), "Aprovar")
    await world.settle()
    assert "Pedidos em aberto" not in (await ana.home()).text


async def test_people_who_cannot_punch_are_told_why(world):
    stranger = world.slack.add_user("Zeca Moura", email="zeca@example.org")
    await world.start(PONTO_DEPARTMENTS="Vendas")
    assert (await opened(world, stranger)).buttons == ["Vincular minha conta"]
    home = await opened(world, world.hr)
    assert "departamento" in home.text
    assert home.buttons == ["Minha equipe", "Fechamento", "Ferramentas do RH"]
    assert world.secullum.calls.count("Batidas") == 0


async def test_other_features_can_add_a_section_and_drop_the_card(world, ana, monkeypatch):
    wired, wire_home = [], wiring.wire_home
    monkeypatch.setattr(wiring, "wire_home", lambda core: wired.append(wire_home(core)) or wired[0])
    await world.start()
    (home,), employee = wired, world.record(ana)
    home.sections.append(lambda tx, t, actor: [section(f"Fila de {actor.linked.name}")])
    assert "Fila de Ana Ribeiro" in (await opened(world, ana)).text
    world.secullum.work(employee, TUESDAY, "17:00")
    await world.bot.core.context.db.write(
        lambda tx: world.bot.core.card_updates.announce(tx, employee.id)
    )
    await world.settle()
    assert "Corrigir" not in (await ana.home("Esta semana")).buttons


async def test_a_day_needs_no_attention_while_its_correction_is_open(world, ana):
    await ana.click(await opened(world, ana), "Corrigir")
    await (await ana.modal("10/03")).submit({"Horário": time(17), "Motivo": "Esqueci"})
    await world.settle()
    home = await ana.home("Pedidos em aberto")
    assert "Corrigir" not in home.buttons
    await ana.click(home, "Cancelar pedido")
    await world.settle()
    assert "Corrigir" in (await ana.home()).buttons


async def test_a_filed_correction_shows_on_an_open_home(world, ana):
    await ana.click(await opened(world, ana), "Corrigir")
    await (await ana.modal("10/03")).submit({"Horário": time(17), "Motivo": "Esqueci"})
    await world.hr.click(await world.hr.dm("Esqueci"), "Aprovar")
    await world.settle()
    assert "Corrigir" not in (await ana.home("ter · 08:00 12:00 13:00 17:00")).buttons


async def test_the_old_card_stays_until_the_changed_one_is_read(world, ana):
    await opened(world, ana)
    employee, core = world.record(ana), world.bot.core
    world.secullum.work(employee, TUESDAY, "17:00")
    outage = world.secullum.faults.status(503, "Batidas", times=None)
    await core.context.db.write(lambda tx: core.card_updates.announce(tx, employee.id))
    await world.say(ana, "/ponto bater")
    await world.wait(seconds=30)
    home = await ana.home("08:00 entrada")
    assert "seg · 08:00 12:00 13:00 17:00" in home.text
    assert "Não consegui" not in home.text
    outage.clear()
    await world.wait(minutes=10, step=60)
    await ana.home("ter · 08:00 12:00 13:00 17:00")


async def test_after_a_finished_day_the_button_invites_no_entry(world, ana):
    world.clock.set(datetime(2026, 3, 11, 17, 30))
    world.secullum.work(world.record(ana), date(2026, 3, 11), "08:00", "12:00", "13:00", "17:25")
    for view in (await opened(world, ana), await world.say(ana, "/ponto")):
        assert view.buttons[0] == "Registrar ponto"
        assert "style" not in view.button("Registrar ponto")[1]
        assert "Trabalhado: ≈ 08:25 de 08:00 · +00:25" in view.text
        for words in ("12:00 saída para o intervalo", "13:00 volta do intervalo", "17:25 saída ·"):
            assert words in view.text


async def test_what_needs_action_comes_first(world, ana):
    await ask(ana)
    await world.settle()
    text = (await opened(world, world.hr)).text
    assert text.index("Aprovar") < text.index("Para resolver") < text.index("Hoje, qua")


async def test_each_usual_button_answers(world):
    await world.start()
    home = await opened(world, world.hr)
    for label, words in {
        "Minhas horas": "Suas horas",
        "Meu banco de horas": "anco de horas",
        "Corrigir meu dia": "Motivo",
        "Pedir férias ou folga": "Primeiro dia",
        "Minhas preferências": "Idioma",
        "Minha equipe": "Helena",
        "Fechamento": "echamento",
        "Ferramentas do RH": "Definir gestores",
    }.items():
        await world.hr.click(home, label)
        await world.hr.modal(words)
        world.hr.close_modals()
