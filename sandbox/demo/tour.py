"""The conversation that the demo prints. Every answer in it comes from the running bot."""

from datetime import time, timedelta

from sandbox.demo.cast import Cast
from sandbox.demo.narrator import Narrator
from sandbox.stage import Stage


async def play_tour(stage: Stage, cast: Cast, narrator: Narrator) -> None:
    for scene in (_punches, _hours, _leave, _team_and_closing, _correction):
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
    today = stage.secullum.today()
    monday = today + timedelta(weeks=6, days=-today.weekday())
    await narrator.types(cast.employee, "/ponto afastamento")
    await narrator.fills_in(
        cast.employee,
        {
            "Tipo": "Férias",
            "Primeiro dia": monday,
            "Último dia": monday + timedelta(days=14),
            "Motivo": "Viagem em família",
        },
    )
    await _manager_approves(cast, narrator, "afastamento")


async def _team_and_closing(_stage: Stage, cast: Cast, narrator: Narrator) -> None:
    narrator.scene("The manager's team, and what stands in the way of closing the month")
    await narrator.asks(cast.manager, "/ponto equipe")
    await narrator.asks(cast.hr, "/ponto fechamento últimos 30 dias")


async def _correction(_stage: Stage, cast: Cast, narrator: Narrator) -> None:
    narrator.scene("A forgotten punch is mended")
    await narrator.types(cast.employee, f"/ponto corrigir {cast.company.forgotten_day:%d/%m}")
    await narrator.fills_in(cast.employee, {"Horário": time(17, 5), "Motivo": "Esqueci de bater"})
    await _manager_approves(cast, narrator, "correção")


async def _manager_approves(cast: Cast, narrator: Narrator, kind: str) -> None:
    request = await narrator.hears(cast.manager, kind)
    await narrator.clicks(cast.manager, request, "Aprovar")
    await narrator.hears(cast.employee, "aprovado")
