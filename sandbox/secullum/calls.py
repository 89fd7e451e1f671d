"""The log of the requests that reached the stand-in."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any


@dataclass(slots=True)
class Call:
    """`route` is the path less its prefix and any `/Cpf`; `status` is None until answered."""

    method: str
    route: str
    path: str
    query: dict[str, str] = field(repr=False)
    at: datetime
    body: Any = field(default=None, repr=False)
    status: int | None = None


class CallLog:
    def __init__(self, route_named: Callable[[str], str]) -> None:
        self._route_named = route_named
        self._calls: list[Call] = []

    def __iter__(self) -> Iterator[Call]:
        return iter(self._calls)

    def __len__(self) -> int:
        return len(self._calls)

    def __getitem__(self, index: int) -> Call:
        return self._calls[index]

    def append(self, call: Call) -> None:
        self._calls.append(call)

    def clear(self) -> None:
        self._calls.clear()

    def to(
        self, route: str | None = None, *, method: str | None = None, status: int | None = None
    ) -> list[Call]:
        route = route and self._route_named(route)
        return [
            call
            for call in self._calls
            if route in (None, call.route)
            and method in (None, call.method)
            and status in (None, call.status)
        ]

    def count(
        self, route: str | None = None, *, method: str | None = None, status: int | None = None
    ) -> int:
        return len(self.to(route, method=method, status=status))

    def by_route(self) -> Counter[str]:
        return Counter(call.route for call in self._calls)
