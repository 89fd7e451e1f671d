"""The day on which the hour bank settles, and word of each balance 60 and 30 days before it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import partial
from itertools import count
from typing import ClassVar

from pydantic import BaseModel

from ponto.core.batches import write_in_batches
from ponto.core.context import Context
from ponto.core.errors import UserError
from ponto.core.jobs import Job, JobAbandoned, Jobs, LaterError, Run, enqueue
from ponto.core.notices import Notice, notify
from ponto.people.actors import Actor
from ponto.people.hr import hr_users, tell_hr
from ponto.people.org_chart import OrgChart
from ponto.rules.periods import Period, pay_period
from ponto.rules.periods.period import DAY, add_months
from ponto.team.closing import is_reachable
from ponto.totals import bulk
from ponto.totals.bulk import BulkTotals
from store.core import audit, named_values
from store.core.transaction import Tx
from store.people import staff

WARNINGS = (60, 30)  # days before
CYCLES = (0, 3, 6, 12)  # months between settlements; 0 is only once
_SETTING, _WARNED = "bank_settlement", "bank_settlement_warned"
_FURTHEST = timedelta(days=2 * 366)
_OFFICE_HOURS = range(8, 18)
_HOUR = timedelta(hours=1)
_MOST_PEOPLE = 40


class SettlementDateError(UserError):
    """It is not ahead, or is too far."""


class Settlement(BaseModel):
    day: date
    every_months: int = 0

    def next_after(self, today: date) -> date | None:
        if not self.every_months:
            return self.day if self.day > today else None
        return next(it for n in count(0, self.every_months) if (it := self._later(n)) > today)

    def _later(self, months: int) -> date:
        """A month's last day stays one."""
        if (self.day + DAY).day == 1:
            return add_months(self.day + DAY, months) - DAY
        return add_months(self.day, months)


class WarnOfSettlement(Job):
    kind: ClassVar[str] = "bank.warn"
    settles_on: date
    days_before: int
    as_of: date

    @property
    def name(self) -> str:
        return f"settlement:{self.settles_on}:{self.days_before}"


class BankSettles(Notice):
    kind: ClassVar[str] = "bank.settles"
    settles_on: date
    as_of: date
    balance: timedelta


@dataclass(frozen=True, slots=True)
class TeamBalance:
    name: str
    balance: timedelta


class TeamBankSettles(Notice):
    kind: ClassVar[str] = "bank.team_settles"
    settles_on: date
    as_of: date
    team_balances: tuple[TeamBalance, ...]  # the largest, owed either way
    people: int
    unread: int


def settlement(tx: Tx) -> Settlement | None:
    stored = named_values.get(tx, _SETTING)
    return Settlement.model_validate(stored) if stored else None


class Settlements:
    """Nobody hears anything until HR sets a date."""

    def __init__(self, context: Context, totals: BulkTotals, jobs: Jobs) -> None:
        self._context = context
        self._db = context.db
        self._totals = totals
        jobs.every(6 * _HOUR, "bank.watch", self._watch)
        jobs.on(WarnOfSettlement, self._warn, on_give_up=self._give_up)

    async def current(self) -> Settlement | None:
        """With its next day."""
        it = await self._db.read(settlement)
        day = it.next_after(self._context.clock.today()) if it else None
        return it.model_copy(update={"day": day}) if it and day else None

    async def choose(self, actor: Actor, chosen: Settlement | None) -> None:
        today = self._context.clock.today()
        if chosen and not today < chosen.day <= today + _FURTHEST:
            raise SettlementDateError
        details = chosen.model_dump(mode="json") if chosen else {}

        def work(tx: Tx) -> None:
            named_values.put(tx, _SETTING, details)
            audit.record(tx, actor.slack_user, "bank.settlement_set", details=details)

        await self._db.write(work)

    async def _watch(self) -> None:
        """Of two warnings that are both overdue, only the later one is given."""
        today, coming = self._context.clock.today(), await self.current()
        due = [it for it in WARNINGS if coming and (coming.day - today).days <= it]
        if not (coming and due):
            return
        # Yesterday's shift may still be running, and Calcular would count it as missed.
        job = WarnOfSettlement(settles_on=coming.day, days_before=min(due), as_of=today - 2 * DAY)
        if await self._db.read(partial(named_values.get, name=_WARNED)) == job.name:
            return
        period = Period(pay_period(job.as_of, self._context.policy.closing_day).first, job.as_of)
        everyone = await self._db.read(lambda tx: staff.employed_since(tx, today))
        ids = [it.employee.id for it in everyone if self._context.policy.covers(it.employee)]
        await write_in_batches(self._db, lambda tx, it: bulk.order(tx, job.name, it, period), ids)

        def start(tx: Tx) -> None:
            named_values.put(tx, _WARNED, job.name)
            enqueue(tx, job, key=job.name)

        await self._db.write(start)

    async def _warn(self, job: WarnOfSettlement, _run: Run) -> None:
        coming = await self.current()
        if coming and coming.day == job.settles_on:
            await self._totals.gather(job.name)
            if self._context.clock.local().hour not in _OFFICE_HOURS:
                raise LaterError(_HOUR, made_progress=True)
            letters = await self._db.read(partial(self._letters, job=job))
            await write_in_batches(self._db, partial(_send, once=job.name), letters)
        else:  # HR has changed the date, and may yet change it back
            await self._db.write(partial(_forget_warning, name=job.name))
        await self._db.write(lambda tx: bulk.forget(tx, job.name))

    def _give_up(self, tx: Tx, job: WarnOfSettlement) -> None:
        bulk.forget(tx, job.name)
        tell_hr(tx, self._context, JobAbandoned(job=job.kind, is_theirs=False))

    def _letters(self, tx: Tx, job: WarnOfSettlement) -> list[tuple[str, Notice]]:
        """For whoever has hours to settle, and for their managers or else HR."""
        today, answers = self._context.clock.today(), bulk.answers(tx, job.name)
        chart, hr = OrgChart(tx, today), hr_users(tx, self._context)
        letters: list[tuple[str, Notice]] = []
        teams: defaultdict[str, list[TeamBalance | None]] = defaultdict(list)
        for it in tx.paced(staff.employed_since(tx, today)):
            answer = answers.get(it.employee.id)
            balance = answer.figures.bank if answer and answer.figures else None
            if balance and it.slack_user and is_reachable(self._context, it):
                own = BankSettles(settles_on=job.settles_on, as_of=job.as_of, balance=balance)
                letters.append((it.slack_user, own))
            if balance or (answer and not answer.figures):
                for manager in chart.managers_of(it.employee) or hr:
                    teams[manager].append(
                        TeamBalance(it.employee.name, balance) if balance else None
                    )
        return [*letters, *((user, _of_team(job, team)) for user, team in teams.items())]


def _of_team(job: WarnOfSettlement, team: list[TeamBalance | None]) -> TeamBankSettles:
    """None stands for a balance that Secullum did not give."""
    known = sorted(filter(None, team), key=lambda it: (-abs(it.balance), it.name))
    return TeamBankSettles(
        settles_on=job.settles_on,
        as_of=job.as_of,
        team_balances=tuple(known[:_MOST_PEOPLE]),
        people=len(known),
        unread=len(team) - len(known),
    )


def _send(tx: Tx, letters: Sequence[tuple[str, Notice]], once: str) -> None:
    for user, notice in letters:
        notify(tx, user, notice, once=f"{once}:{notice.kind}")


def _forget_warning(tx: Tx, name: str) -> None:
    if named_values.get(tx, _WARNED) == name:
        named_values.forget(tx, _WARNED)
