"""A closing as a spreadsheet: a row for each obstacle, and for each day that is unknown."""

from collections.abc import Iterator

from handlers.kit.answers import File, Message
from handlers.kit.text import Translator
from handlers.team.closing_views import detail, kind_label
from ponto.core.csv_files import Cell, excel_csv
from ponto.rules.words import fold
from ponto.team.closing import Closing
from ponto.team.obstacles import ObstacleKind


def closing_file(t: Translator, closing: Closing) -> Message:
    period = closing.period
    name = t("closing-{first}-{last}.csv", first=period.first, last=period.last).plain
    comment = t("What stands in the way of closing {period}", period=t.period(period))
    return Message(comment, [], file=File(name, excel_csv(_rows(t, closing))))


def _rows(t: Translator, closing: Closing) -> Iterator[list[Cell]]:
    headings = [
        *(t("Employee"), t("Payroll number"), t("Department"), t("Date")),
        *(t("To settle"), t("Details"), t("Reachable in Slack")),
    ]
    yield [it.plain for it in headings]
    labels = {kind: kind_label(t, kind).plain for kind in ObstacleKind}
    unknown, yes, no = t("day not checked").plain, t("yes").plain, t("no").plain
    people = [*closing.people, *(it for it in closing.unchecked if not it.obstacles)]
    for person in sorted(people, key=lambda it: fold(it.colleague.employee.name)):
        employee = person.colleague.employee
        who = [employee.name, employee.payroll_number, employee.department]
        reachable = yes if person.is_reachable else no
        for it in person.obstacles:
            yield [*who, it.day, labels[it.kind], detail(t, it).plain, reachable]
        for day in person.unknown:
            yield [*who, day, unknown, "", reachable]
