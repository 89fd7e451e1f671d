"""The base of our models, and field types as tolerant as Secullum's answers demand."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime, time
from functools import lru_cache
from typing import Annotated, Any, TypeVar

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    ValidationInfo,
    field_validator,
    model_validator,
)

from secullum.answers import unreadable

T = TypeVar("T")

_BROKEN_TEXT = re.compile(r"[\x00\ud800-\udfff]")  # a NUL, or half an emoji


@dataclass
class Repairs:
    """A validation context that records whether any value had to be repaired."""

    were_made: bool = False


class Model(BaseModel):
    """Built from Secullum's keys or from our own names. Unknown keys are ignored."""

    model_config = ConfigDict(
        frozen=True,
        validate_by_name=True,
        coerce_numbers_to_str=True,
        str_strip_whitespace=True,
        hide_input_in_errors=True,
        defer_build=True,
    )

    @model_validator(mode="before")
    @classmethod
    def _without_blanks(cls, row: Any) -> Any:
        """Drop null and empty text, which both mean "nothing", so that the default applies."""
        if not isinstance(row, dict):
            return row
        return {key: value for key, value in row.items() if value is not None and value != ""}

    @field_validator("*", mode="before")
    @classmethod
    def _without_broken_text(cls, value: Any, info: ValidationInfo) -> Any:
        if not (isinstance(value, str) and _BROKEN_TEXT.search(value)):
            return value
        if isinstance(info.context, Repairs):
            info.context.were_made = True
        return _BROKEN_TEXT.sub("", value)


def parsed(read: Callable[[Any], T], value: Any) -> T:
    """`read(value)`, with a value of the wrong shape reported as an unreadable answer."""
    try:
        return read(value)
    except (ValueError, TypeError, LookupError, AttributeError):
        raise unreadable() from None


def each(read: Callable[[Any], T]) -> Callable[[Any], list[T]]:
    """Turn the parser of one row into that of a list. A lone object is a list of one."""

    def read_all(rows: Any) -> list[T]:
        if not isinstance(rows, list | dict):
            raise TypeError("not a list")
        return [read(row) for row in (rows if isinstance(rows, list) else [rows])]

    return read_all


def digits(value: object) -> str | None:
    """A document's number without its mask. All zeros is a filler that names nobody."""
    number = re.sub(r"[^0-9]", "", str(value or ""))
    return number if number.strip("0") else None


def day_of(value: Any) -> Any:
    """The date in one of Secullum's timestamps. Year 1 is how .NET writes no date."""
    if not isinstance(value, str):
        return value
    day = datetime.fromisoformat(value.strip()).date()
    return None if day == date.min else day


@lru_cache(maxsize=4096)
def time_of(text: str) -> time | None:
    """The time of day that a cell starts with, whatever seconds or marks follow it."""
    found = re.match(r"\s*([01]?[0-9]|2[0-4]):([0-5][0-9])(?![0-9])", text)
    return time(int(found[1]) % 24, int(found[2])) if found else None


def _timestamp(value: Any) -> Any:
    return datetime.fromisoformat(value.strip()) if isinstance(value, str) else value


def _time(value: Any) -> Any:
    return time_of(value) if isinstance(value, str) else value


Digits = Annotated[str | None, BeforeValidator(digits)]
Day = Annotated[date, BeforeValidator(day_of)]
OptionalDay = Annotated[date | None, BeforeValidator(day_of)]
Timestamp = Annotated[datetime, BeforeValidator(_timestamp)]
OptionalTime = Annotated[time | None, BeforeValidator(_time)]
