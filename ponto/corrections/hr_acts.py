"""HR moves a punch to another column or day, or disregards it. Each act is audited."""

from datetime import date, time
from functools import partial
from typing import ClassVar

from ponto.core.context import Context
from ponto.core.jobs import Job, Jobs, Run, enqueue
from ponto.core.notices import Notice, notify
from ponto.corrections.card import (
    Cells,
    Disregard,
    Edit,
    EditableDay,
    MoveToDay,
    Swap,
    cell_in,
    edited,
    same_entries,
)
from ponto.corrections.problems import CorrectionError, Problem
from ponto.corrections.reading import CardReader, Shown
from ponto.corrections.writing import DAY_CHANGED, CardWriter
from ponto.days.card_updates import CardUpdates
from ponto.people.actors import Actor
from ponto.people.hr import Hr
from ponto.requests.model import CannotFileError, Setback
from ponto.requests.turns import check_employed, failure_of
from ponto.rules.periods.period import DAY
from secullum import COLUMNS
from store.core import audit
from store.core.transaction import Tx
from store.people import employees, links
from store.people.employees import Employee

Destination = str | date | None
"""A column, the day before or after, or nowhere: the punch is disregarded."""


class CardAct(Job):
    kind: ClassVar[str] = "card.act"
    key: str
    by: str
    employee_id: int
    day: date
    before: Cells
    column: str
    to_column: str | None
    to_day: date | None
    reason: str
    in_closed_period: bool = True  # as HR was warned; one stored without it carries on

    @property
    def punch(self) -> time:
        at = cell_in(self.before, self.column).at
        assert at is not None
        return at

    @property
    def edit(self) -> Swap | MoveToDay | Disregard:
        if self.to_column:
            return Swap(self.column, self.to_column)
        if self.to_day:
            return MoveToDay(self.column, self.to_day)
        return Disregard(self.column, self.reason)

    def remaining(self, card: EditableDay, *, was_sent: bool) -> list[Edit]:
        if same_entries(card.cells, self.before):
            return [self.edit]
        if was_sent and self._shows_in(card.cells):
            return []
        raise CannotFileError(DAY_CHANGED)

    def _shows_in(self, cells: Cells) -> bool:
        """Only the punch itself is looked for: the person may have punched again since."""
        if self.to_column:
            return cell_in(cells, self.to_column).at == self.punch
        had, has = ([cell.at for cell in row].count(self.punch) for row in (self.before, cells))
        return has < had


class CardActOutcome(Notice):
    """`after` is the day as it was last read."""

    kind: ClassVar[str] = "card.act_outcome"
    act: CardAct
    employee_name: str
    after: Cells
    other_day_after: Cells | None = None
    failure: str | None = None
    secullum_said: str | None = None
    is_for_owner: bool = False


class CardActs:
    def __init__(
        self, context: Context, cards: CardReader, jobs: Jobs, changes: CardUpdates
    ) -> None:
        self._context = context
        self._cards = cards
        self._changes = changes
        jobs.on(CardAct, self._carry_out, on_give_up=self._give_up)

    async def owner(self, actor: Actor, slack_user: str) -> Employee:
        """The record of somebody whose card this member of HR may edit."""

        def find(tx: Tx) -> Employee:
            employee = links.employee_of(tx, slack_user)
            if employee is None:
                raise CorrectionError(Problem.NOT_LINKED)
            if not Hr(tx, self._context).may_act(actor.slack_user, employee.id):
                raise CorrectionError(Problem.OWN_CARD)
            return employee

        return await self._context.db.read(find)

    def destinations(self, shown: Shown) -> list[Destination]:
        """Secullum swaps no column that holds a justification."""
        card, today = shown.card, self._context.clock.of(shown.employee).today()
        columns = [it for it, cell in zip(COLUMNS, card.cells, strict=True) if not cell.code]
        days = [it for it in (card.day - DAY, card.day + DAY) if it <= today]
        return [None, *days, *columns]

    async def order(
        self, actor: Actor, key: str, shown: Shown, column: str, to: Destination, reason: str
    ) -> CardAct:
        cells = shown.card.cells
        if column not in COLUMNS or cell_in(cells, column).at is None:
            raise CorrectionError(Problem.NO_PUNCH)
        act = CardAct(
            key=key,
            by=actor.slack_user,
            employee_id=shown.employee.id,
            day=shown.card.day,
            before=cells,
            column=column,
            to_column=to if isinstance(to, str) else None,
            to_day=to if isinstance(to, date) else None,
            reason=reason,
        )
        act = act.model_copy(update={"in_closed_period": self._is_closed(shown.employee, act)})
        if same_entries(edited(cells, [act.edit]), cells):
            raise CorrectionError(Problem.CHANGES_NOTHING)

        def work(tx: Tx) -> None:
            owner = links.user_of(tx, act.employee_id)
            if enqueue(tx, act, key=f"{act.kind}:{key}", slack_user=owner):
                _audit(tx, act, "ordered", {})

        await self._context.db.write(work)
        return act

    def _is_closed(self, employee: Employee, act: CardAct) -> bool:
        return self._cards.is_closed(employee, min(act.day, act.to_day or act.day))

    def _check(self, tx: Tx, act: CardAct) -> None:
        if not Hr(tx, self._context).may_act(act.by, act.employee_id):
            raise CannotFileError(Setback.NOT_ENTITLED)
        employee = employees.get(tx, act.employee_id)
        target = act.to_day or act.day  # a punch may well be taken off a day outside the employment
        if act.to_day or act.to_column:
            check_employed(employee, target, target)
        if self._is_closed(employee, act) and not act.in_closed_period:
            raise CannotFileError(Setback.PERIOD_CLOSED)

    async def _carry_out(self, act: CardAct, run: Run) -> None:
        db = self._context.db
        writer: CardWriter = CardWriter(
            self._cards,
            run,
            act.day,
            lambda card: act.remaining(card, was_sent=writer.may_have_written),
        )
        failure = await failure_of(
            run, writer.write(act.employee_id, partial(self._check, act=act))
        )
        other_day = None
        if act.to_day and not failure:
            employee = await db.read(lambda tx: employees.get(tx, act.employee_id))
            other_day = (await self._cards.read(employee, act.to_day)).cells
        after = writer.last_seen.cells if writer.last_seen else act.before
        await db.write(lambda tx: self._finish(tx, act, failure, after, other_day))

    def _give_up(self, tx: Tx, act: CardAct) -> None:
        self._finish(tx, act, CannotFileError(Setback.TIMED_OUT), act.before, None)

    def _finish(
        self,
        tx: Tx,
        act: CardAct,
        failure: CannotFileError | None,
        after: Cells,
        other_day: Cells | None,
    ) -> None:
        outcome = CardActOutcome(
            act=act,
            employee_name=employees.get(tx, act.employee_id).name,
            after=after,
            other_day_after=other_day,
            failure=failure.failure if failure else None,
            secullum_said=failure.reason if failure else None,
        )
        if not Hr(tx, self._context).answer(act.by, outcome, once=f"{act.kind}:{act.key}"):
            return  # the job ran again after it had finished
        owner = links.user_of(tx, act.employee_id)
        if owner and owner != act.by:
            notify(tx, owner, outcome.model_copy(update={"is_for_owner": True}))
        result = outcome.model_dump(mode="json", exclude={"act", "employee_name", "is_for_owner"})
        _audit(tx, act, "failed" if outcome.failure else "edited", result)
        self._changes.announce(tx, act.employee_id)


def _audit(tx: Tx, act: CardAct, stage: str, result: dict[str, object]) -> None:
    audit.record(
        tx,
        act.by,
        f"card.{stage}",
        slack_user=links.user_of(tx, act.employee_id),
        employee_id=act.employee_id,
        details=act.model_dump(mode="json", exclude={"key", "by", "employee_id"}) | result,
    )
