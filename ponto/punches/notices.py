"""What people are told about punches."""

from collections.abc import Sequence
from datetime import date, datetime
from enum import StrEnum
from typing import ClassVar

from pydantic import BaseModel

from ponto.core.notices import Notice
from ponto.core.policy import Demand
from ponto.punches.naming import Naming
from ponto.rules.day import Step
from store.punches.punches import Punch, PunchState


class DayLine(BaseModel):
    """A punch that counts. `at` is on its owner's clock."""

    at: datetime
    step: Step | None = None
    stamp: datetime | None = None  # on Secullum's clock, if it was made through the bot


class PunchAccepted(Notice):
    """With `lines` it is the day's one DM, and holds all that the earlier verdicts said."""

    kind: ClassVar[str] = "punch.accepted"
    is_good_news: ClassVar[bool] = True
    stamp: datetime
    own_time: datetime | None = None  # where their clock is not the card's
    was_delayed: bool
    was_slow: bool = False
    punch_id: int | None = None
    naming: Naming = Naming()
    lines: Sequence[DayLine] = ()


class PunchFailed(Notice):
    """It does not count, or may not: the person has to act."""

    kind: ClassVar[str] = "punch.failed"
    urgent: ClassVar[bool] = True
    stamp: datetime
    state: PunchState
    reason: str | None = None
    lacked: frozenset[Demand] = frozenset()
    can_meet: bool = True  # whether a new punch could bring what this one lacked
    own_time: datetime | None = None
    was_too_late: bool = False
    may_be_too_late: bool = False
    recorded_at: datetime | None = None  # the wrong time that Secullum gave it
    punch_id: int | None = None
    step: Step | None = None


class DoubtCause(StrEnum):
    REPEAT = "repeat"
    SECOND_ENTRY = "second_entry"
    OLD_BUTTON = "old_button"


class Doubt(BaseModel):
    """Why a punch is held for a question."""

    cause: DoubtCause
    earlier: datetime | None = None  # the punch that it may repeat


class PunchHeld(Notice):
    """For a punch that is held after its reply has been given, or with no reply in Slack."""

    kind: ClassVar[str] = "punch.held"
    urgent: ClassVar[bool] = True
    punch_id: int
    stamp: datetime
    state: PunchState
    keeps_time: bool = True
    doubt: Doubt | None = None

    @classmethod
    def of(cls, punch: Punch, doubt: Doubt | None = None) -> "PunchHeld":
        return cls(
            punch_id=punch.id,
            stamp=punch.stamp,
            state=punch.state,
            keeps_time=punch.keeps_time,
            doubt=doubt,
        )


class PunchDelayed(Notice):
    kind: ClassVar[str] = "punch.delayed"
    urgent: ClassVar[bool] = True
    stamp: datetime
    will_keep_its_time: bool
    is_unsure: bool = False  # Secullum answers, but has not shown whether it has the punch
    step: Step | None = None


class VerdictDelayed(Notice):
    kind: ClassVar[str] = "punch.verdict_delayed"
    stamp: datetime
    step: Step | None = None


class Outage(Notice):
    """For HR. The same message is rewritten when it ends."""

    kind: ClassVar[str] = "outage"
    urgent: ClassVar[bool] = True
    since: datetime
    until: datetime | None = None
    is_setup: bool
    offline_punches: bool


class EvidenceImpossible(Notice):
    """For HR: Secullum demands what Slack cannot give, and the bot has no page to offer."""

    kind: ClassVar[str] = "punch.evidence_impossible"
    demands: frozenset[Demand]


class SetupCause(StrEnum):
    PERMISSION = "permission"
    DEVICE = "device"
    SHARED_NUMBER = "shared_number"
    CLOCK = "clock"
    STAMPED_LATER = "stamped_later"
    LIST = "list"


class SetupWarning(Notice):
    """For HR. `name` is the first person whom it affected."""

    kind: ClassVar[str] = "hr.punch_setup"
    cause: SetupCause
    name: str = ""
    minutes_ahead: int = 0


class Affected(BaseModel):
    name: str
    stamp: datetime
    recorded_at: datetime | None = None


class LatePunchesLost(Notice):
    """For HR: Secullum did not take delayed punches with their own time."""

    kind: ClassVar[str] = "hr.late_punches"
    day: date
    named: list[Affected]
    count: int
    is_a_guess: bool = False  # Secullum did not say that their lateness was the cause


class OwnerUnreachable(Notice):
    """For HR: a punch did not count, and its owner has no Slack account any more."""

    kind: ClassVar[str] = "hr.punch_owner_unreachable"
    name: str
    stamp: datetime
