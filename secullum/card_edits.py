"""CartaoPonto: edits of a time card. Each is written at once, with no approval."""

from collections.abc import Mapping
from datetime import date, time

from secullum.cards import COLUMNS
from secullum.people import Person, by_cpf_or_pis, numbers
from secullum.periods import iso_day
from secullum.session import Routes


class CardEditRoutes(Routes):
    async def add_manual_punch(
        self, person: Person, day: date, column: str, at: time, reason: str
    ) -> None:
        """Fills a column. It replaces a manual punch or a justification, never an original."""
        body = {
            "Data": iso_day(day),
            "Coluna": _known(column),
            "Hora": f"{at:%H:%M}",
            "Motivo": reason,
        }
        await self._edit("POST", "CartaoPonto/Manual", person, body)

    async def justify_period(
        self, person: Person, day: date, group: int, justification: str
    ) -> None:
        """Puts a justification's code in a pair of columns: group 1 is Entrada1 and Saida1."""
        if not 1 <= group <= len(COLUMNS) // 2:
            raise ValueError("A card's groups run from 1 to 5")
        body = {"Data": iso_day(day), "Grupo": group, "Justificativa": justification}
        await self._edit("POST", "CartaoPonto/Justificativa", person, body)

    async def swap_columns(self, person: Person, day: date, source: str, target: str) -> None:
        """Exchanges two columns of a day. A repeat would undo it."""
        body = {
            "Data": iso_day(day),
            "ColunaOrigem": _known(source),
            "ColunaDestino": _known(target),
        }
        await self._edit("POST", "CartaoPonto/Troca", person, body)

    async def move_to_day(self, person: Person, day: date, column: str, target: date) -> None:
        """Moves a punch to the row of the day before or the day after."""
        body = {
            "DataOrigem": iso_day(day),
            "Coluna": _known(column),
            "DataDestino": iso_day(target),
        }
        await self._edit("POST", "CartaoPonto/TrocaDia", person, body)

    async def clear_column(self, person: Person, day: date, column: str, reason: str) -> None:
        """Disregards a punch, or removes a justification from the column's pair."""
        body = {"Data": iso_day(day), "Coluna": _known(column), "Motivo": reason}
        await self._edit("DELETE", "CartaoPonto", person, body)

    async def _edit(
        self, method: str, route: str, person: Person, body: Mapping[str, object]
    ) -> None:
        async with self._session.call(route) as call:
            await by_cpf_or_pis(
                person, lambda who: call.write(method, body={**numbers(who, "Cpf", "Pis"), **body})
            )


def _known(column: str) -> str:
    if column not in COLUMNS:
        raise ValueError("A card's columns run from Entrada1 to Saida5")
    return column
