"""Tries each route that the bot reads, apart from the others. Nothing here writes."""

from collections.abc import AsyncIterator, Awaitable, Callable, Iterator, Sequence
from contextlib import aclosing
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import partial
from typing import Any

import secullum
from bot.doctor.findings import Diagnosis, fault, ok, warning
from bot.doctor.reading import Reading, take_reading
from bot.doctor.shapes import CARD, LIST
from bot.faults import describe_fault
from ponto.core.context import person_of
from store.people.employees import Employee

_MOST_TRIES = 5
_DAY, _WEEK, _MONTH = timedelta(days=1), timedelta(days=7), timedelta(days=31)


@dataclass(frozen=True)
class CheckedRoute:
    name: str
    needed_for: str
    fallback: str | None = None  # what the bot does without it; with none, a failure is a fault


EMPLOYEES = CheckedRoute("Funcionarios", "knowing who works here")
PUNCH_SETTINGS = CheckedRoute(
    "InclusaoPonto/Configuracoes", "Secullum's clock, and what a punch needs"
)
_LIST = CheckedRoute(LIST, "quick verdicts", "they come from the card, more slowly")
_CARD = CheckedRoute(CARD, "hours, reminders and checking punches")
_COMPANY_CARD = CheckedRoute(f"{CARD} (everybody)", "reminders, teams and the closing")
_LEAVES = CheckedRoute("FuncionariosAfastamentos", "requests for leave")
_COMPANY_LEAVES = CheckedRoute("FuncionariosAfastamentos (everybody)", "reminders and teams")
_JUSTIFICATIONS = CheckedRoute("Justificativas", "the kinds of leave")
_SCHEDULES = CheckedRoute("Horarios", "reminders, and vacation rules")
_COMPANIES = CheckedRoute("Empresas", "each state's holidays", "PONTO_STATE has to give the state")
_MANAGERS = CheckedRoute("Estruturas/Responsaveis", "finding managers", "requests go to HR")
_CHANGES = CheckedRoute("Pendencias", "PONTO_CHANGE_FEED", "changes are found by comparing")
_CALCULATIONS = {
    CheckedRoute("Calcular", "official totals by day"): False,
    CheckedRoute("Calcular/SomenteTotais", "official totals"): True,
}


def route_findings(route: CheckedRoute, reading: Reading[Any]) -> Iterator[Diagnosis]:
    if trouble := reading.trouble:
        if isinstance(reading.error, secullum.AccessError):
            trouble = describe_fault(reading.error)
        elif isinstance(reading.error, secullum.RefusedError):
            trouble += f" (HTTP {reading.status})"  # Secullum's message may quote a CPF
        said = f"{route.name}: {trouble}. It is needed for {route.needed_for}"
        yield warning(f"{said}; without it {route.fallback}") if route.fallback else fault(said)
    elif reading.flaws:
        yield warning(f"{route.name}: {'; '.join(flaw.text for flaw in reading.flaws)}")
    elif route == _CARD and len({str(row.get("FuncionarioId")) for row in reading.rows}) > 1:
        yield warning(f"{CARD} answers for one person with several records' rows")
    elif isinstance(reading.value, list) and not reading.rows:
        yield ok(f"{route.name} answers, with no rows to check")
    else:
        yield ok(f"{route.name} answers in the shape expected")


@dataclass(frozen=True)
class RouteChecks:
    """`people` are those who may be asked about, the likeliest to have punches first."""

    client: secullum.Secullum
    now: Callable[[], datetime]
    today: date
    people: Sequence[Employee]

    async def try_all(self, *, change_feed: bool, calculate: bool) -> AsyncIterator[Diagnosis]:
        client, today, people = self.client, self.today, self.people
        structures = sorted({it.structure for it in people if it.structure})
        month = (today - _MONTH, today)
        tries: dict[CheckedRoute, Sequence[Callable[[], Awaitable[Any]]]] = {
            _LIST: [partial(client.punch_entries, person_of(it)) for it in people],
            _CARD: [partial(self._own_card, it) for it in people],
            _COMPANY_CARD: [self._company_card],
            _LEAVES: [partial(client.leaves, *month, person_of(it)) for it in people],
            _COMPANY_LEAVES: [partial(client.company_leaves, *month)],
            _JUSTIFICATIONS: [client.justifications],
            _SCHEDULES: [client.schedules],
            _COMPANIES: [client.companies],
        }
        if structures:
            tries[_MANAGERS] = [partial(client.structure_managers, name) for name in structures]
        if change_feed:
            tries[_CHANGES] = [client.changes]
        for route, totals_only in _CALCULATIONS.items() if calculate else ():
            ask = partial(client.calculate, today - _WEEK, today - _DAY, totals_only=totals_only)
            tries[route] = [partial(ask, person_of(it)) for it in people]
        for route, asks in tries.items():
            for finding in await self._try(route, asks):
                yield finding
        if not calculate:
            yield ok("Calcular was not tried, since it has a quota. --calculate tries it")

    async def _try(
        self, route: CheckedRoute, asks: Sequence[Callable[[], Awaitable[Any]]]
    ) -> list[Diagnosis]:
        """Try each of `asks` until one returns a row to check."""
        readings = []
        for ask in asks[:_MOST_TRIES]:
            readings.append(reading := await take_reading(ask, self.now))
            is_unknown = isinstance(reading.error, secullum.NotFoundError)
            if not is_unknown and (reading.trouble or reading.value != []):
                return list(route_findings(route, reading))
        if not readings:
            return [warning(f"{route.name} was not tried: there is nobody to ask about")]
        return list(route_findings(route, min(readings, key=lambda it: it.error is not None)))

    async def _own_card(self, employee: Employee) -> list[secullum.CardDay]:
        return await self.client.time_card(self.today - _WEEK, self.today, person_of(employee))

    async def _company_card(self) -> list[secullum.CardDay]:
        async with aclosing(self.client.company_time_card(self.today - _DAY, self.today)) as rows:
            return [row async for row in rows]
