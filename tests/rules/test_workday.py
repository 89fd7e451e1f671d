from datetime import timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ponto.rules.workday import (
    MissingPunch,
    Presence,
    Step,
    Workday,
    current_workday,
    load_met_at,
    missing_punches,
    next_step,
    presence,
    with_own_punches,
)
from tests.rules.cards import DAY, NIGHT, OFFICE, at, hours, workday

PADDED = "08:00 00:00 00:00 14:00"
THREE_PERIODS = "08:00 10:00 10:15 12:00 13:00 17:00"
PREMARKED = "08:00 12:00p 13:00p"
seeded = settings(derandomize=True, deadline=None, database=None)


def moments(text):
    return [at(each) for each in text.split()]


@pytest.mark.parametrize(
    ("schedule", "marks"),
    [
        (OFFICE, OFFICE),
        (NIGHT, "22:00 02:00+ 03:00+ 06:00+"),
        (PADDED, "08:00 14:00"),
        ("16:00 00:00 00:00 00:00", "16:00 00:00+"),
        ("00:00 00:00 00:00 06:00", "00:00 06:00"),
        ("20:00 00:00 01:00 05:00", "20:00 00:00+ 01:00+ 05:00+"),
        ("07:00 07:00", "07:00 07:00+"),
        ("00:00 00:00", ""),
    ],
)
def test_expected_periods(schedule, marks):
    periods = workday("", schedule).expected
    assert [mark for period in periods for mark in (period.start, period.end)] == moments(marks)


@pytest.mark.parametrize(
    ("cells", "schedule", "times", "worked"),
    [
        ("08:00 12:00 13:00 17:30", OFFICE, "08:00 12:00 13:00 17:30", "08:30"),
        ("22:00 02:00 03:00 06:00", NIGHT, "22:00 02:00+ 03:00+ 06:00+", "07:00"),
        ("00:10 06:00", NIGHT, "00:10+ 06:00+", "05:50"),
        ("22:00 06:00", "", "22:00 06:00+", "08:00"),
        ("07:00 06:55", "07:00 07:00", "07:00 06:55+", "23:55"),
        ("07:00 06:55+", "", "07:00 06:55+", "23:55"),
        ("08:00 12:05 12:00 17:00", OFFICE, "08:00 12:05 12:00 17:00", "09:05"),
        ("08:00 - 13:00 17:00", OFFICE, "08:00 13:00 17:00", "04:00"),
        ("08:00 - - 17:00", OFFICE, "08:00 17:00", "00:00"),
        ("08:00 - - 14:00", PADDED, "08:00 14:00", "06:00"),
        ("08:00 12:00 13:00x", OFFICE, "08:00 12:00", "04:00"),
        (PREMARKED + " 17:00", OFFICE, OFFICE, "08:00"),
        ("- 12:00p 13:00p", OFFICE, "12:00 13:00", "00:00"),
    ],
)
def test_punches_keep_their_order_and_their_hours(cells, schedule, times, worked):
    day = workday(cells, schedule)
    assert [punch.at for punch in day.punches] == moments(times)
    assert day.worked() == hours(worked)


def test_an_early_punch_for_a_midnight_shift_is_on_the_eve():
    day = workday("23:55 06:00", "00:00 06:00", later=1)
    assert [punch.at for punch in day.punches] == moments("23:55 06:00+")


def test_an_early_own_punch_for_a_midnight_shift_goes_to_that_shift():
    days = [workday("00:00 06:00", "00:00 06:00"), workday("", "00:00 06:00", later=1)]
    assert [len(day.punches) for day in with_own_punches(days, [at("23:55")])] == [2, 1]


def test_a_justified_morning_is_expected_but_not_due():
    day = workday("ATESTAD ATESTAD 13:00")
    assert (day.codes, day.is_odd) == (("ATESTAD",), True)
    assert (day.expected_time, day.due_time) == (hours("08:00"), hours("04:00"))
    assert "ATESTAD" not in repr(day)


@pytest.mark.parametrize(
    ("day", "known", "off", "found"),
    [
        (Workday.of(DAY, None), False, False, Presence.NOT_IN_YET),
        (workday(), True, False, Presence.NOT_IN_YET),
        (workday("", ""), True, True, Presence.OFF),
        (workday(day_off=True), True, True, Presence.OFF),
        (workday("FERIADO FERIADO"), True, True, Presence.OFF),
        (workday(neutral=True), True, False, Presence.OFF),
        (workday("FERIAS " * 10), True, False, Presence.AWAY),
        (workday("ATESTAD ATESTAD"), True, False, Presence.AWAY),
        (workday("- - ATESTAD ATESTAD"), True, False, Presence.NOT_IN_YET),
    ],
)
def test_days_with_no_punches(day, known, off, found):
    assert (day.schedule_known, day.day_off, presence(day, at("09:00"))) == (known, off, found)


@pytest.mark.parametrize(
    ("cells", "schedule", "now", "step", "found", "worked", "met"),
    [
        ("", OFFICE, "07:00", "entry", "not_in_yet", "00:00", None),
        ("08:10", OFFICE, "09:00", "break_start", "working", "00:50", "17:10"),
        ("08:00", OFFICE, "15:59", "break_start", "working", "07:59", "17:00"),
        ("08:00", OFFICE, "16:00", "exit", "working", "08:00", "17:00"),
        ("08:00 12:00", OFFICE, "12:20", "break_end", "on_break", "04:00", "17:00"),
        ("08:00 12:00", OFFICE, "13:20", "break_end", "on_break", "04:00", "17:20"),
        ("08:00 12:00", OFFICE, "16:01", "entry", "left", "04:00", None),
        ("08:00 12:00 12:40", OFFICE, "14:00", "exit", "working", "05:20", "16:40"),
        ("08:00 09:00 09:10", OFFICE, "10:00", "break_start", "working", "01:50", "17:10"),
        ("08:00 12:00 13:00", OFFICE, "23:00", "exit", "working", "14:00", "17:00"),
        ("08:00 12:00 13:00", OFFICE, "23:01", "entry", "left", "04:00", None),
        ("08:00 13:00 17:02", OFFICE, "18:00", "entry", "left", "05:00", None),
        ("08:00 17:00", OFFICE, "17:05", "entry", "left", "09:00", None),
        ("08:00 12:00 13:00 17:30 20:00", OFFICE, "21:00", "exit", "working", "09:30", "17:00"),
        ("ATESTAD ATESTAD 13:05", OFFICE, "14:00", "exit", "working", "00:55", "17:05"),
        ("08:00", PADDED, "10:00", "exit", "working", "02:00", "14:00"),
        ("08:00 10:00 10:15", THREE_PERIODS, "11:00", "break_start", "working", "02:45", "17:00"),
        (PREMARKED, OFFICE, "10:00", "exit", "working", "02:00", "17:00"),
        (PREMARKED, OFFICE, "12:30", "exit", "on_break", "04:00", "17:00"),
        (PREMARKED, OFFICE, "14:00", "exit", "working", "05:00", "17:00"),
        ("- 12:00p 13:00p", OFFICE, "14:00", "entry", "not_in_yet", "00:00", None),
        ("22:00", NIGHT, "01:00+", "break_start", "working", "03:00", "06:00+"),
        ("22:00 02:00", NIGHT, "02:30+", "break_end", "on_break", "04:00", "06:00+"),
        ("09:00", "", "10:00", "exit", "working", "01:00", None),
    ],
)
def test_where_the_day_stands(cells, schedule, now, step, found, worked, met):
    day, now = workday(cells, schedule), at(now)
    assert (next_step(day, now), presence(day, now)) == (step, found)
    assert (day.worked(now), load_met_at(day, now)) == (hours(worked), met and at(met))


@pytest.mark.parametrize(
    ("cells", "schedule", "missing"),
    [
        (OFFICE, OFFICE, {}),
        ("12:00 13:00 17:00", OFFICE, {"Entrada1": "08:00"}),
        ("08:00 13:02 17:00", OFFICE, {"Saida1": "12:00"}),
        ("08:00 12:02 17:00", OFFICE, {"Entrada2": "13:00"}),
        ("08:00 12:00 13:00", OFFICE, {"Saida2": "17:00"}),
        ("08:00 17:00", OFFICE, {"Saida1": "12:00", "Entrada2": "13:00"}),
        ("08:00 - 12:10 17:00", OFFICE, {"Saida1": "12:00"}),
        ("22:00 03:00 06:00", NIGHT, {"Saida1": "02:00+"}),
        ("08:00", PADDED, {"Saida1": "14:00"}),
        (PREMARKED, OFFICE, {"Saida2": "17:00"}),
        ("ATESTAD ATESTAD 13:00", OFFICE, {"Saida2": "17:00"}),
        ("FERIAS " * 10, OFFICE, {}),
        (OFFICE + " 19:00", OFFICE, {"Saida3": None}),
        ("09:00", "", {"Saida1": None}),
    ],
)
def test_missing_punches(cells, schedule, missing):
    assert missing_punches(workday(cells, schedule)) == tuple(
        MissingPunch(column, mark and at(mark)) for column, mark in missing.items()
    )


@pytest.mark.parametrize(
    ("cells", "schedule", "now", "is_yesterday"),
    [
        ("22:00", NIGHT, "02:00+", True),
        ("", NIGHT, "00:30+", True),
        ("", NIGHT, "06:01+", False),
        (NIGHT, NIGHT, "08:00+", True),
        (NIGHT, NIGHT, "08:01+", False),
        ("22:00 02:00 03:00", NIGHT, "09:00+", True),
        ("22:00 02:00 03:00", NIGHT, "21:55+", False),
        ("08:00 12:00 13:00", OFFICE, "00:01+", False),
        ("08:00 13:00 17:05", OFFICE, "02:00+", False),
        (OFFICE + " 22:00", OFFICE, "02:00+", True),
        (OFFICE + " 22:00", OFFICE, "07:55+", False),
        ("14:00", "14:00 22:00", "00:30+", True),
        ("19:00", "", "07:00+", True),
        ("09:00", "", "07:00+", False),
    ],
)
def test_current_workday(cells, schedule, now, is_yesterday):
    yesterday, today = workday(cells, schedule), workday("", schedule, later=1)
    assert current_workday(yesterday, today, at(now)) == (yesterday if is_yesterday else today)


def test_a_break_premarked_yesterday_is_not_asked_for_today():
    now = at("14:00+")
    today = current_workday(workday(PREMARKED + " 17:00"), workday("08:00", later=1), now)
    assert (next_step(today, now), today.worked(now)) == (Step.EXIT, hours("05:00"))


@pytest.mark.parametrize(
    ("cells", "own", "shown"),
    [
        ("", "08:00:30", "Entrada1?"),
        ("08:00", "08:00:59", "Entrada1"),
        ("08:00", "07:59:50", "Entrada1"),
        ("08:00", "08:02:00", "Entrada1 Saida1?"),
        ("08:00", "08:00:05 08:00:50", "Entrada1 Saida1?"),
        ("12:00", "08:00", "Entrada1? Saida1"),
        ("08:00 - 13:00", "12:00", "Entrada1 Saida1? Entrada2"),
        ("ATESTAD ATESTAD", "13:00", "Entrada2?"),
        ("FERIAS " * 10, "09:00 10:00", "Entrada1? Saida1?"),
        ("- 12:00p 13:00p", "08:00 12:00", "Entrada1? Saida1 Entrada2 Saida2?"),
        ("", "08:00+", ""),
    ],
)
def test_own_punches_are_merged_once(cells, own, shown):
    [day] = with_own_punches([workday(cells)], moments(own))
    assert [each.column + ("" if each.on_card else "?") for each in day.punches] == shown.split()


def test_own_punches_of_a_night_stay_on_its_row():
    days = [workday("22:00", NIGHT), workday("", NIGHT, later=1)]
    first, second = with_own_punches(days, moments("22:00 02:00+ 03:00+ 06:10+ 21:58+"))
    assert first.worked() == hours("07:10")
    assert [punch.at for punch in second.punches] == [at("21:58+")]


@seeded
@given(
    st.sets(st.integers(0, 280), max_size=10),
    st.randoms(use_true_random=False),
    st.sampled_from([OFFICE, PADDED, THREE_PERIODS, ""]),
)
def test_the_day_is_the_same_whichever_punches_have_reached_the_card(steps, random, schedule):
    made = [at("00:00") + timedelta(minutes=5 * step) for step in sorted(steps)]
    cells = " ".join(f"{each:%H:%M}." for each in made if random.random() < 0.5)
    [day] = with_own_punches([workday(cells, schedule)], made)
    whole = workday(" ".join(f"{each:%H:%M}." for each in made), schedule)
    assert [(p.column, p.at) for p in day.punches] == [(p.column, p.at) for p in whole.punches]
    assert with_own_punches([day], made) == [day]


CELLS = ["-", "INSS", "00:00", "08:00", "12:00p", "13:00p", "17:00", "23:00", "02:00+", "09:00x"]


@settings(seeded, max_examples=300)
@given(
    st.lists(st.sampled_from(CELLS), max_size=10),
    st.sampled_from([OFFICE, NIGHT, PADDED, "08:00", ""]),
    st.integers(0, 40),
)
def test_any_row_gives_answers_that_agree(cells, schedule, hour):
    day, now = workday(" ".join(cells), schedule), at("00:00") + timedelta(hours=hour)
    at_work = presence(day, now) in (Presence.WORKING, Presence.ON_BREAK)
    assert at_work == (next_step(day, now) is not Step.ENTRY)
    assert at_work or load_met_at(day, now) is None
    assert day.worked(now) >= day.worked() >= timedelta(0)
    assert {each.column for each in missing_punches(day)} <= set(day.columns)
