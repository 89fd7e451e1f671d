"""Tells a table's header from the titles above it and the rows below."""

import re
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from itertools import islice, zip_longest

from bot.sheets.cells import holds_identifier
from bot.sheets.tabs import Line
from bot.sheets.text import folded

ROWS_ABOVE_HEADER = 50
_LONGEST_HEADING = 80


@dataclass(frozen=True)
class Layout:
    """The table that a command looks for."""

    column_named: Callable[[str], str | None]
    """Our name for the column with this `folded` heading."""
    expected: str
    """The wanted headings, for an error."""
    lacks: Callable[[Collection[str]], str | None] = lambda columns: None
    """What a table with these columns lacks to be of use."""
    hints: Collection[str] = ()
    """Columns that only help. They make no header by themselves, and of two the first counts."""

    def name(self, heading: str) -> str | None:
        return self.column_named(folded(heading)) if 0 < len(heading) <= _LONGEST_HEADING else None

    def score(self, cells: Iterable[str]) -> int:
        names = set(map(self.name, set(cells))) - {None}
        return len(names) if names.difference(self.hints) else 0

    def best_score(self, lines: Iterable[Line]) -> int:
        return max((self.score(it) for _, it in islice(lines, ROWS_ABOVE_HEADER)), default=0)


@dataclass(frozen=True)
class Header:
    start: int
    end: int
    """Both are places in the tab's list of lines. A header may take two."""
    headings: list[str]


def first_header(lines: Sequence[Line], layout: Layout) -> Header | None:
    """The line with the most headings that we know, looking no further than its first record."""
    end, has_headings = 0, False
    for _, cells in lines[:ROWS_ABOVE_HEADER]:
        if not holds_identifier("\t".join(cells)):
            has_headings = has_headings or layout.score(cells) > 1
        elif has_headings:
            break
        end += 1
    return _best(lines, 0, end, layout)


def later_header(
    lines: Sequence[Line], at: int, names_above: Sequence[str | None], layout: Layout
) -> Header | None:
    """The header of another table, if one starts here, under a table with these columns."""
    cells = lines[at][1]
    score = layout.score(cells)
    # A row may well hold one word that is also a heading, but hardly under that very heading.
    is_header = score > 1 or (
        score == 1
        and (
            layout.lacks([name for name in names_above if name])
            or any(it and it == layout.name(c) for it, c in zip(names_above, cells, strict=False))
        )
    )
    if not is_header:
        return None
    may_go_on = at + 1 < len(lines) and not holds_identifier("\t".join(lines[at + 1][1]))
    return _best(lines, at, at + 1 + may_go_on, layout)


def has_joined_headings(lines: Sequence[Line], layout: Layout) -> bool:
    """Whether one cell holds a whole header, as when a CSV was opened with the wrong separator."""
    return any(
        layout.score(re.split("[;,\t|]", cells[0][:2000])) > 1
        for _, cells in lines[:ROWS_ABOVE_HEADER]
    )


def _best(lines: Sequence[Line], first: int, end: int, layout: Layout) -> Header | None:
    scores = {at: layout.score(lines[at][1]) for at in range(first, end)}
    if not any(scores.values()):
        return None
    best = max(scores, key=scores.__getitem__)
    found = [Header(best, best + 1, lines[best][1])]
    for start in (best - 1, best):
        if first <= start < end - 1 and lines[start][0] + 1 == lines[start + 1][0]:
            stacked = _stacked(lines[start][1], lines[start + 1][1], layout)
            # On a tie, a line of headings below belongs to the header, and one above is a title.
            is_preferred = start == best and scores[start + 1] > 0
            found.insert(0 if is_preferred else len(found), Header(start, start + 2, stacked))
    return max(found, key=lambda it: layout.score(it.headings))


def _stacked(upper: list[str], lower: list[str], layout: Layout) -> list[str]:
    """One header of two lines, or nothing if the lower has data under a heading."""
    header = []
    for above, below in zip_longest(upper, lower, fillvalue=""):
        if below and layout.name(above) and not layout.name(below):
            return []
        header.append(below or above)
    return header
