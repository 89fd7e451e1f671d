"""A report's workbook, and the file of everybody's days. Neither names a kind of leave."""

import codecs
import io
import zipfile
import zlib
from collections.abc import Iterator, Mapping, Sequence

from handlers.days.export import day_headings, day_row
from handlers.kit.answers import File, Message
from handlers.kit.text import Text, Translator, capitalised, join
from handlers.team.report_views import breach_names, report_title
from handlers.totals.official import band_name
from ponto.core.csv_files import excel_csv
from ponto.core.xlsx_files import SheetCell, workbook
from ponto.rules.day import Day
from ponto.rules.periods import Period
from ponto.team.report import ReportLine, TeamReport
from ponto.team.vacations import MONTHS_WITHOUT_VACATION
from ponto.totals.figures import Figures
from secullum import COLUMNS
from store.people.employees import Employee

_MOST_UNZIPPED = 50_000  # rows, or some 5 MB: an upload has ten seconds


def report_workbook(t: Translator, report: TeamReport, official: Mapping[int, Figures]) -> Message:
    """Secullum's figures and our estimates have columns of their own. An empty cell is no zero."""
    given = [official[it.employee.id] for it in report.lines if it.employee.id in official]
    bands = list(dict.fromkeys(name for figures in given for name, _ in figures.overtime))
    breaches = breach_names(t)
    headings = [
        *_who_headings(t),
        *(t("Normal hours"), t("Scheduled hours"), t("Late arrivals"), t("Absences")),
        *(band_name(t, it) for it in bands),
        *(t("Hour bank"), t("Calculated by Secullum")),
        *(t("Worked (estimate)"), t("Expected (estimate)"), t("Lateness (estimate)")),
        *(t("Absence (estimate)"), t("Overtime (estimate)")),
        *(t("{what} (days)", what=capitalised(it)) for it in breaches.values()),
        *(t("Days with a punch missing"), t("Days not checked")),
        t("No vacation on record in {n} months", n=MONTHS_WITHOUT_VACATION),
    ]
    hints = {True: t("yes").plain, False: None if report.knows_vacations else "?"}
    rows = (
        [
            *_who(it.employee),
            *_official(t, official.get(it.employee.id), bands),
            *_estimates(it, list(breaches)),
            hints[it.lacks_vacation],
        ]
        for it in report.lines
    )
    content = workbook(t("Team").plain, [it.plain for it in headings], rows)
    period, lacking = report.period, len(report.lines) - len(given)
    comment = [
        report_title(t, report),
        t("Secullum's official figures, with my estimates beside them."),
        t("People for whom Secullum gave no figures: {n}.", n=lacking) if lacking else None,
    ]
    name = t("team-report-{first}-{last}.xlsx", first=period.first, last=period.last).plain
    return Message(join("\n", comment), [], file=File(name, content))


def _official(t: Translator, figures: Figures | None, bands: Sequence[str]) -> list[SheetCell]:
    if figures is None:
        return [*[None] * (len(bands) + 5), t("no").plain]
    return [
        *(figures.normal, figures.expected, figures.lateness, figures.absences),
        *map(dict(figures.overtime).get, bands),
        figures.bank,
        f"{figures.calculated_at:%d/%m/%Y %H:%M}",
    ]


def _estimates(line: ReportLine, breaches: Sequence[str]) -> list[SheetCell]:
    tally = line.tally
    cells: list[SheetCell] = [
        *(tally.worked, tally.expected, tally.lateness, tally.absence, tally.overtime),
        *(tally.breaches.get(kind, 0) for kind in breaches),
        tally.incomplete_days,
    ]
    return [*(cell if tally.is_read else None for cell in cells), tally.unknown_days]


def packed_days(t: Translator, employee: Employee, days: Sequence[Day]) -> bytes:
    """One person's rows, compressed: a company's are all in memory at once."""
    rows = ([*_who(employee), *day_row(t, day, COLUMNS, None)] for day in days)
    return zlib.compress(excel_csv(rows).removeprefix(codecs.BOM_UTF8))


def days_file(t: Translator, period: Period, packed: Sequence[bytes], lost: int) -> Message:
    def parts() -> Iterator[bytes]:
        who = (it.plain for it in _who_headings(t))
        yield excel_csv([[*who, *day_headings(t, len(COLUMNS) // 2)]])
        yield from map(zlib.decompress, packed)

    name = t("team-days-{first}-{last}.csv", first=period.first, last=period.last).plain
    if len(packed) * period.days <= _MOST_UNZIPPED:
        file = File(name, b"".join(parts()))
    else:
        zipped = io.BytesIO()
        with zipfile.ZipFile(zipped, "w", zipfile.ZIP_DEFLATED) as box, box.open(name, "w") as csv:
            csv.writelines(parts())
        file = File(f"{name}.zip", zipped.getvalue())
    comment = [
        t("The team's days, {period}. Hours are estimates.", period=t.period(period)),
        t("People whose days I could not work out: {n}.", n=lost) if lost else None,
    ]
    return Message(join("\n", comment), [], file=file)


def _who_headings(t: Translator) -> list[Text]:
    return [t("Employee"), t("Payroll number"), t("Department")]


def _who(employee: Employee) -> list[str | None]:
    return [employee.name, employee.payroll_number, employee.department]
