"""The morning's summary of the team, for the managers and HR who asked for it."""

from collections import Counter
from contextlib import suppress
from datetime import datetime, time, timedelta
from functools import partial
from typing import ClassVar

from ponto.core.context import Clock, Context
from ponto.core.jobs import Jobs
from ponto.core.notices import Notice, notify
from ponto.days.reader import clocks
from ponto.days.unread import Isolated
from ponto.people.actors import Actor, actor_of
from ponto.people.org_chart import NoTeamError
from ponto.reminders.preferences import Switch, opted_in
from ponto.rules.day import Presence
from ponto.team.roster import Roster, Rosters, roster_of
from secullum import SecullumError
from store.core import named_values
from store.core.transaction import Tx
from store.people.employees import Employee

TEAM_DIGEST = Switch("team_digest", default=False)

_DONE_ON = "team_digest_done_on"
_WORTH_SENDING_FOR = timedelta(hours=1)
_LAST_TRIES = timedelta(minutes=10)  # of that hour: a failure then is said
_MOST_NAMES = 30


class TeamDigest(Notice):
    kind: ClassVar[str] = "team.digest"
    as_of: datetime
    counts: dict[Presence, int]
    late: int  # of those not in yet, how many were due by now
    late_names: tuple[str, ...]  # the first few
    away_names: tuple[str, ...]
    unknown: int = 0
    unknown_names: tuple[str, ...] = ()


class NoTeamDigest(Notice):
    kind: ClassVar[str] = "team.no_digest"


class Digests:
    def __init__(self, context: Context, rosters: Rosters, jobs: Jobs, at: time) -> None:
        self._context = context
        self._rosters = rosters
        self._at = at
        jobs.every(min(context.policy.poll * 2, timedelta(minutes=5)), "team.digest", self._send)

    async def _send(self) -> None:
        for clock in clocks(self._context):
            await self._send_in_zone(clock)

    async def _send_in_zone(self, clock: Clock) -> None:
        """To those whose own morning it is, wherever their team works."""
        db, now, fact = self._context.db, clock.local(), f"{_DONE_ON}:{clock.zone}"
        today = now.date()
        due = datetime.combine(today, self._at)
        if not due <= now < due + _WORTH_SENDING_FOR:
            return
        if await db.read(lambda tx: named_values.get(tx, fact)) == today.isoformat():
            return
        readers = await db.read(partial(readers_of, self._context, clock, TEAM_DIGEST))
        teams, reading = await self._teams(readers), None
        everyone = {it.id: it for team in teams.values() for it in team}
        try:
            reading = await self._rosters.locate(list(everyone.values()))
        except SecullumError:
            if now < due + _WORTH_SENDING_FOR - _LAST_TRIES:
                raise
        for user, team in teams.items():
            notice = _digest(roster_of(team, reading, clock)) if reading else NoTeamDigest()
            if notice:
                await db.write(partial(_tell, clock, user, notice, due))
        await db.write(lambda tx: named_values.put(tx, fact, today.isoformat()))

    async def _teams(self, readers: list[Actor]) -> dict[str, list[Employee]]:
        teams = {}
        for actor in readers:
            with suppress(NoTeamError), Isolated("team.digest", actor.slack_user):
                teams[actor.slack_user] = await self._rosters.team(actor)
        return teams


def readers_of(context: Context, clock: Clock, switch: Switch, tx: Tx) -> list[Actor]:
    """Those in the clock's zone. Having opted in gives no right: a former manager is left out."""
    actors = (actor_of(tx, context, user) for user in opted_in(tx, switch))
    return [
        actor
        for actor in actors
        if (actor.is_hr or actor.is_manager)
        and (clock.of(actor.linked).zone or clock.policy.zone) == clock.zone
    ]


def _tell(clock: Clock, user: str, notice: Notice, due: datetime, tx: Tx) -> None:
    left = due + _WORTH_SENDING_FOR - clock.local()
    notify(tx, user, notice, once=f"team digest:{due.date()}", stale_after=left)


def _digest(roster: Roster) -> TeamDigest | None:
    """None on a day when nobody is expected."""
    if not (roster.unknown or any(person.is_expected for person in roster.people)):
        return None
    late = [it.name for it in roster.people if it.is_late]
    away = [it.name for it in roster.people if it.presence == Presence.AWAY]
    return TeamDigest(
        as_of=roster.as_of,
        counts=Counter(it.presence for it in roster.people if it.presence != Presence.UNKNOWN),
        late=len(late),
        late_names=tuple(late[:_MOST_NAMES]),
        away_names=tuple(away[:_MOST_NAMES]),
        unknown=len(roster.unknown),
        unknown_names=tuple(roster.unknown[:_MOST_NAMES]),
    )
