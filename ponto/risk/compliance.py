"""One compliance event per department and month in which the rules were repeatedly broken."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from datetime import date, timedelta
from functools import partial
from typing import ClassVar

from ponto.core.batches import write_in_batches
from ponto.core.context import Context
from ponto.core.jobs import Job, Jobs, Run, enqueue
from ponto.risk.writing import Bridge, Wording
from ponto.rules.words import fold
from store.core import audit
from store.core.transaction import Tx
from store.people import employees
from store.reminders import breaches
from store.reminders.breaches import Breach
from store.risk import risk_marks

_MEDIUM_URGENCY = 3
_GATHERING = timedelta(minutes=1)
_COMPANY = ""  # the owner of company-wide marks


class CountBreaches(Job):
    kind: ClassVar[str] = "risk.count_breaches"
    month: date


class RepeatedBreach(Job):
    """Holds only counts, so that the event names nobody."""

    kind: ClassVar[str] = "risk.compliance_event"
    deadline: ClassVar[timedelta] = timedelta(days=7)  # it is never raised again, and can wait
    month: date
    department: str | None
    people: int
    by_rule: dict[str, int]

    @property
    def marker(self) -> str:
        """The id in the event's title: a hash, as a department's name may hold anything."""
        digest = hashlib.sha256(fold(self.department or "").encode()).hexdigest()[:10]
        return f"jornada-{self.month:%Y-%m}-{digest}"


def count_soon(tx: Tx, new: Sequence[Breach]) -> None:
    """Queue one count for the end of this minute, since breaches arrive in many batches."""
    for month in {breach.day.replace(day=1) for breach in new}:
        key = f"risk.count_breaches:{month}:{tx.now:%Y%m%d%H%M}"
        enqueue(tx, CountBreaches(month=month), key=key, delay=_GATHERING)


class Compliance:
    def __init__(
        self,
        context: Context,
        bridge: Bridge,
        jobs: Jobs,
        threshold: int,
        word: Callable[[RepeatedBreach], Wording],
    ) -> None:
        self._db = context.db
        self._bridge = bridge
        self._threshold = threshold
        self._word = word
        jobs.on(CountBreaches, self._count)
        jobs.on(RepeatedBreach, self._open_event)

    async def _count(self, job: CountBreaches, _run: Run) -> None:
        await write_in_batches(
            self._db, _start, await self._db.read(partial(self._findings, job.month))
        )

    def _findings(self, month: date, tx: Tx) -> list[RepeatedBreach]:
        last = (month + timedelta(days=31)).replace(day=1) - timedelta(days=1)
        department_of = {it.id: it.department for it in employees.everyone(tx)}
        by_department: defaultdict[str, list[Breach]] = defaultdict(list)
        for breach in breaches.between(tx, month, last):
            by_department[fold(department_of.get(breach.employee_id) or "")].append(breach)
        return [
            RepeatedBreach(
                month=month,
                department=department_of.get(found[0].employee_id),
                people=len({breach.employee_id for breach in found}),
                by_rule=Counter(breach.kind for breach in found),
            )
            for found in by_department.values()
            if len(found) >= self._threshold
        ]

    async def _open_event(self, finding: RepeatedBreach, run: Run) -> None:
        wording = self._word(finding)
        code = await self._bridge.open_event(run, finding.marker, wording, _MEDIUM_URGENCY)
        details = {"event": code, **finding.model_dump(mode="json")}
        await self._db.write(
            lambda tx: audit.record(tx, audit.BOT, "compliance.event", details=details)
        )


def _start(tx: Tx, findings: Sequence[RepeatedBreach]) -> None:
    new = risk_marks.add(tx, _COMPANY, [finding.marker for finding in findings])
    for finding in findings:
        if finding.marker in new:
            enqueue(tx, finding)
