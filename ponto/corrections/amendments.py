"""An approver changes the times of a correction, and approves it in the same act."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import time

from ponto.core.context import Context
from ponto.core.errors import NotAllowedError
from ponto.corrections.drafts import Draft, Remedy, Wish, correction_of
from ponto.corrections.model import Amendment, CorrectionDetails, Mending
from ponto.corrections.problems import CorrectionError, FormExpiredError, Problem
from ponto.corrections.reading import Drafts
from ponto.corrections.requests import check_not_asked
from ponto.people.actors import Actor
from ponto.requests.flow import Requests
from ponto.requests.model import Request
from store.core.transaction import Tx
from store.people import employees
from store.people.employees import Employee
from store.requests import requests
from store.requests.requests import RequestRow


@dataclass(frozen=True)
class Amendable:
    request: Request
    correction: CorrectionDetails
    employee: Employee


def typed_times(mending: Mending) -> list[time]:
    """The punches to add, and then both ends of the hours away."""
    away = (mending.away.start, mending.away.end) if mending.away else ()
    return [at.time() for at in (*mending.add, *away)]


class Amendments:
    def __init__(self, context: Context, drafts: Drafts, flow: Requests) -> None:
        self._context = context
        self._drafts = drafts
        self._flow = flow

    async def find(self, actor: Actor, request_id: int) -> Amendable:
        """A correction that this person could amend now."""
        request = await self._flow.to_decide(actor, request_id)

        def read(tx: Tx) -> Amendable:
            row = requests.get(tx, request_id)
            if row is None or row.employee_id is None or row.kind != CorrectionDetails.kind:
                raise NotAllowedError
            correction = CorrectionDetails.model_validate(request.details)
            if not correction.can_be_amended:
                raise NotAllowedError
            return Amendable(request, correction, employees.get(tx, row.employee_id))

        return await self._context.db.read(read)

    async def open(self, actor: Actor, asked: Amendable) -> Draft:
        """The card as it is now, since another time may belong in another column."""
        return await self._drafts.open(actor, asked.employee, asked.correction.day, by_hr=False)

    async def approve(
        self,
        actor: Actor,
        asked: Amendable,
        *,
        version: str,
        token: str,
        times: Sequence[time],
        note: str | None,
    ) -> Request:
        """`times` replace its `typed_times`. Raises CorrectionError if they do not fit the day."""
        old, draft = asked.correction, await self._drafts.reopen(actor, token, by_hr=False)
        if (draft.employee.id, draft.date) != (asked.employee.id, old.day):
            raise FormExpiredError
        if list(times) == typed_times(old.mending):
            raise CorrectionError(Problem.CHANGES_NOTHING)
        first_asked = old.amendment.asked if old.amendment else old.mending
        new = correction_of(draft, _wish(draft, old.mending, times), old.reason).model_copy(
            update={"amendment": Amendment(actor.slack_user, first_asked, note)}
        )

        def amend(tx: Tx, _row: RequestRow) -> CorrectionDetails:
            employees.lock(tx, asked.employee.id)
            check_not_asked(tx, asked.employee.id, new, instead_of=old.mending)
            return new

        return await self._flow.approve(actor, asked.request.id, version=version, amend=amend)


def _wish(draft: Draft, mending: Mending, times: Sequence[time]) -> Wish:
    """The same mending, with other times."""
    places: list[int] = []
    for clock in mending.disregard:
        left = [n for n, at in enumerate(draft.moments) if at.time() == clock and n not in places]
        if not left:
            raise CorrectionError(Problem.NO_PUNCH)
        places.append(left[-1])
    parts = {
        Remedy.ADD: mending.add,
        Remedy.DISREGARD: mending.disregard,
        Remedy.MOVE: mending.moves,
        Remedy.EXCUSE: mending.excuse,
        Remedy.EXPLAIN: mending.away,
    }
    return Wish(
        remedies=frozenset(remedy for remedy, part in parts.items() if part),
        times=tuple(times[: len(mending.add)]),
        disregard=tuple(places),
        moves=mending.moves,
        groups=mending.excuse.groups if mending.excuse else (),
        code=next((it.code for it in mending.justifications), None),
        away=(times[-2], times[-1]) if mending.away else (None, None),
    )
