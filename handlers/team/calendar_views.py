"""A team's calendar, as a message and as an iCalendar file. A leave is only ever "ausente"."""

from datetime import date, datetime

from handlers.kit.answers import File, Message
from handlers.kit.blocks import actions, button, clip, note, section, sections
from handlers.kit.paging import ListPage
from handlers.kit.text import Text, Translator, bold, join, some_names
from ponto.rules.periods import Period
from ponto.rules.periods.period import DAY
from ponto.team.calendar import TeamCalendar, TeamHoliday, TimeAway

TURN_PAGE, SEND_FILE = "calendar.page", "calendar.file"
_PAGE_SIZE = 40
_LONGEST_NAME = 100


def calendar_page(t: Translator, calendar: TeamCalendar, unit: str, number: int) -> Message:
    period, entries, gap = calendar.period, calendar.entries, _gap(t, calendar)
    page, title = ListPage.nearest(number, len(entries), _PAGE_SIZE), _title(t, period)
    nothing = None if entries or gap else t("No leave or holiday on those days.")
    scope = t("Only leaves that are in Secullum. Requests that are waiting are left out.")
    blocks = [
        section(title, gap, nothing),
        *sections(_line(t, it, period) for it in page.cut(entries)),
        note(page.place(t), scope),
    ]
    if entries:
        value = f"{period.first} {period.last} {unit}".strip()
        send = button(t("Send me the .ics"), SEND_FILE, value)
        blocks.append(actions(*page.buttons(t, TURN_PAGE, f" {value}"), send))
    return Message(title, blocks)


def calendar_file(t: Translator, calendar: TeamCalendar, now: datetime) -> Message:
    """An entry has the same UID in every file, so importing it again doubles nothing."""
    import icalendar  # slow to import, and seldom needed

    period, book = calendar.period, icalendar.Calendar()
    book.add("prodid", "-//pontobot//team calendar//EN")
    book.add("version", "2.0")
    for entry in calendar.entries:
        if isinstance(entry, TimeAway):
            key, last = f"away-{entry.employee_id}", entry.last or period.last
            summary = t("{name}: away", name=entry.name)
        else:
            key, last, summary = "holiday", entry.first, _holiday(t, entry)
        event = icalendar.Event()
        event.add("uid", f"{key}-{entry.first}@pontobot")
        event.add("dtstamp", now)
        event.add("dtstart", entry.first)
        event.add("dtend", last + DAY)  # the end is exclusive
        event.add("summary", " ".join(summary.plain.split()))
        event.add("transp", "TRANSPARENT")  # it does not make the reader busy
        book.add_component(event)
    name = t("team-{first}-{last}.ics", first=period.first, last=period.last).plain
    comment = join("\n", [_title(t, period), _gap(t, calendar)])
    return Message(comment, [], file=File(name, book.to_ical()))


def _title(t: Translator, period: Period) -> Text:
    return t("*Team calendar: {period}*", period=t.period(period))


def _gap(t: Translator, calendar: TeamCalendar) -> Text | None:
    known, period = calendar.leaves_known_in, calendar.period
    if known is None:
        return t(":grey_question: I could not read the leaves in Secullum, so some may be missing.")
    if period.first in known and period.last in known:
        return None
    return t(":grey_question: I know the leaves only from {period}.", period=t.period(known))


def _line(t: Translator, entry: TimeAway | TeamHoliday, period: Period) -> Text:
    def named(day: date) -> str:
        is_of_those_years = period.first.year <= day.year <= period.last.year
        return t.day(day) if is_of_those_years else t.date(day)

    if isinstance(entry, TeamHoliday):
        return join(" · ", [bold(named(entry.first)), _holiday(t, entry)])
    if entry.last is None:
        days = bold(t("from {day}, with no end date", day=named(entry.first)))
    elif entry.last == entry.first:
        days = bold(named(entry.first))
    else:
        days = bold(t("{first} to {last}", first=named(entry.first), last=named(entry.last)))
    return join(" · ", [days, clip(entry.name, _LONGEST_NAME)])


def _holiday(t: Translator, holiday: TeamHoliday) -> Text:
    # One that was learnt is called "Feriado", and one set with no name goes by its date.
    has_a_name = holiday.name != "Feriado" and any(map(str.isalpha, holiday.name))
    words = join(": ", [t("Holiday"), clip(holiday.name, _LONGEST_NAME) if has_a_name else None])
    if holiday.is_for_all:
        return words
    whose = t("part of the team")
    if holiday.departments:
        whose = t("only {departments}", departments=some_names(t, holiday.departments))
    return join("", [words, " (", whose, ")"])
