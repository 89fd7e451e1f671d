"""Asks for a punch, waits for it and reads Secullum until it has settled. It writes only the DM."""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from datetime import timedelta
from functools import partial
from uuid import uuid4

from bot.doctor.clocks import in_words
from bot.doctor.reading import take_reading
from bot.pilot.case import Case
from bot.pilot.participant import Participant, PilotError
from bot.pilot.trail import Trail
from ponto.core.context import Context, person_of
from ponto.core.notices import notify
from ponto.punches.pilot import PilotAsked
from store.core import notices
from store.punches import punches
from store.punches.punches import HELD, Punch, PunchState

_DAY = timedelta(days=1)
_DM_WITHIN = timedelta(seconds=45)
_BASELINE_EVERY = timedelta(minutes=5)
_SHORTEST_PAUSE, _LONGEST_PAUSE = timedelta(seconds=2), timedelta(minutes=3)
_NEVER_MADE = (*HELD, PunchState.DISCARDED, PunchState.EXPIRED)


@dataclass(frozen=True)
class Patience:
    for_punch: timedelta
    for_secullum: timedelta


class Pilot:
    def __init__(
        self,
        context: Context,
        participant: Participant,
        *,
        sleep: Callable[[float], Awaitable[None]],
        tell: Callable[[str], None],
    ) -> None:
        self._context = context
        self._participant = participant
        self._employee = participant.employee
        self._now = context.clock.now
        self._sleep = sleep
        self._tell = tell
        self._since = self._now() - _DAY
        self._earlier: set[int] = set()
        self.trail = Trail(self._employee, context.policy.zone_of(self._employee))

    async def run(self, patience: Patience) -> None:
        """Raises PilotError if no punch comes. `trail` holds what was seen, however it ends."""
        self._earlier = {it.id for it in await self._punches() if _was_made(it)}
        await self._look_before()
        await self._ask()
        punch = await self._wait_for_punch(patience.for_punch)
        self._tell(
            f"They punched at {self.trail.own_time(punch.created_at):%H:%M:%S}. Following it for "
            f"up to {in_words(patience.for_secullum)}; Ctrl-C prints what is known."
        )
        await self._follow(punch, patience.for_secullum)

    async def _ask(self) -> None:
        """Ask for a punch by DM. The DM expires if it is late, so nobody punches for nothing."""
        db, user, once = self._context.db, self._participant.slack_user, f"pilot:{uuid4()}"
        await db.write(lambda tx: notify(tx, user, PilotAsked(), once=once, stale_after=_DM_WITHIN))
        deadline = self._now() + _DM_WITHIN
        while True:
            sent = await db.read(partial(notices.with_key, key=f"{user}:{once}"))
            if (sent and sent.message_ts) or await self._read_punch():
                return
            if sent is None or sent.due_at is None or self._now() > deadline:
                break
            await self._sleep(1)
        if sent and sent.claims:
            raise PilotError("The bot could not deliver the DM. See its log and `pontobot doctor`.")
        raise PilotError(
            f"Nothing delivered the DM in {in_words(_DM_WITHIN)}. The pilot needs the bot: "
            "start `pontobot run` with the same DATABASE_URL, and try again."
        )

    async def _wait_for_punch(self, patience: timedelta) -> Punch:
        name, deadline = self._employee.name, self._now() + patience
        self._tell(f"Asked {name} by DM. Waiting up to {in_words(patience)} for their punch.")
        while not (punch := await self._read_punch()):
            if self._now() >= deadline:
                raise PilotError(f"{name} did not punch in Slack in time. --wait gives longer.")
            await self._sleep(_SHORTEST_PAUSE.total_seconds())
            if self._now() - self.trail.lists[-1].asked_at >= _BASELINE_EVERY:
                await self._look_before()
        return punch

    async def _follow(self, punch: Punch, patience: timedelta) -> None:
        found_at = self._now()
        while True:
            if self._is_worth_a_look(punch):
                await self._look()
                await self._compare_lists()
            punch = await self._read_punch() or punch
            case = Case(self.trail, punch)
            if case.is_closed or self._now() >= (case.taken_at or found_at) + patience:
                return
            # Poll often at first, to measure a short lag well, and then back off.
            pause = (self._now() - (punch.attempt_started_at or found_at)) / 4
            await self._sleep(min(max(pause, _SHORTEST_PAUSE), _LONGEST_PAUSE).total_seconds())

    def _is_worth_a_look(self, punch: Punch) -> bool:
        """Whether to read Secullum now. While the bot is retrying, it is read rarely."""
        if punch.state not in (*HELD, PunchState.STORED):
            return True
        is_first = len(self.trail.lists) == self.trail.looks_before
        return is_first or self._now() - self.trail.lists[-1].asked_at >= _LONGEST_PAUSE

    async def _look_before(self) -> None:
        """Read Secullum before the punch, so that only new rows can be taken for it."""
        await self._look()
        if not await self._read_punch():
            self.trail.looks_before = len(self.trail.lists)

    async def _look(self) -> None:
        client, trail, person = self._context.secullum, self.trail, person_of(self._employee)
        day = trail.own_time(trail.punch.created_at if trail.punch else self._now()).date()
        entries = await take_reading(partial(client.punch_entries, person), self._now)
        card = partial(client.time_card, day - _DAY, day + _DAY, person)
        trail.cards.append(await take_reading(card, self._now))
        trail.lists.append(entries)
        if all(it.trouble for it in trail.settings[trail.looks_before :]):
            settings = partial(client.punch_settings, person)
            trail.settings.append(await take_reading(settings, self._now))

    async def _compare_lists(self) -> None:
        """Read a colleague's list too: rows name nobody, so only that reveals a shared list."""
        own, colleague = self.trail.lists[-1], self._participant.colleague
        if own.value and colleague and not self.trail.two_lists:
            theirs = partial(self._context.secullum.punch_entries, person_of(colleague))
            self.trail.two_lists = own, await take_reading(theirs, self._now)

    async def _read_punch(self) -> Punch | None:
        trail, made = self.trail, [it for it in await self._punches() if _was_made(it)]
        if trail.punch:
            trail.punch = next((it for it in made if it.id == trail.punch.id), trail.punch)
        else:
            trail.punch = next((it for it in made if it.id not in self._earlier), None)
        if trail.punch:
            trail.states.add(trail.punch.state)
            trail.other_punches = [it for it in made if it.id != trail.punch.id]
        return trail.punch

    async def _punches(self) -> list[Punch]:
        theirs = partial(punches.since, employee_id=self._employee.id, start=self._since)
        return await self._context.db.read(theirs)


def _was_made(punch: Punch) -> bool:
    """False for a click that its owner has not confirmed."""
    return punch.state not in _NEVER_MADE or punch.attempt_started_at is not None
