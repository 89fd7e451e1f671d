"""Keeps each closing's message current, for a while after it was last asked for."""

import contextlib
from dataclasses import asdict
from datetime import date, timedelta
from functools import partial
from typing import ClassVar

from pydantic import BaseModel

from ponto.core.context import Context
from ponto.core.jobs import Job, Jobs, Run, enqueue_soon, tell_nobody
from ponto.core.notices import notify
from ponto.people.actors import Actor, actor_of
from ponto.people.hr import hr_users
from ponto.people.org_chart import NoTeamError, OrgChart, unit_key
from ponto.rules.periods import Period
from ponto.team.board import ClosingBoard, ClosingTally, board_of
from ponto.team.closing import Closing, Closings, team_to_close
from ponto.team.issuing import LOOK_EVERY, Issuer
from ponto.team.period_end import is_whole, standing_of
from ponto.team.units import UnknownUnitError, in_unit
from store.core import notices
from store.core.transaction import Tx
from store.people import employees
from store.people.employees import Employee
from store.team import closing_runs
from store.team.closing_runs import ClosingRun, RunKey

FOLLOWED_FOR = timedelta(days=15)
_LEAST_GAP = timedelta(minutes=2)  # between two readings of the cards
_GAP_FOR_A_PERSON = timedelta(seconds=0.2)  # a large company's card takes minutes to read


class _Followed(BaseModel):
    last: date
    checked: int
    asked: ClosingTally  # when it was last asked for
    before: ClosingTally | None  # the time before that


class RereadBoard(Job):
    kind: ClassVar[str] = "closing.reread"
    deadline: ClassVar[timedelta] = timedelta(minutes=10)
    slack_user: str
    first_day: date
    unit: str


class RedrawBoards(Job):
    """Statements or a closure have changed, which takes no call to Secullum to show."""

    kind: ClassVar[str] = "closing.redraw"
    first: date
    only_hr: bool


class FindBoards(Job):
    kind: ClassVar[str] = "closing.follow_card"
    employee_id: int
    days: Period | None


class Boards:
    def __init__(self, context: Context, closings: Closings, issuer: Issuer, jobs: Jobs) -> None:
        self._context = context
        self._db = context.db
        self._closings = closings
        self._issuer = issuer
        jobs.on(RereadBoard, self._reread, on_give_up=tell_nobody)
        jobs.on(RedrawBoards, self._redraw, on_give_up=tell_nobody)
        jobs.on(FindBoards, self._find, on_give_up=tell_nobody)
        jobs.every(LOOK_EVERY, "closing.watch", self._watch)

    async def run(self, actor: Actor, period: Period, unit: str) -> tuple[Closing, ClosingBoard]:
        closing = await self._closings.report(actor, period, unit)
        key = RunKey(actor.slack_user, period.first, unit_key(unit))
        board = await self._db.read(partial(self._draw, actor=actor, closing=closing, unit=unit))

        def work(tx: Tx) -> ClosingBoard:
            last_time = _followed(tx, key)
            followed = _Followed(
                last=period.last,
                checked=closing.checked,
                asked=board.tally,
                before=last_time.asked if last_time else None,
            )
            run = ClosingRun(followed.model_dump(mode="json"), tx.now + FOLLOWED_FOR)
            closing_runs.save(tx, key, run)
            if actor.is_hr and board.standing and board.standing.has_statements:
                self._issuer.recheck_soon(tx, period)
            return _post(tx, key, board.model_copy(update={"earlier": followed.before}))

        return closing, await self._db.write(work)

    def card_changed(self, tx: Tx, employee_id: int, days: Period | None) -> None:
        if closing_runs.followed(tx):
            job = FindBoards(employee_id=employee_id, days=days)
            enqueue_soon(tx, job, self._context.policy.poll)

    def statements_changed(self, tx: Tx, period: Period) -> None:
        job = RedrawBoards(first=period.first, only_hr=True)
        enqueue_soon(tx, job, self._context.policy.poll)

    def closure_changed(self, tx: Tx, period: Period) -> None:
        job = RedrawBoards(first=period.first, only_hr=False)
        enqueue_soon(tx, job, self._context.policy.poll)

    async def _watch(self) -> None:
        for key in await self._db.read(closing_runs.followed):
            await self._db.write(partial(_reread_soon, key=key))

    async def _find(self, job: FindBoards, _run: Run) -> None:
        def showing(tx: Tx) -> list[RunKey]:
            found: list[RunKey] = []
            for employee in employees.with_ids(tx, [job.employee_id]):
                managers = OrgChart(tx, self._context.clock.today()).managers_of(employee)
                readers = {*managers, *hr_users(tx, self._context)}
                theirs = (it for it in closing_runs.followed(tx) if it.slack_user in readers)
                found += (it for it in theirs if _shows(tx, it, employee, job.days))
            return found

        for key in await self._db.read(showing):
            await self._db.write(partial(_reread_soon, key=key))

    async def _reread(self, job: RereadBoard, _run: Run) -> None:
        key = RunKey(job.slack_user, job.first_day, job.unit)
        actor, followed, shown = await self._db.read(
            lambda tx: (
                actor_of(tx, self._context, key.slack_user),
                _followed(tx, key),
                _shown(tx, key),
            )
        )
        if followed is None:
            return
        period, unit = Period(key.first_day, followed.last), shown.unit if shown else key.unit
        try:
            closing = await self._closings.check(actor, period, unit, asks_calcular=False)
        except (NoTeamError, UnknownUnitError):
            await self._db.write(partial(closing_runs.forget, key=key))
            return
        board = await self._db.read(partial(self._draw, actor=actor, closing=closing, unit=unit))
        has_moved = board.tally.obstacles != followed.asked.obstacles
        earlier = followed.before or (followed.asked if has_moved else None)

        def work(tx: Tx) -> None:
            if _followed(tx, key) == followed:  # or they have asked again meanwhile
                _post(tx, key, board.model_copy(update={"earlier": earlier}))

        await self._db.write(work)

    async def _redraw(self, job: RedrawBoards, _run: Run) -> None:
        hr = await self._db.read(lambda tx: hr_users(tx, self._context))
        for key in await self._db.read(closing_runs.followed):
            if key.first_day == job.first and (key.slack_user in hr or not job.only_hr):
                with contextlib.suppress(NoTeamError, UnknownUnitError):
                    await self._redraw_one(key)

    async def _redraw_one(self, key: RunKey) -> None:
        def redrawn(tx: Tx) -> tuple[ClosingBoard, ClosingBoard] | None:
            shown, actor = _shown(tx, key), actor_of(tx, self._context, key.slack_user)
            # Somebody who has left HR must not be sent the company's names again.
            if shown is None or shown.is_for_hr != actor.is_hr:
                return None
            return shown, self._with_standing(tx, actor, shown)

        def work(tx: Tx, shown: ClosingBoard, new: ClosingBoard) -> None:
            if (latest := _shown(tx, key)) and latest.period == shown.period:
                _post(tx, key, latest.model_copy(update={"standing": new.standing}))

        if (boards := await self._db.read(redrawn)) and boards[0] != boards[1]:
            await self._db.write(partial(work, shown=boards[0], new=boards[1]))

    def _draw(self, tx: Tx, actor: Actor, closing: Closing, unit: str) -> ClosingBoard:
        board = board_of(closing, unit, self._context.clock.of(actor.linked).local(tx.now))
        return self._with_standing(tx, actor, board.model_copy(update={"is_for_hr": actor.is_hr}))

    def _with_standing(self, tx: Tx, actor: Actor, board: ClosingBoard) -> ClosingBoard:
        if not is_whole(self._context, board.period):
            return board
        team = team_to_close(tx, self._context, actor, board.period, board.unit)
        standing = standing_of(tx, self._context, team, board.period, with_replies=actor.is_hr)
        return board.model_copy(update={"standing": standing})


def _topic(key: RunKey) -> str:
    return f"closing:{key.slack_user}:{key.first_day}:{key.unit[:100]}"


def _post(tx: Tx, key: RunKey, board: ClosingBoard) -> ClosingBoard:
    notices.drop_unsent(tx, key.slack_user, _topic(key))
    notify(tx, key.slack_user, board, topic=_topic(key))
    return board


def _shown(tx: Tx, key: RunKey) -> ClosingBoard | None:
    """From the outbox, where erasure finds the names in it."""
    facts = notices.latest_facts(tx, key.slack_user, _topic(key), ClosingBoard.kind)
    return None if facts is None else ClosingBoard.model_validate(facts)


def _followed(tx: Tx, key: RunKey) -> _Followed | None:
    run = closing_runs.get(tx, key)
    return _Followed.model_validate(run.found) if run else None


def _shows(tx: Tx, key: RunKey, employee: Employee, days: Period | None) -> bool:
    try:
        in_unit([employee], key.unit)
    except UnknownUnitError:
        return False
    followed = _followed(tx, key)
    return followed is not None and (
        not days or days.overlaps(Period(key.first_day, followed.last))
    )


def _reread_soon(tx: Tx, key: RunKey) -> None:
    if followed := _followed(tx, key):
        gap = max(_LEAST_GAP, followed.checked * _GAP_FOR_A_PERSON)
        enqueue_soon(tx, RereadBoard(**asdict(key)), gap)
