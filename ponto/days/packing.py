"""Holds a whole company's card in little memory: equal cells are kept once, and rows as numbers."""

from array import array
from collections import defaultdict
from datetime import date, timedelta

from secullum import COLUMNS, CardDay, Slot

_HEAD = 4  # the day, two flags and the time excused
_MINUTE = timedelta(minutes=1)


class PackedRows:
    def __init__(self) -> None:
        self._slots = [Slot(column) for column in COLUMNS]
        self._numbers: dict[Slot, int] = {}
        self._rows: defaultdict[int, array[int]] = defaultdict(lambda: array("I"))

    def add(self, row: CardDay) -> None:
        packed = self._rows[row.employee_id]
        packed.extend((row.day.toordinal(), row.day_off, row.neutral, row.excused // _MINUTE))
        for place, slot in enumerate(row.slots):
            is_empty = slot.time is None and slot.code is None and slot.expected is None
            packed.append(place if is_empty else self._number(slot))

    def take(self, employee_id: int) -> list[CardDay]:
        """One person's rows, which are then forgotten."""
        packed, width = self._rows.pop(employee_id, array("I")), _HEAD + len(COLUMNS)
        return [
            CardDay(
                employee_id,
                date.fromordinal(packed[at]),
                bool(packed[at + 1]),
                bool(packed[at + 2]),
                tuple(self._slots[number] for number in packed[at + _HEAD : at + width]),
                packed[at + 3] * _MINUTE,
            )
            for at in range(0, len(packed), width)
        ]

    def _number(self, slot: Slot) -> int:
        number = self._numbers.setdefault(slot, len(self._slots))
        if number == len(self._slots):
            self._slots.append(slot)
        return number
