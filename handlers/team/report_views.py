"""A team's report in Slack. Everything in it is an estimate, except the hour bank."""

from collections.abc import Sequence
from datetime import timedelta

from handlers.days.chart import bar_chart, distinct_labels
from handlers.kit.answers import Message, say
from handlers.kit.blocks import Block, actions, button, clip, note, section, sections, table
from handlers.kit.paging import ListPage
from handlers.kit.phrase_buttons import phrase_button
from handlers.kit.text import Text, Translator, Words, bold, join, some_names
from handlers.people.others import PersonLinks
from handlers.totals.official import how_soon
from ponto.rules.durations import format_difference, format_duration
from ponto.rules.periods import Period
from ponto.rules.phrases import Intent, Phrase
from ponto.team.report import ReportLine, TeamReport, total
from ponto.team.report_files import MOST_WORKBOOKS, OwedWorkbook, ReportNotSent
from ponto.team.vacations import MONTHS_WITHOUT_VACATION

TURN_PAGE, CANCEL_WORKBOOK = "report.page", "report.cancel"
_PAGE_SIZE = 15  # with its chart and menu, a longer page nears the size that Slack refuses
_MOST_SINGLED_OUT = 5
_LONGEST_NAME = 40


def report_page(
    t: Translator, report: TeamReport, number: int, about_workbook: Block | None = None
) -> Message:
    page, period = ListPage.nearest(number, len(report.lines), _PAGE_SIZE), report.period
    shown = page.cut(report.lines)
    links = PersonLinks(t, [(it.employee.id, _name(it)) for it in shown], period)
    title = report_title(t, report)
    head = [section(title, _in_all(t, report.lines))]
    if page.number == 1:
        head += [*_attention(t, report.lines, links), *_hints(t, report)]
    turns = page.buttons(t, TURN_PAGE, f" {period.first} {period.last} {report.unit}")
    tail = [
        note(
            t(
                "≈ Estimated from the punches. Absence includes lateness that was not made up. "
                "The hour bank is the last that Secullum told me, never an estimate."
            ),
            page.place(t),
        ),
        *([about_workbook] if about_workbook else []),
        *links.menu(always=True),
        *([actions(*turns)] if turns else []),
    ]
    lines, grid = sections(_line(t, it) for it in shown), _table(t, shown)
    rich = [*head, *([grid] if grid else lines), *_chart(t, shown), *tail]
    return Message(title, rich, fallback=[*head, *lines, *tail])


def weekly(t: Translator, report: TeamReport, owed: OwedWorkbook | None) -> Message:
    again = phrase_button(
        t, Phrase(Intent.TEAM_REPORT, period=report.period), label=t("Ask for the spreadsheet")
    )
    offer = section(t("Secullum's official figures come in a spreadsheet."), accessory=again)
    message = report_page(t, report, 1, promise(t, owed) if owed else offer)
    opt_out = note(t("`/ponto preferences` turns this message off."))
    plain = [*(message.fallback or ()), opt_out]
    return Message(message.summary, [*message.blocks, opt_out], fallback=plain)


def report_title(t: Translator, report: TeamReport) -> Text:
    title = t.plural(
        "*Team report, {period}*: {n} person",
        "*Team report, {period}*: {n} people",
        len(report.lines),
        period=t.period(report.period),
    )
    return join(" · ", [title, report.unit])


def promise(t: Translator, owed: OwedWorkbook | None) -> Block:
    if owed is None:
        return section(
            t(
                "I already owe you {n} spreadsheets, so ask for this one when one has come.",
                n=MOST_WORKBOOKS,
            )
        )
    line = t(
        ":page_facing_up: I will DM you the spreadsheet with Secullum's official figures {when}.",
        when=how_soon(t, owed.wait),
    )
    cancel = button(t("Do not send it"), CANCEL_WORKBOOK, owed.ticket)
    return section(line, accessory=cancel if owed.wait else None)


def on_its_way(t: Translator, people: int) -> Message:
    return say(
        t(
            ":hourglass_flowing_sand: Reading the cards of {n} people can take a few minutes. "
            "I will DM you the report.",
            n=people,
        )
    )


def expired(t: Translator, period: Period, unit: str) -> Message:
    again = Phrase(Intent.TEAM_REPORT, period=period, unit=unit)
    return say(
        t("I no longer have that report's other pages. A new one takes a few minutes."),
        buttons=[phrase_button(t, again, label=t("Ask for a new one"))],
    )


def nobody(t: Translator, period: Period) -> Message:
    return say(t("Nobody in that team was employed in {period}.", period=t.period(period)))


def not_sent(t: Translator, notice: ReportNotSent) -> Message:
    if notice.is_forbidden:
        why = t("That team is no longer yours.")
    elif notice.is_refused:
        why = t(":warning: Slack did not take the file. If that happens again, tell HR.")
    else:
        why = t("Secullum or Slack was unavailable for too long. Please ask again.")
    period = t.period(Period(notice.first, notice.last))
    return say(t("I could not send you the team's figures for {period}.", period=period), why)


def breach_names(t: Translator) -> dict[str, Text]:
    return {
        "short_break": t("short break"),
        "long_overtime": t("overtime past the limit"),
        "short_rest": t("short rest between days"),
    }


def _in_all(t: Translator, lines: Sequence[ReportLine]) -> Text:
    return t(
        "Estimate: ≈ *{worked}* of {expected} · absence {absence} · overtime {overtime}",
        worked=format_duration(total(it.tally.worked for it in lines)),
        expected=format_duration(total(it.tally.expected for it in lines)),
        absence=format_duration(total(it.tally.absence for it in lines)),
        overtime=format_duration(total(it.tally.overtime for it in lines)),
    )


def _attention(t: Translator, lines: Sequence[ReportLine], links: PersonLinks) -> list[Block]:
    troubled = [it for it in lines if it.tally.troubled_days]
    if not troubled:
        return []
    heading = section(t(":warning: *Need attention ({n})*", n=len(troubled)))
    return [
        heading,
        *(
            links.with_button(it.employee.id, join(" · ", [bold(_name(it)), *_troubles(t, it)]))
            for it in troubled[:_MOST_SINGLED_OUT]
        ),
    ]


def _troubles(t: Translator, line: ReportLine) -> list[Text]:
    tally = line.tally
    found = [
        t("{what} ({n}×)", what=name, n=tally.breaches[kind])
        for kind, name in breach_names(t).items()
        if tally.breaches.get(kind)
    ]
    times = (t("absence"), tally.absence), (t("lateness"), tally.lateness)
    found += (join(" ≈ ", [what, format_duration(time)]) for what, time in times if time)
    if days := tally.incomplete_days:
        found.append(
            t.plural("{n} day with a punch missing", "{n} days with a punch missing", days)
        )
    return found or [t("punches to mend")]


def _hints(t: Translator, report: TeamReport) -> list[Block]:
    hints = []
    if names := [_name(it) for it in report.lines if it.lacks_vacation]:
        hints.append(
            t(
                ":palm_tree: *No vacation on record in {n} months* (a hint: check with HR): "
                "{names}",
                n=MONTHS_WITHOUT_VACATION,
                names=some_names(t, names),
            )
        )
    if not report.knows_vacations:
        hints.append(t(":grey_question: I could not check the vacations in Secullum."))
    if names := [_name(it) for it in report.lines if it.tally.unknown_days or not it.tally.is_read]:
        hints.append(
            t(
                ":grey_question: *Some days are left out, as I cannot tell of them:* {names}",
                names=some_names(t, names),
            )
        )
    return sections(hints)


def _table(t: Translator, lines: Sequence[ReportLine]) -> Block | None:
    headings = [t("Person"), *_figure_names(t)]
    rows: list[Sequence[Words]] = [headings, *([_name(it), *_figures(it)] for it in lines)]
    return table(rows, figures=range(1, len(headings)))


def _line(t: Translator, line: ReportLine) -> Text:
    named = zip(_figure_names(t), _figures(line), strict=True)
    return join(" · ", [bold(_name(line)), *(join(" ", pair) for pair in named if pair[1])])


def _figure_names(t: Translator) -> list[Text]:
    return [
        *(t("≈ Worked"), t("Expected"), t("≈ Lateness"), t("≈ Absence"), t("≈ Overtime")),
        *(t("Breaches"), t("Bank")),
    ]


def _figures(line: ReportLine) -> list[str]:
    tally, bank = line.tally, line.bank
    balance = f"{format_difference(bank.balance)} ({bank.as_of:%d/%m/%y})" if bank else ""
    if not tally.is_read:
        return [*["?"] * 6, balance]
    return [
        *map(format_duration, (tally.worked, tally.expected)),
        *map(_if_any, (tally.lateness, tally.absence, tally.overtime)),
        str(sum(tally.breaches.values()) or ""),
        balance,
    ]


def _if_any(time: timedelta) -> str:
    return format_duration(time) if time else ""


def _chart(t: Translator, lines: Sequence[ReportLine]) -> list[Block]:
    lines = [it for it in lines if it.tally.worked or it.tally.expected]
    labels = distinct_labels(it.employee.name for it in lines)
    bars = {
        label: (it.tally.worked, it.tally.expected) for label, it in zip(labels, lines, strict=True)
    }
    return [bar_chart(t, t("≈ Hours by person"), bars)] if bars else []


def _name(line: ReportLine) -> str:
    return clip(line.employee.name, _LONGEST_NAME)
