"""A SQLite database that is locked, gone or on a full disk, for the length of a `with` block."""

import contextlib
import resource
import sqlite3
from collections.abc import Iterator
from pathlib import Path


@contextlib.contextmanager
def locked(path: Path) -> Iterator[None]:
    """Another program holds the write lock. Reading still works."""
    with contextlib.closing(sqlite3.connect(path, timeout=30, isolation_level=None)) as other:
        other.execute("BEGIN IMMEDIATE")
        yield


@contextlib.contextmanager
def gone(path: Path) -> Iterator[None]:
    """The file is moved away, and then put back."""
    elsewhere = path.rename(path.with_suffix(".moved"))
    try:
        yield
    finally:
        elsewhere.rename(path)


@contextlib.contextmanager
def full(pid: int) -> Iterator[None]:
    """The kernel refuses that process every write to a file, its log included. Linux only."""
    usual = resource.prlimit(pid, resource.RLIMIT_FSIZE)
    resource.prlimit(pid, resource.RLIMIT_FSIZE, (0, usual[1]))
    try:
        yield
    finally:
        resource.prlimit(pid, resource.RLIMIT_FSIZE, usual)
