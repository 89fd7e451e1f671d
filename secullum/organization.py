"""Empresas and Estruturas: the companies of a bank, and who answers to whom."""

from functools import partial
from typing import Any

from pydantic import AliasChoices, AliasPath, Field

from secullum.errors import NotFoundError
from secullum.fields import Digits, Model, digits, each
from secullum.lists import ListRoutes, Reading, read_leniently
from secullum.session import Query


class Company(Model):
    id: int | None = Field(None, alias="Id")
    name: str = Field("", alias="Nome")
    document: str | None = Field(None, alias="Documento", repr=False)  # it may be a CPF
    city: str | None = Field(
        None, validation_alias=AliasChoices(AliasPath("Cidade", "Descricao"), "Cidade")
    )
    state: str | None = Field(None, alias="Uf")


class StructureMember(Model):
    """Any field may be missing. Identify the person by CPF, then by PIS."""

    name: str | None = Field(None, alias="Nome")
    cpf: Digits = Field(None, alias="Cpf", repr=False)
    pis: Digits = Field(None, validation_alias=AliasChoices("NumeroPis", "Pis"), repr=False)


class OrganizationRoutes(ListRoutes):
    async def companies(self) -> list[Company]:
        return self._usable(
            "Empresas", await self._list("Empresas", partial(read_leniently, Company))
        )

    async def structures(self) -> list[str]:
        """The names of the organisation chart's nodes. Many companies have none."""
        try:
            return await self._list("Estruturas", _name)
        except NotFoundError:
            return []

    async def structure_managers(self, name: str) -> list[StructureMember]:
        """A structure's managers. Empty also where there is no such structure."""
        return await self._members("Estruturas/Responsaveis", name, {"descricao": name})

    async def structure_employees(self, name: str) -> list[StructureMember]:
        """A structure's employees. Empty also where there is no such structure."""
        return await self._members("Estruturas/Funcionarios", name, {"descricaoEstrutura": name})

    async def _members(self, route: str, name: str, query: Query) -> list[StructureMember]:
        if not name.strip():
            raise ValueError("A structure's name cannot be blank")
        try:
            async with self._session.call(route) as call:
                return self._usable(route, await call.read(each(_member), query=query))
        except NotFoundError:
            return []


def _name(row: Any) -> str:
    name = row["Descricao"] if isinstance(row, dict) else row
    if not isinstance(name, str):
        raise TypeError("not a name")
    return name


def _member(row: Any) -> Reading[StructureMember]:
    """Parse an undocumented shape: an object, one under `Funcionario`, a name or a number."""
    if isinstance(row, dict):
        return read_leniently(StructureMember, row.get("Funcionario") or row)
    if any(letter.isalpha() for letter in str(row)):
        return read_leniently(StructureMember, {"Nome": row})
    return read_leniently(StructureMember, {"Cpf": digits(row), "NumeroPis": digits(row)})
