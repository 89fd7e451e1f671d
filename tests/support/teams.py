from itertools import dropwhile

from sqlalchemy import select

from ponto.rules.periods import pay_period
from store.core import audit
from store.requests import closures


async def audited(world, action):
    found = select(audit.table).where(audit.table.c.action == action)
    return await world.bot.core.context.db.read(lambda tx: tx.all(audit.AuditEntry, found))


async def close_period(world, day, *, units=(closures.EVERYONE,), is_closed=True):
    """The pay period that holds `day`, without the clicks."""
    context = world.bot.core.context
    period = pay_period(day, context.policy.closing_day)
    await context.db.write(
        lambda tx: closures.add(tx, period.first, period.last, units, is_closed=is_closed)
    )


async def answer_to(world, click):
    """The private reply to a click."""
    reply = await click
    await world.bot.core.dispatcher.idle()
    return await reply.message()


async def approve_in(message, text):
    """Of the requests that share a message, approve the first that shows this text."""
    blocks = dropwhile(lambda it: text not in str(it), message.shown_blocks)
    buttons = next(it for it in blocks if it["type"] == "actions")
    await message.owner.press(message, buttons, buttons["elements"][0])


async def choose_managers(world, department, managers):
    world.hr.close_modals()
    await world.hr.command("/ponto gestores")
    await (await world.hr.modal("Departamento")).submit({"Departamento": department})
    return await (await world.hr.modal("Deixe em branco")).submit({"Gestores": managers})
