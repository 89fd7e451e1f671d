"""The steps of a month's end. The clock stands on Tuesday 3 March, and February is being closed."""

from datetime import date, datetime

FEBRUARY = date(2026, 2, 1), date(2026, 2, 28)
CLOSING_TIME = datetime(2026, 3, 3, 9, 0, 7)
THURSDAY = date(2026, 2, 26)
CALCULAR = ("Calcular", "Calcular/SomenteTotais")


def board(user):
    """The one message that stays current."""
    [message] = [it for it in user.dms if "Conferir de novo" in it.buttons]
    return message


def statements(user):
    return [it for it in user.dms if "Seu extrato do ponto" in it.text]


async def catch_up(world):
    """Long enough for a change to reach the statements, and then HR's message."""
    await world.wait(seconds=60, step=30)


async def through_form(world, label):
    world.hr.close_modals()
    await world.hr.click(board(world.hr), label)
    answer = await (await world.hr.modal(label)).submit()
    await world.settle()
    return answer


async def send_statements(world, typed=""):
    await world.say(world.hr, f"/ponto fechamento {typed}")
    await world.settle()
    await through_form(world, "Enviar os extratos")


async def confirm(world, user):
    await user.click(statements(user)[-1], "Conferi")
    await world.settle()


async def contest(user, values):
    user.close_modals()
    await user.click(statements(user)[-1], "Contestar")
    return await (await user.modal("Recado ao RH")).submit(values)
