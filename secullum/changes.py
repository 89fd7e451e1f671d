"""Pendencias: the table in which Secullum can list changes to employees and leaves."""

from typing import Any

from pydantic import AliasChoices, AliasPath, Field

from secullum.fields import Digits, Model
from secullum.lists import ListRoutes, Reading, read_leniently

LONGEST_TEXT = 100


class Change(Model):
    """Only `id` is documented. Take the rest as a hint, and read again what it is about."""

    id: int = Field(alias="Id")
    employee_id: int | None = Field(
        None, validation_alias=AliasChoices("FuncionarioId", AliasPath("Funcionario", "Id"))
    )
    cpf: Digits = Field(None, validation_alias=AliasChoices("FuncionarioCpf", "Cpf"), repr=False)
    pis: Digits = Field(
        None, validation_alias=AliasChoices("FuncionarioPis", "NumeroPis", "Pis"), repr=False
    )
    raw: dict[str, Any] = Field(default_factory=dict, repr=False)


class ChangeRoutes(ListRoutes):
    async def changes(self) -> list[Change]:
        """Those not yet marked done, oldest first. `MissingRouteError` where there is no table."""
        async with self._session.call("Pendencias", whole_company=True) as call:
            found = self._usable(call.route, await call.read_rows(_change))
        return sorted(found, key=lambda change: change.id)

    async def mark_change_done(
        self, change_id: int, *, computer: str = "pontobot", error: str = ""
    ) -> None:
        """Takes a change off the list, noting who handled it and what went wrong, if anything."""
        body = {
            "Id": change_id,
            "NomeComputador": computer[:LONGEST_TEXT],
            "Erro": error[:LONGEST_TEXT],
        }
        async with self._session.call("Pendencias") as call:
            await call.write("POST", body=body)


def _change(row: Any) -> Reading[Change]:
    return read_leniently(Change, row | {"raw": row} if isinstance(row, dict) else row)
