"""The terms on which Secullum takes a punch: what it demands, and what its clock says.

Both are learnt in the background, so that recording a punch never waits for them.
"""

import asyncio
import logging
from datetime import datetime, timedelta

import secullum
from ponto.context import Context, person_of
from ponto.policy import Demand
from ponto.rules.words import fold
from store import demands, employees, facts
from store.employees import Employee
from store.transaction import Tx

log = logging.getLogger(__name__)

SURVEY_INTERVAL = timedelta(hours=1)
_SAMPLE_SIZE = 3
_OFFSET, _COMPANY_DEMANDS = "clock_offset_seconds", "company_demands"
_FRESH_OFFSET = timedelta(seconds=20)
_REMEMBERED_FOR = timedelta(days=30)
_WORDS = {
    Demand.JUSTIFICATION: ("justificativa",),
    Demand.LOCATION: ("localizacao", "latitude", "longitude", "precisao"),
    Demand.PHOTO: ("foto",),
}
_WORDS_FOR_MISSING = ("obrigat", "necessari", "informe", "informad", "exig", "preench", "sem ")


def demands_named_in(refusal: str) -> frozenset[Demand]:
    """What a refusal says was missing. Secullum has no codes for this, only sentences."""
    text = fold(refusal)
    if not any(word in text for word in _WORDS_FOR_MISSING):
        return frozenset()
    return frozenset(demand for demand, words in _WORDS.items() if any(w in text for w in words))


class PunchTerms:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._company_demands: frozenset[Demand] = frozenset()
        self._measured_at: datetime | None = None
        self._measuring: asyncio.Task[secullum.PunchSettings] | None = None

    def demands_on(self, tx: Tx, employee: Employee) -> frozenset[Demand]:
        learnt = {Demand(name) for name in demands.of(tx, employee.id)}
        return self._context.policy.demands | self._company_demands | learnt

    def learn(self, tx: Tx, employee_id: int, lacked: frozenset[Demand]) -> None:
        for demand in lacked:
            # A demand that we cannot meet stops punches, so it is soon put to the test again.
            lifetime = _REMEMBERED_FOR if self.can_meet(demand) else timedelta(hours=1)
            demands.remember(tx, employee_id, demand, tx.now + lifetime)

    def can_meet(self, demand: Demand) -> bool:
        return demand == Demand.JUSTIFICATION or self._context.policy.public_url is not None

    async def load(self) -> None:
        """Take up what any replica has learnt."""
        known = self._context.clock.drift
        seconds, names = await self._context.db.read(
            lambda tx: (facts.get(tx, _OFFSET), facts.get(tx, _COMPANY_DEMANDS))
        )
        if self._context.clock.drift == known:  # or else we have just measured a newer one
            self._context.clock.drift = timedelta(seconds=seconds or 0)
        self._company_demands = frozenset(Demand(name) for name in names or ())

    async def survey(self) -> None:
        """Ask about a few people: what is demanded of them all is taken to be the company's."""
        today = self._context.clock.today()
        sample = await self._context.db.read(lambda tx: employees.sample(tx, today, _SAMPLE_SIZE))
        answers = []
        for employee in sample:
            try:
                answers.append(_demanded(await self._ask(employee)))
            except secullum.RefusedError:
                log.warning("no punch settings", extra={"employee": employee.id})
        if answers:
            common = frozenset.intersection(*answers)
            await self._context.db.write(lambda tx: facts.put(tx, _COMPANY_DEMANDS, sorted(common)))
            self._company_demands = common

    async def measure_clock(self, employee: Employee) -> None:
        """Make the clock's offset fresh, in one call however many ask. May raise SecullumError."""
        if self._measured_at and self._context.clock.now() - self._measured_at < _FRESH_OFFSET:
            return
        if self._measuring is None or self._measuring.done():
            self._measuring = asyncio.create_task(self._ask(employee))
        await asyncio.shield(self._measuring)

    async def _ask(self, employee: Employee) -> secullum.PunchSettings:
        clock = self._context.clock
        asked_at = clock.now()
        settings = await self._context.secullum.punch_settings(person_of(employee))
        answered_at = clock.now()
        shown = settings.server_time.replace(tzinfo=self._context.policy.zone)
        offset = _offset(clock.drift, least=shown - answered_at, most=shown - asked_at)
        if offset != clock.drift:
            await self._context.db.write(lambda tx: facts.put(tx, _OFFSET, offset.total_seconds()))
            log.info("Secullum's clock differs", extra={"seconds": offset.total_seconds()})
            clock.drift = offset
        self._measured_at = answered_at
        return settings


def _offset(known: timedelta, *, least: timedelta, most: timedelta) -> timedelta:
    """Keep to no offset, or else the known one, unless the reading rules it out."""
    most += timedelta(seconds=1)  # Secullum shows whole seconds
    for candidate in (timedelta(0), known):
        if least <= candidate <= most:
            return candidate
    return timedelta(seconds=round((least + most).total_seconds() / 2))


def _demanded(settings: secullum.PunchSettings) -> frozenset[Demand]:
    wanted = {
        Demand.PHOTO: settings.requires_photo,
        Demand.JUSTIFICATION: not settings.automatic_justification,
    }
    return frozenset(demand for demand, is_wanted in wanted.items() if is_wanted)
