"""The demo's invented company."""

from dataclasses import dataclass
from datetime import date, timedelta

import holidays

from sandbox.secullum import FLEXIBLE, INTERN, NIGHT, OFFICE, Employee, Schedule, SecullumStandIn

HISTORY = timedelta(days=62)
TEAM = "Equipe de Operações"


@dataclass(frozen=True)
class Company:
    """Everyone but `hr` and `manager` is in the manager's team."""

    hr: Employee
    manager: Employee
    day_worker: Employee
    """Forgot to punch out on `forgotten_day`."""
    colleague: Employee
    """A day worker who has had a week's vacation."""
    night_worker: Employee
    rota_worker: Employee
    """A nurse on a 12×36 rota, holidays included."""
    flexible_worker: Employee
    intern: Employee
    without_pis: Employee
    only_pis: Employee
    without_email: Employee
    forgotten_day: date

    @property
    def everyone(self) -> list[Employee]:
        return [value for value in vars(self).values() if isinstance(value, Employee)]


def fill_company(secullum: SecullumStandIn) -> Company:
    """Hire the company's people, and give them two months of history that ends yesterday."""
    yesterday = secullum.today() - timedelta(days=1)
    first = yesterday - HISTORY
    secullum.holidays.update(
        holidays.country_holidays("BR", years=range(first.year, yesterday.year + 2))
    )
    workdays = [
        day
        for day in (yesterday - timedelta(days=back) for back in range(HISTORY.days))
        if OFFICE.times_on(day) and day not in secullum.holidays
    ]
    company = _hire(secullum, forgotten_day=workdays[1])
    secullum.add_structure(TEAM, managers=[company.manager])
    secullum.work(company.day_worker, company.forgotten_day, "08:02", "12:01", "13:03")
    secullum.work(company.day_worker, workdays[4], "07:58", "12:00", "13:01", "18:34")
    secullum.work(company.day_worker, workdays[22], "08:00", "12:03", "13:04", "19:26")
    sunday = workdays[25] - timedelta(days=workdays[25].weekday() + 1)
    secullum.work(company.day_worker, sunday, "09:00", "12:00")
    secullum.add_leave(company.colleague, sunday + timedelta(days=1), sunday + timedelta(days=7))
    for employee in company.everyone:
        secullum.fill_card(employee, first, yesterday, overtime=employee is not company.intern)
    return company


def _hire(secullum: SecullumStandIn, forgotten_day: date) -> Company:
    def in_team(name: str, email: str | None, schedule: Schedule = OFFICE) -> Employee:
        return secullum.hire(name, email, department="Operações", structure=TEAM, schedule=schedule)

    rota = Schedule.alternating(
        "Plantão 12x36", "07:00", "12:00", "13:00", "19:00", start=secullum.today()
    )
    company = Company(
        hr=secullum.hire(
            "Helena Duarte", "helena.duarte@example.com", department="RH", role="Analista de RH"
        ),
        manager=secullum.hire(
            "Marcos Tavares", "marcos.tavares@example.com", department="Operações", role="Gerente"
        ),
        day_worker=in_team("Ana Ribeiro", "ana.ribeiro@example.com"),
        colleague=in_team("Bruno Siqueira", "bruno.siqueira@example.com"),
        night_worker=in_team("Nélson Araújo", "nelson.araujo@example.com", NIGHT),
        rota_worker=in_team("Patrícia Gouveia", "patricia.gouveia@example.com", rota),
        without_pis=in_team("Camila Fontes", "camila.fontes@example.com"),
        only_pis=in_team("João Peçanha", "joao.pecanha@example.com"),
        without_email=in_team("Sebastião Moura", None),
        flexible_worker=in_team("Flávia Monteiro", "flavia.monteiro@example.com", FLEXIBLE),
        intern=in_team("Igor Valadares", "igor.valadares@example.com", INTERN),
        forgotten_day=forgotten_day,
    )
    secullum.edit(company.without_pis, pis="")
    secullum.edit(company.only_pis, cpf="")
    secullum.edit(company.rota_worker, role="Enfermeira", hour_bank=None)
    secullum.edit(company.intern, role="Estagiário", hour_bank=None)
    return company
