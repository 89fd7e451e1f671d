"""Whether so many punches are coming that other work should give way."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta

_CROWD = 6  # punches in flight
_LULL = timedelta(seconds=1)  # a shorter one does not end a rush
_SAMPLE = timedelta(seconds=1)
# The share of a core beyond which punches that come close together queue for it.
_STRAIN = 0.45


class Rush:
    """As this replica sees it, since it is this replica's time that the punches need."""

    def __init__(self, now: Callable[[], datetime]) -> None:
        self._in_flight = 0
        self._now = now
        self._crowded_at: datetime | None = None
        self._sampled_at, self._cpu = now(), time.process_time()
        self._load = 0.0

    @contextmanager
    def sending(self) -> Iterator[None]:
        self._in_flight += 1
        self._sample_load()
        try:
            yield
        finally:
            if self._in_flight >= _CROWD:
                self._crowded_at = self._now()
            self._in_flight -= 1

    def is_on(self) -> bool:
        is_recent = self._crowded_at is not None and abs(self._now() - self._crowded_at) < _LULL
        return is_recent or self._in_flight >= _CROWD

    def is_straining(self) -> bool:
        """Whether it also leaves this machine little time to spare."""
        return self._load > _STRAIN and self.is_on()

    def _sample_load(self) -> None:
        now = self._now()
        if (span := abs(now - self._sampled_at)) >= _SAMPLE:
            cpu = time.process_time()
            self._load = (cpu - self._cpu) / span.total_seconds()
            self._sampled_at, self._cpu = now, cpu
