from datetime import date, datetime, timedelta

from handlers.kit.text import Languages
from handlers.totals.bank import movements, remarks_on
from ponto.rules.periods import Period
from ponto.totals.bank import BankMonth
from ponto.totals.figures import add_up

ROUTES = ("Calcular", "Calcular/SomenteTotais")
COMMAND = "/ponto extrato do banco"


def saver(world):
    ana = world.hire("Ana Ribeiro")
    world.secullum.work(world.record(ana), date(2026, 1, 30), "08:00", "12:00", "13:00", "18:30")
    world.secullum.work(world.record(ana), date(2026, 2, 3), "08:00", "12:00", "13:00", "16:00")
    world.secullum.fill_card(world.record(ana), date(2026, 2, 1), date(2026, 3, 10), overtime=False)
    return ana


def rows(message):
    [grid] = [it for it in message.shown_blocks if it["type"] == "table"]
    return [" ".join(cell["text"] for cell in row) for row in grid["rows"][1:]]


async def test_it_shows_six_months_or_those_asked_for(world):
    ana = saver(world)
    await world.start()
    shown = rows(await world.say(ana, COMMAND))
    assert len(shown) == 6
    assert shown[-3:] == [
        "31/01/2026 00:00 01:30 00:00 +01:30",
        "28/02/2026 +01:30 00:00 01:00 +00:30",
        "10/03/2026 +00:30 00:00 00:00 +00:30",
    ]
    assert rows(await world.say(ana, f"{COMMAND} fevereiro")) == [shown[-2]]
    assert sum(map(world.secullum.calls.count, ROUTES)) == 7


async def test_somebody_with_no_bank_is_told_so_after_one_call(world):
    ana = world.hire("Ana Ribeiro", hour_bank=None)
    await world.start()
    assert "não tem banco de horas" in (await world.say(ana, COMMAND)).text
    assert sum(map(world.secullum.calls.count, ROUTES)) == 1


async def test_what_the_quota_cannot_give_now_follows_by_dm(world):
    ana = saver(world)
    for route in ROUTES:
        world.secullum.quota.spend(90, route)
    await world.start()
    assert "Envio o extrato completo" in (await world.say(ana, COMMAND)).text
    await world.start()
    await world.wait(minutes=62, step=31 * 60)
    assert len(rows(await ana.dm("mês a mês"))) == 6


def test_a_figure_that_secullum_does_not_give_is_never_worked_out():
    def month(opening, cells):
        february = Period(date(2026, 2, 1), date(2026, 2, 28))
        return BankMonth(add_up(february, [cells], datetime(2026, 3, 1)), opening)

    bare = month(None, {"BSaldo": "02:00", "BCred.": "03:00"})
    assert movements(bare) == ["–", "03:00", "–", "+02:00"]
    zeroed = month(timedelta(hours=9), {"BSaldo": "01:00", "BCred.": "01:00", "BDeb.": ""})
    [remark] = remarks_on(Languages().english, zeroed)
    assert "do not explain" in remark.plain
