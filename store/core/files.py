"""Files that only the bot's user may read: the SQLite database, its backups and the settings."""

import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from store.core.errors import StoreUnavailableError

SQLITE_SUFFIXES = ("", "-wal", "-shm")


@contextmanager
def private_draft(target: Path) -> Iterator[Path]:
    """An empty file beside the target. It is removed unless it has taken the target's place."""
    handle, name = tempfile.mkstemp(prefix=f"{target.name}.", suffix=".part", dir=target.parent)
    os.close(handle)
    try:
        yield Path(name)
    finally:
        for suffix in SQLITE_SUFFIXES:
            Path(name + suffix).unlink(missing_ok=True)


def give_to_owner_of(target: Path, draft: Path) -> None:
    """Under `sudo` the draft is root's, and the bot could not open it."""
    if sys.platform != "win32" and os.geteuid() == 0:
        owner = (target if target.exists() else target.parent).stat()
        with suppress(OSError):  # some mounts have no owners
            os.chown(draft, owner.st_uid, owner.st_gid)


def check_writable(database: Path) -> None:
    """Name the cause, where SQLite would say only "unable to open database file"."""
    folder = Path(os.path.realpath(database)).parent  # SQLite keeps its log beside the file
    try:
        tempfile.TemporaryFile(dir=folder).close()
    except FileNotFoundError:
        raise StoreUnavailableError(f"the folder {folder} does not exist. Create it") from None
    except OSError as error:
        raise StoreUnavailableError(
            f"the folder {folder} cannot be written to: {error.strerror}"
        ) from None
    for file in (folder / f"{database.resolve().name}{suffix}" for suffix in SQLITE_SUFFIXES):
        # Opening and closing the file would drop the locks that this process holds on it.
        if file.exists() and not (file.is_file() and os.access(file, os.R_OK | os.W_OK)):
            raise StoreUnavailableError(
                f"{file} is not a file that this user may write. Run this as the file's owner"
            )
