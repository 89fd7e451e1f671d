from datetime import UTC, date, datetime

from sqlalchemy import func, select, update

from store.core import audit, notices, page_tokens
from store.punches import punches
from store.requests import requests


async def test_old_rows_go_after_their_time_and_open_ones_stay(world, database_url):
    ana = world.hire("Ana Ribeiro")
    await world.start(DATABASE_URL=database_url, PONTO_RETENTION_DAYS="100")
    db = world.bot.core.context.db
    await ana.command("/ponto bater")
    await ana.command("/ponto afastamento")
    day = date(2026, 5, 4)
    await (await ana.modal("Tipo")).submit(
        {"Tipo": "DOAÇÃO", "Primeiro dia": day, "Último dia": day}
    )
    await db.write(lambda tx: page_tokens.issue(tx, "test", ana.id, {}, tx.now - tx.now))
    never = update(requests.table).values(lapses_at=datetime(2100, 1, 1, tzinfo=UTC))
    await db.write(lambda tx: tx.execute(never).rowcount)  # so that it stays open
    await world.wait(minutes=1)

    async def rows_after(days):
        world.clock.advance(days=days)
        await world.settle()
        counts = {
            "punches": select(func.count()).select_from(punches.table),
            "verdicts": select(func.count()).where(notices.table.c.kind == "punch.accepted"),
            "requests": select(func.count()).select_from(requests.table),
            "audit": select(func.count()).where(audit.table.c.action == "leave.pending"),
            "tickets": select(func.count()).select_from(page_tokens.table),
        }
        return await db.read(lambda tx: {it for it, n in counts.items() if tx.execute(n).scalar()})

    assert await rows_after(34) == {"punches", "verdicts", "requests", "audit"}
    assert await rows_after(65) == {"punches", "requests", "audit"}
    assert await rows_after(2) == {"requests", "audit"}
    assert await rows_after(1800) == {"requests"}
