"""The spreadsheet of someone's days: a row each, with the punches in the card's own columns."""

import re
from collections.abc import Sequence

from handlers.days.days import CodeNames, remarks
from handlers.days.findings import findings_words
from handlers.kit.answers import File, Message
from handlers.kit.blocks import section
from handlers.kit.text import Translator, join
from ponto.core.csv_files import Cell, excel_csv
from ponto.days.export import HoursFile
from ponto.days.timesheets import Timesheet
from ponto.rules.day import Day
from ponto.rules.periods import Period
from ponto.rules.words import fold
from secullum import COLUMNS

_FEWEST_PAIRS = 2
_LONGEST_NAME = 60


def hours_file(t: Translator, sheet: Timesheet) -> HoursFile:
    days = sheet.days
    used = (COLUMNS.index(punch.column) // 2 + 1 for day in days for punch in day.marks)
    pairs = max([_FEWEST_PAIRS, *used])
    columns = COLUMNS[: 2 * pairs]
    rows = [day_headings(t, pairs), *(day_row(t, it, columns, sheet.names_to_show) for it in days)]
    if whose := sheet.whose:
        rows = [[t("Employee").plain, *rows[0]], *([whose.name, *row] for row in rows[1:])]
    content = excel_csv(rows).decode()
    return HoursFile(first=days[0].date, last=days[-1].date, content=content, whose=whose)


def file_message(t: Translator, file: HoursFile) -> Message:
    period, words = t.period(Period(file.first, file.last)), ["ponto"]
    if whose := file.whose:
        text = t(
            "Punches of *{name}*, {period}. Hours are estimates.", name=whose.name, period=period
        )
        words += re.findall("[a-z]+", fold(whose.name)[:_LONGEST_NAME])
    else:
        text = t(
            "Your punches, {period}. Hours are estimates; the official ones are in "
            "`/ponto totals`.",
            period=period,
        )
    name = f"{'-'.join(words)}-{file.first}-{file.last}.csv"
    instead = t("`/ponto hours` shows the same days here in Slack.")
    return Message(text, [section(text)], file=File(name, file.content.encode(), instead))


def day_headings(t: Translator, pairs: int) -> list[Cell]:
    headings = [t("Date"), t("Weekday")]
    for number in range(1, pairs + 1):
        headings += [t("In {number}", number=number), t("Out {number}", number=number)]
    headings += [t("Worked (estimate)"), t("Expected"), t("Remarks")]
    return [heading.plain for heading in headings]


def day_row(t: Translator, day: Day, columns: Sequence[str], code_names: CodeNames) -> list[Cell]:
    punches = day.marks
    times = [" ".join(t.time(it.at) for it in punches if it.column == name) for name in columns]
    notes = [
        *remarks(t, day, code_names),
        t("under way") if day.is_open else None,
        findings_words(t, day),
        *(
            t("{time} is not on the card yet", time=t.time(it.at))
            for it in punches
            if not it.on_card
        ),
    ]
    return [
        day.date,
        t.weekday(day.date),
        *times,
        day.worked,
        day.expected if day.is_known else "",
        join(", ", notes).plain,
    ]
