"""`/ponto relatório equipe` and `/ponto exportar todos`."""

import asyncio
from dataclasses import replace

from handlers.kit.answers import Message, say
from handlers.kit.call import Call
from handlers.kit.courier import Courier
from handlers.kit.routes import Access, Routes
from handlers.reminders.preferences import Option
from handlers.team import report_views as views
from handlers.team.values import day_in, parts_of
from ponto.core.context import Clock
from ponto.rules.periods import Period
from ponto.rules.phrases import Intent
from ponto.team.report import (
    LONGEST_REPORT,
    NothingToReportError,
    ReportTooLongError,
    SlowReportError,
    TeamReports,
    report_period,
)
from ponto.team.report_files import ReportFiles, ReportNotSent
from ponto.team.weekly import WEEKLY_REPORT


def register(
    routes: Routes, courier: Courier, clock: Clock, reports: TeamReports, files: ReportFiles
) -> None:
    courier.renders(ReportNotSent, views.not_sent)
    _explain_errors(routes)

    def days_over(call: Call, asked: Period | None) -> Period:
        return report_period(asked, clock.of(call.actor.linked).today(), clock.policy.closing_day)

    @routes.command(
        Intent.TEAM_REPORT,
        Access.MANAGER,
        help=lambda t: t(
            "`/ponto report team [period]` adds up each person; `/ponto export team`, their days"
        ),
        reads_unit=True,
    )
    async def show(call: Call) -> Message:
        t, period = call.t, days_over(call, call.phrase.period)
        try:
            report = await reports.show(call.actor, period, call.phrase.unit)
        except SlowReportError as slow:
            await files.promise_report(call.actor.slack_user, period, call.phrase.unit)
            return views.on_its_way(t, slow.people)
        if not report.lines:
            return views.nobody(t, period)
        owed = await files.promise_workbook(call.actor.slack_user, report)
        return await asyncio.to_thread(views.report_page, t, report, 1, views.promise(t, owed))

    @routes.action(views.TURN_PAGE, Access.MANAGER, is_query=True)
    async def turn(call: Call) -> Message:
        number, first, last, unit = parts_of(call.value, 4)
        page, period = replace(call, value=number).id, Period(day_in(first), day_in(last))
        try:
            report = await reports.show(call.actor, days_over(call, period), unit, is_paging=True)
        except SlowReportError:
            return views.expired(call.t, period, unit)
        message = await asyncio.to_thread(views.report_page, call.t, report, page)
        return replace(message, replaces=True)

    @routes.action(views.CANCEL_WORKBOOK, Access.MANAGER)
    async def cancel(call: Call) -> Message:
        t = call.t
        await files.cancel_workbook(call.actor, call.value)
        return say(t("If that spreadsheet has not gone yet, I will not send it."))

    @routes.command(Intent.TEAM_EXPORT, Access.MANAGER, reads_unit=True)
    async def export(call: Call) -> Message:
        t, period = call.t, days_over(call, call.phrase.period)
        people = await files.promise_days(call.actor, period, call.phrase.unit)
        if not people:
            return views.nobody(t, period)
        return say(
            t.plural(
                ":page_facing_up: I will DM you the days of {n} person, {period}.",
                ":page_facing_up: I will DM you the days of {n} people, {period}.",
                people,
                period=t.period(period),
            )
        )


def weekly_option() -> Option:
    return Option(
        WEEKLY_REPORT,
        lambda t: t("My team's report, every Monday"),
        applies=lambda _tx, actor: Access.MANAGER.is_meant_for(actor),
    )


def _explain_errors(routes: Routes) -> None:
    routes.explain(
        NothingToReportError,
        lambda t, _: say(
            t("No day of that period is over yet. `/ponto team` shows today."),
            t("For example: `/ponto report team last month`."),
        ),
    )
    routes.explain(
        ReportTooLongError,
        lambda t, _: say(
            t("For a team I take {n} months at most. Ask for a month at a time.", n=LONGEST_REPORT)
        ),
    )
