from datetime import timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ponto.rules.durations import format_duration, read_duration


@pytest.mark.parametrize(
    ("seconds", "text"),
    [(0, "00:00"), (59, "00:00"), (-59, "00:00"), (-60, "-00:01"), (-8130, "-02:15")],
)
def test_format_duration(seconds, text):
    assert format_duration(timedelta(seconds=seconds)) == text


@pytest.mark.parametrize(
    ("text", "minutes"),
    [
        ("176:30", 10590),
        ("-00:30", -30),
        ("\u2212 04:10", -250),
        (" +7:20 ", 440),
        ("07:20:00", 440),
        ("07:20*", 440),
        ("07:20^", 440),
        ("1.000:00", 60000),
        ("00:00", 0),
    ],
)
def test_read_duration(text, minutes):
    assert read_duration(text) == timedelta(minutes=minutes)


@pytest.mark.parametrize("text", [None, "", "FOLGA", "2,00", "07:60", "07:205", "9" * 30 + ":00"])
def test_other_cells_hold_no_duration(text):
    assert read_duration(text) is None


@settings(derandomize=True, deadline=None, database=None)
@given(st.integers(-(10**6), 10**6))
def test_what_is_written_reads_back(minutes):
    duration = timedelta(minutes=minutes)
    assert read_duration(format_duration(duration)) == duration
