"""One person's days over a period, ready to be shown."""

from collections.abc import Awaitable, Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

from ponto.core.context import Context
from ponto.days.justifications import names_by_code
from ponto.days.reader import DayReader
from ponto.people.viewing import Whose
from ponto.rules.day import Day, current_day
from ponto.rules.periods import Period
from ponto.rules.periods.period import DAY
from store.core.transaction import Tx
from store.people.employees import Employee

# Looks for a holiday or an excuse that the card does not show. True if it learnt anything.
Explain = Callable[[Employee, list[date]], Awaitable[bool]]
_DAYS_EXPLAINED = 31  # each month costs a call out of an hourly quota


@dataclass(frozen=True)
class Timesheet:
    days: Sequence[Day]
    code_names: Mapping[str, str] = field(repr=False)
    whose: Whose | None = None  # if not the reader's

    @property
    def names_to_show(self) -> Mapping[str, str] | None:
        """None for another person's days, whose kinds of leave are private."""
        return None if self.whose else self.code_names

    @property
    def period(self) -> Period:
        return Period(self.days[0].date, self.days[-1].date)


class Timesheets:
    """Each reads the card once, and Secullum's errors propagate."""

    def __init__(self, context: Context, reader: DayReader, explain: Explain) -> None:
        self._context = context
        self._reader = reader
        self._explain = explain

    async def of(self, employee: Employee, period: Period) -> Timesheet:
        card = await self._reader.card(employee, period)

        def work_out(tx: Tx) -> Timesheet:
            return Timesheet(self._reader.known(tx, employee, period, card), names_by_code(tx))

        sheet = await self._context.db.read(work_out)
        short = [day.date for day in sheet.days[-_DAYS_EXPLAINED:] if day.lacks_time]
        if short and await self._explain(employee, short):
            return await self._context.db.read(work_out)
        return sheet

    async def of_today(self, employee: Employee) -> Timesheet:
        """For a night worker, the day on which the shift began."""
        today = self._context.clock.of(employee).today()
        sheet = await self.of(employee, Period(today - DAY, today))
        return replace(sheet, days=[current_day(sheet.days)])
