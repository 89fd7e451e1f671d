from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

ZONE = ZoneInfo("America/Sao_Paulo")


class MovedClock:
    """Stands still until it is moved. It starts on an ordinary Wednesday morning."""

    def __init__(self, local=datetime(2026, 3, 11, 8, 0, 7)):
        self.set(local)

    def __call__(self):
        return self._now

    def set(self, local):
        self._now = local.replace(tzinfo=ZONE).astimezone(UTC)

    def advance(self, **delta):
        self._now += timedelta(**delta)

    @property
    def local(self):
        return self._now.astimezone(ZONE)

    @property
    def today(self):
        return self.local.date()
