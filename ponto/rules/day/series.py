"""Makes days out of a card's rows, and says which of them a moment or a punch belongs to."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta

from ponto.rules.day.cells import EARLIEST_ARRIVAL, NO_TIME, Mark, read_marks
from ponto.rules.day.day import Day
from ponto.rules.day.expectation import Circumstances, Duty, expectation_of
from ponto.rules.day.findings import due_punches
from ponto.rules.day.shift import OwnPunch, OwnStanding, Shift, in_columns, is_same_punch
from ponto.rules.periods import Period
from ponto.rules.periods.period import DAY
from secullum import COLUMNS, CardDay

_AFTER_A_SHIFT = timedelta(hours=2)  # for this long, a finished night is still "today"
_MAY_BE_ON_THE_CARD = (OwnStanding.COUNTS, OwnStanding.SETTLED, OwnStanding.UNCONFIRMED)


@dataclass(frozen=True, slots=True)
class Sums:
    """`expected`, `over` and `under` count only days that are over."""

    worked: timedelta
    expected: timedelta
    over: timedelta
    under: timedelta
    incomplete_days: int  # a punch is missing, so they are in neither `over` nor `under`
    unknown_days: int


def days_of(
    period: Period,
    person: Circumstances,
    rows: Mapping[date, CardDay],
    own: Sequence[OwnPunch],
    *,
    now: datetime,
    read_at: datetime | None,
    unread: Collection[date] = (),
    earlier_records: Mapping[date, int] | None = None,
) -> list[Day]:
    """Give the rows of the day before and the day after too, for night shifts."""
    earlier = earlier_records or {}
    card = _Card(
        person, rows, earlier, Period(period.first - DAY, period.last + DAY), read_at or now
    )
    absent = card.recognise(own)
    card.return_strays()
    uncounted = defaultdict(list)
    for punch in absent:
        owner = card.owner_of(punch.at)
        if owner and (punch.standing is OwnStanding.COUNTS or card.hides(owner, punch)):
            at = punch.at.replace(second=0, microsecond=0)  # as the card will count it
            card.add(owner, Mark(COLUMNS[0], at, on_card=False, own_id=punch.id))
        else:
            uncounted[owner].append(punch)
    shifts = card.finished()
    return [
        Day(
            shifts[day],
            now,
            None if day in unread else read_at,
            shifts[day - DAY],
            tuple(uncounted.get(day, ())),
            earlier.get(day),
        )
        for day in period
    ]


def foreseen(shifts: Sequence[Shift], punches: Sequence[datetime], now: datetime) -> list[Day]:
    """Shifts that were read earlier, as they would stand if only `punches` had been made since."""
    by_date = {shift.date: shift for shift in shifts}
    for at in sorted(punches):
        if shift := by_date.get(_owner(by_date, at)):
            last = COLUMNS.index(shift.made[-1].column) if shift.made else -1
            taken = {mark.column for mark in shift.marks}
            free = [it for it in COLUMNS[last + 1 :] if it in shift.columns and it not in taken]
            if free and not any(is_same_punch(mark.at, at) for mark in shift.made):
                marks = (*shift.marks, Mark(free[0], at, on_card=False))
                by_date[shift.date] = replace(shift, marks=marks)
    return [Day(shift, now, now, by_date.get(day - DAY)) for day, shift in by_date.items()]


def day_of(days: Sequence[Day], at: datetime) -> Day | None:
    """The day that a punch made then belongs to. `days` should surround that moment."""
    by_date = {day.date: day for day in days}
    return by_date.get(_owner({day.date: day.shift for day in days}, at))


def current_day(days: Sequence[Day]) -> Day:
    """What the person would call today: at 02:00, a night worker's is yesterday's row."""
    now = days[-1].now
    found = day_of(days, now)
    if found and (found.date <= now.date() or found.made):
        return found
    return next((day for day in days if day.date == now.date()), days[-1])


def add_up(days: Iterable[Day]) -> Sums:
    days = list(days)
    finished = [day for day in days if day.is_over]
    known = [day for day in finished if day.is_known and day.was_over_when_read]
    differences = [it for day in known if (it := day.difference) is not None]
    return Sums(
        worked=sum((day.worked for day in days), NO_TIME),
        expected=sum((day.expected for day in known), NO_TIME),
        over=sum((it for it in differences if it > NO_TIME), NO_TIME),
        under=-sum((it for it in differences if it < NO_TIME), NO_TIME),
        incomplete_days=sum(day.shift.is_odd or bool(day.shift.holes) for day in known),
        unknown_days=len(finished) - len(known),
    )


class _Card:
    """The shifts of a period, while punches are being put where they belong."""

    def __init__(
        self,
        person: Circumstances,
        rows: Mapping[date, CardDay],
        earlier_records: Collection[date],
        period: Period,
        read_at: datetime,
    ) -> None:
        self._person, self._rows, self._earlier = person, rows, earlier_records
        self._shifts: dict[date, Shift] = {}
        for day in period:
            row = rows.get(day)
            has_times = row is not None and any(slot.time is not None for slot in row.slots)
            shift = self._blank(day, has_times)
            if row and has_times:
                due = shift.expectation
                marks = read_marks(day, row.slots, due.periods, due.premarks_breaks, read_at)
                shift = replace(shift, marks=marks)
                shift = shift if shift.made else replace(self._blank(day, False), marks=marks)
            self._shifts[day] = shift

    def recognise(self, own: Sequence[OwnPunch]) -> list[OwnPunch]:
        """Link each of ours to its mark, on its owner's clock. Gives those that have none."""
        absent = []
        for punch in sorted(own, key=lambda it: (it.standing is OwnStanding.UNCONFIRMED, it.at)):
            twin = self._twin(punch) if punch.standing in _MAY_BE_ON_THE_CARD else None
            if twin is None:
                absent.append(punch)
                continue
            shift, mark = twin
            linked = replace(mark, own_id=punch.id)
            if punch.at != punch.stamp:
                linked = replace(linked, at=mark.at + (punch.at - punch.stamp), stamp=mark.at)
            marks = [linked if it is mark else it for it in shift.marks]
            if linked.stamp:  # it may have passed one made on a wall clock
                marks = list(in_columns(sorted(marks, key=_time), [it.column for it in marks]))
            self._shifts[shift.date] = replace(shift, marks=tuple(marks))
        return sorted(absent, key=lambda punch: punch.at)

    def return_strays(self) -> None:
        """Secullum puts a punch after midnight on the next day's row, unless told otherwise."""
        for day in list(self._shifts)[1:]:
            while stray := _stray(self._shifts[day - DAY], self._shifts[day]):
                shift = self._shifts[day]
                kept = [mark for mark in shift.marks if not mark.premarked and mark is not stray]
                self._set(day, in_columns(kept, shift.columns))
                self.add(
                    day - DAY, replace(stray, next_days_column=_card_column(self._rows[day], stray))
                )

    def owner_of(self, at: datetime) -> date | None:
        owner = _owner(self._shifts, at)
        return owner if owner in self._shifts else None

    def hides(self, day: date, punch: OwnPunch) -> bool:
        """A day whose every cell holds a code cannot show a punch."""
        is_full = len(self._shifts[day].coded) == len(COLUMNS)
        return is_full and punch.standing is OwnStanding.SETTLED

    def add(self, day: date, mark: Mark) -> None:
        """After the last earlier punch; later ones move along until there is room."""
        shift = self._shifts[day]
        made = [it for it in shift.marks if not it.premarked]
        place = max((index + 1 for index, it in enumerate(made) if it.at <= mark.at), default=0)
        made.insert(place, replace(mark, column=COLUMNS[0]))
        for index in range(place, len(made)):
            floor = COLUMNS.index(made[index - 1].column) + 1 if index else 0
            floor = min(max(floor, COLUMNS.index(made[index].column)), len(COLUMNS) - 1)
            free = (column for column in COLUMNS[floor:] if column in shift.columns)
            made[index] = replace(made[index], column=next(free, COLUMNS[floor]))
        self._set(day, made)

    def finished(self) -> dict[date, Shift]:
        """A shift that was left open ends when the next one begins."""
        for day, shift in list(self._shifts.items())[:-1]:
            if shift.made and (cutoff := _cutoff(shift, self._shifts[day + DAY])):
                self._shifts[day] = replace(shift, cutoff=cutoff)
        return self._shifts

    def _twin(self, punch: OwnPunch) -> tuple[Shift, Mark] | None:
        """One mark answers for one of ours, so two close together stay two."""
        around = (self._shifts.get(punch.stamp.date() + step * DAY) for step in (-1, 0, 1))
        twins = (
            (shift, mark)
            for shift in around
            for mark in (shift.marks if shift else ())
            if shift and mark.own_id is None and not mark.premarked
            if is_same_punch(mark.at, punch.stamp)
        )
        return min(twins, key=lambda it: it[1].at, default=None)

    def _set(self, day: date, made: Sequence[Mark]) -> None:
        """A neutral day becomes an ordinary one with its first punch, so it is judged again."""
        marks = [*made, *(mark for mark in self._shifts[day].marks if mark.premarked)]
        marks.sort(key=lambda mark: COLUMNS.index(mark.column))
        self._shifts[day] = replace(self._blank(day, bool(made)), marks=tuple(marks))

    def _blank(self, day: date, has_punches: bool) -> Shift:
        row, person = self._rows.get(day), self._person
        if day in self._earlier:
            person = replace(person, admitted_on=None)
        coded = tuple((slot.column, slot.code) for slot in row.slots if slot.code) if row else ()
        return Shift(day, expectation_of(day, row, person, has_punches=has_punches), coded=coded)


def _owner(shifts: Mapping[date, Shift], at: datetime) -> date:
    around = (at.date() + step * DAY for step in (-1, 0, 1))
    yesterday, today, tomorrow = (shifts.get(day) or Shift(day) for day in around)
    if _runs_into(yesterday, today, at):
        return yesterday.date
    is_early_for_midnight = _is_at_hand(tomorrow, at) and not today.is_open_at(at)
    return tomorrow.date if is_early_for_midnight else today.date


def _runs_into(yesterday: Shift, today: Shift, now: datetime) -> bool:
    if today.made and today.made[0].at <= now:
        return False
    times = yesterday.expectation.times
    if times and now <= times[-1].end and (yesterday.made or due_punches(yesterday)):
        return True
    if _is_at_hand(today, now) or not yesterday.made:
        return False
    return yesterday.is_open_at(now) or now <= yesterday.made[-1].at + _AFTER_A_SHIFT


def _stray(yesterday: Shift, today: Shift) -> Mark | None:
    """Today's first punch, if it carries on yesterday's shift."""
    first = next((mark for mark in today.marks if not mark.premarked), None)
    if first is None or not yesterday.made or first.at < yesterday.made[-1].at:
        return None
    times = yesterday.expectation.times
    if times and first.at <= times[-1].end:
        return first
    return first if yesterday.is_open_at(first.at) and not _is_at_hand(today, first.at) else None


def _cutoff(shift: Shift, following: Shift) -> datetime | None:
    moments = [following.made[0].at] if following.made else []
    if following.expectation.duty is Duty.WORK and following.expectation.times:
        moments.append(following.expectation.times[0].start - EARLIEST_ARRIVAL)
    # A day that ended with its exit needs none, and most do.
    is_unfinished = shift.made[-1].is_entry or shift.made[-1].at + DAY / 4 > min(
        moments, default=datetime.max
    )
    own_end = [period.end for period in shift.expectation.times[-1:]]
    return max([min(moments), *own_end]) if moments and is_unfinished else None


def _is_at_hand(shift: Shift, now: datetime) -> bool:
    due = due_punches(shift)
    return bool(due) and now >= due[0] - EARLIEST_ARRIVAL


def _card_column(row: CardDay, mark: Mark) -> str:
    time = (mark.stamp or mark.at).time()
    return next((slot.column for slot in row.slots if slot.time == time), mark.column)


def _time(mark: Mark) -> datetime:
    return mark.at
