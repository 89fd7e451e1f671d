"""What holds of every day, over generated schedules and punches."""

from dataclasses import dataclass
from datetime import timedelta

from hypothesis import given, settings
from hypothesis import strategies as st

from ponto.rules.day import Circumstances, Timetable, WorkSchedule, days_of
from ponto.rules.periods import Period
from secullum import COLUMNS, CardDay, Slot, Source
from tests.rules.cards import DAY, at
from tests.rules.days import AROUND

MINUTE = timedelta(minutes=1)
DATES = Period(DAY, DAY + timedelta(2))
seeded = settings(derandomize=True, deadline=None, database=None, max_examples=120)


@dataclass
class Work:
    """The same times, in minutes from midnight, on every day."""

    minutes: list[int]
    way: str
    is_dated: bool

    def times(self, day):
        return [at("00:00") + (day - DAY) + minute * MINUTE for minute in self.minutes]

    def to_punch(self, day):
        times = self.times(day)
        return [times[0], times[-1]] if self.way == "premarked" else times

    def row(self, day, punches):
        memory = [] if self.way == "load" else self.times(day)
        slots = tuple(
            Slot(
                column,
                punches[place].time() if place < len(punches) else None,
                expected=memory[place].time() if place < len(memory) else None,
                source=Source(punches[place].date(), 0, 1)
                if self.is_dated and place < len(punches)
                else None,
            )
            for place, column in enumerate(COLUMNS)
        )
        return CardDay(1, day, False, False, slots)

    def days(self, punches, now):
        load = sum(self.minutes[1::2]) - sum(self.minutes[::2])
        times = () if self.way == "load" else tuple(it.time() for it in self.times(DAY))
        usual = Timetable(times, load * MINUTE, premarks_breaks=self.way == "premarked")
        schedule = WorkSchedule(
            week=dict.fromkeys(range(7), usual), is_flexible=self.way == "flexible"
        )
        rows = {day: self.row(day, [it for it in punches[day] if it <= now]) for day in DATES}
        person = Circumstances(schedule, DATES.first, DATES.last, leaves_known_in=AROUND)
        return days_of(DATES, person, rows, [], now=now, read_at=now)


@st.composite
def work(draw):
    way = draw(st.sampled_from(["fixed", "fixed", "premarked", "flexible", "load"]))
    has_no_times = way in ("flexible", "load")
    minutes = [10 * draw(st.integers(36, 60) if has_no_times else st.integers(1, 138)) + 1]
    periods = draw(st.integers(2, 3) if way != "fixed" else st.integers(1, 3))
    for place in range(periods):
        if place:
            lengths = [60, 90] if has_no_times else [15, 30, 60, 120]
            minutes.append(minutes[-1] + draw(st.sampled_from(lengths)))
        minutes.append(minutes[-1] + 10 * draw(st.integers(12, 57 // periods)))
    return Work(minutes, way, draw(st.booleans()))


def moments(punches):
    """Just before and just after each punch, and once all is over."""
    made = [it for day in DATES for it in punches[day]]
    return [*(it + step * MINUTE for it in made for step in (-1, 1)), made[-1] + timedelta(days=2)]


@seeded
@given(work(), st.randoms(use_true_random=False))
def test_nobody_who_keeps_their_schedule_is_reminded_warned_or_listed(work, random):
    punches = {
        day: [it + random.randint(-2, 2) * MINUTE for it in work.to_punch(day)] for day in DATES
    }
    for now in moments(punches):
        for day in work.days(punches, now):
            late = [it for it in day.awaited if it.is_next and it.at + 10 * MINUTE <= now]
            assert (day.findings, day.breaches, late, day.is_late) == ((), [], [], False)


@seeded
@given(work(), st.lists(st.lists(st.integers(0, 1439), max_size=7), min_size=3, max_size=3))
def test_no_hour_is_counted_that_nobody_can_have_worked(work, minutes):
    punches = {
        day: [at("00:00") + (day - DAY) + minute * MINUTE for minute in made]
        for day, made in zip(DATES, minutes, strict=True)
    }
    for hours in range(0, 96, 7):
        now = at("00:00") + timedelta(hours=hours)
        days = work.days(punches, now)
        assert sum(day.is_open for day in days) <= 1
        for day in days:
            times = [mark.at for mark in day.marks] + ([now] if day.is_open else [])
            assert timedelta(0) <= day.worked <= max(times, default=now) - min(times, default=now)
            assert day.difference in (None, day.worked - day.expected)
