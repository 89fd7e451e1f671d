"""One tenant's state, and the switches that say how it is set up."""

from collections import defaultdict, deque
from collections.abc import Callable
from dataclasses import replace
from datetime import date, datetime, timedelta
from itertools import count, product
from typing import Any
from zoneinfo import ZoneInfo

from sandbox.secullum import horarios, invented
from sandbox.secullum.account import Account
from sandbox.secullum.cards import Cards
from sandbox.secullum.dialect import Dialect
from sandbox.secullum.numbers import invent_cnpj, masked_cpf
from sandbox.secullum.quota import Quota
from sandbox.secullum.records import Demands, Employee, Json, Leave, Punch, Status, Structure
from sandbox.secullum.registries import REGISTRIES, Table
from sandbox.secullum.schedules import Schedule
from sandbox.secullum.staff import Staff
from sandbox.secullum.wire import Fields, RefusedError, write_moment

Seconds = float | timedelta


class Bank:
    """Time is read from `now()` whenever it matters. Nothing runs on a timer."""

    latency: float = 0
    """Real seconds that each call takes before it commits."""
    verdict_delay: Seconds = 0
    """How long a punch stays pending. A change applies to those that are still waiting."""
    clock_offset: Seconds = 0
    """How far ahead of the true time Secullum's clock runs."""
    old_header = False
    """Take the bank from the 2023 manual's header alone."""
    old_routes = False
    """Serve only the 2023 manual's routes, which know people by PIS."""
    lgpd_authorised = True
    may_edit_cards = True
    special_table = False
    """Whether changes to employees and leaves are listed in `/Pendencias`."""
    dialect = Dialect()
    """How it behaves where no document says."""

    def __init__(self, now: Callable[[], datetime], zone: str) -> None:
        self.now = now
        self.zone = ZoneInfo(zone)
        self.account = Account(now)
        self.quota = Quota(now, lambda: self.dialect)
        self.staff = Staff(lambda: self.dialect)
        self.cards = Cards(self.local_now, lambda: self.dialect)
        self.demands = Demands()
        self.holidays: set[date] = set()
        """Everybody's. `add_holiday` can give one to some people only."""
        self._local_holidays: set[tuple[date, str | None, str | None]] = set()
        self.tables = {registry.route: Table(registry) for registry in REGISTRIES}
        self.schedules: dict[int, Schedule] = {}
        self.structures: dict[str, Structure] = {}
        self.activity_entries: dict[int, Json] = {}
        self.changes: dict[int, Json] = {}
        self.inclusions: dict[Employee, list[Punch]] = defaultdict(list)
        self.coming_rejections: dict[Employee, deque[str]] = defaultdict(deque)
        self._waiting: deque[Punch] = deque()
        self._accepted: deque[tuple[datetime, Punch]] = deque()
        self._numbered: dict[Schedule, int] = {}
        self._ids: dict[str, count[int]] = defaultdict(lambda: count(501))
        self.tables["Empresas"].save(Fields(invented.COMPANY))
        for code, name, flags in invented.JUSTIFICATIONS:
            self.add_justification(code, name, **dict.fromkeys(flags, True))

    def local_now(self) -> datetime:
        """The time on Secullum's clock."""
        return self.clock_at(self.now())

    def clock_at(self, true_time: datetime) -> datetime:
        return (true_time + timedelta(seconds=_seconds(self.clock_offset))).astimezone(self.zone)

    def today(self) -> date:
        return self.local_now().date()

    def own_zone(self, employee: Employee) -> ZoneInfo:
        return ZoneInfo(employee.zone) if employee.zone else self.zone

    def localize(self, moment: datetime, employee: Employee) -> datetime:
        """A time on the clock of this person's card. One with no zone is taken as already so."""
        zone = self.own_zone(employee) if self.dialect.stamp_zone == "person" else self.zone
        return moment.astimezone(zone) if moment.tzinfo else moment.replace(tzinfo=zone)

    def next_id(self, table: str) -> int:
        return next(self._ids[table])

    def enqueue(self, punch: Punch) -> None:
        self.inclusions[punch.employee].append(punch)
        self._waiting.append(punch)

    def settle(self, *, at_once: bool = False) -> None:
        """Give the verdicts and fill the cards that are due, or with `at_once` all of them."""
        now, delay = self.now(), timedelta(seconds=_seconds(self.verdict_delay))
        while self._waiting and (at_once or self._waiting[0].arrived_at + delay <= now):
            punch = self._waiting.popleft()
            punch.status = Status.ACCEPTED if punch.rejection is None else Status.REJECTED
            if punch.status is Status.ACCEPTED:
                self._accepted.append((min(now, punch.arrived_at + delay), punch))
        lag = timedelta(seconds=self.dialect.card_lag)
        while self._accepted and (at_once or self._accepted[0][0] + lag <= now):
            _, punch = self._accepted.popleft()
            at = punch.at + timedelta(seconds=30 if self.dialect.card_rounds else 0)
            punch.source = self.cards.punch(punch.employee, at, self.dialect.card_origin)

    def enrol(self, employee: Employee, operation: str = "Inclusao") -> None:
        """Index an employee, and create the department, role, schedule and structure named."""
        self.tables["Departamentos"].ensure(employee.department)
        self.tables["Funcoes"].ensure(employee.role)
        employee.schedule = self.numbered(employee.schedule)
        if employee.structure is not None:
            self.structure(employee.structure)
        self.staff.add(employee)
        self.note_change("Funcionarios", operation, employee)

    def edit(self, employee: Employee, **changes: Any) -> None:
        """Change attributes of an `Employee`, as HR would in Secullum."""
        replace(employee, **changes)  # raises for a name that is not a field
        self.staff.remove(employee)
        vars(employee).update(changes, changed_at=self.local_now())
        self.enrol(employee, "Alteracao")

    def remove(self, employee: Employee) -> None:
        """Delete the record altogether, which a dismissal does not."""
        self.staff.remove(employee)
        for structure in self.structures.values():
            structure.managers = [one for one in structure.managers if one is not employee]
        self.note_change("Funcionarios", "Exclusao", employee)

    def structure(self, name: str) -> Structure:
        if name not in self.structures:
            self.structures[name] = Structure(self.next_id("Estruturas"), name)
        return self.structures[name]

    def numbered(self, schedule: Schedule) -> Schedule:
        """The schedule as it stands in `Horarios`, where it is added if it is new."""
        number = schedule.number
        if number is None or self.schedules.get(number) != schedule:
            number = self._numbered.get(schedule)
        if number is None or number not in self.schedules:
            number = self._numbered[schedule] = max(self.schedules, default=0) + 1
            self.schedules[number] = replace(schedule, number=number)
            body = Fields(horarios.as_body(self.schedules[number]))
            horarios.complete(self.tables["Horarios"].save(body), schedule)
        return self.schedules[number]

    def add_company(self, name: str, state: str = "RJ", city: str = "Rio de Janeiro") -> str:
        """Returns its CNPJ, for `hire(company=...)` and `add_holiday(company=...)`."""
        companies = self.tables["Empresas"]
        document = invent_cnpj(self.next_id("Empresas"))
        facts = {"Nome": name, "Documento": document, "Uf": state, "Cidade": city}
        companies.save(Fields(invented.COMPANY | facts))
        return document

    def add_holiday(
        self, day: date, *, company: str | None = None, department: str | None = None
    ) -> None:
        """For everybody unless narrowed. It shows only as `FERIADO` in `Calcular`."""
        if company is None and department is None:
            self.holidays.add(day)
        else:
            self._local_holidays.add((day, company, department))

    def has_holiday(self, employee: Employee, day: date) -> bool:
        """Whether a holiday frees this person, which it does not on a rota's day of duty."""
        if employee.schedule.works_holidays and employee.schedule.load_on(day):
            return False
        scopes = product((employee.company, None), (employee.department, None))
        return day in self.holidays or any((day, *one) in self._local_holidays for one in scopes)

    def add_work_code(self, code: str = "HOME", name: str = "Home office") -> str:
        """A code for work done elsewhere. Only its name tells it from an excused absence."""
        self.add_justification(code, name, Ajuste=True)
        return code

    def add_justification(self, code: str, name: str = "", **flags: bool) -> None:
        """Flags go by Secullum's names, such as `Desativar=True`."""
        fields = Fields({"NomeAbreviado": code, "NomeCompleto": name, **flags})
        self.tables["Justificativas"].save(fields)

    def known_code(self, code: str, field: str) -> str:
        if self.tables["Justificativas"].get(code) is None:
            raise RefusedError(field, "Justificativa não encontrada")
        return code

    def add_leave(
        self,
        employee: Employee,
        first: date,
        last: date,
        code: str = "FERIAS",
        reason: str | None = None,
    ) -> Leave:
        """Nothing stops a leave from overlapping or repeating another."""
        code = self.known_code(code, "JustificativaNome")
        leave_id = self.next_id("FuncionariosAfastamentos")
        leave = Leave(leave_id, employee, first, last, code, reason, self.local_now())
        self.cards.leaves[employee].append(leave)
        self.note_change("FuncionariosAfastamentos", "Inclusao", employee)
        return leave

    def remove_leave(self, leave: Leave) -> None:
        self.cards.leaves[leave.employee].remove(leave)
        self.note_change("FuncionariosAfastamentos", "Exclusao", leave.employee)

    def note_change(self, table: str, operation: str, employee: Employee) -> None:
        if not self.special_table:
            return
        change_id = self.next_id("Pendencias")
        # The manuals name only Id, NomeComputador and Erro: the other keys are a guess.
        self.changes[change_id] = {
            "Id": change_id,
            "NomeComputador": None,
            "Erro": None,
            "Tabela": table,
            "Operacao": operation,
            "FuncionarioId": employee.id,
            "Cpf": masked_cpf(employee.cpf),
            "NumeroPis": employee.pis,
            "DataInclusao": write_moment(self.local_now()),
        }


def _seconds(duration: Seconds) -> float:
    return duration.total_seconds() if isinstance(duration, timedelta) else duration
