"""The clock stands at 08:00 on Wednesday 11 March; the office works 08-12 and 13-17."""

from datetime import date

MONDAY, TUESDAY, TODAY = date(2026, 3, 9), date(2026, 3, 10), date(2026, 3, 11)
REASON = "Esqueci de bater"


def work(world, user, *times, day=TUESDAY):
    world.secullum.work(world.record(user), day, *times)


def card(world, user, day=TUESDAY):
    return world.secullum.card(world.record(user), day)


def edits(world):
    return [call.route for call in world.secullum.calls if "CartaoPonto" in call.route]


async def open_form(user, command="corrigir ontem"):
    user.close_modals()
    await user.command(f"/ponto {command}")
    return await user.modal("Motivo")


async def tick(form, *remedies, shows):
    """Choose what to do, and wait for its fields."""
    await form.choose("O que fazer", list(remedies))
    return await form.owner.modal(shows)


async def ask(user, *times, command="corrigir ontem"):
    form = await open_form(user, command)
    if "Horário" not in form.values:
        await tick(form, "Incluir batidas", shows="Mais um horário")
    labels = ["Horário", "Horário 2", "Horário 3", "Horário 4"]
    return await form.submit(dict(zip(labels, times, strict=False)) | {"Motivo": REASON})


async def justify(user, values=None):
    form = await open_form(user, "justificar ontem")
    return await form.submit({"Justificativa": "Atestado", "Motivo": "Consulta"} | (values or {}))


async def approve(world):
    await world.settle()
    message = await world.hr.dm("Ajuste")
    await world.hr.click(message, "Aprovar")
    await world.settle()
    return message
