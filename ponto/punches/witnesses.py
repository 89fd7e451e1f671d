"""The two places where a punch shows: the list (quick, unproven) and the card (the record)."""

import logging
from dataclasses import dataclass
from datetime import date, datetime, timedelta

import secullum
from ponto.core.context import Context, is_ambiguous, person_of
from ponto.punches.matching import Trace
from secullum import CardDay, PunchKind
from store.people.employees import Employee

log = logging.getLogger(__name__)

_DAY = timedelta(days=1)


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
                day - _DAY, day + _DAY, person_of(employee)
            )
        except secullum.SecullumError as error:
            return _failed("card", employee, asked_at, error)
        # A record that was deleted and made again has a new id, and is still theirs.
        own = [row for row in rows if row.employee_id == employee.id or not employee.listed]
        # Others' rows matter only if Secullum may have taken this person for one of them.
        relevant = own if own and not is_ambiguous(employee) else rows
        traces = tuple(trace for row in relevant for trace in _traces(row, row not in own))
        is_full = any(row.day == day and (row.slots[-1].time or row.slots[-1].code) for row in own)
        has_room = not is_full and (bool(own) or not rows)
        return WitnessAnswer(asked_at, traces, has_room=has_room, is_blank=not rows)


def _traces(row: CardDay, is_on_another_record: bool) -> list[Trace]:
    """A row's punches. Disregarded ones count: they arrived, so a resend would double them."""
    traces: list[Trace] = []
    opens_at = next((slot.expected for slot in row.slots if slot.expected), None)
    for slot in row.slots:
        source = slot.source
        if slot.time is None or (source and source.kind == PunchKind.PREFILLED):
            continue
        at = datetime.combine((source and source.date) or row.day, slot.time)
        # with no date, a time that goes far back has crossed midnight
        if not (source and source.date):
            before = traces[-1].at if traces else datetime.combine(row.day, opens_at or slot.time)
            at += _DAY if before - at > _DAY / 2 else timedelta(0)
        traces.append(
            Trace(
                at,
                origin=source.origin if source else None,
                is_typed=source is not None and source.kind == PunchKind.MANUAL,
                is_on_another_record=is_on_another_record,
            )
        )
    return traces


def _failed(
    witness: str, employee: Employee, asked_at: datetime, error: secullum.SecullumError
) -> WitnessAnswer:
    about = {"witness": witness, "employee": employee.id, "cause": error}
    log.warning("could not look for a punch", extra=about)
    return WitnessAnswer(asked_at, error=error)
