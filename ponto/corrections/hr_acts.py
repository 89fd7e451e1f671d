"""HR mends somebody's day, with no request. Each act is audited, and its owner is told."""

from datetime import date
from functools import partial
from typing import Any, ClassVar

from pydantic import model_validator

from ponto.core.context import Context
from ponto.core.jobs import Job, Jobs, Run, enqueue
from ponto.core.notices import Notice, notify
from ponto.corrections.cells import Cells
from ponto.corrections.model import CorrectionDetails
from ponto.corrections.problems import CorrectionError, Problem
from ponto.corrections.reading import Drafts
from ponto.corrections.released import upgraded_act
from ponto.corrections.requests import check_days
from ponto.corrections.writing import CardWriter
from ponto.days.card_updates import CardUpdates
from ponto.people.actors import Actor
from ponto.people.hr import Hr
from ponto.people.viewing import person_meant
from ponto.requests.closures import is_closed
from ponto.requests.model import CannotFileError, Setback
from ponto.requests.turns import failure_of
from ponto.rules.phrases import Phrase
from store.core import audit, jobs
from store.core.transaction import Tx
from store.people import employees, links
from store.people.employees import Employee


class CardAct(Job):
    kind: ClassVar[str] = "card.act"
    key: str
    by: str
    employee_id: int
    correction: CorrectionDetails

    @model_validator(mode="before")
    @classmethod
    def _upgrade(cls, stored: Any) -> Any:
        return upgraded_act(stored)

    def seen_as(self, stands: dict[date, Cells] | None) -> "CardAct":
        seen = self.correction.model_copy(update={"stands": stands})
        return self.model_copy(update={"correction": seen})


class CardActOutcome(Notice):
    """`after` is the day as it was last read. The act's correction says what else `stands`."""

    kind: ClassVar[str] = "card.act_outcome"
    act: CardAct
    employee_name: str
    after: Cells
    failure: str | None = None
    secullum_said: str | None = None
    is_for_owner: bool = False


class CardActs:
    def __init__(self, context: Context, drafts: Drafts, queue: Jobs, changes: CardUpdates) -> None:
        self._context = context
        self._drafts = drafts
        self._changes = changes
        queue.on(CardAct, self._carry_out, on_give_up=self._give_up)

    async def owner(self, actor: Actor, who: Phrase) -> Employee:
        """The record of somebody whose card this member of HR may edit, in Slack or not."""

        def find(tx: Tx) -> Employee:
            if who.mentioned or not who.is_about_another:
                employee = links.employee_of(tx, who.mentioned or "")
            else:
                employee = person_meant(tx, self._context, actor, who)
            if employee is None:
                raise CorrectionError(Problem.NOT_LINKED)
            if not Hr(tx, self._context).may_act(actor.slack_user, employee.id):
                raise CorrectionError(Problem.OWN_CARD)
            return employee

        return await self._context.db.read(find)

    async def order(
        self, actor: Actor, key: str, employee: Employee, correction: CorrectionDetails
    ) -> None:
        act = CardAct(key=key, by=actor.slack_user, employee_id=employee.id, correction=correction)

        def work(tx: Tx) -> None:
            owner = links.user_of(tx, act.employee_id)
            if enqueue(tx, act, key=f"{act.kind}:{key}", slack_user=owner):
                _audit(tx, act, "ordered", {})

        await self._context.db.write(work)

    def _check(self, tx: Tx, act: CardAct) -> None:
        if not Hr(tx, self._context).may_act(act.by, act.employee_id):
            raise CannotFileError(Setback.NOT_ENTITLED)
        employee, correction = employees.get(tx, act.employee_id), act.correction
        check_days(employee, correction)
        was_warned = correction.in_closed_period
        if is_closed(tx, self._context, employee, correction.card_day) and not was_warned:
            raise CannotFileError(Setback.PERIOD_CLOSED)

    async def _carry_out(self, act: CardAct, run: Run) -> None:
        db, correction = self._context.db, act.correction

        async def note(stands: dict[date, Cells]) -> None:
            """In the job itself, so that even giving up can say what stands."""
            facts = act.seen_as(stands).model_dump(mode="json")
            await db.write(lambda tx: jobs.change(tx, run.row, facts=facts))

        writer = CardWriter(
            self._drafts,
            run,
            act.employee_id,
            correction,
            on_progress=note,
            stands=correction.stands,
        )
        failure = await failure_of(run, writer.write(partial(self._check, act=act)))
        await db.write(lambda tx: self._finish(tx, act.seen_as(writer.stands), failure))

    def _give_up(self, tx: Tx, act: CardAct) -> None:
        self._finish(tx, act, CannotFileError(Setback.TIMED_OUT))

    def _finish(self, tx: Tx, act: CardAct, failure: CannotFileError | None) -> None:
        correction = act.correction
        unread = correction.before if failure else correction.after
        outcome = CardActOutcome(
            act=act,
            employee_name=employees.get(tx, act.employee_id).name,
            after=(correction.stands or {}).get(correction.day, unread),
            failure=failure.failure if failure else None,
            secullum_said=failure.reason if failure else None,
        )
        if not Hr(tx, self._context).answer(act.by, outcome, once=f"{act.kind}:{act.key}"):
            return  # the job ran again after it had finished
        owner = links.user_of(tx, act.employee_id)
        if owner and owner != act.by:
            notify(tx, owner, outcome.model_copy(update={"is_for_owner": True}))
        result = outcome.model_dump(mode="json", include={"after", "failure", "secullum_said"})
        _audit(tx, act, "failed" if outcome.failure else "edited", result)
        self._changes.announce(tx, act.employee_id)


def _audit(tx: Tx, act: CardAct, stage: str, result: dict[str, object]) -> None:
    audit.record(
        tx,
        act.by,
        f"card.{stage}",
        slack_user=links.user_of(tx, act.employee_id),
        employee_id=act.employee_id,
        details=act.correction.model_dump(mode="json") | result,
    )
