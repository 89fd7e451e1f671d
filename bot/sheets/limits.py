"""How much of a file is read. `docs/operations.md` states these limits."""

from pathlib import Path

MAX_BYTES = 20_000_000
MAX_UNZIPPED_BYTES = 100_000_000
MAX_ROWS = 200_000
MAX_COLUMNS = 1_000
MAX_TABS = 200
MAX_CELLS = 2_000_000
MAX_CHARACTERS = 40_000_000
MAX_ELEMENTS = 3_000_000
MAX_TAG_BYTES = 2_000_000  # a parser takes a hundred bytes for each in a tag
MAX_DEPTH = 100
EXCEL_ROWS = 1_048_576
LONG_TAG = f"The file has a tag over the limit of {MAX_TAG_BYTES // 10**6} MB."


class SheetError(Exception):
    """The file cannot be read. The text names the cause and quotes no cell."""


class Allowance:
    """A limit on the whole file, which its parts use up."""

    def __init__(self, limit: int, unit: str) -> None:
        self._limit, self._unit, self._used = limit, unit, 0

    def use(self, amount: int = 1) -> None:
        self._used += amount
        if self._used > self._limit:
            raise SheetError(f"The file is over the limit of {self._limit:,} {self._unit}.")


def check_width(line: int, width: int) -> None:
    if width > MAX_COLUMNS:
        raise SheetError(f"Line {line} is over the limit of {MAX_COLUMNS:,} columns.")


def read_file(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise SheetError(f"Cannot read {path}: {error.strerror}.") from None
    if len(data) > MAX_BYTES:
        raise SheetError(f"{path} is over the limit of {MAX_BYTES // 1_000_000} MB.")
    return data
