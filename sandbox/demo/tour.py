"""The conversation that the demo prints. Every answer in it comes from the running bot."""

from datetime import time, timedelta

from sandbox.demo.cast import Cast
from sandbox.demo.narrator import Narrator
from sandbox.slack import User
from sandbox.stage import Stage


async def play_tour(stage: Stage, cast: Cast, narrator: Narrator) -> None:
    # Typed in now, for a later scene: the bot sees it at its next copy of the directory.
    stage.secullum.dismiss(cast.company.without_pis)
    scenes = (
        _punches,
        _hours,
        _leave,
        _team_and_closing,
        _report,
        _correction,
        _dismissal,
        _month,
        _lost_reply,
    )
    for scene in scenes:
        await scene(stage, cast, narrator)


async def _punches(stage: Stage, cast: Cast, narrator: Narrator) -> None:
    narrator.scene("A punch is accepted, and another is rejected")
    stage.secullum.reject_next(cast.company.colleague, "Marcação fora do perímetro permitido")
    await narrator.asks(cast.employee, "/ponto bater")
    await narrator.hears(cast.employee, "aceito")
    await narrator.asks(cast.colleague, "/ponto bater")
    await narrator.hears(cast.colleague, "rejeitado")


async def _hours(_stage: Stage, cast: Cast, narrator: Narrator) -> None:
    narrator.scene("Hours and totals")
    for words in ("hoje", "horas últimos 7 dias", "totais mês passado", "saldo"):
        await narrator.asks(cast.employee, f"/ponto {words}")


async def _leave(stage: Stage, cast: Cast, narrator: Narrator) -> None:
    narrator.scene("A leave is asked for, and the manager approves it")
    await _asks_for_vacation(stage, cast.employee, narrator, weeks_ahead=6)
    request = await narrator.hears(cast.manager, "férias")
    await narrator.clicks(cast.manager, request, "Aprovar")
    await narrator.hears(cast.employee, "aprovado")


async def _team_and_closing(_stage: Stage, cast: Cast, narrator: Narrator) -> None:
    narrator.scene("The manager's team, and what stands in the way of closing the month")
    await narrator.asks(cast.manager, "/ponto equipe")
    await narrator.asks(cast.hr, "/ponto fechamento últimos 30 dias")


async def _report(_stage: Stage, cast: Cast, narrator: Narrator) -> None:
    narrator.scene("The team's report, and one person's hours")
    await narrator.asks(cast.manager, "/ponto relatório equipe últimos 14 dias")
    await narrator.hears(cast.manager, "Números oficiais do Secullum")
    await narrator.asks(cast.manager, f"/ponto horas {cast.employee.name} últimos 3 dias")


async def _correction(stage: Stage, cast: Cast, narrator: Narrator) -> None:
    narrator.scene("A forgotten punch is mended, and the manager clears the queue")
    await narrator.types(cast.employee, f"/ponto corrigir {cast.company.forgotten_day:%d/%m}")
    await narrator.fills_in(cast.employee, {"Horário": time(17, 5), "O que houve?": "Esqueci"})
    await _asks_for_vacation(stage, cast.colleague, narrator, weeks_ahead=7)
    queue = await narrator.asks(cast.manager, "/ponto aprovações")
    await narrator.clicks(cast.manager, queue, "Aprovar os 2 acima")
    narrator.show("in the same message", await queue.showing("2 pedidos aprovados"))
    await narrator.hears(cast.employee, "correção de")
    await narrator.asks(cast.manager, "/ponto calendário próximos 90 dias")


async def _dismissal(_stage: Stage, cast: Cast, narrator: Narrator) -> None:
    narrator.scene("A dismissal becomes a Risk Manager event and a blocked user")
    name = cast.company.without_pis.name
    narrator.aside(f"Meanwhile, HR has dismissed {name} in Secullum.")
    question = await (await cast.hr.dm("Bloquear")).showing("Evento no Risk Manager")
    narrator.show(f"by DM to {cast.hr.name}", question)
    await narrator.clicks(cast.hr, question, "Aprovar")
    narrator.show("in the same message", await question.showing("bloqueado"))
    code = next(code for code, event in cast.risk.events.items() if name in event["Title"])
    status = next(person.status for person in cast.risk.people if person.name == name)
    narrator.aside(f"In Risk Manager: the event {code} is open, and {name} is {status}.")


async def _month(_stage: Stage, cast: Cast, narrator: Narrator) -> None:
    narrator.scene("Last month's statements are sent and checked, and HR closes the period")
    hr, person = cast.hr, cast.colleague
    await narrator.types(hr, "/ponto fechamento mês passado operações")
    closing = await hr.dm("Nenhum extrato foi enviado")
    if "Reabrir o período" in closing.buttons:  # it closed by itself ten days after its end
        await narrator.clicks(hr, closing, "Reabrir o período")
    narrator.show(f"by DM to {hr.name}", await closing.showing("O período está aberto"))
    await narrator.agrees(hr, closing, "Enviar os extratos")
    statement = await narrator.hears(person, "Seu extrato do ponto")
    await narrator.clicks(person, statement, "Conferi")
    await closing.showing("Conferiram: 1")
    await narrator.agrees(hr, closing, "Fechar o período")
    narrator.show("in the same message", await closing.showing("O período está fechado"))
    await narrator.asks(cast.employee, "/ponto extrato do banco mês passado")


async def _lost_reply(stage: Stage, cast: Cast, narrator: Narrator) -> None:
    narrator.scene("A punch once more, against a Secullum that misbehaves")
    narrator.aside(
        "Now Secullum's list of punches is always empty, and its reply to the next punch is lost. "
        "Sending that punch again would double it, so the bot looks for it on the time card."
    )
    secullum, usual = stage.secullum, stage.secullum.dialect
    secullum.speak("list_empty")
    secullum.calls.clear()
    lost = secullum.faults.cut("Incluir", after_commit=True)
    await narrator.asks(cast.manager, "/ponto bater")
    await narrator.hears(cast.manager, "foi aceito")
    await narrator.asks(cast.manager, "/ponto hoje")
    on_the_card = [it.source for it in secullum.punches(cast.company.manager) if it.source]
    narrator.aside(
        f"In Secullum: calls to Incluir: {secullum.calls.count('Incluir')}; "
        f"replies lost: {lost.hits}; punches on the card: {len(on_the_card)} "
        f"({', '.join(f'{source.at:%H:%M}' for source in on_the_card)})."
    )
    secullum.dialect = usual


async def _asks_for_vacation(
    stage: Stage, user: User, narrator: Narrator, weeks_ahead: int
) -> None:
    today = stage.secullum.today()
    monday = today + timedelta(weeks=weeks_ahead, days=-today.weekday())
    await narrator.types(user, "/ponto férias")
    form = await user.modal("Tipo")
    form.fill({"Tipo": "Férias", "Primeiro dia": monday})
    await form.choose("Último dia", monday + timedelta(days=14))
    await user.modal("15 dias corridos")  # or it would be shown with another day's warnings
    await narrator.fills_in(user, {"Motivo": "Viagem em família"})
