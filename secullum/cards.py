"""Batidas: the time card, one row for each employee and day."""

import datetime as dt
import re
from collections.abc import AsyncGenerator, Callable
from contextlib import aclosing, suppress
from dataclasses import dataclass, field
from enum import IntEnum
from functools import lru_cache
from typing import Any, TypeVar

from secullum.errors import OutcomeUnknownError
from secullum.fields import day_of, digits, parsed, time_of
from secullum.people import Person, by_cpf_or_pis, numbers, owns
from secullum.periods import hours, period
from secullum.session import Routes

COLUMNS = (
    *("Entrada1", "Saida1", "Entrada2", "Saida2", "Entrada3"),
    *("Saida3", "Entrada4", "Saida4", "Entrada5", "Saida5"),
)


class PunchKind(IntEnum):
    """The documented values of `kind`. Others may appear, so that field is a plain integer."""

    ORIGINAL = 0
    MANUAL = 1
    PREFILLED = 2
    DISREGARDED = 3


@dataclass(frozen=True, slots=True)
class Source:
    """The punch behind a slot. On a night shift its `date` is not the row's."""

    date: dt.date | None
    kind: int | None
    origin: int | None


@dataclass(frozen=True, slots=True)
class Slot:
    """A cell: a punch's `time`, a justification's `code` or neither, beside the `expected` time."""

    column: str
    time: dt.time | None = None
    code: str | None = field(default=None, repr=False)  # it can reveal a health matter
    expected: dt.time | None = None
    source: Source | None = None


@dataclass(frozen=True, slots=True)
class CardDay:
    """Ten slots in the order of `COLUMNS`. Never sort them: a night shift crosses midnight."""

    employee_id: int
    day: dt.date
    day_off: bool
    neutral: bool
    slots: tuple[Slot, ...]
    excused: dt.timedelta = dt.timedelta(0)  # `Ajuste` and the three `Abono`, where positive


T = TypeVar("T")
OnUnreadable = Callable[[int | None, dt.date | None], None]


class CardRoutes(Routes):
    async def time_card(
        self,
        first: dt.date,
        last: dt.date,
        person: Person,
        *,
        employee_id: int | None = None,
        on_unreadable: OnUnreadable | None = None,
    ) -> list[CardDay]:
        """One person's days, in order. A day may have no row.

        If the server gives everybody's, `employee_id` finds those of a person with no PIS.
        `on_unreadable` is as in `company_time_card`.
        """
        days, read = period(first, last), _skipping(_with_pis, on_unreadable)
        async with self._session.call("Batidas") as call:

            async def ask(who: Person) -> list[tuple[str | None, CardDay]]:
                query = days | numbers(who, "funcionarioCpf", "funcionarioPis")
                return [row for row in await call.read_rows(read, query) if row]

            own = _own_days(person, employee_id, await by_cpf_or_pis(person, ask))
        return sorted(own, key=lambda row: row.day)

    async def company_time_card(
        self,
        first: dt.date,
        last: dt.date,
        *,
        between: tuple[dt.time, dt.time] | None = None,
        company_document: str | None = None,
        on_unreadable: OnUnreadable | None = None,
    ) -> AsyncGenerator[CardDay]:
        """Everybody's days as they arrive. To leave early, wrap it in `contextlib.aclosing`.

        A row that cannot be read is an error. With `on_unreadable` it is skipped, and that is
        called with its employee's id and its day, as far as those can be read.
        """
        read = _skipping(_card_day, on_unreadable)
        query = period(first, last) | hours(between)
        if company_document:
            query["empresaDocumento"] = company_document
        async with (
            self._session.call("Batidas", whole_company=True) as call,
            aclosing(call.stream(read, query)) as rows,
        ):
            async for row in rows:
                if row is not None:
                    yield row


def _skipping(
    parse: Callable[[Any], T], on_unreadable: OnUnreadable | None
) -> Callable[[Any], T | None]:
    def read(row: Any) -> T | None:
        try:
            return parsed(parse, row)
        except OutcomeUnknownError:
            if on_unreadable is None:
                raise
            on_unreadable(*_whose_and_when(row))
            return None

    return read


def _own_days(
    person: Person, employee_id: int | None, rows: list[tuple[str | None, CardDay]]
) -> list[CardDay]:
    """Keep only this person's rows, by PIS, in case the server ignored the filter."""
    if len({pis for pis, _ in rows}) <= 1:
        return [day for _, day in rows]
    own = [day for pis, day in rows if owns(person, None, pis)]
    own = own or [day for _, day in rows if day.employee_id == employee_id]
    if not own:
        raise OutcomeUnknownError("Secullum answered with other people's time cards")
    return own


def _with_pis(row: dict[str, Any]) -> tuple[str | None, CardDay]:
    return digits((row.get("Funcionario") or {}).get("NumeroPis")), _card_day(row)


def _whose_and_when(row: Any) -> tuple[int | None, dt.date | None]:
    employee_id = day = None
    with suppress(OutcomeUnknownError):
        employee_id = parsed(lambda it: int(it["FuncionarioId"]), row)
    with suppress(OutcomeUnknownError):
        day = parsed(lambda it: day_of(it["Data"]), row)
    return employee_id, day if isinstance(day, dt.date) else None


def _card_day(row: dict[str, Any]) -> CardDay:
    day = day_of(row["Data"])
    if not isinstance(day, dt.date):
        raise ValueError("a row with no day")
    slots = []
    for column in COLUMNS:
        punch = row.get(f"FonteDados{column}")
        source = punch and _source(punch.get("Data"), punch.get("Tipo"), punch.get("Origem"))
        slots.append(_slot(column, row.get(column), row.get(f"Memoria{column}"), source or None))
    day_off, neutral = bool(row.get("Folga")), bool(row.get("Neutro"))
    return CardDay(int(row["FuncionarioId"]), day, day_off, neutral, tuple(slots), _excused(row))


def _excused(row: dict[str, Any]) -> dt.timedelta:
    cells = (row[key] for key in ("Ajuste", "Abono2", "Abono3", "Abono4") if row.get(key))
    found = (
        re.fullmatch(r"\s*\+?([0-9]{1,3}):([0-5][0-9])(:[0-9]{2})?\s*", str(it)) for it in cells
    )
    return dt.timedelta(minutes=sum(int(it[1]) * 60 + int(it[2]) for it in found if it))


# A company's card repeats the same few cells, so equal ones are built once and shared.
@lru_cache(maxsize=8192)
def _slot(column: str, cell: str | None, expected: str | None, source: Source | None) -> Slot:
    text = "" if cell is None else cell.strip()  # a 0 must fail, not pass for an empty cell
    time = time_of(text)
    return Slot(column, time, text if text and not time else None, time_of(expected or ""), source)


@lru_cache(maxsize=1024)
def _source(day: str | None, kind: Any, origin: Any) -> Source:
    kind, origin = (None if value in (None, "") else int(value) for value in (kind, origin))
    return Source(day_of(day or None), kind, origin)
