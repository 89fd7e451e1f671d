"""One person's days over a period, ready to be shown."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from ponto.core.context import Context
from ponto.days.justifications import names_by_code
from ponto.days.reader import DayReader
from ponto.rules.day import Day, current_day
from ponto.rules.periods import Period
from ponto.rules.periods.period import DAY
from store.people.employees import Employee


@dataclass(frozen=True)
class Timesheet:
    days: Sequence[Day]
    code_names: Mapping[str, str] = field(repr=False)

    @property
    def period(self) -> Period:
        return Period(self.days[0].date, self.days[-1].date)


class Timesheets:
    """Each makes one call to Secullum, whose errors propagate."""

    def __init__(self, context: Context, reader: DayReader) -> None:
        self._context = context
        self._reader = reader

    async def of(self, employee: Employee, period: Period) -> Timesheet:
        days = await self._reader.of(employee, period)
        return Timesheet(days, await self._context.db.read(names_by_code))

    async def of_today(self, employee: Employee) -> Timesheet:
        """For a night worker, the day on which the shift began."""
        today = self._context.clock.of(employee).today()
        sheet = await self.of(employee, Period(today - DAY, today))
        return replace(sheet, days=[current_day(sheet.days)])
