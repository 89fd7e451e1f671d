"""Makes up bad days from a seed: each a new company, and a Secullum with a dialect of its own."""

import asyncio
import random
import tempfile
from collections import Counter
from dataclasses import replace
from datetime import timedelta
from functools import reduce
from pathlib import Path

from sandbox.secullum import DIALECTS, Dialect
from tests.promise import steps
from tests.promise.day import BRANCH, BRANCH_ZONE, CARD, SETTINGS, Day
from tests.promise.faults import SECULLUM_FAULTS, heal
from tests.promise.model import Model
from tests.promise.steps import INCLUDE, LEAVES, LIST, POST
from tests.support.clock import MovedClock
from tests.support.world import World

EVENTS_A_DAY = 16
OFFSETS = (0, 0, -420, -90, 120, 300)
ODDITIES = ("shared PIS", "shared CPF", "no PIS", "no CPF", "odd name", "barred", "in Manaus")
ODD_NAMES = ("Zé\x00 Nulo", "<!channel> *D'Ávila* & Cia", "李 🙂 \u202eabc", "Maria " * 24, " ")
# How likely each part of Secullum is to deviate, by the first word of its dialects' names.
DEVIATES = {"list": 0.7, "card": 0.5, "offline": 0.3, "include": 0.3, "server": 0.3, "": 0.8}
SET_UP_ONCE = ("stamp_zone", "settings_zone", "shared_number")


def draw_dialect(rng):
    drawn = []
    for part, chance in DEVIATES.items():
        names = [name for name in DIALECTS if name.startswith(part)]
        drawn += [
            DIALECTS[rng.choice(names)] for odds in (chance, chance / 3) if rng.random() < odds
        ]
    drawn.append(rng.choice([Dialect(), Dialect(), DIALECTS["all_in_own_zone"]]))
    return reduce(Dialect.mixed_with, drawn, Dialect())


class BadDay:
    def __init__(self, world, rng):
        self.world, self.secullum, self.rng = world, world.secullum, rng
        self.day = Day(world)
        self.diary = []

    async def live(self, people):
        day, rng = self.day, self.rng
        self._speak(Dialect() if rng.random() < 0.1 else draw_dialect(rng))
        self.secullum.verdict_delay = rng.choice([0, 0, 40, 200])
        day.set_clock(offset := rng.choice(OFFSETS))
        self._note(f"verdicts take {self.secullum.verdict_delay} s; clock off by {offset} s")
        for number in range(people):
            self._hire(number)
        model = Model(day)
        await day.start()
        await day.settle()
        if rng.random() < 0.6:  # a calm start, from which the bot learns what to trust
            await self.everybody_punches()
            await day.wait(rng.choice([60, 600]))
        await self.secullum_fails(INCLUDE)
        events = {
            self.somebody_punches: 3,
            self.everybody_punches: 1,
            self.secullum_fails: 4,
            self.secullum_is_slow: 2,
            self.secullum_refuses: 1,
            self.secullum_will_reject: 1,
            self.secullums_clock_jumps: 0.5,
            self.the_dialect_changes: 0.7,
            self.slack_fails: 1,
            self.slack_redelivers: 1,
            self.the_bot_crashes: 1,
            self.the_bot_restarts: 0.5,
            self.another_device_punches: 1,
            self.a_leave_is_approved: 0.5,
            self.time_passes: 5,
            self.everything_recovers: 2,
        }
        for event in rng.choices(list(events), list(events.values()), k=EVENTS_A_DAY):
            await event()
        if rng.random() < 0.25:
            await self.incluir_stays_broken()
        self._note("every fault ends")
        await model.end()

    async def somebody_punches(self):
        await self._punch([self._somebody()], confirms=self.rng.random() < 0.7)

    async def everybody_punches(self):
        await self._punch(self.day.people, confirms=self.rng.random() < 0.5)

    async def secullum_fails(self, route=...):
        if route is ...:
            route = self.rng.choice([INCLUDE, INCLUDE, INCLUDE, None, LIST, CARD, SETTINGS, LEAVES])
        fault = self.rng.choice(list(SECULLUM_FAULTS))
        times = self.rng.choice([1, 3, 12, None])
        await SECULLUM_FAULTS[fault](self.secullum, route, times=times)
        await self._meet(fault, route, times)

    async def incluir_stays_broken(self):
        """For hours, while everything else answers: long enough to use up a punch's sends."""
        await heal(self.world)
        self.secullum.faults.cut(INCLUDE, times=None)
        await self._meet("the only fault, cut before the commit for hours", INCLUDE, None)
        await self.day.wait(3 * 3600)

    async def secullum_is_slow(self):
        route, times = self.rng.choice([INCLUDE, INCLUDE, LIST, CARD]), self.rng.choice([1, 3])
        if route == INCLUDE and self.rng.random() < 0.5:
            self.day.commit_late(route, times=times)
            await self._meet("committed after the caller left", route, times)
        else:
            after_commit = self.rng.random() < 0.5
            self.day.hang(route, times=times, after_commit=after_commit)
            await self._meet(f"hang, {after_commit=}", route, times)

    async def secullum_refuses(self):
        route, times = self.rng.choice([INCLUDE, LIST, CARD, SETTINGS]), self.rng.choice([1, 3, 12])
        body = '[{"Property": "", "Message": "Requisição inválida."}]'
        self.secullum.faults.status(
            400, route, body=body, content_type="application/json", times=times
        )
        await self._meet("400", route, times)

    async def secullum_will_reject(self):
        person = self._somebody()
        self._note(f"the next punch of {person.user} will be rejected")
        self.secullum.reject_next(person.record, "Fora do local")

    async def secullums_clock_jumps(self):
        if len(self.day.offsets) == 1:  # two jumps between readings leave nothing to go by
            self.day.set_clock(offset := self.rng.choice(OFFSETS))
            self._note(f"the clock jumps, to be off by {offset} s")

    async def the_dialect_changes(self):
        kept = {switch: getattr(self.secullum.dialect, switch) for switch in SET_UP_ONCE}
        self._speak(replace(draw_dialect(self.rng), **kept))
        self.day.tally["changes of dialect"] += 1

    async def slack_fails(self):
        slack, times = self.world.slack, self.rng.choice([1, 5, 40])
        kind = self.rng.choice(["429", "503", "lost answer"])
        self._note(f"Slack: {kind}, {times=}")
        self.day.tally["faults"] += 1
        if kind == "429":
            slack.rate_limit(POST, retry_after=20, times=times)
        elif kind == "503":
            slack.faults.status(503, POST, times=times)
        else:
            self.day.lost_answers.append(slack.faults.cut(POST, after_commit=True, times=times))

    async def slack_redelivers(self):
        if self.day.replies:
            self._note("Slack redelivers a command")
            await self.rng.choice(self.day.replies).redeliver()
            await self.day.settle()

    async def the_bot_crashes(self):
        route = self.rng.choice([INCLUDE, INCLUDE, LIST, CARD, LEAVES, POST])
        after_commit = self.rng.random() < 0.5
        self.day.crash_at(route, after_commit)
        await self._meet(f"the bot crashes, {after_commit=}", route, 1)

    async def the_bot_restarts(self):
        self._note("the bot restarts")
        await self.day.restart()

    async def another_device_punches(self):
        person, on_the_wall = self._somebody(), self.rng.random() < 0.5
        self._note(f"{person.user} punches elsewhere, {on_the_wall=}")
        self.day.punch_elsewhere(person, on_the_wall=on_the_wall)

    async def a_leave_is_approved(self):
        self._note("a leave is approved")
        await self.day.approve_a_leave(self.day.people[0])

    async def time_passes(self):
        await self.day.wait(self.rng.choice([2, 20, 70, 70, 240, 240, 2400]))

    async def everything_recovers(self):
        self._note("every fault ends")
        await heal(self.world)
        await self.day.wait(self.rng.choice([20, 130]))

    def _hire(self, number):
        day, rng, secullum = self.day, self.rng, self.secullum
        oddity = rng.choice([*ODDITIES, "in Manaus"]) if number and rng.random() < 0.6 else "none"
        record = {
            "shared PIS": {"pis": day.people[0].record.pis} if number else {},
            "no PIS": {"pis": None},
            "no CPF": {"cpf": None},
            "in Manaus": {"department": BRANCH, "zone": BRANCH_ZONE},
        }.get(oddity, {})
        person = day.hire(f"Pessoa {number:02}", oddity, **record)
        if oddity == "shared CPF":
            person.twin = secullum.hire(f"Homônimo {number:02}", cpf=person.record.cpf)
        elif oddity == "odd name":
            secullum.edit(person.record, name=rng.choice(ODD_NAMES))
        elif oddity == "barred":
            secullum.edit(person.record, may_punch=False)
        if rng.random() < 0.5:  # their list of the last ten is full from the start
            for days in range(10, 0, -1):
                secullum.app_punch(person.record, secullum.local_now() - timedelta(days=days))

    def _somebody(self):
        return self.rng.choice(self.day.people)

    def _speak(self, dialect):
        self._note(f"dialect: {dialect}")
        self.day.speak(dialect)

    async def _punch(self, people, *, confirms=True):
        self._note(f"punching: {', '.join(it.user.name for it in people)}; {confirms=}")
        await self.day.punch(people, confirms=confirms)

    async def _meet(self, fault, route, times):
        """Give the fault something to strike: a leave, or a third of the company punching."""
        self._note(f"{route or 'every route'}: {fault}, {times=}")
        self.day.outages_allowed += times or 1
        self.day.tally["faults"] += 1
        if route == LEAVES:
            await self.a_leave_is_approved()
        else:
            await self._punch(self.day.people[self.rng.randrange(3) :: 3])

    def _note(self, event):
        self.diary.append(f"{self.world.clock():%X} UTC  {event}")


async def _live_through(seed, people):
    with tempfile.TemporaryDirectory() as folder:
        async with World(Path(folder), MovedClock()) as world:
            bad_day = BadDay(world, random.Random(seed))
            try:
                await bad_day.live(people)
            except Exception as error:
                error.add_note("\n".join([f"Day {seed}, of {people} people:", *bad_day.diary]))
                raise
            finally:
                await heal(world)
                await world.stop()
            return bad_day.day.tally


def live_through(seeds, *, people):
    """A day for each seed. Raises if the promise breaks, and gives counts of what happened."""
    tally = Counter()
    with steps.without_read_pauses():
        for seed in seeds:
            tally.update(asyncio.run(_live_through(seed, people)))
    return tally
