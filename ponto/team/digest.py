"""The morning's summary of the team, for the managers and HR who asked for it."""

from collections import Counter
from contextlib import suppress
from datetime import datetime, time, timedelta
from functools import partial
from typing import ClassVar

from ponto.context import Context
from ponto.jobs import Jobs
from ponto.notices import Notice, notify
from ponto.people.actors import Actor, actor_of
from ponto.preferences import Switch, opted_in
from ponto.rules.workday import Presence
from ponto.team.chart import NoTeamError
from ponto.team.roster import Roster, Rosters
from store import facts
from store.transaction import Tx

TEAM_DIGEST = Switch("team_digest", default=False)

_DONE_ON = "team_digest_done_on"
_WORTH_SENDING_FOR = timedelta(hours=1)
_MOST_NAMES = 30


class TeamDigest(Notice):
    kind: ClassVar[str] = "team.digest"
    as_of: datetime
    counts: dict[Presence, int]
    late: int  # of those not in yet, how many were due by now
    late_names: tuple[str, ...]  # the first few
    away_names: tuple[str, ...]


class Digests:
    def __init__(self, context: Context, rosters: Rosters, jobs: Jobs, at: time) -> None:
        self._context = context
        self._rosters = rosters
        self._at = at
        jobs.every(min(context.policy.poll * 2, timedelta(minutes=5)), "team.digest", self._send)

    async def _send(self) -> None:
        db, now = self._context.db, self._context.clock.local()
        today = now.date()
        due = datetime.combine(today, self._at)
        if not due <= now < due + _WORTH_SENDING_FOR:
            return
        if await db.read(lambda tx: facts.get(tx, _DONE_ON)) == today.isoformat():
            return
        reading = None
        for actor in await db.read(self._readers):
            with suppress(NoTeamError):
                team = await self._rosters.team(actor)
                reading = reading or await self._rosters.read()
                roster = await self._rosters.place(team, reading)
                if any(person.is_expected for person in roster.people):
                    digest = _digest(roster)
                    await db.write(
                        partial(self._tell, user=actor.slack_user, digest=digest, due=due)
                    )
        await db.write(lambda tx: facts.put(tx, _DONE_ON, today.isoformat()))

    def _readers(self, tx: Tx) -> list[Actor]:
        """Having opted in gives no right to it: a former manager gets none."""
        actors = (actor_of(tx, self._context, user) for user in opted_in(tx, TEAM_DIGEST))
        return [actor for actor in actors if actor.is_hr or actor.is_manager]

    def _tell(self, tx: Tx, user: str, digest: TeamDigest, due: datetime) -> None:
        left = due + _WORTH_SENDING_FOR - self._context.clock.local()
        notify(tx, user, digest, once=f"team digest:{due.date()}", stale_after=left)


def _digest(roster: Roster) -> TeamDigest:
    late = [
        it.name
        for it in roster.people
        if it.presence == Presence.NOT_IN_YET and it.at and it.at <= roster.as_of
    ]
    away = [it.name for it in roster.people if it.presence == Presence.AWAY]
    return TeamDigest(
        as_of=roster.as_of,
        counts=Counter(it.presence for it in roster.people),
        late=len(late),
        late_names=tuple(late[:_MOST_NAMES]),
        away_names=tuple(away[:_MOST_NAMES]),
    )
