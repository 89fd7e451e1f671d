"""Last week's report, on Monday morning, for the managers and HR who asked for it."""

from contextlib import suppress
from datetime import datetime, time, timedelta
from functools import partial
from typing import ClassVar

from ponto.core.context import Clock, Context
from ponto.core.errors import UserError
from ponto.core.jobs import Jobs, Run, enqueue
from ponto.days.reader import clocks
from ponto.reminders.preferences import Switch
from ponto.rules.periods.period import DAY
from ponto.team.digest import readers_of
from ponto.team.report import TeamReports
from ponto.team.report_files import ReportFiles, ReportPost, TeamJob, recipient, tell_not_sent
from store.core import named_values
from store.core.transaction import Tx

WEEKLY_REPORT = Switch("weekly_report", default=False)

_DONE_ON = "weekly_report_done_on"
_LOOK_EVERY = timedelta(minutes=5)
_MOST_UNASKED = 100  # a larger team's workbook would take much of every week's budget


class SendWeeklyReport(TeamJob):
    kind: ClassVar[str] = "team.weekly_report"


class WeeklyReports:
    def __init__(
        self,
        context: Context,
        reports: TeamReports,
        *,
        files: ReportFiles,
        post: ReportPost,
        jobs: Jobs,
        at: time,
    ) -> None:
        self._context = context
        self._reports = reports
        self._files = files
        self._post = post
        self._at = at
        jobs.every(_LOOK_EVERY, "team.weekly_reports", self._queue)
        jobs.on(SendWeeklyReport, self._send, on_give_up=tell_not_sent)

    async def _queue(self) -> None:
        for clock in clocks(self._context):
            now = clock.local()
            if now.weekday() == 0 and now >= datetime.combine(now.date(), self._at):
                await self._queue_in_zone(clock)

    async def _queue_in_zone(self, clock: Clock) -> None:
        db, today, fact = self._context.db, clock.today(), f"{_DONE_ON}:{clock.zone}"
        if await db.read(lambda tx: named_values.get(tx, fact)) == today.isoformat():
            return
        readers = await db.read(partial(readers_of, self._context, clock, WEEKLY_REPORT))

        def queue(tx: Tx) -> None:
            for user in (it.slack_user for it in readers):
                job = SendWeeklyReport(slack_user=user, first=today - 7 * DAY, last=today - DAY)
                enqueue(tx, job, key=f"{job.kind}:{user}", slack_user=user)
            named_values.put(tx, fact, today.isoformat())

        await db.write(queue)

    async def _send(self, job: SendWeeklyReport, _run: Run) -> None:
        with suppress(UserError):  # they have no team any more
            to = await recipient(self._context, job)
            report = await self._reports.show(to, job.period, job.unit, is_live=False)
            if not report.lines:
                return
            is_small = len(report.lines) <= _MOST_UNASKED
            owed = await self._files.promise_workbook(to.slack_user, report) if is_small else None
            await self._post.weekly(to, report, owed)
