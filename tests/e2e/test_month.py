"""A month's end for 200 people, on a moved clock: from the first closing to the closed period."""

from datetime import date

from tests.corrections import steps
from tests.support.teams import answer_to, audited
from tests.team.month import (
    CALCULAR,
    CLOSING_TIME,
    FEBRUARY,
    THURSDAY,
    board,
    catch_up,
    confirm,
    contest,
    statements,
    through_form,
)

TEAMS, TEAM_SIZE, FORGETFUL, WITH_A_BANK = 9, 22, 6, 12


def staff_of(world):
    """Nine teams, each led by its first member; a director; and Helena, in HR."""
    people = [
        world.hire(
            f"Pessoa {n:03}",
            department=f"Loja {n // TEAM_SIZE}",
            structure=f"Loja {n // TEAM_SIZE}",
            hour_bank=60 if n < WITH_A_BANK else None,
        )
        for n in range(TEAMS * TEAM_SIZE)
    ]
    for team in range(TEAMS):
        world.secullum.add_structure(f"Loja {team}", [world.record(people[team * TEAM_SIZE])])
    return [*people, world.hire("Olga Prado"), world.hr]


async def approve_all(world, manager):
    queue = await world.say(manager, "/ponto aprovações")
    clicks = 0
    while "Aprovar" in queue.buttons:
        await manager.click(queue, "acima" if "acima" in queue.text else "Aprovar")
        await world.settle()
        clicks += 1
    await world.wait(minutes=1, step=30)
    return clicks


async def test_a_months_end(world):
    world.clock.set(CLOSING_TIME)
    hr, everyone = world.hr, staff_of(world)
    manager, forgetful = everyone[0], everyone[1 : 1 + FORGETFUL]
    ana, bruno = everyone[10:12]
    for user in forgetful:
        steps.work(world, user, "08:00", "12:00", "13:00", day=THURSDAY)
    for user in everyone:
        world.secullum.fill_card(world.record(user), *FEBRUARY)
    await world.start()

    # The closing, and the lists. Nobody hears anything until HR asks.
    assert "6 de 200" in (await world.say(hr, "/ponto fechamento")).text
    await world.settle()
    assert [it for it in everyone if it.dms] == [hr]
    await hr.click(board(hr), "Enviar a cada pessoa a sua lista")
    await world.settle()

    # February is over, but its mends are still the manager's, who approves them together.
    for user in forgetful:
        await user.click(await user.dm("Seu cartão ponto tem"), "Corrigir")
        await (await user.modal("26/02")).submit({"Horário": "17:00", "Motivo": steps.REASON})
    await world.settle()
    assert await approve_all(world, manager) == 1
    assert {steps.card(world, it, THURSDAY)[-1] for it in forgetful} == {"17:00"}
    await world.wait(minutes=4, step=120)
    assert "pessoas 6 → 0" in board(hr).text

    # The statements need more than an hour's quota, and leave some of it for whoever asks.
    await through_form(world, "Enviar os extratos")
    assert "em cerca de 2 horas" in (await hr.dm("Extratos a caminho: 200")).text
    assert 100 < sum(bool(statements(it)) for it in everyone) < 200
    assert "oficiais, calculados" in (await world.say(everyone[-2], "/ponto saldo")).text
    await world.start()
    world.clock.advance(hours=1)
    await catch_up(world)
    assert {len(statements(it)) for it in everyone} == {1}
    assert "Sem resposta: 200" in board(hr).text

    # Ana contests a day, and confirms the statement that follows its mend.
    await contest(ana, {"Dia a corrigir": "qui 26/02", "Recado ao RH": "Voltei à noite"})
    await ana.click(await ana.modal("O que fazer"), "Mais um horário")
    form = await ana.modal("Horário 2")
    await form.submit({"Horário": "19:00", "Horário 2": "20:00", "Motivo": steps.REASON})
    await catch_up(world)
    assert "Voltei à noite" in (await hr.dm("contestou")).text
    assert "Contestaram: 1" in board(hr).text
    await approve_all(world, manager)
    await catch_up(world)
    assert "19:00 20:00" in statements(ana)[-1].text
    for user in (ana, bruno, *forgetful):
        await confirm(world, user)

    # Bruno's card changes in Secullum after he has confirmed, which closing the period finds.
    steps.work(world, bruno, "09:00", "11:00", day=date(2026, 2, 28))
    closed = await through_form(world, "Fechar o período")
    assert "mas o cartão mudou: 1\n• Sem resposta: 192\n• Conferiram: 7" in closed.view.text
    await catch_up(world)
    assert "sáb 28/02 · 09:00 11:00" in statements(bruno)[-1].text
    assert "O período está fechado" in board(hr).text
    names = await answer_to(world, hr.click(board(hr), "Quem respondeu"))
    assert f"mas o cartão mudou (1)\n{bruno.name}" in names.text
    await hr.click(names, "Próxima")
    await names.showing("Página 2 de 4")

    await steps.ask(everyone[15], "19:00", command="corrigir 25/02")
    await hr.dm("25/02/2026")
    assert not [it for it in manager.dms if "25/02/2026" in it.text]
    trail = ("sent", "contested", "confirmed", "lapsed")
    assert [len(await audited(world, f"statement.{it}")) for it in trail] == [202, 1, 8, 1]
    assert {it.status for it in world.secullum.calls if it.route in CALCULAR} == {200}
