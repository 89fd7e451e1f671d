"""Time cards: ten slots for each employee and day, and the single punches behind them."""

from collections import defaultdict
from collections.abc import Callable
from copy import copy
from datetime import date, datetime, time, timedelta

from sandbox.secullum.dialect import Dialect
from sandbox.secullum.records import Employee, Kind, Leave, Origin, Source
from sandbox.secullum.schedules import minute_of
from sandbox.secullum.wire import write_hour

SLOTS = tuple(f"{side}{pair}" for pair in range(1, 6) for side in ("Entrada", "Saida"))
ROW_ALLOWANCES = ("Ajuste", "Abono2", "Abono3", "Abono4")
ALLOWANCES = (*ROW_ALLOWANCES, "JustPa.")
"""The columns of excused time. Only `Calcular` has the last."""

Cell = Source | str | None
"""A punch, a justification's code, or nothing."""


class Cards:
    def __init__(self, local_now: Callable[[], datetime], dialect: Callable[[], Dialect]) -> None:
        self._local_now = local_now
        self._dialect = dialect
        self._rows: dict[Employee, dict[date, list[Cell]]] = defaultdict(dict)
        self._stale: dict[tuple[Employee, date], list[tuple[datetime, list[Cell]]]] = {}
        self._last_source_id = 0
        self.sources: dict[int, Source] = {}
        self._sources_of: dict[Employee, list[Source]] = defaultdict(list)
        self.allowances: dict[tuple[Employee, date], dict[str, int]] = {}
        """Minutes excused on a day, by column."""
        self.leaves: dict[Employee, list[Leave]] = defaultdict(list)

    def row(self, employee: Employee, day: date) -> list[Cell]:
        """The day's slots, to be edited in place."""
        return self._rows[employee].setdefault(day, [None] * len(SLOTS))

    def is_blank(self, employee: Employee, day: date) -> bool:
        return not any(self._rows[employee].get(day, ()))

    def first_day(self, employee: Employee) -> date | None:
        return min((day for day, cells in self._rows[employee].items() if any(cells)), default=None)

    def sources_of(self, employee: Employee) -> list[Source]:
        return [one for one in self._sources_of.get(employee, ()) if one.id in self.sources]

    def leave_on(self, employee: Employee, day: date) -> Leave | None:
        return next((one for one in self.leaves[employee] if one.first <= day <= one.last), None)

    def shown(self, employee: Employee, day: date) -> list[Cell]:
        """The day's slots as reported: with a leave's code in every empty pair, or pre-marks."""
        cells = list(self._rows[employee].get(day) or [None] * len(SLOTS))
        if leave := self.leave_on(employee, day):
            for entry in range(0, len(SLOTS), 2):
                if cells[entry] is None and cells[entry + 1] is None:
                    cells[entry] = cells[entry + 1] = leave.code
        elif _shows_premarks(employee, day, cells) and day <= self._local_now().date():
            start, end = self._premarks(employee, day)
            cells[1:3] = cells[1] or start, cells[2] or end
        return cells

    def _premarks(self, employee: Employee, day: date) -> list[Source]:
        """They come from the schedule, so `FonteDados` does not list them."""
        midnight = datetime.combine(day, time(), self._local_now().tzinfo)
        first_id = (employee.id * 10_000 + day.toordinal() % 10_000) * 2
        moments = [midnight + timedelta(minutes=one) for one in employee.schedule.premarked_on(day)]
        return [
            Source(first_id + index, employee, at, midnight, Kind.PREMARKED, Origin.PREMARKED)
            for index, at in enumerate(moments)
        ]

    def row_to_edit(self, employee: Employee, day: date) -> list[Cell]:
        """As `row`, but readers go on seeing the day as it is now for the dialect's lag."""
        self.hold_back(employee, day)
        return self.row(employee, day)

    def hold_back(self, employee: Employee, day: date) -> None:
        if lag := self._dialect().write_lag:
            until = self._local_now() + timedelta(seconds=lag)
            before = [copy(cell) for cell in self.shown(employee, day)]
            self._stale.setdefault((employee, day), []).append((until, before))

    def readable(self, employee: Employee, day: date) -> list[Cell]:
        """As `shown`, less the writes that cannot be read back yet."""
        for until, cells in self._stale.get((employee, day), ()):
            if self._local_now() < until:
                return cells
        return self.shown(employee, day)

    def new_source(
        self, employee: Employee, at: datetime, kind: Kind, origin: int, reason: str | None = None
    ) -> Source:
        self._last_source_id += 1
        minute = at.replace(second=0, microsecond=0)
        source = Source(
            self._last_source_id, employee, minute, self._local_now(), kind, origin, reason
        )
        self.sources[source.id] = source
        self._sources_of[employee].append(source)
        return source

    def punch(
        self, employee: Employee, at: datetime, origin: int, day: date | None = None
    ) -> Source:
        source = self.new_source(employee, at, Kind.ORIGINAL, origin)
        self.place(source, day or self._day_of(employee, at))
        return source

    def place(self, source: Source, day: date) -> bool:
        """Take the next free slot, pushing later punches along. False if the day is full."""
        cells = self.row(source.employee, day)
        punches = {slot: cell for slot, cell in enumerate(cells) if isinstance(cell, Source)}
        free = [slot for slot, cell in enumerate(cells) if cell is None]
        if not free:
            return False
        last = max(punches, default=-1)
        taken = next((slot for slot in free if slot > last), free[0])
        punches[taken] = cells[taken] = source
        if self._dialect().card_order == "time":
            in_order = sorted(punches.values(), key=lambda punch: punch.at)
            for slot, punch in zip(sorted(punches), in_order, strict=True):
                cells[slot] = punch
        pause = source.employee.schedule.premarked_on(day)
        if pause and sorted(punches) == [0, 1] and not any(cells[2:4]):
            start, end = sorted(minute_of(punch.at, day) for punch in punches.values())
            if start < pause[0] and pause[1] < end:  # the exit goes after the pre-marked break
                cells[1], cells[3] = None, cells[1]
        return True

    def _day_of(self, employee: Employee, at: datetime) -> date:
        """A night shift stays on the day it began."""
        yesterday = at.date() - timedelta(days=1)
        if at.hour * 60 + at.minute >= employee.schedule.closing_minute:
            return at.date()
        if employee.schedule.closing_hour is not None:
            return yesterday
        on_shift = employee.schedule.times_on(yesterday) or not self.is_blank(employee, yesterday)
        return yesterday if on_shift else at.date()


def _shows_premarks(employee: Employee, day: date, cells: list[Cell]) -> bool:
    """A break that was punched after all, or that came before the entry, is not pre-marked.

    A typed punch replaces only its own cell.
    """
    schedule, entry = employee.schedule, cells[0]
    pause = schedule.premarked_on(day)
    is_typed = (
        isinstance(cell, Source) and cell.kind is Kind.MANUAL for cell in cells[1:3] if cell
    )
    if not pause or not all(is_typed):
        return False
    if not isinstance(entry, Source):
        return schedule.premarked == "from_day_start" and employee.employed_on(day)
    is_due = schedule.premarked != "with_exit" or cells[3] is not None
    return is_due and minute_of(entry.at, day) < pause[0]


def write_cell(cell: Cell) -> str | None:
    return write_hour(cell.at) if isinstance(cell, Source) else cell
