"""The day so far, as `/ponto` and Home both show it."""

from handlers.days.days import estimate_note, remarks, trouble_of
from handlers.kit.answers import Message
from handlers.kit.blocks import Block, Element, actions, note, section, sections
from handlers.kit.text import Text, Translator, bold, join
from handlers.punches.views import answer_button, punch_button, state_label
from ponto.days.days import Day
from ponto.days.overview import Entry, Overview
from ponto.rules.durations import format_duration
from ponto.rules.workday import Step, load_met_at, next_step
from store.punches.punches import HELD, PunchState

_MOST_ENTRIES = 20


def today_message(t: Translator, overview: Overview) -> Message:
    title = today_title(t, overview.today)
    blocks = [
        section(bold(title)),
        *today_blocks(t, overview),
        actions(next_punch_button(t, overview)),
        estimate_note(t),
    ]
    return Message(title, blocks)


def today_title(t: Translator, today: Day) -> Text:
    if today.date == today.now.date():
        return t("Today, {day}", day=t.day(today.date))
    return t("Shift of {day}", day=t.day(today.date))


def today_blocks(t: Translator, overview: Overview) -> list[Block]:
    today, entries = overview.today, overview.entries[-_MOST_ENTRIES:]
    is_dated = needs_dating(overview)
    blocks = [section(_dating(t, overview))] if is_dated else []
    blocks += sections(_entry_line(t, entry) for entry in entries if not _is_held(entry))
    blocks += [
        section(_entry_line(t, entry), accessory=answer_button(t, entry.own.id, entry.own.state))
        for entry in entries
        if entry.own and _is_held(entry)
    ]
    if not entries:
        blocks.append(
            section(t("No punches that I know of.") if is_dated else t("No punches yet."))
        )
    if today.workday.made:
        trouble = trouble_of(t, today)
        warning = trouble and join(" ", [":warning:", trouble])
        blocks.append(section(_worked(t, today), _load_met(t, today), warning))
    if about := join(" · ", [_schedule(t, today), *remarks(t, today)]):
        blocks.append(note(about))
    return blocks


def next_punch_button(t: Translator, overview: Overview) -> Element:
    """The label is a hint only: Secullum decides the column."""
    today = overview.today
    if not overview.knows_today:
        return punch_button(t)
    labels = {
        Step.ENTRY: t("Punch in"),
        Step.BREAK_START: t("Punch out for a break"),
        Step.BREAK_END: t("Punch back in from the break"),
        Step.EXIT: t("Punch out"),
    }
    return punch_button(t, labels[next_step(today.workday, today.now)])


def card_read(t: Translator, overview: Overview) -> Text:
    if overview.read_at is None:
        return t(
            ":warning: I have not managed to read your card in Secullum, "
            "so only punches made in Slack are shown. You can still punch here."
        )
    return t(
        "Your card as of {time} on {date}, plus the punches made in Slack since.",
        time=t.time(overview.read_at),
        date=overview.read_at.strftime("%d/%m"),
    )


def needs_dating(overview: Overview) -> bool:
    """Whether the day must open by saying how old its facts are."""
    return overview.is_behind or not overview.knows_today


def _dating(t: Translator, overview: Overview) -> Text:
    down = t(":warning: Secullum has not answered. You can still punch here.")
    is_down = overview.is_behind and overview.read_at is not None
    return join("\n", [down if is_down else None, card_read(t, overview)])


def _is_held(entry: Entry) -> bool:
    return entry.own is not None and entry.own.state in HELD


def _entry_line(t: Translator, entry: Entry) -> Text:
    side = (t("in") if entry.counted.is_entry else t("out")) if entry.counted else None
    reason = entry.own.reason if entry.own else None
    return join(" · ", [join(" ", [bold(t.time(entry.at)), side]), _state(t, entry), reason])


def _state(t: Translator, entry: Entry) -> Text:
    counted, own = entry.counted, entry.own
    if counted and counted.premarked:
        return t("filled in by Secullum")
    if own is None or (counted and own.state == PunchState.UNCONFIRMED):
        return t(":white_check_mark: on your card")
    if counted is None and own.state == PunchState.ACCEPTED:
        return t(":warning: accepted, but not on your card")
    return state_label(t, own.state)


def _worked(t: Translator, today: Day) -> Text:
    worked = format_duration(today.worked)
    if not today.expected:
        return t("Time worked: *{worked}*", worked=worked)
    expected = format_duration(today.expected)
    return t("Time worked: *{worked}* of {expected}", worked=worked, expected=expected)


def _load_met(t: Translator, today: Day) -> Text | None:
    at = load_met_at(today.workday, today.now)
    if at is None:
        return None
    if at <= today.now:
        return t("You completed the day's hours at *{time}* (estimate).", time=t.time(at))
    return t("You will complete the day's hours at *{time}* (estimate).", time=t.time(at))


def _schedule(t: Translator, today: Day) -> Text | None:
    if not today.expected:
        return None
    times = ", ".join(f"{t.time(span.start)}–{t.time(span.end)}" for span in today.workday.due)
    return t("Schedule: {times}", times=times)
