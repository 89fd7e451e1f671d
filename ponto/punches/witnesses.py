"""The two places where a punch shows: the list (quick, unproven) and the card (the record)."""

import logging
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, timedelta

import secullum
from ponto.core.context import Context, is_ambiguous, person_of
from ponto.punches.matching import Trace
from ponto.rules.day.cells import read_marks, read_schedule
from secullum import CardDay, PunchKind, Slot
from store.people.employees import Employee

log = logging.getLogger(__name__)

_DAY = timedelta(days=1)
_YEARS = range(1970, 9000)  # .NET writes a missing time as the year 1


@dataclass(frozen=True)
class WitnessAnswer:
    """What one witness said about one person."""

    asked_at: datetime
    traces: tuple[Trace, ...] = ()
    error: secullum.SecullumError | None = None
    has_room: bool = True  # False if a punch could be missing from it only for lack of a cell
    is_blank: bool = False  # a card with no rows at all


class Witnesses:
    def __init__(self, context: Context) -> None:
        self._context = context

    async def list(self, employee: Employee) -> WitnessAnswer:
        asked_at = self._context.clock.now()
        try:
            entries = await self._context.secullum.punch_entries(person_of(employee))
        except secullum.SecullumError as error:
            return _failed("list", employee, asked_at, error)
        if any(entry.at.year not in _YEARS for entry in entries):
            timeless = secullum.OutcomeUnknownError("Secullum listed a punch with no real time")
            return _failed("list", employee, asked_at, timeless)
        traces = (
            Trace(entry.at.replace(tzinfo=None, microsecond=0), entry.status, entry.reason)
            for entry in entries
        )
        return WitnessAnswer(asked_at, tuple(traces))

    async def card(self, employee: Employee, day: date) -> WitnessAnswer:
        """Read three days, since a night shift's punch is on the row where the shift began."""
        asked_at = self._context.clock.now()
        try:
            rows = await self._context.secullum.time_card(
                day - _DAY, day + _DAY, person_of(employee), employee_id=employee.id
            )
        except secullum.SecullumError as error:
            return _failed("card", employee, asked_at, error)
        # A record that was deleted and made again has a new id, and is still theirs.
        own = [row for row in rows if row.employee_id == employee.id or not employee.listed]
        # Others' rows matter only if Secullum may have taken this person for one of them.
        relevant = own if own and not is_ambiguous(employee) else rows
        traces = tuple(
            trace for row in relevant for trace in _traces(row, asked_at, row not in own)
        )
        is_full = any(row.day == day and (row.slots[-1].time or row.slots[-1].code) for row in own)
        has_room = not is_full and (bool(own) or not rows)
        return WitnessAnswer(asked_at, traces, has_room=has_room, is_blank=not rows)


def _traces(row: CardDay, asked_at: datetime, is_on_another_record: bool) -> list[Trace]:
    """A row's punches. Disregarded ones count: they arrived, so a resend would double them."""
    slots = [
        _as_counted(slot, row.day)
        for slot in row.slots
        if slot.time is not None and not (slot.source and slot.source.kind == PunchKind.PREFILLED)
    ]
    schedule = read_schedule(row.day, row.slots)
    marks = read_marks(row.day, slots, schedule, premarks_breaks=False)
    may_end_tomorrow = not schedule or (schedule[-1].end.date() > row.day and len(slots) > 1)
    latest = asked_at.astimezone(UTC).replace(tzinfo=None)  # no clock in Brazil is ahead of UTC
    traces = []
    for slot, mark in zip(slots, marks, strict=True):
        at, other_date, source = mark.at, None, slot.source
        if not (source and source.date):
            on_the_row = datetime.combine(row.day, at.time())
            if at > latest:
                at = on_the_row
            elif at != on_the_row:
                other_date = on_the_row
            elif slot is slots[-1] and may_end_tomorrow:
                other_date = at + _DAY
        traces.append(
            Trace(
                at,
                origin=source.origin if source else None,
                is_typed=source is not None and source.kind == PunchKind.MANUAL,
                is_on_another_record=is_on_another_record,
                other_date=other_date,
            )
        )
    return traces


def _as_counted(slot: Slot, day: date) -> Slot:
    """The cell as `read_marks` should date it: not disregarded, and without an absurd date."""
    source = slot.source
    if source is None:
        return slot
    kind = PunchKind.ORIGINAL if source.kind == PunchKind.DISREGARDED else source.kind
    dated = source.date if source.date and abs(source.date - day) <= _DAY else None
    return replace(slot, source=replace(source, kind=kind, date=dated))


def _failed(
    witness: str, employee: Employee, asked_at: datetime, error: secullum.SecullumError
) -> WitnessAnswer:
    about = {"witness": witness, "employee": employee.id, "cause": error}
    log.warning("could not look for a punch", extra=about)
    return WitnessAnswer(asked_at, error=error)
