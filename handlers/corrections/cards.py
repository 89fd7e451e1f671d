"""How a day's card, and a change to it, are shown."""

from collections.abc import Mapping, Sequence
from datetime import date, datetime
from itertools import takewhile

from handlers.kit.blocks import Block, fields, note, section
from handlers.kit.text import Text, Translator, as_text, bold, join
from ponto.corrections.cells import Cell, Cells
from ponto.corrections.model import CorrectionDetails, DayMove, Excuse, Mending, RowChange
from ponto.days.justifications import Justification
from secullum import PunchKind


def card_lines(
    t: Translator,
    cells: Cells,
    was: Cells | None = None,
    between: str = "\n",
    known: Sequence[Justification] = (),
) -> Text:
    """A line for each entry and its exit. Whatever is not in `was` is in bold."""
    old = [(cell.at, cell.code) for cell in was or cells]
    shown, names = [], {it.code: it.name for it in known}
    for cell in cells[: _width(cells)]:
        text, entry = _cell_text(t, cell, names), (cell.at, cell.code)
        shown.append(text if cell.is_empty or entry in old else bold(text))
        if entry in old:
            old.remove(entry)
    pairs = zip(shown[::2], shown[1::2], strict=True)
    lines = [
        entry if cell.code and entry == exit_ else join(" → ", [entry, exit_])
        for cell, (entry, exit_) in zip(cells[::2], pairs, strict=False)
    ]
    return join(between, lines) or t("No punches on this day.")


def before_and_after(t: Translator, correction: CorrectionDetails) -> list[Block]:
    """Side by side, for each day that changes."""
    changed = [row for row in correction.rows if row.before != row.after]
    return [it for row in changed for it in row_change(t, correction, row)]


def row_change(t: Translator, correction: CorrectionDetails, row: RowChange) -> list[Block]:
    day = t.day(row.day) if len(correction.days) > 1 else None
    known = correction.mending.justifications
    return fields(
        [
            (join(" · ", [t("Before"), day]), card_lines(t, row.before, known=known)),
            (join(" · ", [t("After"), day]), card_lines(t, row.after, row.before, known=known)),
        ]
    )


def change_in_a_line(t: Translator, row: RowChange, *, is_dated: bool) -> Text:
    """Before and after, a line each, for where many changes are listed."""
    day = t.day(row.day) if is_dated else None
    sides = [(t("Before"), row.before), (t("After"), row.after)]
    if row.before == row.after:
        sides = [(t("Punches"), row.before)]
    lines = [
        join(": ", [join(" · ", [label, day]), card_lines(t, cells, row.before, ", ")])
        for label, cells in sides
    ]
    return join("\n", lines)


def what_stands(t: Translator, correction: CorrectionDetails) -> list[Block]:
    """For a correction that stopped half way."""
    if not correction.stands:
        return []
    days = [(t.day(day), card_lines(t, cells)) for day, cells in correction.stands.items()]
    left = correction.left_to_do(correction.stands)
    return [
        section(t("When I last read it, the card stood like this:")),
        *fields(days),
        note(t("Not done: {changes}.", changes=mending_text(t, correction.day, left))),
    ]


def mending_text(t: Translator, day: date, mending: Mending) -> Text:
    added = join(", ", [moment_text(t, day, at) for at in mending.add])
    disregarded = join(", ", [t.time(at) for at in mending.disregard])
    parts = [
        t("add {times}", times=added) if added else None,
        t("disregard {times}", times=disregarded) if disregarded else None,
        *(t("move {punch}", punch=move_text(t, move)) for move in mending.moves),
    ]
    if excuse := mending.excuse:
        parts.append(_excuse_text(t, excuse))
    if away := mending.away:
        hours = t("excuse {start} to {end}", start=t.time(away.start), end=t.time(away.end))
        kind = f"({away.justification.name})" if away.justification else None
        parts.append(join(" ", [hours, kind]))
    return join("; ", parts) or t("put the punches in order")


def _excuse_text(t: Translator, excuse: Excuse) -> Text:
    """With its hours, or a morning would read as the whole day."""
    name = excuse.justification.name
    spans = [excuse.hours[group] for group in excuse.groups if group in excuse.hours]
    if not spans:
        return t("justify as “{name}”", name=name)
    hours = ", ".join(f"{t.time(start)}–{t.time(end)}" for start, end in spans)
    return t("justify as “{name}” ({hours})", name=name, hours=hours)


def moment_text(t: Translator, day: date, at: datetime) -> Text:
    """With its date, if that is not the day's."""
    if at.date() == day:
        return as_text(t.time(at))
    return t("{time} on {date}", time=t.time(at), date=t.day(at.date()))


def move_text(t: Translator, move: DayMove) -> Text:
    return t(
        "{time} from {source} to {target}",
        time=t.time(move.at),
        source=t.day(move.source),
        target=t.day(move.target),
    )


def closed_period_warning(t: Translator) -> Text:
    return t(":warning: This day is in a closed pay period: a change may affect pay already made.")


def _cell_text(t: Translator, cell: Cell, names: Mapping[str, str]) -> Text:
    if cell.at is None:
        return as_text(names.get(cell.code, cell.code) if cell.code else "—")
    marks: dict[int | None, Text] = {
        PunchKind.MANUAL: t("(typed in)"),
        PunchKind.PREFILLED: t("(pre-marked)"),
    }
    return join(" ", [t.time(cell.at), marks.get(cell.kind)])


def _width(cells: Cells) -> int:
    """How many columns reach to the end of the last pair in use."""
    used = len(cells) - len(list(takewhile(lambda cell: cell.is_empty, reversed(cells))))
    return used + used % 2
