"""Calcular: Secullum's official totals, on a quota of 100 calls an hour for each of two routes."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Any

from secullum.errors import Quota
from secullum.fields import parsed
from secullum.people import Person, by_cpf_or_pis, numbers
from secullum.periods import period
from secullum.session import Routes


@dataclass(frozen=True, slots=True)
class CalculatedDay:
    day: date
    values: dict[str, str] = field(repr=False)


@dataclass(frozen=True, slots=True)
class Calculation:
    """Cells as Secullum's text, by column name; a blank one is "". Columns vary by employee."""

    columns: list[str]
    rows: list[CalculatedDay]
    totals: dict[str, str]
    quota: Quota | None = None


class CalculationRoutes(Routes):
    async def calculate(
        self,
        first: date,
        last: date,
        person: Person,
        *,
        totals_only: bool = False,
        cost_centers: Sequence[str] | None = None,
    ) -> Calculation:
        """A month at most, with today counted as over. Never retried: each try spends quota."""
        body: dict[str, object] = {**period(first, last, "DataInicial", "DataFinal")}
        if cost_centers:
            body["CentrosDeCustos"] = list(cost_centers)
        async with self._session.call(
            "Calcular/SomenteTotais" if totals_only else "Calcular"
        ) as call:
            answer = await by_cpf_or_pis(
                person,
                lambda who: call.send(
                    "POST", body=numbers(who, "FuncionarioCpf", "FuncionarioPis") | body
                ),
            )
            return parsed(lambda table: _calculation(table, call.quota), answer)


def _calculation(table: dict[str, Any], quota: Quota | None) -> Calculation:
    columns = [name.strip() for name in table["Colunas"]]

    def by_name(cells: list[Any]) -> dict[str, str]:
        texts = ("" if cell is None else str(cell).strip() for cell in cells)
        return dict(zip(columns, texts, strict=False))

    rows = [
        CalculatedDay(datetime.fromisoformat(row["Key"]).date(), by_name(row["Value"]))
        for row in table.get("Linhas") or []
    ]
    return Calculation(columns, rows, by_name(table["Totais"]), quota)
