"""What Secullum demands with a punch. It is learnt in the background, so no click waits for it."""

import logging
from datetime import timedelta

import secullum
from ponto.core.context import Context
from ponto.core.policy import Demand
from ponto.punches.clocks import StampClocks, known_drift
from ponto.punches.habits import Offline, known_habits
from ponto.punches.server_time import ImplausibleTimeError
from store.core import named_values
from store.core.transaction import Tx
from store.people import employees
from store.people.employees import Employee
from store.punches import demands

log = logging.getLogger(__name__)

SAMPLE_INTERVAL = timedelta(hours=1)
_SAMPLE_SIZE = 3
_COMPANY_DEMANDS = "company_demands"
_REMEMBERED_FOR = timedelta(days=30)


class PunchDemands:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._clocks = StampClocks(context)
        self._company_demands: frozenset[Demand] = frozenset()

    def demands_on(self, tx: Tx, employee: Employee) -> frozenset[Demand]:
        learnt = {Demand(name) for name in demands.of(tx, employee.id)}
        return self._context.policy.demands | self._company_demands | learnt

    def learn(self, tx: Tx, employee_id: int, lacked: frozenset[Demand]) -> None:
        for demand in lacked:
            # A demand that we cannot meet blocks punches, so it expires soon and is checked again.
            lifetime = _REMEMBERED_FOR if self.can_meet(demand) else timedelta(hours=1)
            demands.remember(tx, employee_id, demand, tx.now + lifetime)

    def can_meet(self, demand: Demand) -> bool:
        return demand == Demand.JUSTIFICATION or self._context.policy.public_url is not None

    def keeps_late_times(self, tx: Tx) -> bool:
        """Whether a person can be promised that a punch which waits will keep its time."""
        is_failing = known_habits(tx).offline_as_of(tx.now) in (Offline.REFUSED, Offline.MISTIMED)
        return self._context.policy.offline_punches and not is_failing

    async def load(self) -> None:
        """Load the demands that any replica has stored."""
        self._context.clock.drift, names = await self._context.db.read(
            lambda tx: (known_drift(tx), named_values.get(tx, _COMPANY_DEMANDS))
        )
        self._company_demands = frozenset(Demand(name) for name in names or ())

    async def sample_company(self) -> None:
        """Ask about a few people: what holds for them all is taken to be the company's."""
        db, today = self._context.db, self._context.clock.today()
        answers, timed, failure = {}, [], None
        for employee in await db.read(lambda tx: employees.sample(tx, today, _SAMPLE_SIZE)):
            try:
                answers[employee] = _demanded(await self._clocks.read(employee))
                timed.append(employee)
            except ImplausibleTimeError as error:
                log.warning("no server time", extra={"employee": employee.id, "cause": error})
                answers[employee] = _demanded(error.settings)
            except (secullum.RefusedError, secullum.OutcomeUnknownError) as error:
                log.warning("no punch settings", extra={"employee": employee.id, "cause": error})
                failure = error
        if not answers:
            if isinstance(failure, secullum.OutcomeUnknownError):
                raise failure
            return
        common = frozenset.intersection(*answers.values())

        def keep(tx: Tx) -> timedelta:
            named_values.put(tx, _COMPANY_DEMANDS, sorted(common))
            return self._clocks.note_sample(tx, timed) if timed else known_drift(tx)

        self._context.clock.drift = await db.write(keep)
        self._company_demands = common


def _demanded(settings: secullum.PunchSettings) -> frozenset[Demand]:
    wanted = {
        Demand.PHOTO: settings.requires_photo,
        Demand.JUSTIFICATION: not settings.automatic_justification,
    }
    return frozenset(demand for demand, is_wanted in wanted.items() if is_wanted)
