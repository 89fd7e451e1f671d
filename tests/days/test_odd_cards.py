"""One odd row, person or route harms nobody else, accuses nobody, and somebody is told."""

from datetime import timedelta

import pytest
from sqlalchemy import update

from ponto.core.context import person_of
from ponto.days import reader
from ponto.team.closing import Closings
from sandbox.secullum.routes import reports
from secullum import OutcomeUnknownError
from store.core import named_values
from store.days import cards
from store.people import employees
from store.reminders import reminder_plans
from store.totals import totals
from tests.days.test_zones import choose_weekly_summary, reminders
from tests.home.test_home import opened
from tests.reminders.test_reminders import ENTRY, start
from tests.support.days import MONDAY, NEXT_MONDAY, TUESDAY, WEDNESDAY, at, jump_to, punch
from tests.support.teams import answer_to
from tests.team.test_roster import digests, opt_in
from tests.totals.test_totals import break_calcular, is_official

LEAVES = "FuncionariosAfastamentos"
ODDITIES = [
    {"Entrada1": 800},
    {"Entrada1": 0},
    {"MemoriaSaida1": 12},
    {"FonteDadosEntrada1": "?"},
    {"Data": "ontem"},
    {"FuncionarioId": None},
]


@pytest.fixture
def ana(world):
    world.clock.set(at(WEDNESDAY, "06:00"))
    return world.hire("Ana Ribeiro", admitted=MONDAY)


@pytest.fixture
def bruno(world, ana):
    return world.hire("Bruno Siqueira", admitted=MONDAY)


@pytest.fixture
def spoil(world, monkeypatch):
    """Changes what Secullum sends in one row of the card. Clearing the result mends it."""

    def spoil(user, spoilt_day, **cells):
        write = reports._card_row

        def row(bank, employee, day, *rest):
            is_it = employee is world.record(user) and day == spoilt_day
            return write(bank, employee, day, *rest) | (cells if is_it else {})

        monkeypatch.setattr(reports, "_card_row", row)
        return cells

    return spoil


def told(user, words):
    return [dm.text for dm in user.dms if words in dm.text]


async def write(world, work):
    await world.bot.core.context.db.write(work)


@pytest.mark.parametrize("cells", ODDITIES, ids=str)
async def test_an_unreadable_row_is_unknown_to_reminders_and_an_error_to_a_witness(
    world, ana, bruno, spoil, cells
):
    spoil(ana, WEDNESDAY, **cells)
    await start(world)
    await jump_to(world, WEDNESDAY, "08:10")
    assert (reminders(ana), reminders(bruno)) == ([], [ENTRY("08:00")])
    (notice,) = told(world.hr, "Não consegui ler o cartão")
    assert "Ana Ribeiro" in notice
    assert "Bruno" not in notice

    context = world.bot.core.context
    employee = await context.db.read(lambda tx: employees.get(tx, world.record(ana).id))
    with pytest.raises(OutcomeUnknownError):
        await context.secullum.time_card(WEDNESDAY, WEDNESDAY, person_of(employee))


async def test_reminders_resume_when_the_row_is_mended(world, ana, spoil):
    cells = spoil(ana, WEDNESDAY, Entrada1=800)
    await start(world)
    cells.clear()
    await jump_to(world, WEDNESDAY, "08:10")
    assert reminders(ana) == [ENTRY("08:00")]


async def test_team_reports_name_an_unreadable_day_and_accuse_nobody(world, ana, bruno, spoil):
    world.secullum.work(world.record(ana), MONDAY, "08:00", "12:00", "13:00", "17:00")
    spoil(ana, TUESDAY, Saida2=1700)
    await start(world, PONTO_REMINDERS="false")
    await opt_in(world.hr)
    await jump_to(world, WEDNESDAY, "09:30")
    team = await world.say(world.hr, "/ponto equipe")
    closing = await world.say(world.hr, "/ponto fechamento semana")

    for text in (team.text, *digests(world.hr), closing.text):
        assert text.count("Ana Ribeiro") == 1
        assert "no Secullum: Ana Ribeiro" in text
        assert "Bruno Siqueira" in text
    assert len(digests(world.hr)) == 1
    await answer_to(world, world.hr.click(closing, "Enviar a cada pessoa a sua lista"))
    await world.settle()
    assert (len(ana.dms), len(bruno.dms)) == (0, 1)
    assert "no Secullum: Ana Ribeiro" in world.hr.dms[-1].text


async def test_a_summary_says_which_day_it_lacks(world, ana, spoil):
    spoil(ana, TUESDAY, Entrada1=800)
    await start(world)
    await choose_weekly_summary(ana)
    await jump_to(world, NEXT_MONDAY, "09:05")
    (summary,) = told(ana, "Sua semana")
    assert summary.count("ter 10/03") == 1
    assert "ler o cartão: ter 10/03" in summary


async def test_a_card_that_defeats_the_rules_stops_nobody_else(world, ana, bruno, monkeypatch):
    read = reader.days_of

    def days_of(period, person, rows, *rest, **named):
        if any(row.employee_id == world.record(ana).id for row in rows.values()):
            raise IndexError
        return read(period, person, rows, *rest, **named)

    monkeypatch.setattr(reader, "days_of", days_of)
    world.expects_errors = True
    await start(world)
    await jump_to(world, WEDNESDAY, "08:10")
    assert (reminders(ana), reminders(bruno)) == ([], [ENTRY("08:00")])


async def test_stored_plans_and_copies_that_no_longer_parse_are_replaced(world, ana, bruno):
    await start(world)
    await opened(world, ana)
    plans, employee_id = reminder_plans.table, world.record(ana).id

    def spoil_stored(tx):
        tx.execute(update(plans).filter_by(employee_id=employee_id).values(card={"days": ["{"]}))
        cards.save(tx, employee_id, {"rows": 3}, tx.now)
        named_values.put(tx, "reminder_rounds", {"looked_at": "soon"})

    await write(world, spoil_stored)
    await jump_to(world, WEDNESDAY, "08:10")
    assert reminders(ana) == reminders(bruno) == [ENTRY("08:00")]
    await punch(world, ana)
    assert "08:10 entrada" in (await ana.home()).text


@pytest.mark.parametrize("route", ["Horarios", LEAVES])
async def test_a_failing_list_costs_only_the_days_with_no_row(world, ana, bruno, route):
    world.secullum.speak(card_blank_rows=False)
    world.secullum.work(world.record(bruno), TUESDAY, "08:00")
    world.secullum.work(world.record(bruno), WEDNESDAY, "06:00")
    fault = world.secullum.faults.html(route, times=None)
    await start(world)
    await jump_to(world, WEDNESDAY, "08:10")
    assert told(bruno, "ter 10/03")
    assert ana.dms == []
    assert len(told(world.hr, route)) == 1

    fault.clear()
    await world.refresh()
    await jump_to(world, WEDNESDAY, "08:31")
    assert reminders(ana) == [ENTRY("08:00")]


async def test_hr_hears_once_that_the_card_is_denied_and_so_does_the_digests_reader(world, ana):
    world.secullum.faults.status(403, "Batidas", times=None)
    await start(world)
    await opt_in(world.hr)
    for hour in ("08:10", "09:30", "10:22", "10:25"):
        await jump_to(world, WEDNESDAY, hour)
    (notice,) = told(world.hr, "(Batidas)")
    assert "LGPD" in notice
    assert len(told(world.hr, "Não consegui ler o dia da sua equipe")) == 1


async def test_an_outage_is_not_blamed_on_one_route(world, ana):
    await start(world)
    world.secullum.faults.status(404, times=None)
    await jump_to(world, WEDNESDAY, "08:10")
    await world.wait(minutes=15, step=300)
    (notice,) = told(world.hr, "(Batidas)")
    assert "(Funcionarios)" in notice


async def test_one_failed_reading_that_nobody_repeats_troubles_nobody(world, ana):
    await start(world, PONTO_REMINDERS="false")
    outage = world.secullum.faults.status(503, "Batidas", times=None)
    await world.say(world.hr, "/ponto equipe")
    outage.clear()
    await world.wait(hours=2, step=1800)
    assert world.hr.dms == []


async def test_a_mailing_that_keeps_failing_is_said(world, ana, monkeypatch):
    await start(world, PONTO_REMINDERS="false")
    closing = await world.say(world.hr, "/ponto fechamento semana")
    monkeypatch.setattr(Closings, "check", None)
    world.expects_errors = True
    await answer_to(world, world.hr.click(closing, "Enviar a cada pessoa a sua lista"))
    await world.wait(minutes=20, step=300)
    assert len(told(world.hr, "nenhuma lista")) == 1


async def test_figures_that_make_no_sense_are_said_and_hold_up_nobody(world, ana, bruno):
    await start(world, PONTO_REMINDERS="false")
    break_calcular(world)
    for user in (ana, bruno):
        await world.say(user, "/ponto totais ontem")
    world.secullum.faults.clear()
    world.expects_errors = True
    odd, employee_id = totals.CachedTotals([7], world.clock()), world.record(ana).id
    await write(
        world, lambda tx: totals.cache(tx, employee_id, TUESDAY, TUESDAY, odd, timedelta(1))
    )
    await world.wait(minutes=1, step=30)
    assert told(ana, "Não consegui entender os números")
    assert is_official(bruno.dms[0])


async def test_denied_totals_reach_hr_and_all_who_wait_hear_at_the_deadline(world, ana, bruno):
    await start(world, PONTO_REMINDERS="false")
    break_calcular(world, 403)
    for user in (ana, bruno):
        await world.say(user, "/ponto totais ontem")
    await world.wait(minutes=6, step=120)
    assert len(told(world.hr, "(Calcular)")) == 1
    world.clock.advance(days=3)
    await world.settle()
    assert [len(told(it, "números oficiais")) for it in (ana, bruno)] == [1, 1]
