"""FuncionariosAfastamentos and Justificativas: leaves, and the kinds that they come in."""

from datetime import date
from functools import partial
from typing import Annotated

from pydantic import Field, StringConstraints

from secullum.fields import Day, Digits, Model, Timestamp, each
from secullum.lists import ListRoutes, read_leniently
from secullum.people import Person, by_cpf_or_pis, numbers, owns, rows_by_cpf_or_pis
from secullum.periods import period

ROUTE = "FuncionariosAfastamentos"

Code = Annotated[str, StringConstraints(strip_whitespace=False)]
"""A justification's short name, which must go back to Secullum exactly as it came."""


class Leave(Model):
    """Both days are included. The justification and the reason can reveal a health matter."""

    id: int | None = Field(None, alias="Id", gt=-(2**63), lt=2**63)
    cpf: Digits = Field(None, alias="Cpf", repr=False)
    pis: Digits = Field(None, alias="NumeroPis", repr=False)
    first_day: Day = Field(alias="Inicio")
    last_day: Day = Field(alias="Fim")
    justification: Code = Field("", alias="JustificativaNome", repr=False)
    reason: str | None = Field(None, alias="Motivo", repr=False)
    created_at: Timestamp | None = Field(None, alias="DataInclusao")


class Justification(Model):
    code: Code = Field(alias="NomeAbreviado", pattern=r"\S")
    full_name: str | None = Field(None, alias="NomeCompleto")
    needs_medical_note: bool = Field(False, alias="ExigirFotoAtestado")
    counts_as_vacation: bool = Field(False, alias="UsarJustificativaParaContagemDeFerias")
    counts_as_absence: bool = Field(False, alias="LancarComoHorasFalta")
    barred_to_employees: bool = Field(False, alias="NaoPermitirFuncionariosUtilizar")
    disabled: bool = Field(False, alias="Desativar")

    @property
    def name(self) -> str:
        """The full name, or the code where the company gave it none."""
        return self.full_name or self.code

    @property
    def usable_by_employees(self) -> bool:
        return not (self.barred_to_employees or self.disabled)


class LeaveRoutes(ListRoutes):
    async def leaves(self, first: date, last: date, person: Person) -> list[Leave]:
        """The person's leaves that touch the period, earliest first."""
        days = period(first, last)
        async with self._session.call(ROUTE) as call:
            found = await rows_by_cpf_or_pis(
                person, lambda who: call.read(each(Leave.model_validate), *_filter(who, days))
            )
        own = (leave for leave in found if owns(person, leave.cpf, leave.pis))
        return sorted(own, key=lambda leave: leave.first_day)

    async def company_leaves(self, first: date, last: date) -> list[Leave]:
        """Everybody's leaves that touch the period. One whose days cannot be read is left out."""
        days = period(first, last)
        async with self._session.call(ROUTE, whole_company=True) as call:
            return self._usable(ROUTE, await call.read_rows(partial(read_leniently, Leave), days))

    async def add_leave(
        self, person: Person, first: date, last: date, justification: str, reason: str | None = None
    ) -> None:
        """Writes the leave at once, with no approval. `justification` is a listed code."""
        body = period(first, last, "Inicio", "Fim") | {"JustificativaNome": justification}
        if reason:
            body["Motivo"] = reason
        async with self._session.call(ROUTE) as call:
            await by_cpf_or_pis(
                person, lambda who: call.write("POST", body=numbers(who, "Cpf", "NumeroPis") | body)
            )

    async def delete_leave(self, person: Person, first: date, last: date) -> None:
        """Secullum finds the leave by its owner and its days, not by its id."""
        days = period(first, last)
        async with self._session.call(ROUTE) as call:
            await by_cpf_or_pis(person, lambda who: call.write("DELETE", *_filter(who, days)))

    async def justifications(self) -> list[Justification]:
        """The justifications, except those with no code or with unreadable permissions."""
        vital = ["Desativar", "NaoPermitirFuncionariosUtilizar"]
        read = partial(read_leniently, Justification, vital=vital)
        return self._usable("Justificativas", await self._list("Justificativas", read))


def _filter(person: Person, days: dict[str, str]) -> tuple[str, dict[str, str]]:
    """The path and query for a person. Despite the manual, the bare route ignores a CPF."""
    if person.cpf:
        return f"{ROUTE}/Cpf", days | {"funcionarioCpf": person.cpf}
    return ROUTE, days | numbers(person, "funcionarioCpf", "funcionarioPis")
