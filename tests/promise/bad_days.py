"""Hypothesis makes up bad days. Each is a new company with the whole bot, on a moved clock."""

import asyncio
import contextlib
import sys
import tempfile
from collections import Counter
from pathlib import Path

from hypothesis import HealthCheck, Phase, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule, run_state_machine_as_test

from tests.promise import steps
from tests.promise.faults import SECULLUM_FAULTS
from tests.promise.model import MOST_FROM_THE_APP, Day
from tests.promise.steps import INCLUDE, LEAVES, LIST, POST
from tests.support.clock import MovedClock
from tests.support.world import World

someone = st.integers(0, 59)
routes = st.sampled_from([INCLUDE, INCLUDE, None, LIST, "Configuracoes", LEAVES])
crash_points = st.sampled_from([INCLUDE, INCLUDE, LIST, LEAVES, POST])
faults = st.sampled_from(list(SECULLUM_FAULTS))
how_often = st.sampled_from([1, 3, 12, None])
offsets = st.sampled_from([0, -420, -90, 120, 300])


class BadDay(RuleBasedStateMachine):
    def __init__(self, tally, people):
        super().__init__()
        self.people = people
        self.cleanup = contextlib.ExitStack()
        folder = Path(self.cleanup.enter_context(tempfile.TemporaryDirectory()))
        self.run = self.cleanup.enter_context(asyncio.Runner()).run
        self.world = self.run(World(folder, MovedClock()).__aenter__())
        self.cleanup.callback(lambda: self.run(self.world.__aexit__()))
        self.cleanup.callback(lambda: self.run(self.world.stop()))
        self.day = Day(self.world, tally)

    def teardown(self):
        with self.cleanup:
            if self.day.people and sys.exception() is None:
                self.run(self.day.end())

    @initialize(
        offset=offsets, verdict_delay=st.sampled_from([0, 40, 200]), fault=faults, times=how_often
    )
    def the_day_begins_badly(self, offset, verdict_delay, fault, times):
        self.run(self.day.begin(self.people, offset, verdict_delay))
        self.secullum_fails(fault, INCLUDE, times, who=0)

    @rule(who=someone, confirms=st.booleans())
    def somebody_punches(self, who, confirms):
        self.run(self.day.punch([self.day.person(who)], confirms))

    @rule(confirms=st.booleans())
    def everybody_punches(self, confirms):
        self.run(self.day.punch(self.day.people, confirms))

    @rule(fault=faults, route=routes, times=how_often, who=someone)
    def secullum_fails(self, fault, route, times, who):
        self.run(SECULLUM_FAULTS[fault](self.world.secullum, route, times=times))
        self.day.outages_allowed += times or 1
        self.day.tally["faults"] += 1
        self._meet(route, who)

    @rule(kind=st.sampled_from(["429", "503", "lost answer"]), times=st.sampled_from([1, 5, 40]))
    def slack_fails(self, kind, times):
        slack = self.world.slack
        self.day.tally["faults"] += 1
        if kind == "429":
            slack.rate_limit(POST, retry_after=20, times=times)
        elif kind == "503":
            slack.faults.status(503, POST, times=times)
        else:
            self.day.lost_answers.append(slack.faults.cut(POST, after_commit=True, times=times))

    @rule(route=crash_points, after_commit=st.booleans(), who=someone)
    def the_bot_crashes(self, route, after_commit, who):
        self.day.crash_at(route, after_commit)
        self._meet(route, who)

    @rule()
    def the_bot_restarts(self):
        self.run(self.day.restart())

    @rule(back=st.integers(1, 20))
    def slack_redelivers(self, back):
        if replies := self.day.replies[-back:]:
            self.run(replies[0].redeliver())
            self.run(self.day.settle())

    @rule(who=someone, on_the_wall=st.booleans())
    def another_device_punches(self, who, on_the_wall):
        person, secullum = self.day.person(who), self.world.secullum
        if on_the_wall:
            secullum.wall_punch(self.world.record(person))
        elif len(self.day.from_the_app[person]) < MOST_FROM_THE_APP:
            secullum.app_punch(self.world.record(person))
            self.day.from_the_app[person].append(secullum.local_now())
        self.day.tally["from other devices"] += 1

    @rule(who=someone)
    def secullum_will_reject(self, who):
        self.world.secullum.reject_next(self.world.record(self.day.person(who)), "Fora do local")

    @rule(offset=offsets)
    def secullums_clock_jumps(self, offset):
        if len(self.day.offsets) == 1:  # two jumps between readings leave nothing to go by
            self.day.set_clock(offset)

    @rule(who=someone)
    def a_leave_is_approved(self, who):
        self.run(self.day.approve_a_leave(self.day.person(who)))

    @rule(span=st.sampled_from([(2, 1), (20, 5), (70, 10), (240, 30)]))
    def time_passes(self, span):
        self.run(self.day.wait(*span))

    @rule()
    def everything_recovers(self):
        self.run(self.day.recover())

    def _meet(self, route, who):
        """Give the fault something to strike: a leave, or a third of the company punching."""
        if route == LEAVES:
            self.a_leave_is_approved(who)
        else:
            self.run(self.day.punch(self.day.people[who % 3 :: 3], confirms=True))


def live_through(days, *, people, random_seed, tally=None):
    """Raises if the promise breaks. Gives counts of what happened."""
    tally = Counter() if tally is None else tally
    options = settings(
        max_examples=days,
        stateful_step_count=20,
        deadline=None,
        database=None,
        phases=[Phase.generate],  # a day is short enough to read, and too slow to shrink
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
    )
    with steps.without_read_pauses():
        run_state_machine_as_test(
            seed(random_seed)(lambda: BadDay(tally, people)), settings=options
        )
    return tally
