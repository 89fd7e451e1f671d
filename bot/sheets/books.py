"""A file's tables, and the account of everything else in it."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

from bot.sheets.tables import Table


@dataclass(frozen=True)
class Book:
    tables: list[Table]
    skipped_tabs: dict[str, str]
    """Why, by name."""

    def account(self, *, with_overflows: bool = True) -> list[str]:
        """Sentences that name the tabs that were read, and all that was passed over."""
        told = [f"Skipped the tab {name}: {why}." for name, why in self.skipped_tabs.items()]
        for _, tables in groupby(self.tables, lambda table: table.label):
            told += _account_of_tab(list(tables), with_overflows)
        return told


def _account_of_tab(tables: list[Table], with_overflows: bool) -> Iterator[str]:
    tab, label = tables[0].tab, tables[0].label
    rows = [(table, row) for table in tables for row in table.rows]
    skipped: dict[str, list[int]] = {}
    for table in tables:
        for why, lines in table.skipped.items():
            skipped.setdefault(why, []).extend(lines)

    def named(lines: list[int]) -> str:
        return f"{_runs(lines)} of {label}" if label else _runs(lines)

    if label:
        yield f"Read the tab {label}: {len(rows)} row{'s' * (len(rows) != 1)}."
    if headers := [table.header_lines[0] for table in tables[1:]]:
        yield f"Took {named(headers)} as the header of another table."
    if hidden := [row.line for _, row in rows if row.line in tab.hidden_lines]:
        yield f"Read hidden {named(hidden)} too."
    yield from (f"Skipped {named(lines)}: {why}." for why, lines in skipped.items())
    if strays := [
        row.line
        for table, row in rows
        if table.has_unheaded_text(row) or (with_overflows and row.overflows)
    ]:
        yield f"Text under no heading was not read: {named(strays)}."
    yield from tab.remarks


def _runs(lines: list[int]) -> str:
    """`line 4`, or `lines 1-3, 9`."""
    runs: list[list[int]] = []
    for line in sorted(lines):
        if runs and runs[-1][1] + 1 == line:
            runs[-1][1] = line
        else:
            runs.append([line, line])
    listed = ", ".join(str(first) if first == last else f"{first}-{last}" for first, last in runs)
    return f"line{'s' * (len(lines) > 1)} {listed}"
