"""Reads a company's lists so that one bad row does not fail the others."""

import logging
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from pydantic import ValidationError

from secullum.answers import unreadable
from secullum.fields import Model, Repairs
from secullum.session import Routes

M = TypeVar("M", bound=Model)


@dataclass(frozen=True, slots=True)
class Reading(Generic[M]):
    value: M | None  # None if the row must be skipped
    is_repaired: bool = False


def read_leniently(model: type[M], row: Any, vital: Collection[str] = ()) -> Reading[M]:
    """A value that cannot be read is dropped; the row too, if its key is required or `vital`."""
    repairs = Repairs()
    while isinstance(row, dict):
        try:
            return Reading(model.model_validate(row, context=repairs), repairs.were_made)
        except ValidationError as error:
            path = error.errors()[0]["loc"]
        except (TypeError, AttributeError, OverflowError):
            break
        if not path or path[0] not in row or path[0] in vital:
            break
        row, repairs.were_made = _without(row, path), True
    return Reading(None)


def _without(row: dict[Any, Any], path: Sequence[str | int]) -> dict[Any, Any]:
    key, *rest = path
    if rest and isinstance(row[key], dict) and rest[0] in row[key]:
        return row | {key: _without(row[key], rest)}
    return {name: value for name, value in row.items() if name != key}


class ListRoutes(Routes):
    _on_odd_rows: Callable[[str, int, int], None] | None = None

    def _usable(self, route: str, readings: Sequence[Reading[M]]) -> list[M]:
        """The rows that could be read. If none could, it is an error and not an empty list."""
        values = [it.value for it in readings if it.value is not None]
        repaired, skipped = sum(it.is_repaired for it in readings), len(readings) - len(values)
        if repaired or skipped:
            logging.getLogger(__name__).warning(
                "Odd rows in %s: %d repaired, %d skipped", route, repaired, skipped
            )
            if self._on_odd_rows:
                self._on_odd_rows(route, repaired, skipped)
        if readings and not values:
            raise unreadable()
        return values


def watch_odd_rows(client: ListRoutes, observer: Callable[[str, int, int], None]) -> None:
    """`observer` hears a list's route, and how many of its rows were repaired and skipped."""
    client._on_odd_rows = observer
