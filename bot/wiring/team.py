"""Managers, the team's day and the month's closing."""

from datetime import datetime, time
from functools import partial

from pydantic import field_validator

from bot.settings import SettingsGroup, load
from bot.wiring.core import Core
from handlers.reminders.preferences import Option
from handlers.team import (
    calendar,
    closing,
    managers,
    period_end,
    report,
    roster,
    settlement,
    statements,
)
from handlers.team.report_post import SlackReportPost
from ponto.corrections.reading import Drafts
from ponto.team.answers import StatementAnswers
from ponto.team.boards import Boards
from ponto.team.calendar import TeamCalendars
from ponto.team.card_changes import MonthFollower
from ponto.team.closing import Closings
from ponto.team.days import TeamDays
from ponto.team.departments import Departments
from ponto.team.digest import Digests
from ponto.team.issuing import Issuer
from ponto.team.mailing import Mailings
from ponto.team.period_end import PeriodEnds
from ponto.team.report import TeamReports
from ponto.team.report_files import ReportFiles
from ponto.team.roster import Rosters
from ponto.team.settlement import Settlements
from ponto.team.structures import copy_structure_managers
from ponto.team.weekly import WeeklyReports


class TeamSettings(SettingsGroup):
    ponto_team_digest_time: time = time(9, 30)

    @field_validator("ponto_team_digest_time", mode="before")
    @classmethod
    def _is_a_time_of_day(cls, text: str) -> time:
        try:
            return datetime.strptime(text, "%H:%M").time()
        except ValueError:
            raise ValueError("must be a time such as 09:30") from None


def _wire_reports(core: Core, days: TeamDays, morning: time) -> None:
    context, jobs = core.context, core.team_jobs
    reports, post = TeamReports(context, days), SlackReportPost(core.sender, core.languages)
    files = ReportFiles(context, reports, days=days, totals=core.bulk_totals, jobs=jobs, post=post)
    WeeklyReports(context, reports, files=files, post=post, jobs=jobs, at=morning)
    report.register(core.routes, core.courier, context.clock, reports, files)


def wire_team(core: Core, options: list[Option]) -> None:
    context, jobs = core.context, core.team_jobs
    core.copies.add("Estruturas/Responsaveis", partial(copy_structure_managers, context))
    managers.register(core.routes, Departments(context))

    days = TeamDays(context, core.days, core.explanations)
    rosters = Rosters(context, days)
    roster.register(core.routes, core.courier, context.clock, rosters)
    calendar.register(core.routes, core.sender, context.clock, TeamCalendars(context))
    morning = load(TeamSettings, core.variables).ponto_team_digest_time
    Digests(context, rosters, jobs, morning)
    options += [roster.digest_option(), report.weekly_option()]
    _wire_reports(core, days, morning)
    _wire_month(core, days)


def _wire_month(core: Core, days: TeamDays) -> None:
    context, jobs, routes, courier = core.context, core.team_jobs, core.routes, core.courier
    closings = Closings(context, days)
    issuer = Issuer(context, core.days, core.bulk_totals, jobs)
    boards, ends = Boards(context, closings, issuer, jobs), PeriodEnds(context, issuer)
    mailings = Mailings(context, closings, issuer, jobs)
    closing.register(routes, core.sender, context, boards, mailings)
    closing.render_notices(courier)
    period_end.register(routes, ends, mailings)
    answers = StatementAnswers(context, core.days, issuer)
    statements.register(
        routes, courier, answers, Drafts(context, core.days, core.explanations.in_passing)
    )
    settlement.register(routes, courier, Settlements(context, core.bulk_totals, jobs))

    follower = MonthFollower(context, issuer, boards)
    core.requests.listeners.append(follower.after_request)
    core.card_updates.listeners.append(follower.after_update)
    core.endings.listeners.append(follower.after_punch)
    issuer.listeners.append(boards.statements_changed)
    ends.listeners.append(boards.closure_changed)
