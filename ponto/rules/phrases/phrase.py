"""What somebody meant by what they typed."""

from dataclasses import dataclass
from datetime import date, time, timedelta
from enum import StrEnum

from ponto.rules.periods import Period


class Intent(StrEnum):
    UNKNOWN = "unknown"
    PUNCH = "punch"  # the whole text says so, and nothing else
    PERHAPS_PUNCH = "perhaps_punch"  # "bom dia", "fui", "btaer": never punches
    TODAY = "today"
    HOURS = "hours"
    TIMESHEET = "timesheet"  # the "espelho", whose official copy is Secullum's
    EXPORT = "export"
    TOTALS = "totals"
    BALANCE = "balance"
    BANK_STATEMENT = "bank_statement"  # the hour bank, month by month
    CORRECT = "correct"
    UNDO = "undo"  # disregard a punch: the one at `times`, or else the last
    EXCUSE = "excuse"  # a day, a part of one, lateness or some hours away
    LEAVE = "leave"
    MY_LEAVES = "my_leaves"
    CANCEL_LEAVE = "cancel_leave"
    LEAVE_BALANCE = "leave_balance"
    PENDING = "pending"
    SCHEDULE = "schedule"
    HOLIDAYS = "holidays"
    MY_MANAGER = "my_manager"
    PREFERENCES = "preferences"
    LINK = "link"
    NOT_OURS = "not_ours"
    HELP = "help"
    THANKS = "thanks"
    TEAM = "team"
    TEAM_REPORT = "team_report"  # a team's hours, totals or bank
    TEAM_EXPORT = "team_export"  # everybody's days, in a file
    CALENDAR = "calendar"  # who is away, and when
    DEPUTY = "deputy"  # who decides while a manager is away
    APPROVALS = "approvals"
    CLOSING = "closing"
    HR = "hr"
    CARD = "card"
    MANAGERS = "managers"
    UNLINKED = "unlinked"


class Direction(StrEnum):
    ENTRY = "entry"
    BREAK_START = "break_start"
    BREAK_END = "break_end"
    EXIT = "exit"


class DayPart(StrEnum):
    MORNING = "morning"
    AFTERNOON = "afternoon"
    NIGHT = "night"


class TimeMissed(StrEnum):
    """What is to be excused."""

    LATE = "late"
    LEFT_EARLY = "left_early"
    ABSENT = "absent"


@dataclass(frozen=True, slots=True)
class Phrase:
    """Whatever was not said is empty, so `Phrase()` stands for a click, which says nothing."""

    intent: Intent = Intent.UNKNOWN
    when: str = ""  # the words that named the days
    period: Period | None = None  # those days; for time off or an excuse they may lie ahead
    is_today: bool = False  # they are "hoje" or "agora"
    looks_ahead: bool = False  # whether "sexta" is the coming one
    until: date | None = None  # the last day of a pause of reminders
    part: DayPart | None = None
    times: tuple[time, ...] = ()  # in the order typed
    duration: timedelta | None = None  # "2 dias", "30 min"
    direction: Direction | None = None
    missed: TimeMissed | None = None
    # Folded Portuguese, to match with Secullum's names: "ferias", "atestado", "folga",
    # "home office", "licenca maternidade". "Estou doente" and "sick" give "atestado".
    leave_kind: str = ""
    mentioned: str | None = None  # the Slack id of another person
    also_mentioned: tuple[str, ...] = ()  # further ids, which no answer has a use for
    name: str = ""  # another person, named without a mention
    record: int | None = None  # another person, picked with a button: their employee id
    unit: str = ""  # what may be a department's name
    turn_on: bool | None = None  # reminders
    language: str = ""  # a locale
    topic: Intent | None = None  # what help is wanted with
    left_out: tuple[str, ...] = ()  # words that were put to no use

    @property
    def day(self) -> date | None:
        """The day that was named, or the first of several."""
        return self.period.first if self.period else None

    @property
    def is_about_another(self) -> bool:
        return bool(self.mentioned or self.name) or self.record is not None
