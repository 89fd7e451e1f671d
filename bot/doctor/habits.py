"""What the running bot has learnt of Secullum from its own punches."""

from collections.abc import AsyncIterator, Callable, Iterator, Sequence
from datetime import datetime, timedelta

from bot.clock import utc_now
from bot.doctor.clocks import in_words
from bot.doctor.database import read_if_there
from bot.doctor.findings import Diagnosis, Variables, ok, warning
from ponto.punches.habits import SIGHTINGS_TO_TRUST, Habits, ListFault, Offline, known_habits
from store.core import named_values

_LIST_FAULTS = {
    ListFault.UNREADABLE: "could not be read while a punch reached the card",
    ListFault.OMITS: "lacked a punch that reached the card",
    ListFault.LATE: "showed a punch late",
    ListFault.OTHER_CLOCK: "was on another clock than the card",
    ListFault.SHARED: "showed one person's punches as another's",
}
_OFFLINE_ADVICE = "so their owners get a correction. Have HR enable off-line punches in Secullum"
_OFFLINE = {
    Offline.UNSEEN: ok("whether late punches keep their time is not known; the next will show"),
    Offline.KEPT: ok("late punches keep their time"),
    Offline.REFUSED: warning(f"late punches are refused, {_OFFLINE_ADVICE}"),
    Offline.MISTIMED: warning(f"late punches do not keep their time, {_OFFLINE_ADVICE}"),
}


async def check_habits(
    variables: Variables, *, now: Callable[[], datetime] = utc_now
) -> AsyncIterator[Diagnosis]:
    habits = await read_if_there(variables, named_values.table, known_habits)
    if habits == Habits():
        yield ok("nothing yet: it learns from ordinary punches. `pontobot pilot` follows one")
    elif habits:
        for finding in _findings(habits, now()):
            yield finding


def _findings(habits: Habits, now: datetime) -> Iterator[Diagnosis]:
    progress = f"{habits.list_sightings} of the {SIGHTINGS_TO_TRUST} prompt sightings that it needs"
    if habits.trusts_list:
        yield ok("the punch list is trusted")
    elif habits.list_fault:
        yield warning(
            f"the punch list {_LIST_FAULTS[habits.list_fault]}, so only the card can show that "
            f"a punch is missing. Since then the list has had {progress}"
        )
    else:
        yield ok(f"the punch list is not trusted yet: it has had {progress}")
    if habits.list_utc_offset is not None:
        hours = habits.list_utc_offset / 3600
        yield ok(f"the punch list is on UTC{hours:+g}, unlike the card; its times are translated")
    for what, lags in (
        ("on the list", habits.list_lags),
        ("with a verdict", habits.verdict_lags),
        ("on the card", habits.card_lags),
    ):
        if lags:
            yield ok(f"the latest punches were seen {what} within {_longest(lags)}")
    wait = habits.list_wait if habits.trusts_list else habits.card_wait
    yield ok(f"after a lost reply, a punch counts as missing once {in_words(wait)} have passed")
    yield _OFFLINE[habits.offline_as_of(now)]


def _longest(lags: Sequence[int]) -> str:
    return in_words(timedelta(seconds=max(lags)))
