"""FonteDados: punches one by one, as their devices reported them."""

import datetime as dt
from collections.abc import AsyncGenerator

from pydantic import Field

from secullum.fields import Day, Digits, Model, OptionalTime, Timestamp
from secullum.people import Person, by_cpf_or_pis, numbers, owns
from secullum.periods import hours, period
from secullum.session import Query, Routes

PAGE = 5000


class RawPunch(Model):
    """`day` is the calendar day. One whose `kind` is `PunchKind.DISREGARDED` must not count."""

    id: int = Field(alias="Id")
    employee_id: int | None = Field(None, alias="FuncionarioId")
    cpf: Digits = Field(None, alias="FuncionarioCpf", repr=False)
    pis: Digits = Field(None, alias="FuncionarioPis", repr=False)
    day: Day = Field(alias="Data")
    time: OptionalTime = Field(None, alias="Hora")
    kind: int | None = Field(None, alias="Tipo")
    origin: int | None = Field(None, alias="Origem")
    device_id: int | None = Field(None, alias="EquipamentoId")
    reason: str | None = Field(None, alias="Motivo", repr=False)
    created_at: Timestamp | None = Field(None, alias="DataInclusao")


class RawPunchRoutes(Routes):
    async def raw_punches(self, first: dt.date, last: dt.date, person: Person) -> list[RawPunch]:
        """One person's punches, in the order of their ids."""
        days = period(first, last)
        async with self._session.call("FonteDados") as call:

            async def ask(who: Person) -> list[RawPunch]:
                query = days | numbers(who, "funcionarioCpf", "funcionarioPis")
                rows = await call.read_rows(RawPunch.model_validate, query)
                return [row for row in rows if owns(person, row.cpf, row.pis)]

            return sorted(await by_cpf_or_pis(person, ask), key=lambda punch: punch.id)

    async def company_raw_punches(
        self,
        first: dt.date,
        last: dt.date,
        *,
        between: tuple[dt.time, dt.time] | None = None,
        device_id: int | None = None,
        origin: int | None = None,
    ) -> list[RawPunch]:
        """Everybody's punches, in the order of their ids."""
        query: dict[str, str | int] = {**period(first, last), **hours(between)}
        if device_id is not None:
            query["equipamentoId"] = device_id
        if origin is not None:
            query["origem"] = origin
        return await self._raw_punches("FonteDados", query)

    async def raw_punches_from(self, first_id: int) -> AsyncGenerator[RawPunch]:
        """Every punch from that id on, each once and in order, fetched 5,000 at a time."""
        while True:
            page = await self._raw_punches("FonteDados/APartirDoId", {"fonteDadosId": first_id})
            new = [punch for punch in page if punch.id >= first_id]
            for punch in new:
                yield punch
            if len(page) < PAGE or not new:
                return
            first_id = new[-1].id + 1  # a page includes the id that it is asked for

    async def _raw_punches(self, route: str, query: Query) -> list[RawPunch]:
        async with self._session.call(route, whole_company=True) as call:
            found = await call.read_rows(RawPunch.model_validate, query)
        return sorted(found, key=lambda punch: punch.id)
