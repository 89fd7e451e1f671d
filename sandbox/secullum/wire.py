"""Reading requests and writing values the way Secullum does."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime, time
from typing import Any, Self

YEARS = range(1900, 2101)


class RefusedError(Exception):
    """Becomes a 400 with Secullum's list of errors."""

    def __init__(self, field: str, message: str) -> None:
        super().__init__(message)
        self.errors = [{"Property": field, "Message": message}]


class Fields:
    """A query string or a JSON object, whose keys are read in any case."""

    def __init__(self, values: Mapping[str, Any]) -> None:
        self._values = {key.lower(): value for key, value in values.items()}

    def raw(self, name: str) -> Any:
        return self._values.get(name.lower())

    def has(self, name: str) -> bool:
        value = self.raw(name)
        return bool(value.strip()) if isinstance(value, str) else value is not None

    def need(self, *names: str) -> Self:
        for name in names:
            if not self.has(name):
                raise RefusedError(name, f"O campo {name} é obrigatório.")
        return self

    def without(self, *names: str) -> "Fields":
        return Fields({key: value for key, value in self._values.items() if key not in names})

    def text(self, name: str, limit: int | None = None) -> str:
        value = self.raw(name)
        if isinstance(value, bool | list | dict):
            raise invalid(name)
        text = "" if value is None else str(value)
        if limit is not None and len(text) > limit:
            raise RefusedError(name, f"O campo {name} deve ter no máximo {limit} caracteres.")
        return text

    def flag(self, name: str) -> bool:
        text = str(self.raw(name)).lower()
        if text not in ("true", "false", "none"):
            raise invalid(name)
        return text == "true"

    def integer(self, name: str) -> int | None:
        return int(found[0]) if (found := self._match(name, r"-?\d{1,10}")) else None

    def number(self, name: str) -> float | None:
        found = self._match(name, r"-?\d+(\.\d+)?(e[-+]?\d+)?")
        return float(found[0]) if found else None

    def hour(self, name: str) -> time | None:
        found = self._match(name, r"([01]\d|2[0-3])[:-]([0-5]\d)")
        return time(int(found[1]), int(found[2])) if found else None

    def moment(self, name: str) -> datetime:
        try:
            moment = datetime.fromisoformat(self.need(name).text(name))
        except ValueError:
            raise invalid(name) from None
        if moment.year not in YEARS:
            raise invalid(name)
        return moment

    def day(self, name: str) -> date:
        return self.moment(name).date()

    def period(self, first: str = "dataInicio", last: str = "dataFim") -> tuple[date, date]:
        period = self.day(first), self.day(last)
        if period[0] > period[1]:
            raise RefusedError(last, "A data final não pode ser anterior à data inicial.")
        return period

    def child(self, name: str) -> "Fields | None":
        return None if self.raw(name) is None else as_fields(self.raw(name), name)

    def entries(self, name: str) -> list[Any]:
        value = self.raw(name)
        if value is not None and not isinstance(value, list):
            raise invalid(name)
        return value or []

    def _match(self, name: str, pattern: str) -> re.Match[str] | None:
        found = re.fullmatch(pattern, self.text(name), re.ASCII)
        if found is None and self.has(name):
            raise invalid(name)
        return found


@dataclass(frozen=True)
class Ask:
    """A request to the API. `by_cpf` says that its path ended in `/Cpf`."""

    query: Fields
    body: Fields
    by_cpf: bool


def as_fields(value: object, name: str) -> Fields:
    if not isinstance(value, dict):
        raise invalid(name)
    return Fields(value)


def invalid(name: str) -> RefusedError:
    return RefusedError(name, f"O valor do campo {name} é inválido.")


def write_day(day: date | None) -> str | None:
    return None if day is None else f"{day.isoformat()}T00:00:00"


def write_moment(moment: datetime) -> str:
    """Local time with no offset, and only as many fraction digits as it needs."""
    text = moment.replace(tzinfo=None).isoformat()
    return text.rstrip("0") if moment.microsecond else text


def write_hour(moment: datetime | time) -> str:
    return f"{moment.hour:02d}:{moment.minute:02d}"


def write_duration(minutes: int) -> str:
    return f"{'-' if minutes < 0 else ''}{abs(minutes) // 60:02d}:{abs(minutes) % 60:02d}"
