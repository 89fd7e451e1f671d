"""Managers and their approvals, the team's day and the month's closing."""

from datetime import datetime, time, timedelta
from functools import partial
from typing import Self

from pydantic import Field, field_validator, model_validator

from bot.settings import SettingsGroup, load
from bot.wiring.core import Core
from bot.wiring.hours import Home
from handlers.reminders.preferences import Option
from handlers.requests.decisions import queue_blocks
from handlers.team import closing, managers, roster
from ponto.core.jobs import Jobs
from ponto.leaves.teammates import Absences, look_for_absences
from ponto.people.hr import hr_users
from ponto.requests.waiting import Patience, WaitingRequests, queue_of
from ponto.team.closing import Closings
from ponto.team.departments import Departments
from ponto.team.digest import Digests
from ponto.team.mailing import Mailings
from ponto.team.roster import Rosters
from ponto.team.structures import copy_structure_managers
from store.core.transaction import Tx
from store.requests.requests import RequestRow

_LONGEST_WAIT_HOURS = 24 * 90


class TeamSettings(SettingsGroup):
    ponto_approval_reminder_hours: float = Field(24, gt=0, le=_LONGEST_WAIT_HOURS)
    ponto_approval_escalation_hours: float = Field(48, gt=0, le=_LONGEST_WAIT_HOURS)
    ponto_team_digest_time: time = time(9, 30)

    @field_validator("ponto_team_digest_time", mode="before")
    @classmethod
    def _is_a_time_of_day(cls, text: str) -> time:
        try:
            return datetime.strptime(text, "%H:%M").time()
        except ValueError:
            raise ValueError("must be a time such as 09:30") from None

    @model_validator(mode="after")
    def _reminder_comes_first(self) -> Self:
        if self.ponto_approval_escalation_hours <= self.ponto_approval_reminder_hours:
            raise ValueError(
                "PONTO_APPROVAL_ESCALATION_HOURS must be more than PONTO_APPROVAL_REMINDER_HOURS"
            )
        return self

    def patience(self) -> Patience:
        return Patience(
            timedelta(hours=self.ponto_approval_reminder_hours),
            timedelta(hours=self.ponto_approval_escalation_hours),
        )


def wire_team(core: Core, home: Home, options: list[Option]) -> None:
    settings = load(TeamSettings, core.variables)
    jobs = core.new_jobs("team", slots=4)
    _wire_approvals(core, home, jobs, settings.patience())

    context, rosters, closings = core.context, Rosters(core.context), Closings(core.context)
    roster.register(core.routes, core.courier, rosters)
    Digests(context, rosters, jobs, settings.ponto_team_digest_time)
    options.append(roster.digest_option())
    closing.register(core.routes, core.sender, context, closings, Mailings(context, closings, jobs))
    closing.render_notices(core.courier)


def _wire_approvals(core: Core, home: Home, jobs: Jobs, patience: Patience) -> None:
    context = core.context
    core.copies.add("Estruturas/Responsaveis", partial(copy_structure_managers, context))
    managers.register(core.routes, Departments(context))
    core.requests.listeners.append(look_for_absences)

    def refresh_queues(tx: Tx, request: RequestRow) -> None:
        for user in dict.fromkeys([*request.approvers, *hr_users(tx, context)]):
            home.refresh(tx, user)

    for source in (
        core.requests,
        WaitingRequests(context, core.requests, jobs, patience),
        Absences(context, jobs),
    ):
        source.listeners.append(refresh_queues)
    home.sections.append(
        lambda tx, t, actor: queue_blocks(t, queue_of(tx, context, actor), core.request_views)
    )
