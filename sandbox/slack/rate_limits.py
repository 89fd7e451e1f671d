"""Slack's published rate limits, at the least that it promises."""

import math
from collections import defaultdict, deque
from collections.abc import Callable

_POST = "chat.postMessage"
_TIER_2, _TIER_3, _TIER_4 = 20, 50, 100
_A_MINUTE = {
    _POST: 300,  # "several hundred" for a workspace
    "users.list": _TIER_2,
    "chat.update": _TIER_3,
    "conversations.open": _TIER_3,
    "users.lookupByEmail": _TIER_3,
    "chat.postEphemeral": _TIER_4,
    "files.completeUploadExternal": _TIER_4,
    "files.getUploadURLExternal": _TIER_4,
    "users.info": _TIER_4,
    "views.open": _TIER_4,
    "views.publish": _TIER_4,
    "views.update": _TIER_4,
}


class RateLimits:
    """Sliding windows, in which a refused call does not count. Response URLs have no such limit."""

    def __init__(self, clock: Callable[[], float]) -> None:
        self._clock = clock
        self._calls: defaultdict[tuple[str, str | None], deque[float]] = defaultdict(deque)

    def admit(self, method: str, channel: str | None) -> int:
        """Count a call and return 0, or else return its `Retry-After`."""
        now, windows = self._clock(), []
        if most := _A_MINUTE.get(method):
            windows.append((self._calls[method, None], most, 60))
        if method == _POST and channel:
            windows.append((self._calls[method, channel], 1, 1))
        waits = (calls[-most] + span - now for calls, most, span in windows if len(calls) >= most)
        if (wait := max(waits, default=0)) > 0:
            return math.ceil(wait)
        for calls, most, _ in windows:
            calls.append(now)
            if len(calls) > most:
                calls.popleft()
        return 0
