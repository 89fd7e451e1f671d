"""A new hire is welcomed once, as soon as they are linked. Everyone else, only if HR asks."""

from collections.abc import Sequence
from datetime import timedelta
from functools import partial
from typing import ClassVar

from ponto.core.batches import BATCH, write_in_batches
from ponto.core.context import Context
from ponto.core.jobs import Job, Jobs, LaterError, Run, enqueue
from ponto.core.notices import Notice, notify
from ponto.people.actors import Actor
from ponto.people.directory import Directory, LinkChange
from store.core import audit
from store.core.transaction import Tx
from store.people import employees, welcomes
from store.people.welcomes import Newcomer

# Verdicts share the outbox and Slack's rate limit, and must not queue behind a whole company.
_BETWEEN_BATCHES = timedelta(seconds=20)


class Welcome(Notice):
    kind: ClassVar[str] = "welcome"


class EveryoneWelcomed(Notice):
    kind: ClassVar[str] = "welcome.finished"


class WelcomeEveryone(Job):
    kind: ClassVar[str] = "welcome.everyone"
    by: str


class Welcomes:
    def __init__(self, context: Context, directory: Directory, jobs: Jobs) -> None:
        self._context = context
        directory.on_hired.append(lambda tx, employee: welcomes.owe(tx, employee.id))
        directory.on_link_changed.append(self._greet_if_owed)
        jobs.on(WelcomeEveryone, self._next_batch)

    async def send_owed(self) -> None:
        """Welcome the hires who were linked by a request or an import, or joined the pilot."""
        owed = await self._context.db.read(partial(self._waiting, only_owed=True))
        await write_in_batches(self._context.db, _send, owed)

    async def count_waiting(self) -> int:
        return len(await self._context.db.read(partial(self._waiting, only_owed=False)))

    async def welcome_everyone(self, actor: Actor) -> None:
        def work(tx: Tx) -> None:
            if enqueue(tx, WelcomeEveryone(by=actor.slack_user), key="welcome everyone"):
                audit.record(tx, actor.slack_user, "hr.welcome_everyone")

        await self._context.db.write(work)

    def _waiting(self, tx: Tx, *, only_owed: bool, slack_user: str | None = None) -> list[Newcomer]:
        found = welcomes.not_welcomed(tx, only_owed=only_owed, slack_user=slack_user)
        people = employees.with_ids(tx, [it.employee_id for it in found])
        served = {it.id for it in people if self._context.policy.covers(it)}
        return [it for it in found if it.employee_id in served]

    def _greet_if_owed(self, tx: Tx, change: LinkChange) -> None:
        if change.end_cause is None and welcomes.is_owed(tx, change.employee.id):
            _send(tx, self._waiting(tx, only_owed=True, slack_user=change.slack_user))

    async def _next_batch(self, job: WelcomeEveryone, run: Run) -> None:
        db = self._context.db
        waiting = await db.read(partial(self._waiting, only_owed=False))
        await db.write(lambda tx: _send(tx, waiting[:BATCH]))
        if len(waiting) > BATCH:
            raise LaterError(_BETWEEN_BATCHES, made_progress=True)
        await db.write(lambda tx: notify(tx, job.by, EveryoneWelcomed(), once=f"job:{run.row.id}"))


def _send(tx: Tx, newcomers: Sequence[Newcomer]) -> None:
    for newcomer in newcomers:
        if welcomes.mark_sent(tx, newcomer):
            notify(tx, newcomer.slack_user, Welcome())
