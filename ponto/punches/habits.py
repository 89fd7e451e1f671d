"""How Secullum has been seen to treat this installation's punches. Nothing else is trusted."""

from collections.abc import Callable
from datetime import datetime, timedelta
from enum import StrEnum
from math import ceil

from pydantic import BaseModel, ConfigDict

from ponto.core.jobs import SETTLING_TIME
from store.core import named_values
from store.core.engines import serialise
from store.core.transaction import Tx

_FACT = "habits"
SIGHTINGS_TO_TRUST = 3
_SAMPLES_KEPT = 10
_SAMPLE_STEP = 10  # seconds; rounding keeps a steady Secullum from causing a write for each punch
# The manual says that a punch takes "some minutes" to be processed.
_UNSEEN_CARD_WAIT = timedelta(minutes=30)
_SHORTEST_CARD_WAIT, _LONGEST_CARD_WAIT = timedelta(minutes=10), timedelta(hours=12)
# The bot cannot see HR turn the switch on, so after this long it tries one late punch again.
_RETRY_OFFLINE_AFTER = timedelta(days=7)
# How long other late punches wait for the trial one, and how long a trial's result holds.
_TRIAL, _TRIAL_SERVES = timedelta(seconds=40), timedelta(minutes=30)
_SHARED_LIST_IGNORED_FOR = timedelta(days=7)
_NEVER_ODD = 300  # seconds
_LONGEST_LONE_LAG = timedelta(hours=1)
_INTEGRATION = 8  # the manual's `Origem` for punches made through this API
_DEVICES = (1, 2, 3)  # and those that it gives to clocks and their files
_APPS = (4, 5, 6, 7)  # and to the vendor's apps, which `Incluir` may turn out to share


class ListFault(StrEnum):
    """Why `InclusaoPonto/Pendencias` lost our trust."""

    UNREADABLE = "unreadable"  # a punch reached the card while the list could not be read
    OMITS = "omits"  # a punch reached the card and not the list
    LATE = "late"  # a punch was missing from it at first, and showed later
    OTHER_CLOCK = "other_clock"  # it shows punches some whole hours from the card's time
    SHARED = "shared"  # it shows the same punches whoever is asked about


class Offline(StrEnum):
    """What became of the last punch that was sent with its own time (`MarcacaoOffline`)."""

    UNSEEN = "unseen"
    KEPT = "kept"
    REFUSED = "refused"
    MISTIMED = "mistimed"


class Habits(BaseModel):
    """Stored as JSON: a new field needs a default. Lags are the latest few, in seconds."""

    model_config = ConfigDict(frozen=True)

    list_sightings: int = 0  # punches in a row that the list showed promptly, as expected
    list_shows_offline: bool = False
    list_fault: ListFault | None = None
    list_failures: int = 0  # punches in a row that reached the card while it gave no answer
    list_utc_offset: int | None = None  # seconds; None while the list is on the card's clock
    list_shared_at: datetime | None = None  # when it last showed one person's punch for another
    list_lags: tuple[int, ...] = ()
    verdict_lags: tuple[int, ...] = ()
    card_lags: tuple[int, ...] = ()
    card_origins: tuple[int, ...] = ()  # the `Origem` that the card gives our punches
    origin_seen_once: int | None = None  # one of the apps', on the last punch taken for ours
    offline: Offline = Offline.UNSEEN
    offline_seen_at: datetime | None = None
    trial_until: datetime | None = None

    @property
    def trusts_list(self) -> bool:
        return self.list_sightings >= SIGHTINGS_TO_TRUST

    @property
    def card_wait(self) -> timedelta:
        """How long after an attempt a punch that is not on the card is taken to be absent."""
        has_seen = len(self.card_lags) >= SIGHTINGS_TO_TRUST
        least = _SHORTEST_CARD_WAIT if has_seen else _UNSEEN_CARD_WAIT
        # One slow punch may be the first of many, so it counts until the next has been seen.
        latest = min(timedelta(seconds=sum(self.card_lags[-1:])), _LONGEST_LONE_LAG)
        lag = max(_longest(self.card_lags), _longest(self.verdict_lags), latest)
        return min(max(least, 2 * lag), _LONGEST_CARD_WAIT)

    @property
    def list_wait(self) -> timedelta:
        """Like `card_wait`, for a trusted list. It allows for a verdict to reach the card."""
        lag = max(timedelta(seconds=max(self.list_lags, default=0)), _longest(self.verdict_lags))
        return min(SETTLING_TIME + lag, self.card_wait)

    def is_list_shared(self, now: datetime) -> bool:
        seen_at = self.list_shared_at
        return seen_at is not None and now - seen_at < _SHARED_LIST_IGNORED_FOR

    def with_shared_list(self, now: datetime) -> "Habits":
        return self.with_(list_shared_at=now, list_sightings=0, list_fault=ListFault.SHARED)

    def with_origin(self, origin: int) -> "Habits":
        """An app's origin takes two punches in a row: one may be the app's, in the same minute."""
        if self.looks_foreign(origin) and origin != self.origin_seen_once:
            return self.with_(origin_seen_once=origin)
        origins = tuple(sorted({*self.card_origins, origin}))
        return self.with_(card_origins=origins, origin_seen_once=None)

    def offline_as_of(self, now: datetime) -> Offline:
        is_old = self.offline_seen_at and now - self.offline_seen_at > _RETRY_OFFLINE_AFTER
        return Offline.UNSEEN if is_old and self.offline != Offline.KEPT else self.offline

    def is_ours(self, origin: int | None) -> bool:
        return origin == _INTEGRATION or origin in self.card_origins

    def is_a_device(self, origin: int | None) -> bool:
        return origin in _DEVICES

    def looks_foreign(self, origin: int | None) -> bool:
        """Whether the manual gives this origin to others, and no punch of ours has carried it."""
        return origin in (*_DEVICES, *_APPS) and not self.is_ours(origin)

    def is_foreign(self, origin: int | None) -> bool:
        """Whether a punch with this origin is known not to be the bot's."""
        is_telling = origin is not None and bool(self.card_origins)
        return self.is_a_device(origin) or (is_telling and not self.is_ours(origin))

    def is_on_trial(self, now: datetime) -> bool:
        """Whether one late punch has been sent first, to test that Secullum keeps its time."""
        return self.trial_until is not None and now < self.trial_until

    def with_trial(self, now: datetime) -> "Habits":
        has_had_one = self.trial_until and now < self.trial_until + _TRIAL_SERVES
        return self if has_had_one else self.with_(trial_until=now + _TRIAL)

    def past_trial(self, now: datetime) -> "Habits":
        return self.with_(trial_until=now) if self.is_on_trial(now) else self

    def without_trial(self, now: datetime) -> "Habits":
        return self.with_(trial_until=None) if self.is_on_trial(now) else self

    def with_offline(self, offline: Offline, now: datetime) -> "Habits":
        if offline == self.offline == Offline.KEPT:
            return self
        return self.with_(offline=offline, offline_seen_at=now).past_trial(now)

    def with_(self, **changes: object) -> "Habits":
        return self.model_copy(update=changes)


def known_habits(tx: Tx) -> Habits:
    return Habits.model_validate(named_values.get(tx, _FACT) or {})


def learn(tx: Tx, known: Habits, lesson: Callable[[Habits], Habits]) -> Habits:
    """Update the stored habits. It takes a lock only if the lesson changes what is `known`."""
    if lesson(known) == known:
        return known
    serialise(tx.connection, _FACT)
    learnt = lesson(known_habits(tx))
    named_values.put(tx, _FACT, learnt.model_dump(mode="json"))
    return learnt


def take_trial(tx: Tx) -> bool:
    """Whether a late punch may go now: False while another is on trial."""
    if known_habits(tx).offline == Offline.KEPT:
        return True
    serialise(tx.connection, _FACT)
    known = known_habits(tx)
    learn(tx, known, lambda it: it.with_trial(tx.now))
    return not known.is_on_trial(tx.now)


def with_sample(lags: tuple[int, ...], lag: timedelta) -> tuple[int, ...]:
    seconds = ceil(max(lag.total_seconds(), 0) / _SAMPLE_STEP) * _SAMPLE_STEP
    return (*lags, seconds)[-_SAMPLES_KEPT:]


def _longest(lags: tuple[int, ...]) -> timedelta:
    """Without one that is far beyond the rest: a punch may have waited hours for a manager."""
    counted = sorted(lags)
    if len(counted) >= SIGHTINGS_TO_TRUST and counted[-1] > max(10 * counted[-2], _NEVER_ODD):
        counted.pop()
    return timedelta(seconds=max(counted, default=0))
