"""Sends what the report's jobs have made, in the reader's language."""

import asyncio
import logging
from collections.abc import Callable, Mapping, Sequence
from datetime import timedelta

from handlers.kit.answers import Message
from handlers.kit.sender import Sender, SlackRefusedError, SlackUnavailableError
from handlers.kit.text import Languages, Translator
from handlers.team.report_files import days_file, packed_days, report_workbook
from handlers.team.report_views import promise, report_page, weekly
from ponto.core.jobs import LaterError
from ponto.people.actors import Actor
from ponto.rules.day import Day
from ponto.rules.periods import Period
from ponto.team.report import TeamReport
from ponto.team.report_files import OwedWorkbook
from ponto.totals.figures import Figures
from store.people.employees import Employee

log = logging.getLogger(__name__)

_TRY_AGAIN_IN = timedelta(minutes=5)  # each try reads the cards again


class SlackReportPost:
    def __init__(self, sender: Sender, languages: Languages) -> None:
        self._sender = sender
        self._languages = languages

    async def report(self, to: Actor, report: TeamReport, owed: OwedWorkbook | None) -> bool:
        return await self._send(to, lambda t: report_page(t, report, 1, promise(t, owed)))

    async def weekly(self, to: Actor, report: TeamReport, owed: OwedWorkbook | None) -> bool:
        return await self._send(to, lambda t: weekly(t, report, owed))

    async def workbook(
        self, to: Actor, report: TeamReport, official: Mapping[int, Figures]
    ) -> bool:
        return await self._send(to, lambda t: report_workbook(t, report, official))

    def pack_days(self, to: Actor, employee: Employee, days: list[Day]) -> bytes:
        return packed_days(self._languages.of(to.locale), employee, days)

    async def days(self, to: Actor, period: Period, packed: Sequence[bytes], lost: int) -> bool:
        return await self._send(to, lambda t: days_file(t, period, packed, lost))

    async def _send(self, to: Actor, render: Callable[[Translator], Message]) -> bool:
        message = await asyncio.to_thread(render, self._languages.of(to.locale))
        try:
            await self._sender.post(to.slack_user, message)
        except SlackUnavailableError as error:
            log.warning("report must wait", extra={"cause": error})
            raise LaterError(_TRY_AGAIN_IN) from None
        except SlackRefusedError as error:
            log.warning("report not delivered", extra={"cause": error})
            return False
        return True
