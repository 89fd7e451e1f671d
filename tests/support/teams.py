from sqlalchemy import select

from store.core import audit


async def audited(world, action):
    found = select(audit.table).where(audit.table.c.action == action)
    return await world.bot.core.context.db.read(lambda tx: tx.all(audit.AuditEntry, found))


async def answer_to(world, click):
    """The private reply to a click."""
    reply = await click
    await world.bot.core.dispatcher.idle()
    return await reply.message()


async def choose_managers(world, department, managers):
    world.hr.close_modals()
    await world.hr.command("/ponto gestores")
    await (await world.hr.modal("Departamento")).submit({"Departamento": department})
    return await (await world.hr.modal("Deixe em branco")).submit({"Gestores": managers})
