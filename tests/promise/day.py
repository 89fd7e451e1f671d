"""A company living through one day with the whole bot, and a record of what was done to it."""

import asyncio
from collections import Counter
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from aiohttp import web

from sandbox.faults import CUT
from sandbox.secullum import Employee
from sandbox.slack import User
from store.core import notices, queues
from store.core.errors import StoreUnavailableError
from tests.promise import steps
from tests.promise.steps import INCLUDE, LEAVES, POST

CARD, SETTINGS = "Batidas", "Configuracoes"
BRANCH, BRANCH_ZONE = "Filial Manaus", "America/Manaus"
# Together they stay within a card's ten slots.
MOST_PUNCHES, MOST_FROM_OTHER_DEVICES = 6, 3
TIMES_OUT_AFTER, COMMITS_LATE_BY = timedelta(seconds=10), timedelta(seconds=20)


@dataclass(eq=False)
class Click:
    """A punch that the bot said it had saved. `at` is on the true clock."""

    at: datetime
    met_trouble: bool
    """`Incluir` was failing, or the bot died, while it could have gone live."""
    met_a_crash: bool = False
    accepted_before: int = 0
    """How many "aceito" its owner had heard by then."""

    def __repr__(self):
        return f"click at {self.at:%H:%M:%S} UTC"


@dataclass(eq=False)
class Person:
    user: User
    record: Employee = field(repr=False)
    oddity: str
    twin: Employee | None = field(default=None, repr=False)
    """Another active record with the same CPF."""
    clicks: list[Click] = field(default_factory=list)
    from_other_devices: int = 0
    answers_lost: int = 0
    """Questions about a repeated punch that were answered while the bot was dead."""


class Day:
    def __init__(self, world):
        self.world, self.secullum, self.clock = world, world.secullum, world.clock
        self.tally = Counter()
        self.people = []
        self.offsets = []  # of Secullum's clock
        self.dialects = []
        self.dialect_changed_at = []
        self.after_settling = lambda: None
        self.is_anybody_queueing = lambda: False
        self.incluir_failed_at = self.clock()  # the last moment at which it was not working
        self.replies = []
        self.lost_answers = []
        self.unanswered = []  # calls whose caller left, and so never saw their status
        self.dms_cut_by_crashes = 0
        self.outages_allowed = 0  # at most one for each call that a fault can strike
        self.had_slow_calls = False
        self.clock_was_out_of_reach = False
        self._has_crashed = False
        self._lingering = []  # requests that outlive their caller, and when each is committed

    def hire(self, name, oddity, **record):
        user = self.world.hire(name, **record)
        self.people.append(Person(user, self.world.record(user), oddity))
        return self.people[-1]

    def set_clock(self, offset):
        self.secullum.clock_offset = offset
        self.offsets.append(timedelta(seconds=offset))

    def speak(self, dialect):
        self.secullum.settle()
        self.secullum.dialect = dialect
        self.dialects.append(dialect)
        self.dialect_changed_at.append(self.clock())

    async def start(self):
        await self.world.start(http=True, PONTO_ZONES=f"{BRANCH}={BRANCH_ZONE}")

    async def restart(self):
        await self.world.stop()
        has_crashed, self._has_crashed = self._has_crashed, False
        if has_crashed:
            for click in (click for person in self.people for click in person.clicks):
                click.met_a_crash = True
        await self.start()
        if has_crashed:
            db = self.world.bot.core.context.db
            self.dms_cut_by_crashes += await db.read(_notices_in_hand)
        self.tally["crashes" if has_crashed else "restarts"] += 1
        await self.world.settle()

    async def settle(self):
        was_failing = self._is_failing(INCLUDE)
        self.clock_was_out_of_reach |= self._is_failing(SETTINGS)
        await self.world.settle()
        while self._has_crashed:
            await self.restart()
        if was_failing:
            self.incluir_failed_at = self.clock()
        self.after_settling()

    async def wait(self, seconds, until=lambda: False):
        """In steps that grow, so that a day costs little more than an hour."""
        began = self.clock()
        while (waited := (self.clock() - began).total_seconds()) < seconds and not until():
            longest = 600 if waited < 3 * 3600 else 3 * 3600
            if self.is_anybody_queueing() and not self._is_failing(INCLUDE):
                longest = 4  # that wait is measured, and a long step would add to it
            step = min(max(5, waited // 2), longest, seconds - waited)
            await self._move_clock_to(self.clock() + timedelta(seconds=step))
            await self.settle()

    async def punch(self, people, *, confirms=True):
        await self._move_clock_to(self.clock() + timedelta(seconds=1))
        people = [person for person in people if len(person.clicks) < MOST_PUNCHES]
        await asyncio.gather(*(self._punch(person, confirms) for person in people))
        await self.settle()

    async def punch_as_hr(self):
        """Only a punch that gets through can show that an outage is over."""
        await steps.punch(self.world.hr)
        await self.wait(20)

    def punch_elsewhere(self, person, *, on_the_wall):
        if person.from_other_devices < MOST_FROM_OTHER_DEVICES:
            person.from_other_devices += 1
            (self.secullum.wall_punch if on_the_wall else self.secullum.app_punch)(person.record)
            self.tally["from other devices"] += 1

    async def approve_a_leave(self, person):
        user = person.user
        await steps.ask_for_leave(self.world, user, days_ahead=30 + len(user.messages))
        await self.settle()
        for dm in self.world.hr.dms:
            if "Aprovar" in dm.buttons:
                await self.world.hr.click(dm, "Aprovar")
                await self.settle()

    def crash_at(self, route, after_commit):
        """From that instant nothing is stored, and the next bot starts with no memory."""

        async def dead(*_, **__):
            raise StoreUnavailableError("the process is dead")

        async def crash(request):
            self.world.bot.core.context.db.write = dead
            self._has_crashed = True
            request.transport.abort()
            raise asyncio.CancelledError

        stand_in = self.world.slack if route == POST else self.secullum
        method = "POST" if route == LEAVES else None
        stand_in.faults.add(crash, route, after_commit=after_commit, method=method)

    def hang(self, route, **scope):
        """The client's timeout runs on real time, so here the clock moves and the call is cut."""

        async def hang(request):
            ends = self.clock() + TIMES_OUT_AFTER
            await asyncio.sleep(0.02)  # calls made together hang together
            await self._move_clock_to(ends)
            _hang_up(request)
            return web.Response(status=CUT)

        self.had_slow_calls = True
        self.secullum.faults.add(hang, route, **scope)

    def commit_late(self, route, **scope):
        """The caller is left with no answer, and Secullum gets round to the request afterwards."""

        async def linger(request):
            _hang_up(request)
            self.unanswered.append(self.secullum.calls.to(route)[-1])
            turn = asyncio.Event()
            self._lingering.append((self.clock() + COMMITS_LATE_BY, turn))
            await turn.wait()

        self.had_slow_calls = True
        self.secullum.faults.add(linger, route, method="POST", **scope)

    async def _move_clock_to(self, moment):
        while self._lingering and self._lingering[0][0] <= moment:
            due, turn = self._lingering.pop(0)
            self._advance_to(due)
            turn.set()
            await asyncio.sleep(0)  # the request commits without waiting for anything else
        self._advance_to(moment)

    def _advance_to(self, moment):
        self.clock.advance(seconds=max((moment - self.clock()).total_seconds(), 0))

    def _is_failing(self, route):
        on_its_path = (route, "Token", "ListarBancos")
        return not self.secullum.listening or any(map(self.secullum.faults.threaten, on_its_path))

    async def _punch(self, person, confirms):
        user, is_failing = person.user, self._is_failing(INCLUDE)
        clicked_at = self.clock()
        reply = await user.command("/ponto bater")
        answer = await reply.message()
        if "Descartar" in answer.buttons:  # it asks about a second punch within two minutes
            click = await user.click(answer, "Registrar" if confirms else "Descartar")
            answer = await click.message()
            person.answers_lost += self._has_crashed and steps.SAVED not in answer.text
        if steps.SAVED in answer.text:
            heard = steps.heard(user).count(steps.ACCEPTED)
            person.clicks.append(Click(clicked_at, is_failing, accepted_before=heard))
            self.replies.append(reply)


def _hang_up(request):
    if request.transport is not None:
        request.transport.abort()


def _notices_in_hand(tx):
    return queues.backlog(tx, notices.table, notices.table.c.claims > 0)[0]
