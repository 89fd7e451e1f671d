"""`Funcionarios`, whose POST is flat and whose GET is nested."""

from collections.abc import Iterator

from aiohttp import web

from sandbox.secullum.bank import Bank
from sandbox.secullum.numbers import digits, is_cpf, masked_cpf
from sandbox.secullum.records import Employee, Json
from sandbox.secullum.shapes import FLAG, INTEGER, Shape, day, each, read, required, text
from sandbox.secullum.staff import NotFoundError, current
from sandbox.secullum.wire import Ask, RefusedError, write_day, write_moment

_DETAILS: Shape = {
    **each(text(20), "NumeroIdentificador Telefone Celular NumeroProvisorio CodigoHolerite"),
    **each(text(50), "Carteira Cidade Nacionalidade Naturalidade"),
    **each(text(100), "Endereco Mae Pai"),
    **each(text(255), "Observacao Rg"),
    **each(text(2), "Uf Ssp"),
    "Bairro": text(30),
    "Cep": text(9),
    **each(day, "ExpedicaoRg Nascimento"),
    **each(FLAG, "NaoVerificarDigital Masculino Master Invisivel"),
}
_POSTED: Shape = {
    **_DETAILS,
    "Nome": required(text(150)),
    "NumeroFolha": required(text(22)),
    **each(required(text(20)), "Cpf EmpresaCnpjCpf"),
    "NumeroPis": text(20),
    "Email": text(255),
    "Admissao": required(day),
    "Demissao": day,
    "HorarioNumero": required(INTEGER),
    **each(required(text(50)), "DepartamentoDescricao FuncaoDescricao"),
    **each(text(50), "DescricaoEstrutura MotivoDemissaoDescricao"),
    "Foto": text(),
    **each(FLAG, "AlterouFoto DuplicarDemitido"),
}
_BLANK_ROW: Json = {
    **{name: False if reader is FLAG else None for name, reader in _DETAILS.items()},
    **dict.fromkeys(("MotivoDemissaoId", "Filtro1Id", "Filtro2Id")),
    "SenhaEquipamento": "4321",
    # The real row has dozens of keys that no document names. These stand for their number and bulk.
    **{f"ConfigEspecificaNaoDocumentadaDaCentralDoFuncionario{n:02d}": None for n in range(22)},
}


def find(bank: Bank, ask: Ask) -> Iterator[Json] | web.Response:
    if not bank.lgpd_authorised:
        return web.Response(status=403)
    kind = "cpf" if ask.by_cpf else "pis"
    found = bank.staff.having(kind, ask.query.text(kind)) if ask.query.has(kind) else bank.staff
    return (_row(bank, employee) for employee in found)


def save(bank: Bank, ask: Ask) -> None:
    posted = read(_POSTED, ask.body)
    if not is_cpf(digits(posted["Cpf"])):
        raise RefusedError("Cpf", "O CPF informado é inválido.")
    values = {
        **_references(bank, posted),
        "name": posted["Nome"],
        "email": posted["Email"],
        "cpf": digits(posted["Cpf"]),
        "pis": digits(posted["NumeroPis"] or ""),
        "department": posted["DepartamentoDescricao"],
        "role": posted["FuncaoDescricao"],
        "payroll_number": posted["NumeroFolha"],
        "admitted": ask.body.day("Admissao"),
        "dismissed": ask.body.day("Demissao") if posted["Demissao"] else None,
        **({"photo": posted["Foto"]} if posted["AlterouFoto"] else {}),
    }
    known = bank.staff.having("cpf", posted["Cpf"])
    if known and not (posted["DuplicarDemitido"] and current(known).dismissed):
        bank.edit(current(known), **values)
    else:
        bank.enrol(Employee(bank.next_id("Funcionarios"), changed_at=bank.local_now(), **values))


def delete(bank: Bank, ask: Ask) -> None:
    bank.remove(bank.staff.named(ask.query, "cpf" if ask.by_cpf else "pis"))


def photo(bank: Bank, ask: Ask) -> Json | web.Response:
    """No document shows this answer: its shape is a guess."""
    employee = bank.staff.by_id.get(ask.query.need("funcionarioId").integer("funcionarioId") or 0)
    if employee is None:
        raise NotFoundError("funcionarioId")
    if bank.dialect.photo_as_text:
        return web.json_response(employee.photo)
    return {"FuncionarioId": employee.id, "Foto": employee.photo}


def _references(bank: Bank, posted: Json) -> Json:
    """The records that a POST names, which must exist. Departments and roles need not."""
    companies = {digits(key[0]): key[0] for key in bank.tables["Empresas"].records}
    reason = bank.tables["MotivosDemissao"].get(posted["MotivoDemissaoDescricao"])
    found = {
        "EmpresaCnpjCpf": companies.get(digits(posted["EmpresaCnpjCpf"])),
        "HorarioNumero": bank.schedules.get(posted["HorarioNumero"]),
        "DescricaoEstrutura": bank.structures.get(posted["DescricaoEstrutura"]),
        "MotivoDemissaoDescricao": reason,
    }
    for field, record in found.items():
        if record is None and posted[field] is not None:
            raise RefusedError(field, f"O registro informado em {field} não foi encontrado.")
    return {
        "company": found["EmpresaCnpjCpf"],
        "schedule": found["HorarioNumero"],
        "structure": posted["DescricaoEstrutura"],
        "details": {
            **{name: posted[name] for name in _DETAILS},
            "MotivoDemissaoId": reason and reason["Id"],
        },
    }


def _row(bank: Bank, employee: Employee) -> Json:
    company = bank.tables["Empresas"].get(employee.company) or {}
    schedule = bank.tables["Horarios"].get(bank.numbered(employee.schedule).number) or {}
    nested = {
        "Empresa": {key: company.get(key) for key in ("Id", "Nome", "Documento")},
        "Horario": {key: schedule[key] for key in ("Id", "Numero", "Descricao", "Tipo")}
        | {"Dias": None},
        "Departamento": bank.tables["Departamentos"].ensure(employee.department),
        "Funcao": bank.tables["Funcoes"].ensure(employee.role),
        "Estrutura": _structure(bank, employee),
    }
    return {
        "Id": employee.id,
        "Nome": employee.name,
        "Cpf": masked_cpf(employee.cpf) if bank.dialect.cpf_masked else employee.cpf,
        "NumeroPis": employee.pis,
        "NumeroFolha": employee.payroll_number,
        "Email": employee.email,
        "Admissao": write_day(employee.admitted),
        "Demissao": write_day(employee.dismissed),
        "BancoHorasId": None if employee.hour_bank is None else 3,
        **{f"{name}Id": record and record["Id"] for name, record in nested.items()},
        **nested,
        **_permission(bank, employee),
        "ConfigEspecificaInclusaoPontoSemLocalizacao": (
            employee.demands and not employee.demands.location
        ),
        "DataAlteracao": write_moment(employee.changed_at.replace(microsecond=123456)) + "7",
        **_BLANK_ROW,
        **employee.details,
    }


def _permission(bank: Bank, employee: Employee) -> Json:
    shown = bank.dialect.permission_shown
    if shown == "missing":
        return {}
    return {"PermiteInclusaoPontoManual": employee.may_punch and shown == "as_set"}


def _structure(bank: Bank, employee: Employee) -> Json | None:
    if employee.structure is None:
        return None
    structure = bank.structure(employee.structure)
    return {
        "Id": structure.id,
        "Descricao": structure.name,
        "EstruturaPaiId": bank.structure(structure.parent).id if structure.parent else 0,
        "Responsaveis": None,
    }
