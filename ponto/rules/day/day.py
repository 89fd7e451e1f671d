"""The one model of a working day. Every question about a day is asked here."""

from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from functools import cached_property

from ponto.rules.day import breaches, findings, progress
from ponto.rules.day.cells import EARLIEST_ARRIVAL, NO_TIME, Mark, Span
from ponto.rules.day.expectation import Duty, Expectation
from ponto.rules.day.findings import Finding, MissingPunch
from ponto.rules.day.limits import Limit, limits
from ponto.rules.day.progress import Awaited, Presence, Step
from ponto.rules.day.shift import OwnPunch, Shift
from ponto.rules.labour import LabourWarning


@dataclass(frozen=True)
class Day:
    """A day as it stands at `now`. All its sums are our estimates; Secullum's are the totals."""

    shift: Shift
    now: datetime
    read_at: datetime | None = None  # of its card. None: only the bot's own punches are known
    previous: Shift | None = None
    uncounted: tuple[OwnPunch, ...] = ()  # ours that are not among its punches
    earlier_record: int | None = None  # whose row it is, before a transfer

    def at(self, now: datetime) -> "Day":
        return replace(self, now=now)

    # What was expected.

    @property
    def date(self) -> date:
        return self.shift.date

    @property
    def expectation(self) -> Expectation:
        return self.shift.expectation

    @property
    def duty(self) -> Duty:
        return self.expectation.duty

    @property
    def expected(self) -> timedelta:
        return findings.expected_time(self.shift, self.now)

    @property
    def starts_at(self) -> datetime | None:
        """None unless work is expected at a fixed time."""
        return next(iter(self.due_punches), None)

    @property
    def due_punches(self) -> list[datetime]:
        return findings.due_punches(self.shift)

    # What happened.

    @property
    def marks(self) -> tuple[Mark, ...]:
        """Every time to show, in the card's order."""
        return self.shift.marks

    @property
    def made(self) -> tuple[Mark, ...]:
        """The punches to reason by: in order, each once, and none pre-marked."""
        return self.shift.made

    @property
    def steps(self) -> list[Step]:
        """What each of `made` was."""
        return progress.steps(self.shift, self.now)

    @property
    def codes(self) -> tuple[str, ...]:
        """Its justifications, each once. They can reveal a health matter."""
        return tuple(dict.fromkeys(code for _, code in self.shift.coded))

    @property
    def worked(self) -> timedelta:
        return self.shift.worked_by(self.now)

    @property
    def is_read(self) -> bool:
        """Whether the card was read on or after this day. If not, punches may be missing."""
        return self.read_at is not None and self.date <= self.read_at.date()

    @property
    def is_known(self) -> bool:
        """False where the data cannot say. Views say so, and it has no findings."""
        return self.is_read and (self.duty is not Duty.UNKNOWN or bool(self.made))

    # Where it stands.

    @property
    def is_open(self) -> bool:
        return self.shift.is_open_at(self.now)

    @property
    def is_over(self) -> bool:
        return findings.is_over(self.shift, self.now)

    @property
    def presence(self) -> Presence:
        found = progress.presence(self.shift, self.now)
        is_a_guess = found is Presence.NOT_IN_YET and self.read_at is None
        return Presence.UNKNOWN if is_a_guess else found

    @property
    def is_late(self) -> bool:
        """Not in yet, past the tolerance of a fixed start."""
        entry = next((it.at for it in self.awaited if it.step is Step.ENTRY), None)
        is_past = entry is not None and self.now > entry + self.expectation.tolerance
        return is_past and self.presence is Presence.NOT_IN_YET

    @property
    def next_step(self) -> Step:
        return progress.next_step(self.shift, self.now)

    @property
    def current_break(self) -> Span | None:
        return progress.current_break(self.shift, self.now)

    @property
    def leaves_at(self) -> datetime | None:
        return progress.leaving_time(self.shift, self.now)

    @cached_property
    def awaited(self) -> tuple[Awaited, ...]:
        """The same whatever `now` is. None is late until `expectation.tolerance` has passed."""
        return () if self.began_the_day_before else tuple(progress.awaited(self.shift))

    @property
    def began_the_day_before(self) -> bool:
        """Secullum may put an early entry for a midnight shift on the row before."""
        last = self.previous.made[-1] if self.previous and self.previous.made else None
        if self.made or last is None or not last.is_entry or self.starts_at is None:
            return False
        return last.at >= self.starts_at - EARLIEST_ARRIVAL

    @property
    def limits(self) -> tuple[Limit, ...]:
        """Those that the person will reach by staying clocked in, whatever `now` is."""
        return tuple(limits(self.shift))

    # What is wrong with it.

    @property
    def difference(self) -> timedelta | None:
        """Worked less expected. None until it is over, or while a punch is missing."""
        is_whole = not (self.shift.is_odd or self.shift.holes) and self.was_over_when_read
        is_measured = self.duty not in (Duty.UNKNOWN, Duty.EXEMPT, Duty.NOT_EMPLOYED)
        return self.worked - self.expected if is_whole and is_measured else None

    @property
    def lateness(self) -> timedelta:
        """Of the arrival, past its tolerance. Missing a whole period is absence instead."""
        start, expectation = self.starts_at, self.expectation
        if start is None or not self.made or self.difference is None:
            return NO_TIME
        arrival = self.made[0].at.replace(second=0, microsecond=0)
        late = arrival - start - expectation.excused_time
        is_late = late > expectation.tolerance and arrival < expectation.times[0].end
        return late if is_late else NO_TIME

    @property
    def absence(self) -> timedelta:
        """The time that its findings say is short, so none within the tolerances."""
        return sum((finding.short_by for finding in self.findings), NO_TIME)

    @property
    def overtime(self) -> timedelta:
        """All of it, once it is past the day's tolerance (CLT art. 58 §1)."""
        difference = self.difference or NO_TIME
        return difference if difference > self.expectation.daily_tolerance else NO_TIME

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        """As of its card's reading: a wall clock may have completed the day since."""
        if self.read_at is None or not self.is_known:
            return ()
        return tuple(findings.findings(self.shift, self.uncounted, min(self.now, self.read_at)))

    @property
    def lacks_time(self) -> bool:
        """Calcular may know why: only it shows holidays, and some excuses."""
        return self.earlier_record is None and any(it.short_by for it in self.findings)

    @property
    def missing_punches(self) -> tuple[MissingPunch, ...]:
        return findings.missing_punches(self.shift)

    @property
    def breaches(self) -> list[LabourWarning]:
        """All that holds so far; a later look repeats it, so tell each kind once a day."""
        return breaches.breaches(self.shift, self.previous, self.now) if self.is_known else []

    @property
    def was_over_when_read(self) -> bool:
        return self.read_at is not None and findings.is_over(
            self.shift, min(self.now, self.read_at)
        )
