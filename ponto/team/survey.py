"""Goes through a team's time card in search of obstacles, without holding all of it."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime

from ponto.corrections.model import CorrectionDetails
from ponto.days.unread import Isolated, UnreadRows
from ponto.days.usual_weeks import UsualWeeks
from ponto.leaves.requests import LeaveDetails
from ponto.rules.periods import Period
from ponto.rules.periods.period import DAY
from ponto.rules.workday import Workday
from ponto.team.company_card import card_of
from ponto.team.obstacles import Judge, Obstacle, ObstacleKind
from secullum import CardDay
from store.people.employees import Employee
from store.punches.punches import FAILED, Punch
from store.requests.requests import RequestRow


class Survey:
    """Judges each row as it arrives, and keeps only those that the bot's own punches touch."""

    def __init__(
        self,
        team: list[Employee],
        period: Period,
        judge: Judge,
        own: dict[int, list[Punch]],
        read_at: datetime,
        *,
        knows_leaves: bool,
    ) -> None:
        self._judge = judge
        self._team = {it.id: it for it in team}
        self._period = period
        self._own = own
        self._read_at = read_at
        self._knows_leaves = knows_leaves
        self._unknown: set[tuple[int, date]] = set()
        self.unchecked: set[int] = set()  # employees with a day that could not be judged
        self._found: defaultdict[int, list[Obstacle]] = defaultdict(list)
        self._kept: defaultdict[int, list[CardDay]] = defaultdict(list)
        self._seen: defaultdict[int, int] = defaultdict(int)  # a bit for each day that had a row

    def take_request(self, request: RequestRow) -> None:
        if request.employee_id not in self._team:
            return
        days = None
        with self._checking(request.employee_id):
            days = _days_of(request)
        if days and days.overlaps(self._period):
            last = days.last if days.days > 1 else None
            obstacle = Obstacle(days.first, ObstacleKind.WAITING_REQUEST, last_day=last)
            self._found[request.employee_id].append(obstacle)

    def take_row(self, row: CardDay) -> None:
        employee = self._team.get(row.employee_id)
        if employee is None:
            return
        if self._is_touched(employee, row.day):
            self._kept[employee.id].append(row)
        elif row.day in self._period:
            with self._checking(employee.id):
                self._examine(employee, Workday.of(row.day, row))
        if row.day in self._period:
            self._seen[employee.id] |= self._bit(row.day)

    def lacks_rows(self) -> bool:
        return any(any(self._without_a_row(employee)) for employee in self._team.values())

    def finish(self, weeks: UsualWeeks | None, unread: UnreadRows) -> dict[int, list[Obstacle]]:
        for employee in self._team.values():
            for day in self._without_a_row(employee):
                if weeks is None or unread.may_hold(employee.id, day):
                    self._unknown.add((employee.id, day))
                    self.unchecked.add(employee.id)
                elif usual := weeks.row(employee, day):
                    self.take_row(usual)
            if employee.id in self._own:
                with self._checking(employee.id):
                    self._examine_touched_days(employee)
        return self._found

    @contextmanager
    def _checking(self, employee_id: int) -> Iterator[None]:
        with Isolated("closing", employee_id) as attempt:
            yield
        if attempt.has_failed:
            self.unchecked.add(employee_id)

    def _examine_touched_days(self, employee: Employee) -> None:
        own, period = self._own[employee.id], self._period
        card = card_of(self._kept[employee.id], self._read_at)
        days = card.workdays(employee, Period(period.first - DAY, period.last + DAY), own)
        for day in days[1:-1]:
            if self._is_touched(employee, day.day):
                self._examine(employee, day)
        for punch in own:
            if punch.state in FAILED:
                unmended = self._judge.failed_punch(employee, days, punch.stamp)
                for obstacle in unmended:
                    self._note(employee, obstacle)

    def _examine(self, employee: Employee, day: Workday) -> None:
        if obstacle := self._judge.day(employee, day):
            self._note(employee, obstacle)

    def _note(self, employee: Employee, obstacle: Obstacle) -> None:
        if obstacle.kind == ObstacleKind.NO_PUNCHES and not self._knows_leaves:
            self.unchecked.add(employee.id)
        elif obstacle.day in self._period and (employee.id, obstacle.day) not in self._unknown:
            self._found[employee.id].append(obstacle)

    def _is_touched(self, employee: Employee, day: date) -> bool:
        return any(abs(it.stamp.date() - day) <= DAY for it in self._own.get(employee.id, ()))

    def _without_a_row(self, employee: Employee) -> Iterator[date]:
        seen = self._seen[employee.id]
        if seen.bit_count() == self._period.days:
            return
        for day in self._period:
            is_employed = (employee.admitted_on or day) <= day and not employee.is_dismissed(day)
            if is_employed and not seen & self._bit(day):
                yield day

    def _bit(self, day: date) -> int:
        return 1 << (day - self._period.first).days


def _days_of(request: RequestRow) -> Period | None:
    if request.kind == LeaveDetails.kind:
        return LeaveDetails.model_validate(request.details).period
    if request.kind == CorrectionDetails.kind:
        day = CorrectionDetails.model_validate(request.details).day
        return Period(day, day)
    return None
