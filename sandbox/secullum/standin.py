"""The stand-in as tests and the demo see it."""

import asyncio
import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from datetime import UTC, date, datetime, time, timedelta
from typing import Any, Literal, TypeVar

from aiohttp import web

from sandbox.secullum import invented
from sandbox.secullum.account import PONTO_WEB, BankListing
from sandbox.secullum.bank import Bank, Seconds
from sandbox.secullum.calculation import calculate
from sandbox.secullum.cards import ALLOWANCES, SLOTS, Cell, write_cell
from sandbox.secullum.dialect import DIALECTS, FALSE_REFUSALS
from sandbox.secullum.gateway import API_PREFIX, Gateway
from sandbox.secullum.numbers import digits, invent_cpf, invent_pis
from sandbox.secullum.records import Employee, Kind, Leave, Origin, Punch, Source, Status
from sandbox.secullum.schedules import DAY_MINUTES, OFFICE, Schedule, each_day, running_minutes
from sandbox.serving import LoopbackServer

T = TypeVar("T")
MAX_BODY_BYTES = 30_000_000
CLOCK_DELAY = timedelta(seconds=74.37)
"""How long a wall clock takes to deliver a punch."""


def _real_now() -> datetime:
    return datetime.now(UTC)


class SecullumStandIn(Bank, LoopbackServer):
    """Secullum's authenticator and API on a loopback port. `Bank` and `Dialect` list the switches.

        async with SecullumStandIn() as secullum:
            ana = secullum.hire("Ana Lima", email="ana@example.com")
            secullum.faults.cut("Incluir", after_commit=True)
            ...
            await secullum.until(lambda: secullum.punches(ana))

    `faults` and `calls` name a route by its path, without `/Cpf`, or by its last part.
    """

    def __init__(
        self,
        now: Callable[[], datetime] = _real_now,
        zone: str = "America/Sao_Paulo",
        *,
        verdict_delay: Seconds = 0,
        latency: float = 0,
        old_header: bool = False,
    ) -> None:
        super().__init__(now, zone)
        self.verdict_delay = verdict_delay
        self.latency = latency
        self.old_header = old_header
        self._gateway = Gateway(self)
        self.faults = self._gateway.faults
        self.calls = self._gateway.calls

    def application(self) -> web.Application:
        application = web.Application(client_max_size=MAX_BODY_BYTES)
        application.router.add_route("*", "/{path:.*}", self._gateway.handle)
        return application

    @property
    def auth_url(self) -> str:
        return self.url

    @property
    def api_url(self) -> str:
        return self.url + API_PREFIX

    @property
    def username(self) -> str:
        return self.account.username

    @property
    def password(self) -> str:
        return self.account.password

    def add_bank(self, name: str, client_id: str = PONTO_WEB) -> BankListing:
        """List another bank ahead of `account.bank`, the only one that answers."""
        listing = BankListing(self.next_id("Bancos"), name, client_id)
        self.account.banks.insert(0, listing)
        return listing

    def speak(self, *names: str, **switches: Any) -> None:
        """Add dialects, by their names in `DIALECTS`, and single switches to the one spoken."""
        self.settle()
        for name in names:
            self.dialect = self.dialect.mixed_with({**DIALECTS, **FALSE_REFUSALS}[name])
        self.dialect = replace(self.dialect, **switches)

    def expire_tokens(self) -> None:
        self.account.tokens.update(dict.fromkeys(self.account.tokens, self.now()))

    def hire(
        self,
        name: str,
        email: str | None = None,
        *,
        cpf: str | Literal[True] | None = True,
        pis: str | Literal[True] | None = True,
        department: str = "Administrativo",
        role: str = "Analista",
        structure: str | None = None,
        schedule: Schedule = OFFICE,
        admitted: date | None = None,
        hour_bank: int | None = 0,
        zone: str | None = None,
        company: str = invented.COMPANY_DOCUMENT,
    ) -> Employee:
        """CPF and PIS are invented unless given or None. Repeat a CPF for a rehire."""
        number = self.next_id("Funcionarios")
        employee = Employee(
            id=number,
            name=name,
            email=email,
            cpf=invent_cpf(number) if cpf is True else digits(cpf or ""),
            pis=invent_pis(number) if pis is True else digits(pis or ""),
            department=department,
            role=role,
            structure=structure,
            schedule=schedule,
            company=company,
            payroll_number=str(number + 1000),
            admitted=admitted or self.today() - timedelta(days=800),
            changed_at=self.local_now(),
            hour_bank=hour_bank,
            zone=zone,
            details=invented.personal_details(number),
        )
        self.enrol(employee)
        return employee

    def dismiss(self, employee: Employee, on: date | None = None) -> None:
        """`on` is the last day of the employment: yesterday unless given."""
        self.edit(employee, dismissed=on or self.today() - timedelta(days=1))

    def transfer(self, employee: Employee, on: date, **changes: Any) -> Employee:
        """End the record the day before `on`, and return a new one with the same CPF.

        Cards and leaves stay with the old record. `changes` are fields, such as `company`.
        """
        number = self.next_id("Funcionarios")
        fresh: dict[str, Any] = {"id": number, "payroll_number": str(number + 1000), "admitted": on}
        fresh |= {"changed_at": self.local_now(), "details": invented.personal_details(number)}
        successor = replace(employee, **fresh | changes)
        self.dismiss(employee, on - timedelta(days=1))
        self.enrol(successor)
        return successor

    def add_structure(
        self, name: str, managers: Iterable[Employee] = (), parent: str | None = None
    ) -> None:
        """Create a structure, or replace its managers and its parent."""
        structure = self.structure(name)
        structure.managers = list(managers)
        structure.parent = self.structure(parent).name if parent else None

    def wall_punch(self, employee: Employee, at: datetime | None = None) -> None:
        """A punch on a wall clock, which reaches the card but not `InclusaoPonto/Pendencias`."""
        self.settle()
        at = self.localize(at or self.local_now(), employee)
        self.cards.punch(employee, at, Origin.WALL_CLOCK)

    def app_punch(self, employee: Employee, at: datetime | None = None) -> None:
        """An accepted punch from the vendor's app, which `InclusaoPonto/Pendencias` lists."""
        self.settle()
        at = self.localize(at or self.local_now(), employee).replace(microsecond=0)
        punch = Punch(employee, at, self.now(), Origin.APP, status=Status.ACCEPTED)
        self.inclusions[employee].append(punch)
        self.cards.punch(employee, at, Origin.APP)

    def work(self, employee: Employee, day: date, *times: str) -> None:
        """Put wall-clock punches, given as `HH:MM`, on a day's card. They may cross midnight."""
        self._fill_day(employee, day, running_minutes(times), Origin.WALL_CLOCK)

    def set_cells(self, employee: Employee, day: date, *cells: str | None) -> None:
        """Replace a day's slots with exactly these, unsorted and unchecked.

        Each is `HH:MM`, `HH:MM+1` for a punch made on the next day, None, or any code.
        """

        def cell_for(text: str | None) -> Cell:
            found = re.fullmatch(r"(\d\d:\d\d)(\+1)?", text or "")
            if found is None:
                return text
            minute = running_minutes([found[1]])[0] + (DAY_MINUTES if found[2] else 0)
            at = self._moment(employee, day, minute)
            source = self.cards.new_source(employee, at, Kind.ORIGINAL, Origin.WALL_CLOCK)
            source.included_at = at + CLOCK_DELAY
            return source

        if len(cells) > len(SLOTS):
            raise ValueError(f"a day has {len(SLOTS)} slots, not {len(cells)}")
        self.settle()
        row = self.cards.row(employee, day)
        for old in row:
            if isinstance(old, Source):
                del self.cards.sources[old.id]
        row[:] = [*map(cell_for, cells), *[None] * (len(SLOTS) - len(cells))]

    def excuse(
        self, employee: Employee, day: date, column: str = "Abono2", hours: str | None = None
    ) -> None:
        """Excuse `HH:MM`, or the day's load, in one of `ALLOWANCES`, leaving the cells alone."""
        if column not in ALLOWANCES:
            raise ValueError(f"column must be one of {ALLOWANCES}, not {column!r}")
        minutes = running_minutes([hours])[0] if hours else employee.schedule.load_on(day)
        self.cards.allowances.setdefault((employee, day), {})[column] = minutes

    def fill_card(
        self, employee: Employee, first: date, last: date, *, overtime: bool = True
    ) -> None:
        """Give each blank workday plausible punches, the same on every run, none in the future."""
        now = self.local_now()
        for day in each_day(first, last):
            excused = self.cards.leave_on(employee, day) or (employee, day) in self.cards.allowances
            away = excused or self.has_holiday(employee, day)
            if employee.employed_on(day) and not away and self.cards.is_blank(employee, day):
                minutes = invented.usual_minutes(employee, day, overtime=overtime)
                past = [one for one in minutes if self._moment(employee, day, one) <= now]
                origin = Origin.TABLET if employee.id % 2 else Origin.WALL_CLOCK
                self._fill_day(employee, day, past, origin)

    def reject_next(self, employee: Employee, reason: str) -> None:
        """The next `Incluir` for this person is queued, and then rejected."""
        self.coming_rejections[employee].append(reason)

    def punches(self, employee: Employee | None = None) -> list[Punch]:
        """Every `Incluir` that was committed, rejected ones too, in each person's order."""
        self.settle()
        lists = self.inclusions.values() if employee is None else [self.inclusions[employee]]
        return [one for punches in lists for one in punches if one.origin is Origin.INTEGRATION]

    def card(self, employee: Employee, day: date | None = None) -> list[str | None]:
        """A day's slots, as `HH:MM`, a code or None, up to the last one that is filled."""
        self.settle()
        cells = [write_cell(cell) for cell in self.cards.shown(employee, day or self.today())]
        while cells and cells[-1] is None:
            cells.pop()
        return cells

    def leaves(self, employee: Employee) -> list[Leave]:
        return list(self.cards.leaves[employee])

    def totals(self, employee: Employee, first: date, last: date) -> dict[str, str]:
        """What `Calcular` would total, by column, without spending the quota."""
        self.settle()
        report = calculate(self, employee, first, last)
        columns = zip(report["Colunas"], report["Totais"], strict=True)
        return {name: total for name, total in columns if total}

    async def until(self, predicate: Callable[[], T | None], timeout: float = 30) -> T:
        """Wait, in real time, for `predicate()` to give something true, and return that."""
        loop = asyncio.get_running_loop()
        deadline = loop.time() + timeout
        while True:
            self.settle()
            if result := predicate():
                return result
            if loop.time() > deadline:
                raise TimeoutError(f"not so after {timeout} s; calls: {self.calls.by_route()}")
            await asyncio.sleep(0.01)

    def _fill_day(self, employee: Employee, day: date, minutes: list[int], origin: int) -> None:
        for minute in minutes:
            source = self.cards.punch(employee, self._moment(employee, day, minute), origin, day)
            source.included_at = source.at + CLOCK_DELAY

    def _moment(self, employee: Employee, day: date, minute: int) -> datetime:
        return self.localize(datetime.combine(day, time()), employee) + timedelta(minutes=minute)
