"""The conversation that the demo prints. Every answer in it comes from the running bot."""

from datetime import timedelta

from sandbox.demo.cast import Cast
from sandbox.demo.narrator import Narrator
from sandbox.stage import Stage


async def play_tour(stage: Stage, cast: Cast, narrator: Narrator) -> None:
    for scene in (_punches, _hours, _leave):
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
    narrator.scene("A leave is asked for and approved")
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
    request = await narrator.hears(cast.hr, "afastamento")
    await narrator.clicks(cast.hr, request, "Aprovar")
    await narrator.hears(cast.employee, "aprovado")
