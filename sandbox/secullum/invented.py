"""What a new bank already holds, and the invented facts that make its records look real."""

import random
from datetime import date

from sandbox.secullum.records import Employee, Json

COMPANY_DOCUMENT = "48.213.957/0001-42"
COMPANY: Json = {
    "Nome": "Aurora Ltda",
    "Documento": COMPANY_DOCUMENT,
    "TipoDocumento": 0,
    "Inscricao": "Isento",
    "Endereco": "Rua do Exemplo, 100",
    "Bairro": "Centro",
    "Cidade": "São Paulo",
    "Cep": "01000-000",
    "Uf": "SP",
    "Pais": "Brasil",
    "ResponsavelNome": "Olívia Prado",
    "ResponsavelCargo": "Diretora",
    "ResponsavelEmail": "diretoria@example.com",
    "UtilizaRepC": False,
    "UtilizaRepA": False,
    "UtilizaRepP": True,
}
JUSTIFICATIONS: tuple[tuple[str, str, tuple[str, ...]], ...] = (
    ("FERIAS", "Férias", ("UsarJustificativaParaContagemDeFerias",)),
    ("ATESTAD", "Atestado médico", ("Ajuste", "ExigirFotoAtestado")),
    ("CASAM.", "Licença casamento", ("Ajuste",)),
    ("FOLGA/B", "Folga do banco de horas", ("DescontarHorasBancoDeHoras",)),
    ("DOAÇÃO", "", ("Ajuste",)),
    ("INSS", "Afastamento pelo INSS", ("NaoPermitirFuncionariosUtilizar",)),
    ("SUSP", "Suspensão", ("NaoPermitirFuncionariosUtilizar", "LancarComoHorasFalta")),
    ("FÉRIAS", "Férias (código antigo)", ("Desativar",)),
)
EQUIPMENT: tuple[Json, ...] = (
    {"Id": 1, "Descricao": "Relógio da portaria", "EnderecoIP": "192.0.2.10"},
    {"Id": 2, "Descricao": "Tablet do refeitório", "EnderecoIP": None},
)


def personal_details(employee_id: int) -> Json:
    """The private facts that come with each employee, and that a client has no business keeping."""
    return {
        "NumeroIdentificador": str(employee_id),
        "Endereco": f"Travessa Imaginária, {employee_id}",
        "Bairro": "Vila Fictícia",
        "Cidade": "São Paulo",
        "Uf": "SP",
        "Cep": "01000-000",
        "Telefone": "",
        "Celular": f"(11) 90000-{employee_id % 10_000:04d}",
        "Rg": f"RG-{employee_id:08d}",
        "Ssp": "SP",
        "Mae": "Mãe de Exemplo",
        "Pai": "Pai de Exemplo",
        "Nascimento": f"{1970 + employee_id % 30}-06-15T00:00:00",
        "Nacionalidade": "Brasileira",
        "Observacao": "",
    }


def usual_minutes(employee: Employee, day: date, *, overtime: bool) -> list[int]:
    """The day's punches, each pair shifted a little so that the load is still met."""
    schedule, chance = employee.schedule, random.Random(f"{employee.id} {day}")
    load, minutes = schedule.load_on(day), schedule.minutes_on(day)
    if not load:
        return []
    if schedule.flexible_load or not minutes:
        start = chance.randint(7 * 60, 10 * 60)
        lunch = [start + load // 2, start + load // 2 + 60] if load > 6 * 60 else []
        minutes = [start, *lunch, start + load + (60 if lunch else 0)]
    elif schedule.premarked_on(day):
        del minutes[1:3]
    shift = chance.randint(-7, 4)
    for entry in range(0, len(minutes), 2):
        minutes[entry : entry + 2] = [max(0, one + shift) for one in minutes[entry : entry + 2]]
        shift += chance.randint(0, 3)
    if overtime and chance.random() < 0.15:
        minutes[-1] += chance.randint(15, 75)
    return minutes
