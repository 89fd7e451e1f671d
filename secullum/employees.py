"""Funcionarios: the few fields of each employee that say who they are and where they work."""

import re
from base64 import b64decode
from dataclasses import replace
from datetime import datetime
from typing import Annotated, Any

from pydantic import AliasPath, BeforeValidator, Field

from secullum.fields import Digits, Model, OptionalDay, each
from secullum.lists import ListRoutes, Reading, read_leniently
from secullum.people import Person, lookup, owns, rows_by_cpf_or_pis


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
    # `Demissao` holds something, but not a date: the person may well have left.
    has_unreadable_dismissal: bool = Field(False, exclude=True)


class EmployeeRoutes(ListRoutes):
    async def employees(self, *, with_doubtful: bool = False) -> list[Employee]:
        """Everybody, the dismissed too. A value that cannot be read is logged and left out.

        If that is the id or the dismissal, so is the row. `with_doubtful` keeps such a row, with
        the id 0 or with `has_unreadable_dismissal`.
        """
        async with self._session.call("Funcionarios", whole_company=True) as call:
            readings = await call.read_rows(_employee)
            sure = [Reading(None) if _is_doubtful(it.value) else it for it in readings]
            found = self._usable(call.route, sure)
        doubtful = [it.value for it in readings if it.value and _is_doubtful(it.value)]
        return found + doubtful if with_doubtful else found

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


def _is_doubtful(employee: Employee | None) -> bool:
    return employee is not None and (employee.id == 0 or employee.has_unreadable_dismissal)


def _employee(row: Any) -> Reading[Employee]:
    reading = read_leniently(Employee, row, vital=["Demissao"])
    if reading.value is not None or not isinstance(row, dict):
        return reading
    if read_leniently(Employee, {"Id": row.get("Id")}).value is None:
        return _employee(row | {"Id": 0})
    return replace(
        read_leniently(Employee, row | _dismissal(row.get("Demissao"))), is_repaired=True
    )


def _dismissal(written: object) -> dict[str, Any]:
    """Interpret a `Demissao` that is not in ISO form. Zeros and a blank mask mean no dismissal."""
    text = str(written or "").strip()
    if re.fullmatch(r"[-0/:T\s]*", text):
        return {"Demissao": None}
    try:
        return {"Demissao": datetime.strptime(text[:10], "%d/%m/%Y").isoformat()}
    except ValueError:
        return {"Demissao": None, "has_unreadable_dismissal": True}


def _photo(answer: Any) -> bytes | None:
    """The photo, from base 64 or a data URL, bare or under `Foto`: the shape is undocumented."""
    if isinstance(answer, list):
        answer = answer[0] if answer else None
    if isinstance(answer, dict):
        answer = answer["Foto"]
    return b64decode(answer.rpartition(",")[2]) if answer else None
