"""Managers, the team's day and the month's closing."""

from datetime import datetime, time
from functools import partial

from pydantic import field_validator

from bot.settings import SettingsGroup, load
from bot.wiring.core import Core
from handlers.reminders.preferences import Option
from handlers.team import calendar, closing, managers, report, roster
from handlers.team.report_post import SlackReportPost
from ponto.team.calendar import TeamCalendars
from ponto.team.closing import Closings
from ponto.team.departments import Departments
from ponto.team.digest import Digests
from ponto.team.mailing import Mailings
from ponto.team.report import TeamReports
from ponto.team.report_files import ReportFiles
from ponto.team.roster import Rosters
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


def _wire_reports(core: Core, morning: time) -> None:
    context, jobs = core.context, core.team_jobs
    reports, post = TeamReports(context, core.days), SlackReportPost(core.sender, core.languages)
    files = ReportFiles(
        context, reports, days=core.days, totals=core.bulk_totals, jobs=jobs, post=post
    )
    WeeklyReports(context, reports, files=files, post=post, jobs=jobs, at=morning)
    report.register(core.routes, core.courier, context.clock, reports, files)


def wire_team(core: Core, options: list[Option]) -> None:
    context, jobs = core.context, core.team_jobs
    core.copies.add("Estruturas/Responsaveis", partial(copy_structure_managers, context))
    managers.register(core.routes, Departments(context))

    rosters, closings = Rosters(context, core.days), Closings(context, core.days, core.explanations)
    roster.register(core.routes, core.courier, context.clock, rosters)
    calendar.register(core.routes, core.sender, context.clock, TeamCalendars(context))
    morning = load(TeamSettings, core.variables).ponto_team_digest_time
    Digests(context, rosters, jobs, morning)
    options += [roster.digest_option(), report.weekly_option()]
    _wire_reports(core, morning)
    closing.register(core.routes, core.sender, context, closings, Mailings(context, closings, jobs))
    closing.render_notices(core.courier)
