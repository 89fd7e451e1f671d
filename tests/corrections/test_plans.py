from datetime import date, datetime, time
from itertools import combinations, zip_longest

import pytest

from ponto.corrections.card import Cell, EditableDay, edited
from ponto.corrections.model import CorrectionDetails, Excuse, ForgottenPunch, plan_for
from ponto.corrections.plans import free_periods, moment_of
from ponto.corrections.problems import CorrectionError, Problem
from ponto.days.justifications import Justification
from secullum import COLUMNS, CardDay, PunchKind, Slot, Source

DAY = date(2026, 3, 10)
OFFICE = (time(8), time(12), time(13), time(17))
NIGHT = (time(22), time(2), time(3), time(6))


def card_of(entries, schedule=OFFICE):
    cells = [it if isinstance(it, Cell) else Cell(it, kind=PunchKind.ORIGINAL) for it in entries]
    slots = (
        Slot(column, cell.at, cell.code, expected, Source(None, cell.kind, None))
        if cell
        else Slot(column, expected=expected)
        for column, cell, expected in zip_longest(COLUMNS, cells, schedule)
    )
    return EditableDay(DAY, CardDay(1, DAY, False, False, tuple(slots)))


def punch(card, column, clock):
    return ForgottenPunch(column, moment_of(card.workday, column, clock))


def mended(card, change, schedule=OFFICE):
    """The day afterwards, having checked that the plan can be picked up after each step."""
    plan = plan_for(card, change, "Esqueci")
    details = CorrectionDetails(
        day=DAY,
        change=change,
        reason="Esqueci",
        before=card.cells,
        after=edited(card.cells, plan),
        asked_at=datetime(2026, 3, 12),
        in_closed_period=False,
    )
    for done in range(len(plan) + 1):
        caught = card_of(edited(card.cells, plan[:done]), schedule)
        assert details.remaining(caught, others=[]) == plan[done:]
    return caught


def entries(card):
    return tuple(cell.at or cell.code for cell in card.cells[:4])


@pytest.mark.parametrize("schedule", [OFFICE, NIGHT])
@pytest.mark.parametrize("order", [list, reversed])
def test_whatever_was_forgotten_the_day_ends_in_order(schedule, order):
    for kept in (each for count in range(4) for each in combinations(schedule, count)):
        card = card_of(kept, schedule)
        for column, clock in order(list(zip(COLUMNS, schedule, strict=False))):
            if clock not in kept:
                card = mended(card, punch(card, column, clock), schedule)
        assert entries(card) == schedule, kept


def test_an_exit_steps_over_a_premarked_break():
    rest = [Cell(clock, kind=PunchKind.PREFILLED) for clock in OFFICE[1:3]]
    card = card_of([time(17), *rest])
    assert entries(mended(card, punch(card, "Entrada1", time(8)))) == OFFICE


def test_with_no_schedule_an_odd_day_can_be_mended_anywhere():
    card = card_of(OFFICE[1:], ())
    assert entries(mended(card, punch(card, "Entrada1", time(8)), ())) == OFFICE


def test_a_late_evening_ends_on_the_next_date():
    assert punch(card_of(OFFICE[:3]), "Saida2", time(0, 40)).at == datetime(2026, 3, 11, 0, 40)


def test_a_complete_day_makes_no_room_for_an_earlier_entry():
    card = card_of(OFFICE)
    with pytest.raises(CorrectionError) as refusal:
        plan_for(card, punch(card, "Entrada1", time(6)), "Cheguei antes")
    assert refusal.value.problem is Problem.COLUMN_TAKEN


@pytest.mark.parametrize(
    ("punches", "free"),
    [((), [1, 2]), (OFFICE[:2], [2]), (OFFICE[2:], [1]), (OFFICE[::3], []), (OFFICE, [])],
)
def test_only_a_period_with_no_punches_is_justified(punches, free):
    card = card_of(punches)
    assert list(free_periods(card.workday)) == free
    after = entries(mended(card, Excuse(tuple(free), Justification(code="ABONO", name="Abono"))))
    assert [it for it in after if isinstance(it, time)] == list(punches)
    assert after.count("ABONO") == 2 * len(free)
