"""What people are told about punches."""

from datetime import datetime
from typing import ClassVar

from ponto.notices import Notice
from ponto.policy import Demand
from store.punches import PunchState


class PunchAccepted(Notice):
    kind: ClassVar[str] = "punch.accepted"
    stamp: datetime
    was_delayed: bool


class PunchFailed(Notice):
    """It does not count, or may not: the person has to act."""

    kind: ClassVar[str] = "punch.failed"
    urgent: ClassVar[bool] = True
    stamp: datetime
    state: PunchState
    reason: str | None = None
    lacked: frozenset[Demand] = frozenset()
    can_meet: bool = True  # whether a new punch could bring what this one lacked


class PunchHeld(Notice):
    """For a punch that is held after its reply has been given, or with no reply in Slack."""

    kind: ClassVar[str] = "punch.held"
    urgent: ClassVar[bool] = True
    punch_id: int
    stamp: datetime
    state: PunchState


class PunchDelayed(Notice):
    kind: ClassVar[str] = "punch.delayed"
    stamp: datetime
    will_keep_its_time: bool


class VerdictDelayed(Notice):
    kind: ClassVar[str] = "punch.verdict_delayed"
    stamp: datetime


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
