"""Background work. The bot runs in this process, on a clock that is moved by hand."""

import time
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from pathlib import Path
from statistics import median

from benchmarks.company import company_of
from benchmarks.findings import Finding, at_most, none_of
from benchmarks.history import History
from bot.cli.run import keep_pauses_short
from bot.service import running
from ponto.core.context import Context
from ponto.reminders.breaches import Breaches
from ponto.reminders.choosing import choose_due
from ponto.reminders.holidays import HolidayWatch
from ponto.reminders.looks import Lookout
from ponto.reminders.plans import Plans
from ponto.reminders.rounds import Audience, Rounds
from store.reminders import reminder_plans

_SHIFT_START = datetime(2026, 3, 11, 11, tzinfo=UTC)  # a Wednesday, 08:00 in São Paulo
_GRACE = timedelta(minutes=10)
_STEP = timedelta(minutes=5)
_DIRECTORY = {
    *("Token", "Funcionarios", "Justificativas", "Empresas", "Estruturas", "Pendencias"),
    *("FuncionariosAfastamentos", "Horarios", "InclusaoPonto/Configuracoes"),
}
_REMINDERS = {"Batidas", "Calcular"}


class _Clock:
    def __init__(self) -> None:
        self.now = _SHIFT_START

    def __call__(self) -> datetime:
        return self.now


async def measure_idle(folder: Path, span: timedelta = timedelta(days=1)) -> list[Finding]:
    """Nobody uses Slack, and nobody punches anywhere, so every reminder comes due."""
    clock = _Clock()
    async with company_of(10, folder, clock) as company:
        secullum = company.stage.secullum
        secullum.latency = 0
        async with running(company.settings(), clock, scheduled=False) as bot:
            secullum.calls.clear()
            for _ in range(span // _STEP):
                clock.now += _STEP
                await bot.settle()
    calls = secullum.calls.by_route()
    unexplained = sum(calls[route] for route in calls.keys() - _DIRECTORY - _REMINDERS)
    return [
        *(Finding(route, str(count)) for route, count in calls.most_common()),
        none_of("For neither the directory nor reminders", unexplained),
    ]


async def measure_reminders(folder: Path, people: int = 10_000) -> list[Finding]:
    """The worst case: the whole company has one shift, so every plan is read at once."""
    clock, history = _Clock(), History(folder)
    async with company_of(people, folder, clock) as company:
        company.stage.secullum.latency = 0
        company.fill_cards(days=2)
        clock.now -= timedelta(hours=1)
        async with running(company.settings(), clock, scheduled=False) as bot:
            context = bot.core.context
            watch = HolidayWatch(context, bot.core.days, bot.core.explanations)
            lookout = Lookout(context, bot.core.days, watch, Breaches(context), _GRACE)
            rounds = Rounds(context, Audience.EVERYONE, lookout)
            await rounds.run()  # the day's first look, which makes the plans
            history.add_punches([_SHIFT_START], people * 9 // 10)
            clock.now = _SHIFT_START + _GRACE
            keep_pauses_short()  # as `pontobot run` does
            alone = await _choice_alone(context)
            started = time.process_time()
            due, _ = await rounds.due()
            whole = time.process_time() - started
    late = people - people * 9 // 10
    return [
        Finding("Chosen", f"{len(due):,}", f"{late:,}", len(due) == late),
        at_most("CPU of the choice alone", alone, 1, "{:.2f} s"),
        at_most("CPU with reading and updating the plans", whole, 1, "{:.2f} s"),
    ]


async def _choice_alone(context: Context) -> float:
    db, now = context.db, context.clock.local()
    users = await db.read(lambda tx: reminder_plans.audience(tx, everyone=True, punched_by=tx.now))
    watched = await db.read(
        lambda tx: list(Plans(context, _GRACE).watched(users, [*users], context.clock, tx))
    )
    return median(_cpu_of(lambda: choose_due(watched, now, _GRACE)) for _ in range(3))


def _cpu_of(work: Callable[[], object]) -> float:
    started = time.process_time()
    work()
    return time.process_time() - started
