"""`/ponto horas`: a table of the days, or a line for each where a table cannot go."""

from handlers.days.chart import chart
from handlers.days.days import (
    day_lines,
    difference_of,
    footnote,
    left_out_of_sum,
    notes_on,
    sum_of,
    times_of,
)
from handlers.days.findings import to_mend
from handlers.kit.answers import Message
from handlers.kit.blocks import Block, section, table
from handlers.kit.text import Translator, Words, join
from ponto.days.timesheets import Timesheet
from ponto.rules.durations import format_duration

_MOST_TO_MEND = 8


def hours_message(
    t: Translator, sheet: Timesheet, closing_day: int | None, *, is_for_hr: bool = False
) -> Message:
    days, whose, period = sheet.days, sheet.whose, t.period(sheet.period)
    if whose:
        title = t("*Hours of {name}, {period}*", name=whose.name, period=period)
    else:
        title = t("*Your hours, {period}*", period=period)
    total = sum_of(t, days)
    head, lines = section(title, total), day_lines(t, days, sheet.names_to_show)
    mends = to_mend(t, days[::-1], _MOST_TO_MEND, whose) if is_for_hr or not whose else []
    tail = [*mends, footnote(t, days, left_out_of_sum(t, days), whose=whose)]
    plain = [head, *lines, *tail]
    if len(days) == 1:
        return Message(title, plain)
    grid = _table(t, sheet)
    bars = [chart(t, days, closing_day)] if total else []
    return Message(title, [head, *([grid] if grid else lines), *bars, *tail], fallback=plain)


def _table(t: Translator, sheet: Timesheet) -> Block | None:
    """The figures come before the punches, so that a phone shows them without scrolling."""
    rows: list[list[Words]] = [[t("Day"), t("≈ Diff."), t("≈ Hours"), t("Punches")]]
    rows += (
        [
            t.day(day.date),
            difference_of(day) or "",
            format_duration(day.worked) if day.made else "",
            join(" · ", [times_of(t, day), *notes_on(t, day, sheet.names_to_show)]),
        ]
        for day in sheet.days
    )
    return table(rows, figures=(1, 2))
