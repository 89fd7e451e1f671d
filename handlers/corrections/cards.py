"""How a day's card, and a change to it, are shown."""

from itertools import takewhile

from handlers.kit.blocks import Block, fields
from handlers.kit.text import Text, Translator, Words, as_text, bold, join
from ponto.corrections.card import Cell, Cells, group_of
from secullum import COLUMNS, PunchKind


def column_name(t: Translator, column: str) -> Text:
    if column.startswith("Entrada"):
        return t("In {number}", number=group_of(column))
    return t("Out {number}", number=group_of(column))


def cell_text(t: Translator, cell: Cell) -> Text:
    if cell.at is None:
        return as_text(cell.code or "—")
    marks: dict[int | None, Text] = {
        PunchKind.MANUAL: t("(typed in)"),
        PunchKind.PREFILLED: t("(pre-marked)"),
    }
    return join(" ", [t.time(cell.at), marks.get(cell.kind)])


def card_lines(t: Translator, cells: Cells) -> Text:
    """A line for each pair of columns in use."""
    cited = _cited(t, cells)[: _width(cells)]
    pairs = [join(" · ", pair) for pair in zip(cited[::2], cited[1::2], strict=True)]
    return join("\n", pairs) or t("No punches on this day.")


def before_and_after(t: Translator, before: Cells, after: Cells) -> list[Block]:
    """Side by side, with what changes in bold."""
    width = max(_width(before), _width(after))
    old, new = _cited(t, before)[:width], _cited(t, after)[:width]
    marked = [line if line == was else bold(line) for was, line in zip(old, new, strict=True)]
    return fields([(t("Before"), join("\n", old)), (t("After"), join("\n", marked))])


def closed_period_warning(t: Translator) -> Text:
    return t(":warning: This day is in a closed pay period: a change may affect pay already made.")


def _cited(t: Translator, cells: Cells) -> list[Words]:
    return [
        join(": ", [column_name(t, column), cell_text(t, cell)])
        for column, cell in zip(COLUMNS, cells, strict=True)
    ]


def _width(cells: Cells) -> int:
    """How many columns reach to the end of the last pair in use."""
    used = len(cells) - len(list(takewhile(lambda cell: cell.is_empty, reversed(cells))))
    return used + used % 2
