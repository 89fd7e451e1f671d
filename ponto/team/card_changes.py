"""Tells statements and closings of a change to a card, with its days where they are known."""

from datetime import timedelta

from ponto.core.context import Context
from ponto.days.unread import Isolated
from ponto.rules.periods import Period, pay_period
from ponto.rules.periods.period import DAY
from ponto.team.boards import Boards
from ponto.team.issuing import Issuer
from ponto.team.obstacles import days_asked_for
from store.core.transaction import Tx
from store.punches.punches import Punch
from store.requests.requests import OPEN, RequestRow

_NIGHT_SHIFT_REACH = timedelta(hours=12)  # a morning's punch may land on the day before


class MonthFollower:
    def __init__(self, context: Context, issuer: Issuer, boards: Boards) -> None:
        self._context = context
        self._issuer = issuer
        self._boards = boards

    def after_update(self, tx: Tx, employee_id: int, days: Period | None = None) -> None:
        self._issuer.card_changed(tx, employee_id, days)
        self._boards.card_changed(tx, employee_id, days)

    def after_request(self, tx: Tx, request: RequestRow) -> None:
        if request.employee_id is None:
            return
        days = None
        with Isolated("closing", request.id):
            if asked := days_asked_for(request):  # a punch can be moved to a neighbour
                days = Period(asked.first - DAY, asked.last + DAY)
        if request.state in OPEN:  # it stands in a closing's way, but is not on the card
            self._boards.card_changed(tx, request.employee_id, days)
        else:
            self.after_update(tx, request.employee_id, days)

    def after_punch(self, tx: Tx, punch: Punch) -> None:
        """Only one that may belong to a period that is over, so that the rest cost no query."""
        day = (punch.stamp - _NIGHT_SHIFT_REACH).date()
        if pay_period(day, self._context.policy.closing_day).last < self._context.clock.today():
            self._issuer.card_changed(tx, punch.employee_id, Period(day, day))
