"""Updates Secullum's known habits from one lookup of a punch. Pure."""

from datetime import timedelta

from ponto.core.jobs import SETTLING_TIME
from ponto.punches.clocks import whole_hours
from ponto.punches.habits import SIGHTINGS_TO_TRUST, Habits, ListFault, Offline, with_sample
from ponto.punches.settling import End, Hearing
from ponto.punches.testimony import Stray
from secullum import PunchStatus
from store.punches.punches import PunchState

_PROMPT = timedelta(minutes=1)  # on top of the first wait for a verdict
_TELLS_TIMES_APART = timedelta(seconds=90)


def is_a_miss(hearing: Hearing) -> bool:
    """Whether the list should by now have shown a punch that Secullum acknowledged."""
    in_list = hearing.in_list
    is_due = in_list.asked_at - hearing.ended_at >= SETTLING_TIME
    return hearing.punch.acknowledged and in_list.reaches_back and not in_list.found and is_due


def after_look(habits: Habits, hearing: Hearing, end: End | None, poll: timedelta) -> Habits:
    """The updated habits. Only an acknowledged punch adds trust; any punch can remove it."""
    if hearing.punch.acknowledged:
        habits = _from_list(habits, hearing, end, poll + _PROMPT)
        habits = _from_card(habits, hearing, end, poll + _PROMPT)
        habits = _from_stray(habits, hearing)
    if hearing.on_card.found and not hearing.in_list.found:
        habits = _card_disagrees(habits, hearing)
    if hearing.punch.offline and end:
        habits = _from_late_punch(habits, hearing, end)
    return habits


def _from_list(habits: Habits, hearing: Hearing, end: End | None, prompt: timedelta) -> Habits:
    punch, entry = hearing.punch, hearing.in_list.found
    if entry is None:
        return _doubted(habits, hearing, habits.list_fault) if is_a_miss(hearing) else habits
    is_decided = end is not None and entry.status != PunchStatus.PENDING  # one sample a punch
    if is_decided and (lag := _lag(hearing, prompt)) is not None:
        habits = habits.with_(verdict_lags=with_sample(habits.verdict_lags, lag))
    age = hearing.in_list.asked_at - hearing.ended_at
    if punch.listed:
        return habits
    if punch.misses:
        return _doubted(habits, hearing, ListFault.LATE)
    if punch.offline:  # the list shows it at the time given, so the others need not wait
        is_prompt = habits.list_shows_offline or age <= prompt
        return habits.with_(list_shows_offline=is_prompt).past_trial(hearing.now)
    if age > prompt:
        return habits
    sightings = min(habits.list_sightings + 1, SIGHTINGS_TO_TRUST)
    return habits.with_(
        list_sightings=sightings,
        list_fault=None if sightings == SIGHTINGS_TO_TRUST else habits.list_fault,
        list_failures=0,
        list_lags=with_sample(habits.list_lags, age),
    )


def _from_card(habits: Habits, hearing: Hearing, end: End | None, prompt: timedelta) -> Habits:
    mark = hearing.on_card.found
    if end is None or mark is None or habits.is_a_device(mark.origin):
        return habits
    if (lag := _lag(hearing, prompt)) is not None:
        habits = habits.with_(card_lags=with_sample(habits.card_lags, lag))
    entry = hearing.in_list.found
    is_undecided = entry is not None and entry.status != PunchStatus.ACCEPTED
    may_be_anothers = mark.is_typed or (is_undecided and habits.looks_foreign(mark.origin))
    if mark.origin is not None and not may_be_anothers:
        habits = habits.with_origin(mark.origin)
    return habits


def _from_stray(habits: Habits, hearing: Hearing) -> Habits:
    """With the clock unread and off, no punch is where it is expected to teach us our origin."""
    punch, mark = hearing.punch, hearing.on_card.stray
    if mark is None or mark.origin is None or punch.offline or hearing.in_list.found:
        return habits
    is_near = hearing.on_card.how == Stray.NEARBY and hearing.search.is_clock_unread
    has_counted = punch.undecided_at is not None and punch.undecided_at >= hearing.card_due_at
    is_overdue = hearing.card_had_time and not has_counted
    return habits.with_origin(mark.origin) if is_near and is_overdue else habits


def _card_disagrees(habits: Habits, hearing: Hearing) -> Habits:
    in_list, mark, search = hearing.in_list, hearing.on_card.found, hearing.search
    if mark is None or mark.is_typed or not search.uses_list:
        return habits
    if not (hearing.punch.acknowledged or habits.is_ours(mark.origin)):
        return habits  # it may be another device's, taken for ours
    if not in_list.answered:
        failures = min(habits.list_failures + 1, SIGHTINGS_TO_TRUST)
        habits = habits.with_(list_failures=failures)
        is_lasting = failures == SIGHTINGS_TO_TRUST or hearing.is_list_missing
        return _doubted(habits, hearing, ListFault.UNREADABLE) if is_lasting else habits
    if in_list.stray and in_list.how == Stray.OTHER_ZONE and not hearing.punch.offline:
        ahead = whole_hours(in_list.stray.at - mark.at) + search.list_shift
        offset = whole_hours(timedelta(seconds=search.clock.utc_offset)) + ahead
        habits = habits.with_(list_utc_offset=round(offset.total_seconds()) if ahead else None)
        return _doubted(habits, hearing, ListFault.OTHER_CLOCK)
    if in_list.reaches_back and in_list.how != Stray.NEARBY:
        return _doubted(habits, hearing, ListFault.OMITS)
    return habits


def _from_late_punch(habits: Habits, hearing: Hearing, end: End) -> Habits:
    punch, mark, how = hearing.punch, hearing.on_card.stray, hearing.on_card.how
    if end.state == PunchState.MISTIMED and mark:
        # A shift of whole hours affects only this person, if other people's times were kept.
        is_general = how == Stray.ON_ARRIVAL or habits.offline != Offline.KEPT
        # The list has the seconds, which another device's punch would hardly share.
        is_ours = habits.is_ours(mark.origin) or hearing.in_list.how == how
        if is_general and is_ours:
            return habits.with_offline(Offline.MISTIMED, hearing.now)
    is_on_card = end.state == PunchState.ACCEPTED and hearing.on_card.found
    is_proof = punch.acknowledged and hearing.ended_at - punch.created_at > _TELLS_TIMES_APART
    return habits.with_offline(Offline.KEPT, hearing.now) if is_on_card and is_proof else habits


def _doubted(habits: Habits, hearing: Hearing, fault: ListFault | None) -> Habits:
    if hearing.punch.offline:
        return habits.with_(list_shows_offline=False)
    return habits.with_(list_sightings=0, list_fault=fault)


def _lag(hearing: Hearing, prompt: timedelta) -> timedelta | None:
    """An upper bound on how long the punch took to show. None if the first look came late."""
    undecided_at = hearing.punch.undecided_at
    age = hearing.in_list.asked_at - hearing.ended_at
    if undecided_at is None:
        return age if age <= prompt else None
    return min(age, 2 * (undecided_at - hearing.ended_at) + prompt)
