"""The hourly allowance of the two `Calcular` routes."""

from collections import Counter
from collections.abc import Callable
from datetime import UTC, datetime, timedelta

ROUTES = ("Calcular", "Calcular/SomenteTotais")


class Quota:
    """Each route has its own count, which restarts on the hour."""

    def __init__(self, now: Callable[[], datetime]) -> None:
        self._now = now
        self._spent: Counter[tuple[str, datetime]] = Counter()
        self.limit = 100

    def spend(self, calls: int, route: str | None = None) -> None:
        """Use up calls on one route or on both, as another integration on the bank would."""
        for each in ROUTES if route is None else (route,):
            self._spent[self._key(each)] += calls

    def left(self, route: str) -> int:
        return max(0, self.limit - self._spent[self._key(route)])

    def headers(self, route: str) -> dict[str, str]:
        return {
            "x-rate-limit-limit": "1h",
            "x-rate-limit-remaining": str(self.left(route)),
            "x-rate-limit-reset": f"{self._reset():%Y-%m-%dT%H:%M:%S}.0000000Z",
        }

    def seconds_to_reset(self) -> int:
        return int((self._reset() - self._now()).total_seconds()) + 1

    def _key(self, route: str) -> tuple[str, datetime]:
        if route not in ROUTES:
            raise ValueError(f"{route!r} has no quota; {ROUTES} have")
        return route, self._reset()

    def _reset(self) -> datetime:
        hour = self._now().astimezone(UTC).replace(minute=0, second=0, microsecond=0)
        return hour + timedelta(hours=1)
