"""Funcionarios: the few fields of each employee that say who they are and where they work."""

import logging
from base64 import b64decode
from typing import Annotated, Any

from pydantic import AliasPath, BeforeValidator, Field, ValidationError

from secullum.answers import unreadable
from secullum.fields import Digits, Model, OptionalDay, each
from secullum.people import Person, lookup, owns, rows_by_cpf_or_pis
from secullum.session import Routes


class Employee(Model):
    """One employment. After a rehire or a transfer, the same CPF has several."""

    id: int = Field(alias="Id")
    name: str = Field("", alias="Nome")
    cpf: Digits = Field(default=None, alias="Cpf", repr=False)
    pis: Digits = Field(default=None, alias="NumeroPis", repr=False)
    email: str | None = Field(None, alias="Email", repr=False)
    payroll_number: str | None = Field(None, alias="NumeroFolha")
    admitted_on: OptionalDay = Field(None, alias="Admissao")
    dismissed_on: OptionalDay = Field(None, alias="Demissao")
    department: str | None = Field(None, validation_alias=AliasPath("Departamento", "Descricao"))
    role: str | None = Field(None, validation_alias=AliasPath("Funcao", "Descricao"))
    structure: str | None = Field(None, validation_alias=AliasPath("Estrutura", "Descricao"))
    structure_id: int | None = Field(None, validation_alias=AliasPath("Estrutura", "Id"))
    parent_structure_id: int | None = Field(  # 0 at the root
        None, validation_alias=AliasPath("Estrutura", "EstruturaPaiId")
    )
    schedule_number: int | None = Field(None, validation_alias=AliasPath("Horario", "Numero"))
    company_document: str | None = Field(None, validation_alias=AliasPath("Empresa", "Documento"))
    has_hour_bank: Annotated[bool, BeforeValidator(bool)] = Field(False, alias="BancoHorasId")
    may_punch: bool | None = Field(None, alias="PermiteInclusaoPontoManual")


class EmployeeRoutes(Routes):
    async def employees(self) -> list[Employee]:
        """Everybody, the dismissed too. A row that cannot be read is logged and left out."""
        async with self._session.call("Funcionarios", whole_company=True) as call:
            rows = await call.read_rows(_employee)
            employees = [row for row in rows if row is not None]
            if rows and not employees:
                raise unreadable()
        if lost := len(rows) - len(employees):
            logging.getLogger(__name__).warning("%d of Secullum's employees are unreadable", lost)
        return employees

    async def employments(self, person: Person) -> list[Employee]:
        """One person's records."""
        async with self._session.call("Funcionarios") as call:
            found = await rows_by_cpf_or_pis(
                person,
                lambda who: call.read(each(Employee.model_validate), *lookup(call.route, who)),
            )
        return [employee for employee in found if owns(person, employee.cpf, employee.pis)]

    async def employee_photo(self, employee_id: int) -> bytes | None:
        async with self._session.call("Funcionarios/fotos") as call:
            return await call.read(_photo, query={"funcionarioId": employee_id})


def _employee(row: Any) -> Employee | None:
    try:
        return Employee.model_validate(row)
    except ValidationError:
        return None


def _photo(answer: Any) -> bytes | None:
    """The shape is undocumented: base 64 or a data URL, bare or under `Foto`, maybe in a list."""
    if isinstance(answer, list):
        answer = answer[0] if answer else None
    if isinstance(answer, dict):
        answer = answer["Foto"]
    return b64decode(answer.rpartition(",")[2]) if answer else None
