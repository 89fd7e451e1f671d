"""The bot's own changes to a card, after which its cached totals no longer hold."""

from datetime import timedelta

from ponto.totals.calculator import forget_totals
from store.punches import Punch, PunchState
from store.requests import RequestRow, RequestState
from store.transaction import Tx

_NIGHT_SHIFT_REACH = timedelta(hours=12)  # a morning's punch may land on the day before


def after_punch(tx: Tx, punch: Punch) -> None:
    if punch.state in (PunchState.ACCEPTED, PunchState.UNCONFIRMED, PunchState.MISTIMED):
        forget_totals(tx, punch.employee_id, (punch.stamp - _NIGHT_SHIFT_REACH).date())


def after_request(tx: Tx, request: RequestRow) -> None:
    """One that failed may have been written in part."""
    was_sent = request.state in (RequestState.FILED, RequestState.FAILED)
    if was_sent and request.employee_id is not None:
        forget_totals(tx, request.employee_id)
