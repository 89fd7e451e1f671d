"""What a company is owed after a bad day, from what people saw in Slack and Secullum holds."""

import asyncio
import re
from collections import Counter, defaultdict
from datetime import timedelta

from sandbox.secullum import Status
from store import notices, queues
from store.errors import StoreUnavailableError
from tests.promise import steps
from tests.promise.faults import heal
from tests.promise.steps import ACCEPTED, DELAYED, LEAVES, POST, REJECTED

# Together they stay within Secullum's last ten, past which the bot rightly says "I cannot tell".
MOST_PUNCHES, MOST_FROM_THE_APP = 6, 3
LIVE_WITHIN = timedelta(seconds=30)
# Another device's punch this close to an unsure one cannot be told from it.
LOOKALIKE = timedelta(seconds=65)
TOLD_OF_A_DELAY_BY = timedelta(minutes=3)


class BrokenPromiseError(AssertionError):
    pass


def expect(holds, breach, *details):
    if not holds:
        raise BrokenPromiseError(breach, *details)


class Day:
    """The company, and the model of what it is owed."""

    def __init__(self, world, tally):
        self.world, self.secullum, self.tally = world, world.secullum, tally
        self.people = []
        self.clicks = defaultdict(list)  # acknowledged punches, on the true clock
        self.from_the_app = defaultdict(list)  # on Secullum's
        self.offsets = []
        self.replies = []
        self.lost_answers = []
        self.dms_cut_by_crashes = 0
        self.outages_allowed = 0  # at most one for each call that a fault can strike
        self.has_crashed = False

    async def begin(self, size, offset, verdict_delay):
        self.secullum.verdict_delay = verdict_delay
        self.set_clock(offset)
        self.people = [self.world.hire(f"Pessoa {number:02}") for number in range(size)]
        for person in self.people[::2]:  # their list of the last ten is full from the start
            for days in range(10, 0, -1):
                earlier = self.secullum.local_now() - timedelta(days=days)
                self.secullum.app_punch(self.world.record(person), earlier)
        await self.world.start(http=True)

    def set_clock(self, offset):
        self.secullum.clock_offset = offset
        self.offsets.append(timedelta(seconds=offset))

    def person(self, number):
        return self.people[number % len(self.people)]

    async def settle(self):
        await self.world.settle()
        while self.has_crashed:
            await self.restart()

    async def restart(self):
        await self.world.stop()
        has_crashed, self.has_crashed = self.has_crashed, False
        await self.world.start(http=True)
        if has_crashed:
            db = self.world.bot.core.context.db
            self.dms_cut_by_crashes += await db.read(_notices_in_hand)
        self.tally["crashes" if has_crashed else "restarts"] += 1
        await self.world.settle()

    def crash_at(self, route, after_commit):
        """From that instant nothing is stored, and the next bot starts with no memory."""

        async def dead(*_, **__):
            raise StoreUnavailableError("the process is dead")

        async def crash(request):
            self.world.bot.core.context.db.write = dead
            self.has_crashed = True
            request.transport.abort()
            raise asyncio.CancelledError

        stand_in = self.world.slack if route == POST else self.secullum
        method = "POST" if route == LEAVES else None
        stand_in.faults.add(crash, route, after_commit=after_commit, method=method)

    async def wait(self, seconds, step):
        for _ in range(seconds // step):
            self.world.clock.advance(seconds=step)
            await self.settle()

    async def punch(self, people, confirms):
        self.world.clock.advance(seconds=1)
        people = [person for person in people if len(self.clicks[person]) < MOST_PUNCHES]
        await asyncio.gather(*(self._punch(person, confirms) for person in people))
        await self.settle()

    async def _punch(self, person, confirms):
        reply = await person.command("/ponto bater")
        answer = await reply.message()
        if answer.buttons:  # it asks about a second punch within a minute
            click = await person.click(answer, "Registrar" if confirms else "Descartar")
            answer = await click.message()
        if steps.SAVED in answer.text:
            self.clicks[person].append(self.world.clock())
            self.replies.append(reply)

    async def approve_a_leave(self, person):
        await steps.ask_for_leave(self.world, person, days_ahead=30 + len(person.messages))
        await self.settle()
        for dm in self.world.hr.dms:
            if "Aprovar" in dm.buttons:
                await self.world.hr.click(dm, "Aprovar")
                await self.settle()

    async def recover(self):
        """Every fault ends. A minute later Secullum must hold everything, once."""
        await heal(self.world)
        await self.wait(60, step=5)
        for person in self.people:
            self._check_secullum(person)

    async def end(self):
        await self.recover()
        await self.wait(240, step=60)
        await self.wait(1800, step=1800)  # the longest that a verdict goes unchecked
        spare = sum(fault.hits for fault in self.lost_answers) + self.dms_cut_by_crashes
        for person in self.people:
            self._check_secullum(person)
            spare -= self._check_messages(person)
        expect(spare >= 0, "a notice was repeated needlessly")
        outages = [it for it in steps.heard(self.world.hr) if it == steps.OUTAGE_OVER]
        expect(len(outages) <= self.outages_allowed, "HR heard of an outage more than once")
        if not self.lost_answers and not self.dms_cut_by_crashes:
            expect(steps.OUTAGE not in steps.heard(self.world.hr), "an outage never ended")
        self.tally.update(days=1, outages=len(outages))
        for person in self.people:
            self.tally["punches"] += len(self.clicks[person])
            self.tally["sent offline"] += sum(it.offline for it in self.world.punches(person))
            self.tally["taken for another device's"] += len(self._missing(person))
            self.tally["leaves"] += len(steps.leaves(self.world, person))

    def _missing(self, person):
        """The clicks that Secullum has no punch for. Each of its punches must be one click."""
        missing = list(self.clicks[person])
        for punch in self.world.punches(person):
            click = next((click for click in missing if self._is_of(punch, click)), None)
            expect(click, "doubled or mistimed", punch, self.clicks[person])
            missing.remove(click)
        return missing

    def _is_of(self, punch, click):
        if punch.offline:
            return punch.at - click in self.offsets
        return timedelta(0) <= punch.arrived_at - click <= LIVE_WITHIN

    def _lookalikes(self, person):
        return [
            at
            for at in self.from_the_app[person]
            if any(
                abs(click + offset - at) <= LOOKALIKE
                for click in self.clicks[person]
                for offset in self.offsets
            )
        ]

    def _check_secullum(self, person):
        missing = self._missing(person)
        expect(len(missing) <= len(self._lookalikes(person)), "lost", person, missing)
        days = Counter(leave.first for leave in steps.leaves(self.world, person))
        expect(set(days.values()) <= {1}, "a leave was doubled", person)
        approvals = {
            dm.text for dm in self.world.hr.dms if person.name in dm.text and "aprovado" in dm.text
        }
        expect(len(days) == len(approvals), "a leave was lost", person, approvals)

    def _check_messages(self, person):
        """Gives how many DMs were repeats."""
        heard, punches = Counter(steps.heard(person)), self.world.punches(person)
        expect(not heard[steps.UNCONFIRMED], "gave up on a punch", person.seen())
        repeats = heard[ACCEPTED] + heard[REJECTED] - len(self.clicks[person])
        expect(repeats >= 0, "a verdict was lost", person.seen())
        if not self._lookalikes(person):
            real = {(f"{it.at:%H:%M}", it.status is Status.ACCEPTED) for it in punches}
            expect(_verdicts_told(person) == real, "a verdict was wrong", real, person.seen())
        late = [it for it in punches if self._waited(person, it) > TOLD_OF_A_DELAY_BY]
        expect(heard[DELAYED] >= len(late), "a delay went untold", person.seen())
        filed = heard[steps.FILED] - len(steps.leaves(self.world, person))
        expect(filed >= 0, "a leave's outcome was lost", person.seen())
        self.tally["repeated DMs"] += repeats + filed
        return repeats + filed + max(heard[DELAYED] - len(self.clicks[person]), 0)

    def _waited(self, person, punch):
        clicks = [click for click in self.clicks[person] if self._is_of(punch, click)]
        return punch.arrived_at - max(clicks)


def _verdicts_told(person):
    return {
        (re.search(r"\d\d:\d\d", dm.text)[0], kind == ACCEPTED)
        for dm, kind in zip(person.dms, steps.heard(person), strict=True)
        if kind in (ACCEPTED, REJECTED)
    }


def _notices_in_hand(tx):
    return queues.backlog(tx, notices.table, notices.table.c.claims > 0)[0]
