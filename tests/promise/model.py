"""What a company is owed, judged by what Secullum's cards hold and what people saw in Slack."""

from collections import Counter
from datetime import datetime, timedelta

from sandbox.secullum import Status
from sandbox.secullum.records import Origin
from tests.promise import steps
from tests.promise.day import COMMITS_LATE_BY
from tests.promise.endings import MISPLACED, endings_of, expiries_of
from tests.promise.faults import heal
from tests.promise.steps import ACCEPTED, DELAYED, INCLUDE, UNCONFIRMED
from tests.promise.wall_times import MINUTE, WallTimes, minute_of, wall

MOST_SENDS = 4
LIVE_WITHIN = timedelta(seconds=30)
LONGEST_QUEUE = timedelta(minutes=2)
TOLD_OF_A_DELAY_BY = timedelta(minutes=3)
ENDS_WITHIN = timedelta(days=1)
# Another device's punch this close to a click cannot be told from it on a card.
LOOKALIKE = timedelta(minutes=2)
TURNED_AWAY = (401, 403, 404, 429)  # such a call recorded nothing, so it is no send
KEEPS_THE_TIME = ("kept", "to_the_minute")


class BrokenPromiseError(AssertionError):
    pass


def expect(holds, breach, *details):
    if not holds:
        raise BrokenPromiseError(breach, *details)


class Model:
    def __init__(self, day):
        self._day = day
        self._accounts = [Account(day, person) for person in day.people]
        day.after_settling = self._check_so_far
        day.is_anybody_queueing = lambda: any(it.queueing() for it in self._accounts)

    def _check_so_far(self):
        for account in self._accounts:
            account.check_sends()
            account.check_arrivals()

    async def end(self):
        """Every fault ends. Within a day everybody must know, and nothing may change after that."""
        day = self._day
        await heal(day.world)
        await day.wait(LONGEST_QUEUE.total_seconds() + 10)
        left = (ENDS_WITHIN - LONGEST_QUEUE).total_seconds() - 10
        await day.wait(left, until=lambda: all(it.has_heard_of_all() for it in self._accounts))
        for hours in (1, 24):
            day.clock.advance(hours=hours)
            for account in self._accounts:
                account.check_all_ended()
            await day.settle()
        repeats = sum(it.check_endings() + self._check_leaves(it.person) for it in self._accounts)
        spare = sum(fault.hits for fault in day.lost_answers) + day.dms_cut_by_crashes
        expect(repeats <= spare, "a notice was repeated needlessly", *self._accounts)
        if steps.OUTAGE in steps.heard(day.world.hr):
            await day.punch_as_hr()
        self._check_outages()
        day.tally.update({"days": 1, "repeated DMs": repeats})

    def _check_leaves(self, person):
        """Gives how many DMs were repeats."""
        world, user = self._day.world, person.user
        days = Counter(leave.first for leave in steps.leaves(world, user))
        expect(set(days.values()) <= {1}, "a leave was doubled", person)
        approvals = {
            it.text for it in world.hr.dms if user.name in it.text and "aprovado" in it.text
        }
        expect(len(days) == len(approvals), "a leave was lost", person, approvals)
        repeats = steps.heard(user).count(steps.FILED) - len(days)
        expect(repeats >= 0, "a leave's outcome was lost", user.seen())
        self._day.tally["leaves"] += len(days)
        return repeats

    def _check_outages(self):
        day, heard = self._day, steps.heard(self._day.world.hr)
        day.tally["outages"] += heard.count(steps.OUTAGE_OVER)
        if any(dialect.include_reply == "500" for dialect in day.dialects):
            return  # then Secullum never stops looking broken
        is_few = heard.count(steps.OUTAGE_OVER) <= day.outages_allowed
        expect(is_few, "HR heard of an outage more than once", day.world.hr.seen())
        if not day.lost_answers and not day.dms_cut_by_crashes:
            expect(steps.OUTAGE not in heard, "an outage never ended")


class Account:
    """One person's clicks, set against the calls, the card and the DMs.

    None of those says which click it is of, so a check passes if some pairing satisfies it.
    """

    def __init__(self, day, person):
        self._day, self.person = day, person
        self._clicks, self._times = person.clicks, WallTimes(day, person)
        self._records = [person.record, *filter(None, [person.twin])]

    def check_sends(self):
        sends = [(call, self._clicks_sent_by(call)) for call in self._sends()]
        for call, clicks in sends:
            expect(clicks, "mistimed: a call has no click's time", call.at, call.body, self)
        for click in self._clicks:
            surely_its = sum(clicks == [click] for _, clicks in sends)
            expect(surely_its <= MOST_SENDS, "sent too often", click, self)
        expect(len(sends) <= MOST_SENDS * len(self._clicks), "sent too often", self)
        for click in self.queueing():
            waited = self._day.clock() - max(click.at, self._day.incluir_failed_at)
            expect(waited <= LONGEST_QUEUE, "kept waiting", click, self)

    def queueing(self):
        """The clicks not yet sent. After a crash the bot cannot know that, and may take longer."""
        sent = {click for call in self._sends() for click in self._clicks_sent_by(call)}
        unsent = [click for click in self._clicks if click not in sent and not click.met_a_crash]
        return [click for click in unsent if not self._endings_for(click)]

    def check_arrivals(self):
        is_paired = next(self._pairings_with_punches(), None) is not None
        expect(is_paired, "doubled", self)

    def has_heard_of_all(self):
        distinct = pairings(self._clicks, endings_of(self.person.user), self._is_about)
        return next(distinct, None) is not None

    def check_all_ended(self):
        expect(self.has_heard_of_all(), "a punch had not ended after a day", self)

    def check_endings(self):
        """Gives how many DMs were repeats."""
        endings, breaches = endings_of(self.person.user), []
        expired = expiries_of(self.person.user)
        expect(len(expired) <= self.person.answers_lost, "an answered punch expired", self)
        for paired in self._pairings_with_punches():
            punches = {click: punch for punch, click in paired.items()}
            try:
                told = self._truthful_endings(endings, punches)
                self._check_delays(punches)
            except BrokenPromiseError as breach:
                breaches.append(breach)
                continue
            self._count(told, punches)
            delays = steps.heard(self.person.user).count(DELAYED)
            return len(endings) - len(self._clicks) + max(delays - len(self._clicks), 0)
        raise breaches[0]

    def _truthful_endings(self, endings, punches):
        def is_truthful(click, ending):
            return self._is_about(click, ending) and not self._fault(ending, click, punches)

        for ending in endings:
            about = [click for click in self._clicks if self._is_about(click, ending)]
            expect(about, "a DM names no click's time", ending, self)
            faults = [self._fault(ending, click, punches) for click in about]
            expect(not all(faults), faults[0], ending, self)
        told = next(pairings(self._clicks, endings, is_truthful), None)
        expect(told is not None, "a punch has no true ending of its own", self)
        return told

    def _fault(self, ending, click, punches):
        """What is wrong with this DM as the ending of this click, if anything."""
        punch = punches.get(click)
        counts = punch is not None and self._is_where_it_belongs(punch)
        if ending.kind == ACCEPTED:
            is_true = counts or self._has_a_lookalike(click)
            return None if is_true else 'a false "aceito"'
        if ending.correction is None:
            return "no correction was offered"
        if not counts:
            is_excused = punch is not None or self._could_not_arrive(click)
            return None if is_excused else "lost, though Secullum would have taken it"
        if ending.kind == UNCONFIRMED:
            is_excused = self._is_card_unreadable() or self._times.is_unknowable(click)
            return None if is_excused else "gave up on a punch that the card shows"
        is_off = ending.kind == MISPLACED and minute_of(punch.source.at) != minute_of(
            ending.correction
        )
        return None if is_off else "told that a punch on the card does not count"

    def _is_where_it_belongs(self, punch):
        """The time that it was sent with is checked with the calls. Here: did Secullum keep it?"""
        is_shifted = punch.offline and abs(wall(punch.source.at) - wall(punch.given)) > MINUTE
        return punch.employee is self.person.record and not is_shifted

    def _has_a_lookalike(self, click, earlier_by=timedelta(0)):
        secullum, record = self._day.secullum, self.person.record
        merges = any(dialect.repeats_merged for dialect in self._day.dialects)
        own = {punch.source for punch in secullum.punches(record) if not merges}
        return any(
            abs(wall(source.at) + earlier_by - right) <= LOOKALIKE
            for source in secullum.cards.sources.values()
            if source.employee is record and source not in own
            for right in self._times.allowed(click)
        )

    def _could_not_arrive(self, click):
        """Secullum turned it down, or the only way left to send it risked doubling it."""
        dialects = self._day.dialects
        sends = [call for call in self._sends() if click in self._clicks_sent_by(call)]
        was_rejected = any(
            punch.status is Status.REJECTED and self._is_of(punch, click)
            for punch in self._punches()
        )
        if was_rejected or len(sends) >= MOST_SENDS or any(it.status == 400 for it in sends):
            return True
        if self.person.twin or any(it.repeats_merged and len(self._punches()) for it in dialects):
            return True
        is_late = click.met_trouble or click.met_a_crash or any(_given(it) for it in sends)
        if is_late and self._may_be_mistaken(click, sends):
            return True
        takes_late_punches = all(dialect.offline in KEEPS_THE_TIME for dialect in dialects)
        return is_late and (self._is_card_unreadable() or not takes_late_punches)

    def _may_be_mistaken(self, click, sends):
        """Another entry of the list or the card could be this punch, so a resend is not safe."""
        secullum, moments = self._day.secullum, [click.at, *(call.at for call in sends)]
        is_everybodys = any(dialect.list_ignores_person for dialect in self._day.dialects)
        records = secullum.staff if is_everybodys else self._records
        arrivals = [punch.arrived_at for it in records for punch in secullum.punches(it)]
        is_near = any(abs(one - other) <= LOOKALIKE for one in arrivals for other in moments)
        return is_near or self._has_a_lookalike(click) or self._may_be_last_nights(click)

    def _may_be_last_nights(self, click):
        """With no dates and no schedule on the card, yesterday's last cell could be today's."""
        dialects = self._day.dialects
        is_bare = any(
            it.card_sources != "shown" and it.card_schedule == "missing" for it in dialects
        )
        return is_bare and self._has_a_lookalike(click, earlier_by=timedelta(days=1))

    def _is_card_unreadable(self):
        return any(dialect.card_reply != "plain" for dialect in self._day.dialects)

    def _check_delays(self, punches):
        late = [
            it for click, it in punches.items() if it.arrived_at - click.at > TOLD_OF_A_DELAY_BY
        ]
        told = steps.heard(self.person.user).count(DELAYED)
        expect(told >= len(late), "a delay went untold", self)

    def _count(self, told, punches):
        tally = self._day.tally
        for click, ending in told.items():
            punch = punches.get(click)
            tally["punches"] += 1
            tally[self._outcome(click, punch, ending)] += 1
            tally["sent offline"] += bool(punch and punch.offline)
        tally["calls to Incluir"] += len(self._sends())

    def _outcome(self, click, punch, ending):
        if ending.kind == ACCEPTED and not (punch and self._is_where_it_belongs(punch)):
            return "taken for another punch on the card"
        if punch is None:
            return "not on the card, and told"
        if punch.employee is not self.person.record:
            return "put on another record by Secullum, and told"
        if not self._is_where_it_belongs(punch):
            return "shifted by Secullum, and told"
        if punch.offline and not self._is_near(punch.given, self._times.on_the_card(click)):
            return "on the card, by a clock that Secullum had not shown"
        return "on the card" if ending.kind == ACCEPTED else "on the card, and told to check"

    def _punches(self):
        return [punch for record in self._records for punch in self._day.secullum.punches(record)]

    def _pairings_with_punches(self):
        counting = [punch for punch in self._punches() if punch.rejection is None]
        return pairings(counting, self._clicks, self._is_of)

    def _sends(self):
        record = self.person.record
        return [
            call
            for call in self._day.secullum.calls.to(INCLUDE)
            if (call.status not in TURNED_AWAY or any(call is it for it in self._day.unanswered))
            and (call.body.get("Cpf") or call.body.get("Pis")) in self._numbers(record)
        ]

    def _numbers(self, record):
        is_shared = len(self._day.secullum.staff.having("pis", record.pis)) > 1
        return (record.cpf,) if is_shared else (record.cpf, record.pis)

    def _clicks_sent_by(self, call):
        return [it for it in self._clicks if self._carries(it, _given(call), call.at, LIVE_WITHIN)]

    def _is_of(self, punch, click):
        within = LIVE_WITHIN + COMMITS_LATE_BY * self._day.had_slow_calls
        # A card has no seconds, so there it is as much the punch of any click in its minute.
        minutes = map(minute_of, self._times.on_the_card(click))
        is_alike = punch.given is None and minute_of(punch.at) in minutes
        is_alike &= abs(punch.arrived_at - click.at) < MINUTE
        return is_alike or self._carries(click, punch.given, punch.arrived_at, within)

    def _carries(self, click, given, arrived_at, live_within):
        if given is None:
            return timedelta(0) <= arrived_at - click.at <= live_within
        return arrived_at >= click.at and self._is_near(given, self._times.allowed(click))

    def _is_near(self, moment, right_times):
        return any(abs(wall(moment) - right) <= self._times.slack for right in right_times)

    def _is_about(self, click, ending):
        """A correction holds the click's time. A verdict may name the card's minute instead."""
        right_times = self._times.on_any_clock(click)
        if ending.correction:
            return any(abs(ending.correction - it) <= MINUTE for it in right_times)
        minutes = {f"{it + n * MINUTE:%H:%M}" for it in right_times for n in (-1, 0, 1, 2)}
        return not minutes.isdisjoint(ending.times)

    def _endings_for(self, click):
        return [it for it in endings_of(self.person.user) if self._is_about(click, it)]

    def __repr__(self):
        calls = [f"{it.at:%X} UTC, given {_given(it)}: {it.status}" for it in self._sends()]
        punches = [
            f"{it.at:%X} on record {it.employee.id}, {it.status.name}"
            + " (from the app)" * (it.origin is Origin.APP)
            for record in self._records
            for it in self._day.secullum.inclusions[record][-MOST_SENDS * 3 :]
            if it.at.date() >= self._day.dialect_changed_at[0].date()
        ]
        heard = [dm.text.replace("\n", " ") for dm in self.person.user.dms]
        parts = {"calls": calls, "at Secullum": punches, "DMs": heard}
        lines = [f"  {name}: {each}" for name, part in parts.items() for each in part]
        return "\n".join([f"\n{self.person}", *lines])


def pairings(items, candidates, fits):
    """Every way of giving each item a candidate of its own that fits it."""
    if not items:
        yield {}
        return
    first, *rest = items
    for candidate in candidates:
        if fits(first, candidate):
            others = [other for other in candidates if other is not candidate]
            for pairing in pairings(rest, others, fits):
                yield {first: candidate, **pairing}


def _given(call):
    is_offline = call.body.get("MarcacaoOffline")
    return datetime.fromisoformat(call.body["DataHora"]) if is_offline else None
