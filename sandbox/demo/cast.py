"""The invented company's people, as users of Slack."""

from dataclasses import dataclass

from sandbox.company import Company, fill_company
from sandbox.riskmanager import RiskManagerStandIn
from sandbox.slack import User
from sandbox.stage import Stage


@dataclass(frozen=True)
class Cast:
    company: Company
    risk: RiskManagerStandIn
    employee: User
    colleague: User
    night_worker: User
    unlinked: User
    manager: User
    hr: User

    def roles(self) -> list[tuple[User, str]]:
        return [
            (self.employee, "Funcionária"),
            (self.colleague, "Funcionário"),
            (self.night_worker, "Turno da noite"),
            (self.unlinked, f"Sem vínculo, CPF {self.company.without_email.cpf}"),
            (self.manager, "Gestor"),
            (self.hr, "RH"),
        ]


def assemble(stage: Stage, risk: RiskManagerStandIn) -> Cast:
    company = fill_company(stage.secullum)
    users = {employee: stage.join_slack(employee) for employee in company.everyone}
    stage.admins.append(users[company.hr])
    accounts = {it: risk.add_person(it.name, it.email) for it in company.everyone if it.email}
    risk.add_event("Revisar os acessos do depósito", Responsible=accounts[company.day_worker])
    return Cast(
        company,
        risk,
        employee=users[company.day_worker],
        colleague=users[company.colleague],
        night_worker=users[company.night_worker],
        unlinked=users[company.without_email],
        manager=users[company.manager],
        hr=users[company.hr],
    )
