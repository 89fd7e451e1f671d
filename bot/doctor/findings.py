"""The result of a check."""

import stat
import sys
from collections.abc import AsyncIterator, Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum
from pathlib import Path

from bot.faults import SETUP_FAULTS, describe_fault

Variables = Mapping[str, str]
_MOST_NAMED = 5


class Verdict(Enum):
    OK = "ok"
    WARNING = "warning"
    FAULT = "fault"


@dataclass(frozen=True)
class Diagnosis:
    verdict: Verdict
    text: str


Check = Callable[[Variables], AsyncIterator[Diagnosis]]


def ok(text: str) -> Diagnosis:
    return Diagnosis(Verdict.OK, text)


def warning(text: str) -> Diagnosis:
    return Diagnosis(Verdict.WARNING, text)


def fault(text: str) -> Diagnosis:
    return Diagnosis(Verdict.FAULT, text)


async def findings_of(check: Check, variables: Variables) -> AsyncIterator[Diagnosis]:
    """Run a check. An error ends only that check, and the others still run."""
    try:
        async for finding in check(variables):
            yield finding
    except SETUP_FAULTS as error:
        yield fault(describe_fault(error))


def privacy_findings(file: Path | None) -> Iterator[Diagnosis]:
    if file and sys.platform != "win32" and file.stat().st_mode & stat.S_IROTH:
        yield warning(f"every user of this machine may read {file}. Run chmod 600 on it")


def some_of(names: Sequence[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {more} more" if more > 0 else "")
