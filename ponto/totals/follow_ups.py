"""Official figures that could not be had when they were asked for, sent later by DM."""

import logging
from datetime import date, timedelta
from typing import ClassVar

import secullum
from ponto.core.batches import BATCH
from ponto.core.context import Context
from ponto.core.jobs import Jobs, LaterError
from ponto.core.notices import Notice, notify
from ponto.days.unread import Isolated
from ponto.people.actors import actor_of
from ponto.people.viewing import Whose, may_still_see, record_look, whose
from ponto.rules.documents import redact
from ponto.rules.periods import Period
from ponto.totals.budget import BudgetSpentError, ShareSpentError
from ponto.totals.calculator import Calculator, TooSlowError
from ponto.totals.figures import Figures
from store.core.transaction import Tx
from store.people import employees
from store.people.employees import Employee
from store.totals import totals
from store.totals.totals import FollowUp

log = logging.getLogger(__name__)

MOST_OWED = 10  # to one person at a time
_GIVE_UP_AFTER = timedelta(days=3)
_BATCH = 10
_PATIENCE_SECONDS = 30
_POLLS_AFTER_A_FAILURE = 4  # failed calls spend the quota too


class OfficialFigures(Notice):
    kind: ClassVar[str] = "totals.official"
    figures: Figures
    bank_only: bool
    whose: Whose | None = None  # if not the recipient's


class NoOfficialFigures(Notice):
    kind: ClassVar[str] = "totals.given_up"
    first: date
    last: date
    refusal: str | None = None
    is_unreadable: bool = False
    whose: Whose | None = None


Outcome = OfficialFigures | NoOfficialFigures


def promise(tx: Tx, slack_user: str, employee_id: int, period: Period, *, bank_only: bool) -> bool:
    """Queue a follow-up, or return False if they have too many. People are served round-robin."""
    owed = totals.owed_to(tx, slack_user)
    if any(_is_for(it, employee_id, period, bank_only) for it in owed):
        return True
    if len(owed) >= MOST_OWED:
        return False
    totals.owe(
        tx,
        turn=len(owed),
        slack_user=slack_user,
        employee_id=employee_id,
        first_day=period.first,
        last_day=period.last,
        bank_only=bank_only,
    )
    return True


def promised(
    tx: Tx, slack_user: str, employee_id: int, period: Period, *, bank_only: bool
) -> FollowUp | None:
    owed = totals.owed_to(tx, slack_user)
    return next((it for it in owed if _is_for(it, employee_id, period, bank_only)), None)


def _is_for(owed: FollowUp, employee_id: int, period: Period, bank_only: bool) -> bool:
    asked = (owed.employee_id, owed.first_day, owed.last_day, owed.bank_only)
    return asked == (employee_id, period.first, period.last, bank_only)


class FollowUps:
    """One job serves the whole queue, in order, so that it is fair across replicas too."""

    def __init__(self, context: Context, calculator: Calculator, jobs: Jobs) -> None:
        self._context = context
        self._db = context.db
        self._calculator = calculator
        jobs.every(context.policy.poll, "totals.follow_up", self._serve_queue)

    async def _serve_queue(self) -> None:
        while await self._db.read(_overdue):
            await self._db.write(self._give_up_overdue)
        batch = await self._db.read(lambda tx: totals.next_owed(tx, _BATCH))
        try:
            for owed in batch:
                await self._serve(owed)
        except BudgetSpentError:
            return
        if len(batch) == _BATCH:
            raise LaterError(timedelta(0))

    async def _serve(self, owed: FollowUp) -> None:
        try:
            notice = await self._notice(owed)
        except ShareSpentError as spent:
            until = spent.until
            await self._db.write(lambda tx: totals.put_off(tx, owed, due_at=until))
        except (secullum.SecullumError, TooSlowError) as error:
            log.warning("official totals must wait", extra={"row": owed.id, "cause": error})
            # Move it back in the queue, in case Secullum fails only on this card.
            await self._db.write(lambda tx: totals.put_off(tx, owed, turn=owed.turn + 1))
            raise LaterError(self._context.policy.poll * _POLLS_AFTER_A_FAILURE) from None
        else:
            await self._db.write(lambda tx: self._conclude(tx, owed, notice))

    async def _notice(self, owed: FollowUp) -> Outcome | None:
        employee = await self._db.read(lambda tx: self._if_still_wanted(tx, owed))
        if employee is None:
            return None
        period = Period(owed.first_day, owed.last_day)
        asker = await self._db.read(lambda tx: actor_of(tx, self._context, owed.slack_user))
        viewer = owed.slack_user if whose(asker, employee) else None
        with Isolated("totals.follow_up", owed.id):
            async with self._calculator.watched():
                return await self._figures(employee, period, viewer, bank_only=owed.bank_only)
        return NoOfficialFigures(first=period.first, last=period.last, is_unreadable=True)

    async def _figures(
        self, employee: Employee, period: Period, viewer: str | None, *, bank_only: bool
    ) -> Outcome:
        try:
            figures = await self._calculator.figures(
                employee, period, is_live=False, patience=_PATIENCE_SECONDS, viewer=viewer
            )
        except secullum.RefusedError as error:
            reason = redact(error.reason)
            return NoOfficialFigures(first=period.first, last=period.last, refusal=reason)
        return OfficialFigures(figures=figures, bank_only=bank_only)

    def _if_still_wanted(self, tx: Tx, owed: FollowUp) -> Employee | None:
        is_wanted = may_still_see(tx, self._context, owed.slack_user, owed.employee_id)
        return employees.get(tx, owed.employee_id) if is_wanted else None

    def _give_up_overdue(self, tx: Tx) -> None:
        """Anywhere in the queue, since its head may be waiting for quota."""
        for owed in _overdue(tx):
            self._conclude(tx, owed, NoOfficialFigures(first=owed.first_day, last=owed.last_day))

    def _conclude(self, tx: Tx, owed: FollowUp, notice: Outcome | None) -> None:
        is_ours, user = totals.strike_off(tx, owed), owed.slack_user
        if not (is_ours and notice and (employee := self._if_still_wanted(tx, owed))):
            return
        if other := whose(actor_of(tx, self._context, user), employee):
            notice = notice.model_copy(update={"whose": other})
            if isinstance(notice, OfficialFigures):
                notice = notice.model_copy(update={"figures": notice.figures.for_others()})
                what = "balance" if owed.bank_only else "totals"
                record_look(tx, user, employee.id, what, notice.figures.period)
        notify(tx, user, notice)


def _overdue(tx: Tx) -> list[FollowUp]:
    return totals.owed_since_before(tx, tx.now - _GIVE_UP_AFTER, BATCH)
