"""The hourly allowance of the two `Calcular` routes."""

from collections import Counter
from collections.abc import Callable
from datetime import UTC, datetime, timedelta

from sandbox.secullum.dialect import Dialect

ROUTES = ("Calcular", "Calcular/SomenteTotais")


class Quota:
    """Each route has its own count, which restarts on the hour, unless the dialect differs."""

    def __init__(self, now: Callable[[], datetime], dialect: Callable[[], Dialect]) -> None:
        self._now = now
        self._dialect = dialect
        self._window_ends: datetime | None = None
        self._spent: Counter[tuple[str, datetime]] = Counter()
        self.limit = 100

    def spend(self, calls: int, route: str | None = None) -> None:
        """Use up calls on one route or on both, as another integration on the bank would."""
        self._window_ends = self._reset()
        for key in {self._key(each) for each in (ROUTES if route is None else (route,))}:
            self._spent[key] += calls

    def left(self, route: str) -> int:
        return max(0, self.limit - self._spent[self._key(route)])

    def headers(self, route: str) -> dict[str, str]:
        form, reset = self._dialect().quota_reset, self._reset()
        if form == "missing":
            return {}
        spellings = {
            "instant": f"{reset:%Y-%m-%dT%H:%M:%S}.0000000Z",
            "epoch": str(int(reset.timestamp())),
            "seconds": str(self.seconds_to_reset()),
        }
        return {
            "x-rate-limit-limit": "1h",
            "x-rate-limit-remaining": str(self.left(route)),
            "x-rate-limit-reset": spellings[form],
        }

    def retry_after(self) -> dict[str, str]:
        is_told = self._dialect().quota_reset != "missing"
        return {"Retry-After": str(self.seconds_to_reset())} if is_told else {}

    def seconds_to_reset(self) -> int:
        return int((self._reset() - self._now()).total_seconds()) + 1

    def _key(self, route: str) -> tuple[str, datetime]:
        if route not in ROUTES:
            raise ValueError(f"{route!r} has no quota; {ROUTES} have")
        return ROUTES[0] if self._dialect().quota_shared else route, self._reset()

    def _reset(self) -> datetime:
        now, ends = self._now().astimezone(UTC), self._window_ends
        if self._dialect().quota_restarts == "on_the_hour":
            return now.replace(minute=0, second=0, microsecond=0) + timedelta(hours=1)
        return ends if ends and now < ends else now + timedelta(hours=1)
