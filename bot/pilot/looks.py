"""Successive reads of the list and the card, each with only what is new since the punch."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Any, TypeVar

from bot.doctor.reading import Reading
from bot.pilot.trail import Trail
from ponto.punches.matching import Trace
from ponto.rules.day.cells import read_marks, read_schedule
from secullum import CardDay, PunchEntry, PunchKind

T = TypeVar("T")


@dataclass(frozen=True)
class Seen(Trace):
    has_nsr: bool | None = None  # None where the card does not say


@dataclass(frozen=True)
class Look:
    asked_at: datetime
    answered_at: datetime
    new: list[Seen]


@dataclass(frozen=True)
class Looks:
    """The reads that succeeded. With none from before the punch, all their rows count as new."""

    each: list[Look]
    has_baseline: bool

    def reach(self, moment: datetime) -> bool:
        return bool(self.each) and self.each[-1].asked_at >= moment

    @cached_property
    def ever_new(self) -> list[Seen]:
        return list(dict.fromkeys(seen for look in self.each for seen in look.new))


def list_looks(trail: Trail) -> Looks:
    return _looks(trail.lists, trail.looks_before, _entries)


def card_looks(trail: Trail) -> Looks:
    return _looks(trail.cards, trail.looks_before, lambda it: _marks(it, trail.employee.id))


def _looks(
    readings: Sequence[Reading[list[T]]],
    before: int,
    read: Callable[[Reading[list[T]]], Iterator[Seen]],
) -> Looks:
    baseline = next((it for it in reversed(readings[:before]) if _is_readable(it)), None)
    old = list(read(baseline)) if baseline else []
    looks = [
        Look(it.asked_at, it.answered_at, _without(old, read(it)))
        for it in readings[before:]
        if _is_readable(it)
    ]
    return Looks(looks, baseline is not None)


def _is_readable(reading: Reading[list[Any]]) -> bool:
    """Whether the client could parse every row, even if the shape is odd."""
    if reading.value is None:
        return False
    return not reading.trouble or len(reading.value) >= max(len(reading.rows), 1)


def _without(old: Sequence[Seen], shown: Iterator[Seen]) -> list[Seen]:
    left, new = Counter((it.at, it.origin) for it in old), []
    for seen in shown:
        left[seen.at, seen.origin] -= 1
        if left[seen.at, seen.origin] < 0:
            new.append(seen)
    return new


def _entries(reading: Reading[list[PunchEntry]]) -> Iterator[Seen]:
    for entry in reading.value or ():
        yield Seen(entry.at.replace(tzinfo=None, microsecond=0), entry.status, entry.reason)


def _marks(reading: Reading[list[CardDay]], employee_id: int) -> Iterator[Seen]:
    raw = {(str(it.get("FuncionarioId")), str(it.get("Data"))[:10]): it for it in reading.rows}
    for row in reading.value or ():
        if row.employee_id != employee_id:
            continue
        sources = {slot.column: slot.source for slot in row.slots}
        schedule = read_schedule(row.day, row.slots)
        for punch in read_marks(row.day, row.slots, schedule, premarks_breaks=False):
            source = sources[punch.column]
            as_sent = raw.get((str(employee_id), str(row.day)), {}).get(f"FonteDados{punch.column}")
            yield Seen(
                punch.at,
                origin=source.origin if source else None,
                is_typed=bool(source and source.kind in (PunchKind.MANUAL, PunchKind.PREFILLED)),
                has_nsr=bool(str(as_sent.get("Nsr") or "").strip(" 0")) if as_sent else None,
            )
