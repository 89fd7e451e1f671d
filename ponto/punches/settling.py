"""Decides a punch's outcome from the two witnesses, the list and the card. Pure.

Either can prove that it arrived. Only a trusted list, or the card after its lag, can prove that it
did not; and while anything on either might be this punch, it is never sent again.
"""

from dataclasses import dataclass
from datetime import datetime, timedelta

from ponto.punches.clocks import whole_hours
from ponto.punches.habits import Habits
from ponto.punches.matching import Trace, Window, nearest, shows
from ponto.punches.testimony import Search, Stray, Testimony
from ponto.punches.timing import ENDS_WITHIN
from secullum import PunchStatus
from store.punches.punches import Punch, PunchState, Trouble

MOST_SENDS = 4
# The pause before each resend, so that the few sends outlast an outage. It is skipped once another
# punch has got through.
_PAUSES = (timedelta(0), timedelta(minutes=2), timedelta(minutes=30))
_LOOK_DURING_A_PAUSE = timedelta(seconds=30)
# After this long, a "pending" in the list is checked on the card, and an "accepted" is believed
# even if the card cannot be read.
SLOW = timedelta(minutes=2)
# A clock that was learnt from a card, which has no seconds, puts a punch up to this far off.
_KNOWN_FROM_THE_CARD = timedelta(minutes=2)
_SILENCE_TO_GIVE_UP = timedelta(minutes=10)


@dataclass(frozen=True)
class End:
    state: PunchState
    trace: Trace | None = None


@dataclass(frozen=True)
class Resend:
    pass


@dataclass(frozen=True)
class Wait:
    look_by: datetime
    has_arrived: bool


@dataclass(frozen=True)
class Hearing:
    search: Search
    in_list: Testimony
    on_card: Testimony
    now: datetime
    own_time: datetime  # the click, on its owner's clock
    is_clock_read: bool = True  # False if a transient fault kept us from reading Secullum's clock
    is_throttled: bool = False  # both witnesses answered 429
    is_list_missing: bool = False  # there is no such route, or we may not use it
    others_arrive: bool = False  # a punch sent after this one has got through
    is_card_behind: bool = False  # others sent before it are waiting for the card too
    restored_at: datetime | None = None  # it came out of a backup, and may have gone until then
    was_held: bool = False  # in that backup, so its owner may never have released it

    @property
    def punch(self) -> Punch:
        return self.search.punch

    @property
    def habits(self) -> Habits:
        return self.search.habits

    @property
    def ended_at(self) -> datetime:
        return self.punch.ended_at

    @property
    def list_due_at(self) -> datetime:
        return (self.restored_at or self.ended_at) + self.habits.list_wait

    @property
    def card_due_at(self) -> datetime:
        return (self.restored_at or self.ended_at) + self.habits.card_wait

    @property
    def card_had_time(self) -> bool:
        return self.on_card.asked_at >= self.card_due_at


def settle(hearing: Hearing) -> End | Resend | Wait:
    outcome = _verdict(hearing) or _stray_verdict(hearing)
    if outcome:
        return outcome
    punch = hearing.punch
    if punch.state == PunchState.SENT or hearing.in_list.found:
        return _await_verdict(hearing)
    return _settle_unsure(hearing)


def _verdict(hearing: Hearing) -> End | None:
    entry, mark = hearing.in_list.found, hearing.on_card.found
    if hearing.in_list.how == Stray.ON_ARRIVAL and hearing.punch.acknowledged and not mark:
        stray = hearing.in_list.stray
        if stray and stray.status == PunchStatus.REJECTED:
            return End(PunchState.REJECTED, Trace(hearing.punch.stamp, reason=stray.reason))
    if entry and entry.status == PunchStatus.REJECTED:
        is_ours = mark and hearing.habits.is_ours(mark.origin)
        return End(PunchState.ACCEPTED, mark) if is_ours else End(PunchState.REJECTED, entry)
    if mark:
        state = PunchState.MISPLACED if mark.is_on_another_record else PunchState.ACCEPTED
        is_same = entry and abs(entry.at - mark.at) < timedelta(minutes=1)
        return End(state, entry if is_same else mark)  # the list has the seconds
    card_cannot_tell = not hearing.on_card.can_deny and hearing.now - hearing.ended_at >= SLOW
    if entry and entry.status == PunchStatus.ACCEPTED and card_cannot_tell:
        return End(PunchState.ACCEPTED, entry)
    return None


def _stray_verdict(hearing: Hearing) -> End | None:
    """The outcome when the card has what may be this punch, but at another time."""
    punch, mark, how = hearing.punch, hearing.on_card.stray, hearing.on_card.how
    if mark is None or mark.is_on_another_record or how in (Stray.OTHER_DATE, Stray.CONTESTED):
        return None
    is_ours, listed = hearing.habits.is_ours(mark.origin), hearing.in_list.found
    # The list has it at the right time. Only our own mark, after the verdict, outweighs that.
    if listed and not (is_ours and listed.status == PunchStatus.ACCEPTED):
        return None
    is_overdue = punch.acknowledged and hearing.card_had_time
    if how == Stray.ON_ARRIVAL:
        return End(PunchState.MISTIMED, mark) if is_ours or is_overdue else None
    if hearing.habits.looks_foreign(mark.origin):
        return None
    if how == Stray.OTHER_ZONE and not punch.offline:
        return End(PunchState.ACCEPTED, mark) if _is_their_clock(hearing, mark) else None
    if punch.acknowledged and not punch.offline and hearing.search.is_clock_unread:
        # With no reading to contradict it, the stamp is what shows their clock.
        entry = nearest(hearing.in_list.traces, [Window.claimed(mark.at)])
        return End(PunchState.ACCEPTED, entry or mark) if entry or hearing.card_had_time else None
    if is_ours and hearing.search.is_clock_unread and not punch.offline:
        is_near = abs(mark.at - hearing.search.expected_at) <= _KNOWN_FROM_THE_CARD
        return End(PunchState.ACCEPTED, mark) if is_near and hearing.card_had_time else None
    return End(PunchState.MISTIMED, mark) if is_overdue else None


def _is_their_clock(hearing: Hearing, mark: Trace) -> bool:
    """Whether Secullum stamps this person's punches whole hours from what it told us."""
    punch, entry = hearing.punch, hearing.in_list.stray
    is_listed_there = entry is not None and not whole_hours(entry.at - mark.at)
    if punch.acknowledged and (is_listed_there or hearing.card_had_time):
        return True
    if hearing.search.clock.is_seen or not hearing.habits.is_ours(mark.origin):
        return False
    return hearing.card_had_time or not whole_hours(mark.at - hearing.own_time)


def _await_verdict(hearing: Hearing) -> End | Wait:
    """Wait for a punch that Secullum has, never resending it. At the deadline it is unconfirmed."""
    habits, entry = hearing.habits, hearing.in_list.found
    deadline = deadline_of(hearing.punch)
    is_pending = entry is not None and entry.status == PunchStatus.PENDING
    if hearing.on_card.can_deny and not is_pending and (habits.card_lags or habits.verdict_lags):
        deadline = min(deadline, hearing.ended_at + 4 * habits.card_wait)
    return _give_up_at(deadline, hearing) or Wait(deadline, has_arrived=True)


def _settle_unsure(hearing: Hearing) -> End | Resend | Wait:
    punch, now = hearing.punch, hearing.now
    may_be_there = _may_be_there(hearing)
    deadline = deadline_of(hearing.punch)
    if punch.trouble == Trouble.TURNED_AWAY and not may_be_there:
        # A 429 means that nothing was recorded; the one lookup was a precaution.
        if now >= deadline:
            return End(PunchState.UNCONFIRMED if punch.sends else PunchState.NOT_SENT)
        return Wait(deadline, has_arrived=False) if hearing.is_throttled else Resend()
    if may_be_there:
        # With the clock unread, another punch of theirs may yet show it.
        grace = hearing.habits.card_wait if hearing.search.is_clock_unread else timedelta(0)
        deadline = min(deadline, hearing.card_due_at + grace)
    elif _is_absent(hearing):
        if hearing.was_held:
            return End(PunchState.EXPIRED)
        if punch.sends >= MOST_SENDS or now >= deadline:
            return End(PunchState.UNCONFIRMED)
        pause = _PAUSES[min(max(punch.sends, 1), len(_PAUSES)) - 1]
        if hearing.others_arrive or now >= hearing.ended_at + pause:
            return Resend()
        return Wait(now + _LOOK_DURING_A_PAUSE, has_arrived=False)
    proofs = (hearing.list_due_at, hearing.card_due_at)
    look_by = min([deadline, *(moment for moment in proofs if moment > now)])
    return _give_up_at(deadline, hearing) or Wait(look_by, has_arrived=False)


def _may_be_there(hearing: Hearing) -> bool:
    """Whether a stray trace may be this punch. If both show it, the card's origin decides."""
    entry, on_card = hearing.in_list.stray, hearing.on_card
    is_suspect = (
        entry and entry.status != PunchStatus.REJECTED and not shows(on_card.traces, entry.at)
    )
    return bool(on_card.stray or is_suspect)


def _is_absent(hearing: Hearing) -> bool:
    habits, in_list = hearing.habits, hearing.in_list
    may_be_late = hearing.punch.offline or hearing.restored_at is not None
    is_trusted = habits.trusts_list and (habits.list_shows_offline or not may_be_late)
    if is_trusted and in_list.can_deny and in_list.asked_at >= hearing.list_due_at:
        return hearing.is_clock_read or hearing.card_had_time
    return hearing.on_card.can_deny and hearing.card_had_time and not hearing.is_card_behind


def deadline_of(punch: Punch) -> datetime:
    return (punch.first_sent_at or punch.attempt_started_at or punch.created_at) + ENDS_WITHIN


def _give_up_at(deadline: datetime, hearing: Hearing) -> End | None:
    """Give up past the deadline, but not on one failed lookup, as after a long stop of the bot."""
    silent_since = hearing.punch.trouble_since or hearing.now
    has_looked = hearing.in_list.answered or hearing.on_card.answered
    if hearing.now >= deadline and (
        has_looked or hearing.now - silent_since >= _SILENCE_TO_GIVE_UP
    ):
        return End(PunchState.UNCONFIRMED)
    return None
