"""Records the API's raw answers, before the lenient models repair anything."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field


@dataclass(frozen=True, slots=True)
class Answer:
    route: str
    status: int
    body: bytes = field(repr=False)  # it holds personal data


current: ContextVar[list[Answer] | None] = ContextVar("recorded answers", default=None)


@contextmanager
def recording() -> Iterator[list[Answer]]:
    """Collects the answers to this task's calls. The authenticator's, with tokens, are left out."""
    answers: list[Answer] = []
    token = current.set(answers)
    try:
        yield answers
    finally:
        current.reset(token)
