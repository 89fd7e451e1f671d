"""The spreadsheet of someone's days: a row each, with the punches in the card's own columns."""

from collections.abc import Mapping, Sequence

from handlers.days.days import remarks
from handlers.days.findings import findings_words
from handlers.kit.answers import File, Message
from handlers.kit.blocks import section
from handlers.kit.text import Translator, join
from ponto.core.csv_files import Cell, excel_csv
from ponto.days.export import HoursFile
from ponto.days.timesheets import Timesheet
from ponto.rules.day import Day
from ponto.rules.periods import Period
from secullum import COLUMNS

_FEWEST_PAIRS = 2


def hours_file(t: Translator, sheet: Timesheet) -> HoursFile:
    days = sheet.days
    used = (COLUMNS.index(punch.column) // 2 + 1 for day in days for punch in day.marks)
    pairs = max([_FEWEST_PAIRS, *used])
    columns = COLUMNS[: 2 * pairs]
    rows = [_headings(t, pairs), *(_row(t, day, columns, sheet.code_names) for day in days)]
    return HoursFile(first=days[0].date, last=days[-1].date, content=excel_csv(rows).decode())


def file_message(t: Translator, file: HoursFile) -> Message:
    text = t(
        "Your punches, {period}. Hours are estimates; the official ones are in `/ponto totals`.",
        period=t.period(Period(file.first, file.last)),
    )
    name = f"ponto-{file.first}-{file.last}.csv"
    instead = t("`/ponto hours` shows the same days here in Slack.")
    return Message(text, [section(text)], file=File(name, file.content.encode(), instead))


def _headings(t: Translator, pairs: int) -> list[Cell]:
    headings = [t("Date"), t("Weekday")]
    for number in range(1, pairs + 1):
        headings += [t("In {number}", number=number), t("Out {number}", number=number)]
    headings += [t("Worked (estimate)"), t("Expected"), t("Remarks")]
    return [heading.plain for heading in headings]


def _row(
    t: Translator, day: Day, columns: Sequence[str], code_names: Mapping[str, str]
) -> list[Cell]:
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
