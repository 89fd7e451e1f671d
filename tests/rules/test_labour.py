from datetime import date, timedelta

import pytest
from pydantic import TypeAdapter

from ponto.rules import labour
from ponto.rules.holidays import Holidays
from ponto.rules.labour import vacation_warnings
from ponto.rules.periods import Period
from tests.rules.cards import NIGHT, OFFICE, hours
from tests.rules.days import day, days, row

MONDAY = date(2027, 3, 1)
LONG_BEFORE = date(2026, 1, 1)


def short_break(taken, minimum):
    return [labour.ShortBreak(taken=hours(taken), minimum=hours(minimum))]


def vacation(days, first=MONDAY):
    return Period(first, first + timedelta(days - 1))


@pytest.mark.parametrize(
    ("cells", "schedule", "now", "warnings"),
    [
        ("", OFFICE, "18:00", []),
        ("08:00 12:00", OFFICE, "12:10", []),
        ("08:00 12:00 13:00", OFFICE, "13:00", []),
        ("08:00 12:00 12:55", OFFICE, "12:55", []),
        ("08:00 12:00 12:54", OFFICE, "12:54", short_break("00:54", "01:00")),
        ("08:00 09:00 09:10", OFFICE, "09:10", []),
        ("08:00 12:00 12:30", "08:00 12:00 12:30 16:30", "12:30", []),
        ("08:00 12:00 12:24", "08:00 12:00 12:30 16:30", "12:30", short_break("00:24", "00:30")),
        ("08:00 17:00", OFFICE, "17:00", short_break("00:00", "01:00")),
        ("08:00 13:00 17:00", OFFICE, "17:00", []),
        ("08:00 12:00p 13:00p 17:00", OFFICE, "17:00", []),
        ("08:00 12:00", "", "12:00", []),
        ("08:00 12:01", "", "12:01", short_break("00:00", "00:15")),
        ("08:00 14:00", "", "14:00", short_break("00:00", "00:15")),
        ("08:00 14:01", "", "14:01", short_break("00:00", "01:00")),
        ("08:00 11:00 11:15 14:25", "08:00 11:00 11:15 14:15", "14:25", []),
        ("08:00 12:00 13:00 19:00", OFFICE, "19:00", []),
        ("08:00 12:00 13:00", OFFICE, "19:01", []),  # the exit may be forgotten
        (
            "08:00 12:00 13:00 19:01",
            OFFICE,
            "19:01",
            [labour.LongOvertime(overtime=hours("02:01"))],
        ),
        ("19:00 01:00 02:00 07:30", "19:00 01:00 02:00 07:00", "07:30+", []),
        ("08:00 12:00 13:00", OFFICE, "09:00+", []),
    ],
)
def test_breaks_and_overtime(cells, schedule, now, warnings):
    assert day(cells, schedule, now).breaches == warnings


@pytest.mark.parametrize(
    ("before", "schedule", "entry", "rested"),
    [
        ("08:00 12:00 13:00 21:00", OFFICE, "08:00", None),
        ("08:00 12:00 13:00 21:01", OFFICE, "08:00", "10:59"),
        (NIGHT, NIGHT, "16:00", "10:00"),
        ("08:00 12:00 13:00", OFFICE, "08:00", None),
        ("", OFFICE, "08:00", None),
    ],
)
def test_rest_between_days(before, schedule, entry, rested):
    _, today = days(row(before, schedule), row(entry, schedule, later=1), now=entry + "+")
    expected = [labour.ShortRest(rested=hours(rested))] if rested else []
    assert today.breaches == expected


@pytest.mark.parametrize(
    ("days", "others", "warnings"),
    [
        (30, [], []),
        (5, [], []),
        (4, [], [labour.ShortVacationPart(days=4)]),
        (8, [8], []),
        (9, [8], [labour.NoLongVacationPart(longest=9)]),
        (5, [5, 14], []),
        (5, [5, 13], [labour.NoLongVacationPart(longest=13)]),
        (5, [5, 5, 15], [labour.TooManyVacationParts(parts=4)]),
    ],
)
def test_splitting_a_vacation(days, others, warnings):
    parts = [vacation(length, date(2026, 4 + n, 1)) for n, length in enumerate(others)]
    assert vacation_warnings(vacation(days), LONG_BEFORE, Holidays(), other_parts=parts) == warnings


@pytest.mark.parametrize(
    ("first", "rest_weekdays", "rest_day", "holiday"),
    [
        (date(2027, 3, 3), (5, 6), None, None),
        (date(2027, 3, 4), (5, 6), date(2027, 3, 6), None),
        (date(2027, 3, 4), (6,), None, None),
        (date(2027, 4, 19), (5, 6), date(2027, 4, 21), "Tiradentes"),
    ],
)
def test_starting_just_before_a_rest(first, rest_weekdays, rest_day, holiday):
    found = vacation_warnings(
        vacation(14, first), LONG_BEFORE, Holidays(), rest_weekdays=rest_weekdays
    )
    assert found == (
        [labour.VacationBeforeRest(rest_day=rest_day, holiday=holiday)] if rest_day else []
    )


@pytest.mark.parametrize(("ahead", "notice"), [(30, []), (29, [29]), (-3, [0])])
def test_notice(ahead, notice):
    found = vacation_warnings(vacation(14), MONDAY - timedelta(ahead), Holidays())
    assert found == [labour.ShortVacationNotice(days=days) for days in notice]


def test_warnings_survive_json_and_name_their_source():
    found = vacation_warnings(vacation(3, date(2027, 3, 5)), MONDAY, Holidays())
    found += day("08:00 19:00").breaches
    stored = TypeAdapter(list[labour.LabourWarning])
    restored = stored.validate_json(stored.dump_json(found))
    assert restored == found
    assert [warning.source.removeprefix("CLT art. ") for warning in restored] == [
        "134 §1",
        "134 §3",
        "135",
        "71",
        "59",
    ]
