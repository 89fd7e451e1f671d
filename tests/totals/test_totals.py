import asyncio
import sqlite3
from contextlib import closing
from datetime import date, datetime, timedelta

import pytest

from bot.service import running
from ponto.totals import budget
from ponto.totals.follow_ups import MOST_OWED
from sandbox.secullum.schedules import NIGHT
from store.totals import balances
from tests.leaves.test_requests import ask as ask_for_leave

ROUTES = ("Calcular", "Calcular/SomenteTotais")
FEBRUARY = (date(2026, 2, 1), date(2026, 2, 28))
LAST_MONTH = "/ponto totais mês passado"


def hire(world, name="Ana Ribeiro", **record):
    user = world.hire(name, **record)
    world.secullum.fill_card(world.record(user), date(2026, 1, 1), date(2026, 3, 10))
    return user


@pytest.fixture
async def ana(world):
    user = hire(world, hour_bank=600)
    await world.start()
    return user


def calls(world, status=None):
    return [call for route in ROUTES for call in world.secullum.calls.to(route, status=status)]


def is_official(message):
    return "calculados pelo Secullum" in message.text and "estimativa" not in message.text.lower()


def break_calcular(world, status=500, **scope):
    return [world.secullum.faults.status(status, route, times=None, **scope) for route in ROUTES]


def leave_only(world, left):
    world.secullum.quota.spend(world.secullum.quota.limit - left)


async def spend_the_budget(world, user):
    leave_only(world, budget.MARGIN + 1)
    for day in ("02/01", "05/01"):
        assert is_official(await world.say(user, f"/ponto totais {day}"))


async def everybody_asks(world, people, *others):
    for at in range(0, len(people), 50):
        await asyncio.gather(*(user.command(LAST_MONTH) for user in people[at : at + 50]))
        for bot in (world.bot, *others):
            await bot.core.dispatcher.idle()
    official = [user for user in people if is_official(user.ephemerals[-1])]
    waiting = [user for user in people if "(estimativa)" in user.ephemerals[-1].text]
    assert len(official) + len(waiting) == len(people)
    return official, waiting


async def test_totals_are_secullums_own_with_every_band(world):
    ana = hire(world, hour_bank=-900)
    world.secullum.work(world.record(ana), date(2026, 2, 7), "09:00", "12:30")
    world.secullum.work(world.record(ana), date(2026, 2, 10), "19:00", "23:00")
    await world.start()
    reply = await world.say(ana, LAST_MONTH)
    own = world.secullum.totals(world.record(ana), *FEBRUARY)
    assert reply.text.splitlines()[:8] == [
        "Totais de 01/02/2026 a 28/02/2026",
        f"Horas normais: {own['Normais']}",
        f"Faltas: {own['Faltas']}",
        f"Horas extras: {own['Extras']}",
        f"Extras a 50%: {own['Ex50%']}",
        f"Extras a 60%: {own['Ex60%']}",
        "Extras a 100%: 03:30",
        f"Saldo do banco de horas em 28/02/2026: {own['BSaldo']}",
    ]
    assert is_official(reply)
    assert ":" not in reply.notification


@pytest.mark.parametrize("typed", ["saldo", "Banco", "banco de horas", "balance", "extras"])
async def test_the_bank_is_yesterdays_and_is_remembered(world, ana, typed):
    reply = await world.say(ana, f"/ponto {typed}")
    record = world.record(ana)
    own = world.secullum.totals(record, date(2026, 3, 1), date(2026, 3, 10))
    assert f"em 10/03/2026: {own['BSaldo']}" in reply.text
    known = await world.bot.core.context.db.read(lambda tx: balances.last_known(tx, record.id))
    hours, minutes = map(int, own["BSaldo"].split(":"))
    assert known == balances.Balance(timedelta(hours=hours, minutes=minutes), date(2026, 3, 10))


async def test_no_bank_is_said_and_not_shown_as_zero(world):
    ana = hire(world, hour_bank=None)
    await world.start()
    reply = await world.say(ana, "/ponto saldo")
    assert "não tem banco de horas" in reply.text
    assert "00:00" not in reply.text


async def test_twelve_months_take_twelve_calls_and_end_on_the_closing_balance(world):
    ana = hire(world, hour_bank=600)
    world.record(ana).calculable_by = ("pis",)
    await world.start(PONTO_CLOSING_DAY="20")
    reply = await world.say(ana, "/ponto totais 03/2025 a 02/2026")
    own = world.secullum.totals(world.record(ana), date(2025, 2, 21), date(2026, 2, 20))
    assert "Totais de 21/02/2025 a 20/02/2026" in reply.text
    assert f"Horas normais: {own['Normais']}" in reply.text
    assert f"20/02/2026: {own['BSaldo']}" in reply.text
    assert (len(calls(world, 200)), len(calls(world))) == (12, 13)

    await world.start(PONTO_CLOSING_DAY="20")
    assert "21/02/2026 a 10/03/2026" in (await world.say(ana, "/ponto totais")).text
    assert len(calls(world)) == 14
    left = await world.bot.core.context.db.read(budget.calls_left)
    assert left == {route: world.secullum.quota.left(route) for route in ROUTES}


async def test_with_no_finished_day_it_shows_the_latest_ones(world, ana):
    reply = await world.say(ana, "/ponto totais hoje")
    assert "Nenhum dia desse período terminou" in reply.text
    assert "01/03/2026 a 10/03/2026" in reply.text
    world.clock.set(datetime(2026, 4, 1, 9))
    assert "01/03/2026 a 31/03/2026" in (await world.say(ana, "/ponto totais")).text


@pytest.mark.parametrize("punched", [["22:00"], ["22:00", "02:00"]])
async def test_a_night_that_is_still_running_is_left_out(world, punched):
    world.clock.set(datetime(2026, 3, 11, 2, 30))
    nina = world.hire("Nina Prado", schedule=NIGHT)
    world.secullum.work(world.record(nina), date(2026, 3, 10), *punched)
    await world.start()
    reply = await world.say(nina, "/ponto totais")
    assert "01/03/2026 a 09/03/2026" in reply.text
    assert "O turno de ontem ainda não terminou" in reply.text
    world.clock.set(datetime(2026, 3, 11, 13))
    assert "01/03/2026 a 10/03/2026" in (await world.say(nina, "/ponto totais")).text


async def test_a_bad_period_costs_no_call(world, ana):
    assert "12 meses" in (await world.say(ana, "/ponto totais 01/01/2024 a 01/03/2026")).text
    assert calls(world) == []


async def test_twin_queries_share_a_call_whose_answer_is_kept_encrypted_for_a_while(world, ana):
    world.secullum.latency = 0.05
    await asyncio.gather(*(ana.command(LAST_MONTH) for _ in range(5)))
    await world.start()
    assert is_official(await world.say(ana, LAST_MONTH))
    assert (sum(map(is_official, ana.ephemerals)), len(calls(world))) == (6, 1)
    with closing(sqlite3.connect(world.folder / "pontobot.db")) as database:
        assert "Normais" not in "".join(database.iterdump())
    world.clock.advance(hours=4)
    await world.say(ana, LAST_MONTH)
    assert len(calls(world)) == 2


async def file_leave(world, user):
    await ask_for_leave(user, date(2026, 3, 2), date(2026, 3, 3), "Folga do banco de horas")
    await world.settle()
    await world.hr.click(await world.hr.dm("Ana"), "Aprovar")
    await world.settle()
    assert world.secullum.leaves(world.record(user))


async def test_a_filed_leave_drops_the_cache_and_an_answer_that_was_on_its_way(world, ana):
    await world.say(ana, LAST_MONTH)
    gates = [world.secullum.faults.hold(route, after_commit=True) for route in ROUTES]
    await ana.command("/ponto totais")
    await world.secullum.until(lambda: any(gate.hits for gate in gates))
    await file_leave(world, ana)
    for gate in gates:
        gate.release()
    await world.secullum.until(lambda: len(calls(world, 200)) == 2)
    for command in (LAST_MONTH, "/ponto totais"):
        assert is_official(await world.say(ana, command))
    assert len(calls(world)) == 4


async def test_a_punch_drops_only_the_periods_that_it_can_change(world, ana):
    for _ in range(2):
        await world.say(ana, LAST_MONTH)
        await world.say(ana, "/ponto saldo")
        await world.say(ana, "/ponto bater")
        await world.wait(minutes=2, step=30)
    assert len(calls(world)) == 3


async def test_an_estimate_is_followed_once_by_the_official_figures_after_a_restart(world, ana):
    await spend_the_budget(world, ana)
    await world.start()
    own = world.secullum.totals(world.record(ana), *FEBRUARY)
    for _ in range(2):
        reply = await world.say(ana, LAST_MONTH)
    assert "(estimativa)" in reply.notification
    assert f"Horas previstas: {own['Carga']}" in reply.text
    assert "se renova às 09:00" in reply.text
    assert "%" not in reply.text
    assert "Saldo" not in reply.text
    await world.start()
    await world.wait(minutes=55, step=600)
    assert (ana.dms, len(calls(world))) == ([], 2)
    await world.wait(hours=2, step=600)
    (dm,) = [dm for dm in ana.dms if "oficiais" in dm.text]
    assert is_official(dm)
    assert f"28/02/2026: {own['BSaldo']}" in dm.text


async def test_the_bank_is_never_estimated(world, ana):
    await spend_the_budget(world, ana)
    assert "Último saldo conhecido, de 05/01/2026" in (await world.say(ana, "/ponto saldo")).text
    await world.wait(hours=1, step=1800)
    assert "Saldo do banco de horas em 10/03/2026" in (await ana.dm("oficiais")).text


async def test_no_dm_follows_once_the_figures_were_seen_or_the_link_has_ended(world):
    ana, bia = hire(world), hire(world, "Bia Souza")
    await world.start()
    break_calcular(world)
    for user in (ana, bia):
        assert "mensagem direta" in (await world.say(user, LAST_MONTH)).text
    world.secullum.dismiss(world.record(bia))
    await world.refresh()
    world.secullum.faults.clear()
    assert is_official(await world.say(ana, LAST_MONTH))
    await world.wait(minutes=10, step=300)
    assert not [dm for dm in ana.dms + bia.dms if "oficiais" in dm.text]


async def test_an_outage_is_named_and_retried_sparingly(world, ana):
    break_calcular(world)
    reply = await world.say(ana, LAST_MONTH)
    assert "(estimativa)" in reply.text
    assert "não está respondendo" in reply.text
    await world.wait(minutes=10, step=30)
    assert len(calls(world)) <= 6
    world.secullum.faults.clear()
    await world.wait(minutes=3, step=60)
    assert is_official(await ana.dm("oficiais"))


async def test_with_secullum_down_for_days_it_says_so_twice(world, ana):
    world.secullum.faults.status(503, times=None)
    assert "nem ler suas batidas" in (await world.say(ana, LAST_MONTH)).text
    await world.wait(days=4, step=4 * 86_400)
    assert await ana.dm("Não consegui os números oficiais")


async def test_a_hang_gets_an_estimate_and_its_late_answer_is_not_paid_for_twice(world, ana):
    gates = [world.secullum.faults.hold(route) for route in ROUTES]
    assert "(estimativa)" in (await world.say(ana, LAST_MONTH)).text
    for gate in gates:
        gate.release()
    await world.wait(seconds=30, step=5)
    assert is_official(await ana.dm("oficiais"))
    assert len(calls(world, 200)) == 1


async def test_a_refusal_is_quoted_and_promises_nothing(world, ana):
    body = '[{"Property": "DataFinal", "Message": "Período <!channel> em manutenção"}]'
    break_calcular(world, 400, body=body)
    reply = await world.say(ana, LAST_MONTH)
    assert "em manutenção" in reply.text
    assert "mensagem direta" not in reply.text
    await world.wait(minutes=5, step=300)
    assert len(calls(world)) == 1


async def test_a_server_with_one_of_the_routes_is_enough(world, ana):
    world.secullum.faults.status(404, "SomenteTotais", times=None)
    for month in ("janeiro", "fevereiro"):
        assert is_official(await world.say(ana, f"/ponto totais {month}"))


async def test_a_429_that_nothing_foretold_is_met_once_a_route(world, ana):
    leave_only(world, 0)
    for month in ("janeiro", "fevereiro"):
        assert "se renova às 09:00" in (await world.say(ana, f"/ponto totais {month}")).text
    assert len(calls(world)) == 2


async def test_one_person_cannot_spend_everybodys_budget_nor_jump_the_queue(world):
    ana, bia = hire(world), hire(world, "Bia Souza")
    await world.start()
    for day in range(1, budget.SHARE + MOST_OWED + 2):
        world.clock.advance(seconds=5)
        reply = await world.say(ana, f"/ponto totais {day}/01")
    assert "a sua parte" in reply.text
    assert "mais tarde" in reply.text
    assert len(calls(world)) == budget.SHARE
    assert is_official(await world.say(bia, LAST_MONTH))

    break_calcular(world)
    await world.say(bia, "/ponto totais janeiro")
    world.secullum.faults.clear()
    world.secullum.calls.clear()
    world.clock.advance(minutes=61)
    await world.settle()
    order = [call.body["FuncionarioCpf"] for call in world.secullum.calls if call.route in ROUTES]
    assert (order.index(world.record(bia).cpf), len(order)) == (1, MOST_OWED + 1)


@pytest.mark.parametrize(
    ("limit", "left", "expected"), [(100, 2, 2), (100, 12, 14), (300, 150, 30)]
)
async def test_the_headers_are_believed_over_our_own_count(world, limit, left, expected):
    people = [world.hire(f"Pessoa {number}") for number in range(30)]
    await world.start()
    world.secullum.latency = 0.02
    world.secullum.quota.limit = limit
    leave_only(world, left)
    official, _ = await everybody_asks(world, people)
    assert (len(official), calls(world, 429)) == (expected, [])
    scraped = await world.bot.core.metrics.scrape(world.bot.core.context.db)
    gauge = 'pontobot_secullum_quota_left{route="Calcular"}'
    assert f"{gauge} {world.secullum.quota.left('Calcular')}.0" in scraped.decode()


async def test_400_people_ask_within_a_minute(world):
    people = [world.hire(f"Pessoa {number}") for number in range(400)]
    latecomer = world.hire("Lia Tardelli")
    await world.start()
    official, waiting = await everybody_asks(world, people)
    assert len(official) >= 140

    def follow_ups(users):
        return [sum(map(is_official, user.dms)) for user in users]

    await world.wait(hours=1, step=3600)
    assert 140 <= sum(follow_ups(waiting)) < len(waiting)
    assert follow_ups(waiting[:100]) == [1] * 100
    assert is_official(await world.say(latecomer, LAST_MONTH))
    await world.wait(hours=1, step=3600)
    assert follow_ups(waiting + official) == [1] * len(waiting) + [0] * len(official)
    assert (len(calls(world)), calls(world, 429)) == (401, [])


async def test_two_replicas_share_the_budget_and_the_follow_ups(world, postgres_url):
    people = [world.hire(f"Pessoa {number}") for number in range(40)]
    await world.start(DATABASE_URL=postgres_url)
    world.secullum.latency = 0.02
    leave_only(world, 15)
    settings = world.settings(DATABASE_URL=postgres_url)
    async with running(settings, world.clock, scheduled=False) as other:
        official, waiting = await everybody_asks(world, people * 2, other)
        assert (len(set(official)), len(calls(world))) == (20, 20)
        world.clock.advance(hours=1)
        for _ in range(2):
            await asyncio.gather(world.settle(), other.settle())
    assert [sum(map(is_official, user.dms)) for user in set(waiting)] == [1] * 20
    assert (len(calls(world)), calls(world, 429)) == (40, [])


async def test_a_leave_typed_into_secullum_drops_the_cached_totals(world):
    person = world.hire("Olga Prates")
    await world.start()
    before = (await world.say(person, "/ponto totais mês passado")).text
    world.secullum.add_leave(world.record(person), date(2026, 2, 9), date(2026, 2, 13))
    await world.refresh()
    after = (await world.say(person, "/ponto totais mês passado")).text

    absences = [next(it for it in text.splitlines() if "Faltas" in it) for text in (before, after)]
    assert absences == ["Faltas: 160:00", "Faltas: 120:00"]
