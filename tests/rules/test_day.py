from datetime import timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ponto.rules.day import (
    Codes,
    Duty,
    Fault,
    Mend,
    MissingPunch,
    Presence,
    Step,
    Timetable,
    WorkSchedule,
    current_day,
)
from ponto.rules.durations import read_duration
from tests.rules.cards import DAY, NIGHT, OFFICE, at, hours
from tests.rules.days import day, days, row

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
    periods = day("", schedule).expectation.periods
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
        ("08:00 12:05 12:00 17:00", OFFICE, "08:00 12:05 12:00 17:00", "08:55"),
        ("08:00 - 13:00 17:00", OFFICE, "08:00 13:00 17:00", "04:00"),
        ("08:00 - - 17:00", OFFICE, "08:00 17:00", "00:00"),
        ("08:00 - - 14:00", PADDED, "08:00 14:00", "06:00"),
        ("08:00 12:00 13:00x", OFFICE, "08:00 12:00", "04:00"),
        (PREMARKED + " 17:00", OFFICE, OFFICE, "08:00"),
        ("- 12:00p 13:00p", OFFICE, "12:00 13:00", "00:00"),
    ],
)
def test_punches_keep_their_order_and_their_hours(cells, schedule, times, worked):
    found = day(cells, schedule)
    assert [mark.at for mark in found.marks] == moments(times)
    assert found.worked == hours(worked)


def test_an_early_punch_for_a_midnight_shift_is_on_the_eve():
    _, found = days(row("23:55 06:00", "00:00 06:00", later=1))
    assert [mark.at for mark in found.marks] == moments("23:55 06:00+")


def test_an_early_own_punch_for_a_midnight_shift_goes_to_that_shift():
    rows = row("00:00 06:00", "00:00 06:00"), row("", "00:00 06:00", later=1)
    assert [len(it.marks) for it in days(*rows, own="23:55")] == [2, 1]


def test_a_justified_morning_is_expected_but_not_due():
    found = day("ATESTAD ATESTAD 13:00")
    assert (found.codes, found.shift.is_odd) == (("ATESTAD",), True)
    assert (found.expectation.load, found.expected) == (hours("08:00"), hours("04:00"))
    assert "ATESTAD" not in repr(found)


@pytest.mark.parametrize(
    ("rows", "duty", "found"),
    [
        ([], Duty.UNKNOWN, Presence.UNKNOWN),
        ([row()], Duty.WORK, Presence.NOT_IN_YET),
        ([row("", "")], Duty.OFF, Presence.OFF),
        ([row(day_off=True)], Duty.OFF, Presence.OFF),
        ([row("FERIADO FERIADO")], Duty.HOLIDAY, Presence.OFF),
        ([row(neutral=True)], Duty.NEUTRAL, Presence.OFF),
        ([row("FERIAS " * 10)], Duty.EXCUSED, Presence.AWAY),
        ([row(excused=hours("08:00"))], Duty.EXCUSED, Presence.AWAY),
        ([row("FALTA " * 4)], Duty.WORK, Presence.NOT_IN_YET),
        ([row("ATESTAD ATESTAD")], Duty.WORK, Presence.AWAY),
        ([row("- - ATESTAD ATESTAD")], Duty.WORK, Presence.NOT_IN_YET),
    ],
)
def test_days_with_no_punches(rows, duty, found):
    first, _ = days(*rows, now="09:00")
    assert (first.duty, first.presence) == (duty, found)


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
        ("08:00 09:00", OFFICE, "09:20", "break_end", "on_break", "01:00", "17:20"),
        ("08:00 09:00 09:35", OFFICE, "10:00", "break_start", "working", "01:25", "17:35"),
        ("08:00 09:00 09:35 12:00", OFFICE, "12:30", "break_end", "on_break", "03:25", "17:35"),
        ("08:00 11:55 12:05", OFFICE, "12:10", "break_start", "working", "04:00", "17:10"),
        ("12:35", OFFICE, "13:00", "break_start", "working", "00:25", "21:35"),
        ("09:00", "", "10:00", "exit", "working", "01:00", None),
    ],
)
def test_where_the_day_stands(cells, schedule, now, step, found, worked, met):
    it = day(cells, schedule, now)
    assert (it.next_step, it.presence) == (step, found)
    assert (it.worked, it.leaves_at) == (hours(worked), met and at(met))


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
    assert day(cells, schedule).missing_punches == tuple(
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
def test_the_current_day(cells, schedule, now, is_yesterday):
    both = days(row(cells, schedule), row("", schedule, later=1), now=now)
    assert (current_day(both).date == DAY) is is_yesterday


def test_a_break_that_the_schedule_premarks_is_not_asked_for():
    works = WorkSchedule(week={DAY.weekday(): Timetable(premarks_breaks=True)})
    it = day("08:00", now="15:00", works=works)
    assert (it.next_step, it.worked) == (Step.EXIT, hours("06:00"))
    done = day("08:00 17:00", works=works)
    assert (done.worked, done.findings, done.breaches) == (hours("08:00"), (), [])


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
    marks = day(cells, own=own).marks
    assert [each.column + ("" if each.on_card else "?") for each in marks] == shown.split()


def test_own_punches_count_by_the_minute_as_the_card_will():
    assert day(own="07:58:07 12:00:00").worked == hours("04:02")


def test_own_punches_of_a_night_stay_on_its_row():
    rows = row("22:00", NIGHT), row("", NIGHT, later=1)
    first, second = days(*rows, own="22:00 02:00+ 03:00+ 06:10+ 21:58+")
    assert first.worked == hours("07:10")
    assert [mark.at for mark in second.marks] == [at("21:58+")]


@pytest.mark.parametrize(
    ("cells", "faults", "worked"),
    [
        (OFFICE, [], "08:00"),
        ("08:04 11:57 13:03 16:56", [], "07:46"),
        ("", ["no_punches"], "00:00"),
        ("08:00 12:00", ["hours_short"], "04:00"),
        ("08:20 08:30", ["hours_short"], "00:10"),
        ("08:00 17:00", ["break_not_punched"], "09:00"),
        ("11:58 13:02", ["hours_short"], "01:04"),  # too short a day to owe a break
        ("08:00 12:00 13:00", ["missing_punch"], "04:00"),
        ("08:00 - 13:00 17:00", ["missing_punch"], "04:00"),
        ("08:00 12:00 13:00 ATESTAD", [], "04:00"),
        ("ATESTAD 12:00 13:00 17:00", [], "04:00"),
        ("08:00 08:00 12:00 13:00 17:00 17:00", ["repeated_punch"], "08:00"),
        ("12:00 08:00 13:00 17:00", ["out_of_order"], "08:00"),
    ],
)
def test_what_is_wrong_with_a_day(cells, faults, worked):
    it = day(cells)
    assert ([finding.fault for finding in it.findings], it.worked) == (faults, hours(worked))


@pytest.mark.parametrize(
    ("schedule", "first", "second", "worked"),
    [
        ("15:00 19:00 20:00 23:50", "15:00 19:00 20:00", "00:10", ("08:10", "00:00")),
        (OFFICE, OFFICE + " 23:55", "00:05 08:00", ("08:10", "00:30")),
        (NIGHT, "22:00", "02:00 03:00 06:00", ("07:00", "00:00")),
    ],
)
def test_a_punch_on_the_next_days_row_is_seen_where_it_belongs(schedule, first, second, worked):
    second = " ".join(f"{it}." for it in second.split())
    both = days(row(first, schedule), row(second, schedule, later=1), now="08:30+")
    assert [it.worked for it in both] == [hours(it) for it in worked]
    [finding] = both[0].findings
    assert (finding.fault, finding.mend) == (Fault.ON_THE_NEXT_DAY, Mend.MOVE)
    assert finding.marks[0].next_days_column == "Entrada1"
    assert both[1].findings == ()


@pytest.mark.parametrize(
    ("cells", "schedule", "kinds"),
    [
        ("08:00 12:01 13:00 17:00", OFFICE, []),
        ("08:00 12:05 12:55 17:00", OFFICE, ["short_break"]),
        ("08:00 09:00 09:35 12:00 13:00 17:35", OFFICE, []),
        ("08:55 15:06", "09:00 15:00", []),
        ("09:00 16:30", "09:00 15:00", ["short_break"]),
        ("08:00 12:00 13:00 19:00", "08:00 12:00 13:00 17:48", []),
        ("08:00 12:00 13:00 19:40", "08:00 12:00 13:00 17:48", ["long_overtime"]),
        ("07:00 12:00 13:00 19:30", "07:00 12:00 13:00 19:00", []),
    ],
)
def test_what_the_law_says_of_a_day(cells, schedule, kinds):
    assert [warning.kind for warning in day(cells, schedule).breaches] == kinds


@seeded
@given(
    st.sets(st.integers(0, 280), max_size=10),
    st.randoms(use_true_random=False),
    st.sampled_from([OFFICE, PADDED, THREE_PERIODS, ""]),
)
def test_the_day_is_the_same_whichever_punches_have_reached_the_card(steps, random, schedule):
    made = [at("00:00") + timedelta(minutes=5 * step) for step in sorted(steps)]
    cells = " ".join(f"{each:%H:%M}." for each in made if random.random() < 0.5)
    merged = day(cells, schedule, own=" ".join(f"{each:%H:%M}" for each in made))
    whole = day(" ".join(f"{each:%H:%M}." for each in made), schedule)
    assert [(it.column, it.at) for it in merged.marks] == [(it.column, it.at) for it in whole.marks]


CELLS = ["-", "INSS", "00:00", "08:00", "12:00p", "13:00p", "17:00", "23:00", "02:00+", "09:00x"]


@settings(seeded, max_examples=300)
@given(
    st.lists(st.sampled_from(CELLS), max_size=10),
    st.sampled_from([OFFICE, NIGHT, PADDED, "08:00", ""]),
    st.integers(0, 40),
)
def test_any_row_gives_answers_that_agree(cells, schedule, hour):
    it = day(" ".join(cells), schedule).at(at("00:00") + timedelta(hours=hour))
    at_work = it.presence in (Presence.WORKING, Presence.ON_BREAK)
    assert at_work == (it.next_step is not Step.ENTRY)
    assert at_work or it.leaves_at is None
    times = [mark.at for mark in it.marks] + ([it.now] if it.is_open else [])
    assert timedelta(0) <= it.worked <= max(times, default=it.now) - min(times, default=it.now)
    assert {each.column for each in it.missing_punches} <= set(it.shift.columns)
    assert all(finding.mend for finding in it.findings)
    assert all(each.at for each in it.awaited)
    assert it.made or not it.breaches


@pytest.mark.parametrize(
    ("cells", "now", "steps"),
    [
        ("08:00 12:00", "12:30", "entry break_start"),
        ("08:00 12:00", "20:00", "entry exit"),
        (OFFICE, "20:00", "entry break_start break_end exit"),
        ("08:00 12:00 17:00", "20:00", "entry exit exit"),
        (f"{OFFICE} 22:00 22:30", "23:00", "entry break_start break_end exit entry exit"),
    ],
)
def test_each_punch_is_named(cells, now, steps):
    assert day(cells, now=now).steps == steps.split()


WORK_CODE = Codes(work=frozenset({"home"}))
EVERY_DAY = range(7)


def usual(schedule, load="08:00", **fields):
    times = tuple(at(it).time() for it in schedule.split())
    return dict.fromkeys(EVERY_DAY, Timetable(times, hours(load), **fields))


@pytest.mark.parametrize(
    ("cells", "faults", "difference"),
    [
        ("HOME HOME 13:00 17:00", [], "00:00"),
        ("08:00 12:00 HOME HOME", [], "00:00"),
        ("08:00 12:00 13:00 HOME", [], "00:00"),
        ("HOME HOME HOME HOME 08:00 12:00 13:00 17:00", [], "00:00"),
        ("08:00 12:00 13:00 - HOME HOME HOME HOME HOME HOME", [Fault.MISSING_PUNCH], None),
        ("08:00 12:00 FOLGA FOLGA", [], "00:00"),
        ("FERIADO FERIADO 13:00 17:00", [], "00:00"),
        ("FALTA FALTA 13:00 17:00", [Fault.HOURS_SHORT], "-04:00"),
        ("08:00 12:00 13:00 FALTA", [Fault.HOURS_SHORT], "-04:00"),
        ("HOME HOME 13:00", [Fault.MISSING_PUNCH], None),
    ],
)
def test_a_code_in_some_cells_is_no_missing_punch(cells, faults, difference):
    found = days(row(cells), codes=WORK_CODE)[0]
    assert [it.fault for it in found.findings] == faults
    assert found.difference == (difference and read_duration(difference))


@pytest.mark.parametrize(
    ("schedule", "duty"),
    [(OFFICE, Duty.HOLIDAY), ("19:00 00:00 02:00 07:00", Duty.WORK), ("07:00 07:00", Duty.WORK)],
)
def test_only_a_rota_of_long_shifts_is_expected_on_a_holiday(schedule, duty):
    rota = WorkSchedule(is_rota=True)
    assert days(row("", schedule), schedule=rota, holiday_on=lambda _: "Natal")[0].duty is duty


@pytest.mark.parametrize(("schedule", "duty"), [(OFFICE, Duty.NEUTRAL), ("09:00 13:00", Duty.WORK)])
def test_nobody_owes_a_day_that_is_all_overtime_unless_its_row_has_other_times(schedule, duty):
    assert day("", schedule, works=WorkSchedule(week=usual(OFFICE, is_off=True))).duty is duty


def test_a_day_from_before_flexible_hours_keeps_its_load():
    flexible = WorkSchedule(week=usual(OFFICE), is_flexible=True)
    assert day("09:00 15:00", "09:00 15:00", works=flexible).findings == ()


@pytest.mark.parametrize(("cells", "load"), [("10:00 14:00", "04:00"), ("", "00:00")])
def test_calculars_smaller_load_overrules_the_rows_times(cells, load):
    found = days(row(cells), official_loads={DAY: hours(load)})[0]
    assert (found.findings, found.expected) == ((), hours(load))


@pytest.mark.parametrize("exit_", ["06:58", "07:00", "07:03"])
def test_an_undated_exit_ends_a_24_hour_shift(exit_):
    found = day(f"07:00 {exit_}", "07:00 07:00")
    assert (found.findings, found.worked) == ((), at(f"{exit_}+") - at("07:00"))


def test_a_24_hour_shifts_entry_made_twice_is_not_its_exit():
    assert day("07:00 07:00", "07:00 07:00", now="09:00").worked == hours("02:00")


def test_a_punch_too_many_that_follows_another_by_minutes_repeats_it():
    (finding,) = day("08:00 08:03 12:00 13:00 17:00").findings
    assert (finding.fault, finding.marks[0].at) == (Fault.REPEATED_PUNCH, at("08:03"))


def test_a_morning_of_outside_work_awaits_no_entry_before_the_afternoon():
    found = days(row("HOME HOME"), codes=WORK_CODE, now="09:00")[0]
    assert (found.presence, found.awaited[0].at) == (Presence.WORKING, at("13:00"))


def test_one_cell_that_says_day_off_frees_a_blank_day():
    assert day("FOLGA").duty is Duty.OFF
