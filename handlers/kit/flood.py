"""Keeps one person's queries from crowding out everyone else's."""

from collections import OrderedDict, deque
from datetime import datetime, timedelta

from ponto.core.errors import UserError
from ponto.core.rates import has_room

MOST_QUERIES = 30
_WINDOW = timedelta(minutes=1)


class FloodError(UserError):
    pass


class FloodGuard:
    def __init__(self) -> None:
        self._recent: OrderedDict[str, deque[datetime]] = OrderedDict()  # quietest first

    def admit(self, slack_user: str, now: datetime) -> None:
        while self._recent and now - next(iter(self._recent.values()))[-1] >= _WINDOW:
            self._recent.popitem(last=False)
        times = self._recent.setdefault(slack_user, deque(maxlen=MOST_QUERIES))
        if not has_room(times, now, _WINDOW):
            raise FloodError
        times.append(now)
        self._recent.move_to_end(slack_user)
