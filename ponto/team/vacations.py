"""Who has no vacation on record for so long that it may soon be owed in double (CLT art. 137)."""

import logging
from collections.abc import Sequence
from datetime import date, datetime, timedelta

import secullum
from ponto.core.context import Context
from ponto.days.justifications import all_justifications
from ponto.people.numbers import ByNumber
from ponto.rules.periods.period import add_months
from ponto.rules.words import fold
from store.core.transaction import Tx
from store.people.employees import Employee

log = logging.getLogger(__name__)

MONTHS_WITHOUT_VACATION = 20
_MONTHS_AHEAD = 12  # one that is booked is on record
_GOOD_FOR = timedelta(minutes=10)

Numbers = set[tuple[str | None, str | None]]  # CPF and PIS


class Vacations:
    """Only a hint: Secullum does not know of a vacation that nobody entered as a leave."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._read: tuple[datetime, Numbers] | None = None

    async def lacking(self, people: Sequence[Employee]) -> set[int] | None:
        """Their employee ids, or None if Secullum does not list the leaves."""
        today = self._context.clock.today()
        since = add_months(today, -MONTHS_WITHOUT_VACATION)
        veterans = [it for it in people if (it.admitted_on or today) <= since]
        veterans = [it for it in veterans if it.is_active(today)]
        if not veterans:
            return set()
        try:
            rested = await self._rested(since, add_months(today, _MONTHS_AHEAD))
        except secullum.SecullumError as error:
            log.warning("vacations not checked", extra={"cause": error})
            return None

        def match(tx: Tx) -> set[int]:
            staff = ByNumber(tx.paced(veterans))
            found = {it.id for numbers in tx.paced(rested) for it in staff.of_person(*numbers)}
            return {it.id for it in veterans} - found

        return await self._context.db.read(match)

    async def _rested(self, first: date, last: date) -> Numbers:
        now = self._context.clock.now()
        if self._read is None or now - self._read[0] > _GOOD_FOR:
            kinds = await self._context.db.read(all_justifications)
            codes = {"ferias", *(fold(it.code) for it in kinds if it.is_vacation)}
            leaves = await self._context.secullum.company_leaves(first, last)
            vacations = {
                it for it in {leave.justification for leave in leaves} if fold(it) in codes
            }
            self._read = now, {(it.cpf, it.pis) for it in leaves if it.justification in vacations}
        return self._read[1]
