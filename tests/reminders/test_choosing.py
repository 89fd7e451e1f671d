from datetime import timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ponto.reminders.choosing import Watched, choose_due, tellings
from ponto.reminders.preferences import Preferences
from ponto.rules.day import foreseen
from tests.rules.cards import DAY, NIGHT, OFFICE, at
from tests.rules.days import day, days, row

GRACE = timedelta(minutes=10)
TWO_BREAKS = "08:00 10:00 10:15 12:00 13:00 17:00"


def written(moment):
    return f"{moment:%H:%M}" + "+" * (moment.date() - DAY).days


def told(now, *rows, preferences=None):
    so_far = [it for it in days(*rows, now=now) if it.date <= at(now).date()]
    found = tellings(so_far, preferences or Preferences(), GRACE)
    return [getattr(it.notice, "lapse", None) or it.notice.warning.kind for it in found]


@pytest.mark.parametrize(
    ("cells", "schedule", "now", "expected"),
    [
        ("", OFFICE, "08:09", []),
        ("", OFFICE, "08:10", ["entry"]),
        ("", OFFICE, "08:39", ["entry"]),
        ("", OFFICE, "08:40", []),
        ("", OFFICE, "13:10", []),
        ("", OFFICE, "17:10", []),
        ("", "", "08:10", []),
        ("08:00", OFFICE, "13:10", []),
        ("08:00", OFFICE, "17:10", ["exit"]),
        ("08:00 11:30", OFFICE, "12:45", []),
        ("08:00 11:30", OFFICE, "13:10", ["break_end"]),
        ("08:00 12:40", OFFICE, "13:10", []),
        ("08:00 12:40", OFFICE, "13:50", ["break_end"]),
        ("08:00 12:00", OFFICE, "17:10", []),
        ("08:00 12:00 17:00", OFFICE, "17:10", []),
        ("08:00 12:00 13:00 16:00", OFFICE, "17:10", []),
        ("08:00 12:00p 13:00p", OFFICE, "13:10", []),
        ("08:00 12:00p 13:00p", OFFICE, "17:10", ["exit"]),
        ("ATESTAD ATESTAD", OFFICE, "08:10", []),
        ("ATESTAD ATESTAD", OFFICE, "13:10", ["entry"]),
        ("08:00 12:00 ATESTAD ATESTAD", OFFICE, "13:10", []),
        ("08:00 10:00 10:15 12:00", TWO_BREAKS, "13:10", ["break_end"]),
        ("08:00", "08:00 00:00 00:00 14:00", "14:10", ["exit"]),
        ("22:00 02:00+", NIGHT, "03:10+", ["break_end"]),
        ("22:00 02:00+ 03:00+", NIGHT, "06:10+", ["exit"]),
        ("08:00 12:00 12:20", OFFICE, "12:25", ["short_break"]),
        ("08:00 12:00 12:20", OFFICE, "14:21", []),
        ("08:00 12:00 13:00", OFFICE, "20:00", []),
        ("08:00 12:00 13:00", OFFICE, "18:44", []),
        ("08:00 12:00 13:00", OFFICE, "18:45", ["overtime"]),
        ("08:00 12:00 13:00", OFFICE, "19:00", []),
        ("08:00 12:00p 13:00p", OFFICE, "18:45", ["overtime"]),
        ("08:00 12:00 13:00", "08:00 12:00 13:00 19:00", "18:50", []),  # ten hours are planned
        ("22:00 02:00+ 03:00+", NIGHT, "07:45+", ["overtime"]),
        ("08:00", OFFICE, "13:45", ["no_break"]),
        ("08:00 10:00 10:10", OFFICE, "13:55", ["no_break"]),  # a coffee is no break
        ("08:00 12:00 13:00", OFFICE, "14:45", []),
        ("08:00 12:00p 13:00p", OFFICE, "14:45", []),
        ("08:00", "08:00 14:00", "13:45", []),
        ("08:00", "08:00 16:00", "13:45", []),
        ("07:00", "07:00 13:00 14:00 19:00", "12:45", []),
    ],
)
def test_what_a_card_calls_for(cells, schedule, now, expected):
    assert told(now, row(cells, schedule)) == expected


def test_an_early_entry_on_the_row_before_a_midnight_shift_counts():
    today = row("", "00:00 06:00", later=1)
    assert told("00:10+", row("", ""), today) == ["entry"]
    assert told("00:10+", row("23:55", ""), today) == []


def test_a_pause_covers_the_whole_night_that_began_on_its_last_day():
    paused = Preferences(paused_until=DAY)
    assert told("06:10+", row("22:00", NIGHT), preferences=paused) == []


@pytest.mark.parametrize(
    ("own", "checked", "now", "next_check"),
    [
        ("", "00:00", "08:09", "08:10"),
        ("", "00:00", "08:10", None),
        ("", "08:10", "08:20", "13:10"),
        ("08:02", "00:00", "08:10", "13:10"),
        ("08:02", "08:10", "13:10", None),  # the break may have begun at a wall clock
        ("08:02 12:25", "08:10", "13:10", "13:35"),
        ("08:02 12:00 13:01", "12:05", "13:10", "17:13"),
        ("08:02 12:10 12:50", "12:15", "12:55", None),  # a short break
        ("13:00", "08:10", "13:05", None),  # not the first punch that the schedule expects
    ],
)
def test_secullum_is_asked_only_where_it_could_matter(own, checked, now, next_check):
    stamps = tuple(map(at, own.split()))
    person = Watched(7, (day().shift,), stamps, at(checked), Preferences())
    choice = choose_due([person], at(now), GRACE)
    expected = ({}, {7: at(next_check)}) if next_check else ({7: DAY}, {})
    assert (choice.due, choice.waiting) == expected


@pytest.mark.parametrize("schedule", [OFFICE, NIGHT, TWO_BREAKS, "08:00 00:00 00:00 14:00"])
@pytest.mark.parametrize("minutes", [-31, -30, 0, 30, 31])
def test_a_foreseen_day_is_the_one_that_would_be_read(schedule, minutes):
    blank = day("", schedule)
    for count in range(len(blank.due_punches) + 1):
        made = [due + timedelta(minutes=minutes) for due in blank.due_punches[:count]]
        own = " ".join(map(written, made))
        [guess], read = foreseen([blank.shift], made, blank.now), day("", schedule, own=own)
        assert (guess.awaited, guess.limits, guess.worked) == (
            read.awaited,
            read.limits,
            read.worked,
        )


@settings(derandomize=True, deadline=None, database=None, max_examples=60)
@given(
    st.integers(5 * 4, 23 * 4),
    st.sampled_from(
        [(240,), (360,), (180, 15, 180), (240, 60, 240), (240, 30, 288), (300, 60, 360), (720,)]
    ),
    st.integers(-5, 5),
    st.integers(-5, 5),
    st.integers(-2, 2),
)
def test_whoever_keeps_their_schedule_is_told_nothing(quarter, lengths, early, late, at_lunch):
    start = at("00:00") + timedelta(minutes=15 * quarter)
    due = [start + timedelta(minutes=sum(lengths[:count])) for count in range(len(lengths) + 1)]
    offsets = [early, *[at_lunch, -at_lunch][: len(due) - 2], late]
    made = [it + timedelta(minutes=off) for it, off in zip(due, offsets, strict=True)]
    schedule = " ".join(f"{it:%H:%M}" for it in due)
    for minutes in range(0, sum(lengths) + 180, 20):
        now = start + timedelta(minutes=minutes)
        cells = " ".join(written(it) for it in made if it <= now)
        assert told(written(now), row(cells, schedule)) == []
