"""Whatever is asked for, the writes end on the approved card, from wherever they were stopped."""

import random
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from itertools import combinations

import pytest

from ponto.corrections.cells import Cell, Disregard, Justify, MoveToDay, Swap, TypeIn, same_entries
from ponto.corrections.drafts import Draft, Remedy, Wish, correction_of
from ponto.corrections.hr_acts import CardAct
from ponto.corrections.model import CorrectionDetails
from ponto.corrections.moments import moment_of
from ponto.corrections.plans import next_edit
from ponto.corrections.problems import CorrectionError
from ponto.corrections.rows import DayRow
from ponto.days.justifications import Justification
from ponto.requests.model import CannotFileError
from ponto.rules.day import Circumstances, days_of
from ponto.rules.periods import Period
from secullum import COLUMNS, CardDay, PunchKind, Slot, Source

MONDAY, DAY, WEDNESDAY = (date(2026, 3, day) for day in (9, 10, 11))
NOW = datetime(2026, 3, 13)
OFFICE = (time(8), time(12), time(13), time(17))
NIGHT = (time(22), time(2), time(3), time(6))
ALLOWANCE = Justification(code="ABONO", name="Abono")


class Paper:
    """Three rows of a card, edited as the manual says."""

    def __init__(self, entries, schedule=OFFICE, next_day=()):
        self.schedule = schedule
        self.cells = {}
        for day, row in ((MONDAY, ()), (DAY, entries), (WEDNESDAY, next_day)):
            cells = [it if isinstance(it, Cell) else Cell(it) for it in row]
            self.cells[day] = cells + [Cell()] * (len(COLUMNS) - len(cells))
        self.dates = dict.fromkeys(next_day, WEDNESDAY)

    @property
    def rows(self):
        card = {day: self._row(day) for day in self.cells}
        days = days_of(Period(MONDAY, WEDNESDAY), Circumstances(), card, (), now=NOW, read_at=NOW)
        return {day.date: DayRow.of(day, card[day.date]) for day in days}

    @property
    def draft(self):
        return Draft("", None, self.rows, NOW, (), [ALLOWANCE], DAY)

    def entries(self, day=DAY):
        return tuple(cell.at or cell.code for cell in self.cells[day][:4])

    def mend(self, *remedies, **values):
        correction = correction_of(self.draft, Wish(frozenset(remedies), **values), "Esqueci")
        return self.write(correction)

    def write(self, correction):
        made = []
        while step := next_edit(correction, self.rows):
            assert made[-1:] != [step], "it would be taken for a write that does not show yet"
            assert len(made) < 30
            made.append(step)
            self._apply(*step)
        for row in correction.rows:
            assert same_entries(self.cells[row.day], row.after)
        return self

    def _row(self, day):
        expected = [*self.schedule, *[None] * len(COLUMNS)]
        slots = (
            Slot(column, it.at, it.code, due, Source(self._date(day, it.at), it.kind, None))
            for column, it, due in zip(COLUMNS, self.cells[day], expected, strict=False)
        )
        return CardDay(1, day, False, False, tuple(slots))

    def _date(self, day, at):
        is_after_midnight = self.schedule == NIGHT and at is not None and at < time(12)
        return self.dates.get(at, day + timedelta(days=is_after_midnight))

    def _apply(self, day, edit):
        cells, place = self.cells[day], COLUMNS.index
        match edit:
            case Swap(source, target):
                one, other = place(source), place(target)
                assert (cells[one].code, cells[other].code) == (None, None)
                cells[one], cells[other] = cells[other], cells[one]
            case TypeIn(column, at):
                assert cells[place(column)].punch is None
                self._clear(cells, place(column))
                cells[place(column)] = Cell(at, kind=PunchKind.MANUAL)
            case Justify(group, code):
                assert [it.punch for it in cells[2 * group - 2 : 2 * group]] == [None, None]
                cells[2 * group - 2 : 2 * group] = [Cell(code=code)] * 2
            case MoveToDay(column, target):
                self.dates[cells[place(column)].at] = self._date(day, cells[place(column)].at)
                self.cells[target][self.cells[target].index(Cell())] = cells[place(column)]
                cells[place(column)] = Cell()
            case Disregard(column):
                self._clear(cells, place(column))

    def _clear(self, cells, place):
        if cells[place].code:
            cells[place ^ 1] = Cell()
        cells[place] = Cell()


@pytest.mark.parametrize("schedule", [OFFICE, NIGHT])
def test_whatever_was_forgotten_the_day_ends_in_order(schedule):
    for kept in (each for count in range(4) for each in combinations(schedule, count)):
        forgotten = tuple(it for it in reversed(schedule) if it not in kept)
        assert Paper(kept, schedule).mend(Remedy.ADD, times=forgotten).entries() == schedule
        paper = Paper(kept, schedule)
        for clock in forgotten:
            paper.mend(Remedy.ADD, times=(clock,))
        assert paper.entries() == schedule


def test_any_wish_keeps_every_other_punch_once_and_in_order():
    chance, mended = random.Random(11), 0
    clocks = [time(hour, minute) for hour in range(6, 22) for minute in (0, 30)]
    for _ in range(400):
        entries = [chance.choice([*clocks[::4], None]) for _ in range(chance.randrange(8))]
        if chance.random() < 0.3:
            at = chance.choice([0, 2])
            entries = [*entries, None, None][:at] + [Cell(code="FALTA")] * 2 + entries[at:]
        paper = Paper(entries, next_day=chance.sample([time(0, 10), time(7, 55)], 2))
        draft = paper.draft
        remedies = chance.sample(draft.remedies, min(chance.randint(1, 3), len(draft.remedies)))
        wish = Wish(
            frozenset(remedies),
            times=tuple(chance.sample(clocks, chance.randint(1, 3))),
            disregard=(chance.randrange(len(draft.moments) or 1),),
            moves=tuple(chance.sample(draft.moves, 1)),
            groups=tuple(draft.free_periods)[:1],
            code=ALLOWANCE.code,
            away=(time(8), time(9)),
        )
        before = [punch.at.time() for row in paper.rows.values() for punch in row.on_card]
        try:
            correction = correction_of(draft, wish, "Motivo")
        except CorrectionError:
            continue
        rows, mending = paper.write(correction).rows, correction.mending
        after = [punch.at.time() for row in rows.values() for punch in row.on_card]
        added = [at.time() for at in mending.add]
        assert sorted([*after, *mending.disregard]) == sorted([*before, *added])
        assert remedies == [Remedy.EXPLAIN] or not rows[DAY].day.shift.is_out_of_order
        mended += 1
    assert mended > 250


def test_an_exit_steps_over_a_premarked_break():
    rest = [Cell(clock, kind=PunchKind.PREFILLED) for clock in OFFICE[1:3]]
    assert Paper([time(17), *rest]).mend(Remedy.ADD, times=(time(8),)).entries() == OFFICE


def test_with_no_schedule_the_punches_are_simply_put_in_order():
    assert Paper(OFFICE[1:], ()).mend(Remedy.ADD, times=(time(8),)).entries() == OFFICE


@pytest.mark.parametrize(("clock", "day"), [(time(0, 40), WEDNESDAY), (time(5), DAY)])
def test_a_late_evening_ends_on_the_next_date(clock, day):
    draft = Paper(OFFICE[:3]).draft
    assert moment_of(draft.row.day, clock, draft.moments).date() == day


@pytest.mark.parametrize(
    ("times", "after"),
    [
        ((time(8), time(12, 40)), (time(8), time(12, 40), "ABONO", "ABONO")),
        ((time(13, 5), time(17)), (time(13, 5), time(17), None, None)),
    ],
)
def test_a_justification_is_erased_only_if_its_period_was_worked(times, after):
    paper = Paper([None, None, *[Cell(code="ABONO")] * 2])
    assert paper.mend(Remedy.ADD, times=times).entries() == after


@pytest.mark.parametrize(
    ("punches", "free"),
    [((), [1, 2]), (OFFICE[:2], [2]), (OFFICE[2:], [1]), (OFFICE[::3], []), (OFFICE, [])],
)
def test_only_a_period_with_no_punches_is_justified(punches, free):
    paper = Paper(punches)
    assert list(paper.draft.free_periods) == free
    if free:
        after = paper.mend(Remedy.EXCUSE, groups=tuple(free), code="ABONO").entries()
        assert [it for it in after if it != "ABONO"] == list(punches)


def test_an_awaited_punch_is_disregarded_at_the_minute_that_the_card_gave_it():
    draft = Paper([time(8)]).draft
    awaiting = replace(draft.row, awaited=(datetime(2026, 3, 10, 9),))
    draft = replace(draft, rows={**draft.rows, DAY: awaiting})
    correction = correction_of(draft, Wish(frozenset([Remedy.DISREGARD]), disregard=(1,)), "Engano")
    assert Paper([time(8), time(9, 1)]).write(correction).entries() == (time(8), None, None, None)


def test_a_punch_that_somebody_else_took_off_stops_it():
    wish = Wish(frozenset([Remedy.ADD]), times=(time(17),))
    correction = correction_of(Paper(OFFICE[:3]).draft, wish, "Esqueci")
    with pytest.raises(CannotFileError):
        next_edit(correction, Paper(OFFICE[:2]).rows)


def stored(*entries):
    cells = [{"code": it} if it == "ABONO" else {"at": it} for it in entries]
    return cells + [{}] * (len(COLUMNS) - len(cells))


@pytest.mark.parametrize(
    ("change", "after"),
    [
        ({"column": "Entrada1", "at": "2026-03-10T08:00:00"}, ("08:00", "13:00", "17:00")),
        ({"groups": [1], "justification": ALLOWANCE}, ("ABONO", "ABONO", "13:00", "17:00")),
    ],
)
def test_a_request_stored_by_the_release_is_written_as_it_was_approved(change, after):
    facts = {"day": DAY, "reason": "Esqueci", "asked_at": NOW, "in_closed_period": False}
    facts |= {"change": change, "before": stored("13:00", "17:00"), "after": stored(*after)}
    paper = Paper(OFFICE[2:]).write(CorrectionDetails.model_validate(facts))
    assert [str(it)[:5] for it in paper.entries() if it] == list(after)


@pytest.mark.parametrize(
    ("to_column", "to_day", "after", "monday"),
    [
        ("Saida2", None, (None, time(12), None, time(8)), None),
        (None, MONDAY, (None, time(12), None, None), time(8)),
        (None, None, (None, time(12), None, None), None),
    ],
)
def test_so_is_an_act_of_hrs(to_column, to_day, after, monday):
    facts = {"key": "k", "by": "U1", "employee_id": 1, "day": DAY, "reason": "Engano"}
    facts |= {"before": stored("08:00", "12:00"), "column": "Entrada1"}
    act = CardAct.model_validate(facts | {"to_column": to_column, "to_day": to_day})
    paper = Paper(OFFICE[:2]).write(act.correction)
    assert (paper.entries(), paper.entries(MONDAY)[0]) == (after, monday)
