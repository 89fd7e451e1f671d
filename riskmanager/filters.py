"""OData filters in which a value stays a value.

(where("Responsible").eq("D'Ávila") | where("Urgency").ge(4)) & where("Title").contains("VPN")
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from uuid import UUID

from riskmanager.errors import InvalidCallError

Value = str | bool | int | float | Decimal | date | UUID | None


@dataclass(frozen=True)
class Filter:
    """An expression, taken as it is written. Where a value comes from outside, use `where`."""

    text: str

    def __and__(self, other: "Filter") -> "Filter":
        return Filter(f"({self.text}) and ({other.text})")

    def __or__(self, other: "Filter") -> "Filter":
        return Filter(f"({self.text}) or ({other.text})")

    def __invert__(self) -> "Filter":
        return Filter(f"not ({self.text})")

    def __bool__(self) -> bool:
        raise TypeError("Join filters with & and |: `and` and `or` would drop one of them")


@dataclass(frozen=True)
class Field:
    """Filters know no time zone: a datetime counts by its wall clock, so give the server's."""

    name: str

    def eq(self, value: Value) -> Filter:
        return self._compared("eq", value)

    def ne(self, value: Value) -> Filter:
        return self._compared("ne", value)

    def gt(self, value: Value) -> Filter:
        return self._compared("gt", value)

    def ge(self, value: Value) -> Filter:
        return self._compared("ge", value)

    def lt(self, value: Value) -> Filter:
        return self._compared("lt", value)

    def le(self, value: Value) -> Filter:
        return self._compared("le", value)

    def one_of(self, values: Iterable[Value]) -> Filter:
        if not (options := [self.eq(value).text for value in values]):
            raise InvalidCallError("`one_of` needs at least one value")
        return Filter(" or ".join(options))

    def contains(self, text: str) -> Filter:
        return Filter(f"substringof({_literal(text)},{self.name})")

    def starts_with(self, text: str) -> Filter:
        return Filter(f"startswith({self.name},{_literal(text)})")

    def ends_with(self, text: str) -> Filter:
        return Filter(f"endswith({self.name},{_literal(text)})")

    def has(self, option: str, *, by_caption: bool = False) -> Filter:
        """A list of options holds this one. Those of custom objects go by their caption."""
        item = "i/Caption" if by_caption else "i"
        return Filter(f"{self.name}/any(i: {item} eq {_literal(option)})")

    def _compared(self, operator: str, value: Value) -> Filter:
        return Filter(f"{self.name} {operator} {_literal(value)}")


def where(name: str) -> Field:
    """A field to filter on, such as `Email` or `CustomAttributes/origem`."""
    if not re.fullmatch(r"\w+(/\w+)*", name):
        raise InvalidCallError("A field's name holds only letters, digits, _ and /")
    return Field(name)


def _literal(value: Value) -> str:
    match value:
        case None:
            return "null"
        case bool():
            return str(value).lower()
        case str():
            return "'" + value.replace("'", "''") + "'"
        case UUID():
            return f"guid'{value}'"
        case datetime():
            return f"datetime'{value.replace(tzinfo=None).isoformat(timespec='seconds')}'"
        case date():
            return f"datetime'{value.isoformat()}'"
    if not (number := Decimal(str(value))).is_finite():
        raise InvalidCallError("A number in a filter must be finite")
    return f"{number:f}"
