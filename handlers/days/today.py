"""The day so far, as `/ponto` and Home both show it."""

from handlers.days.days import difference_of, footnote, remarks
from handlers.days.findings import findings_words, to_mend
from handlers.kit.answers import Message
from handlers.kit.blocks import Block, Element, actions, note, section, sections
from handlers.kit.text import Text, Translator, bold, join
from handlers.punches.steps import step_name
from handlers.punches.views import answer_button, punch_button, state_label
from handlers.punches.wording import offer_to_mend
from ponto.days.overview import Entry, Overview
from ponto.people.viewing import Whose
from ponto.punches.naming import Naming
from ponto.rules.day import Day, Presence
from ponto.rules.durations import format_duration
from store.punches.punches import HELD, PunchState

_MOST_ENTRIES = 20
_MOST_TO_MEND = 4


def today_message(t: Translator, overview: Overview) -> Message:
    today = overview.today
    title = today_title(t, today)
    blocks = [
        section(bold(title)),
        *today_blocks(t, overview),
        *held_punches(t, overview),
        *to_mend(t, [today], _MOST_TO_MEND),
        actions(next_punch_button(t, overview)),
    ]
    return Message(title, [*blocks, footnote(t)] if today.made else blocks)


def their_today_message(t: Translator, overview: Overview, whose: Whose) -> Message:
    """For a manager or HR. Secullum's reason for refusing a punch may name a leave, so it goes."""
    today = overview.today
    title = join(" · ", [whose.name, today_title(t, today)])
    entries = [it for it in overview.entries if not _is_held(it)][-_MOST_ENTRIES:]
    blocks = [section(bold(title), _their_dating(t, overview))]
    blocks += sections(_entry_line(t, it, with_reason=False) for it in entries)
    if not entries:
        is_dated = needs_dating(overview)
        blocks.append(
            section(t("No punches that I know of.") if is_dated else t("No punches yet."))
        )
    if today.made and not overview.unseen:
        at = today.leaves_at
        leaving = t("Due to leave at ≈ *{time}*", time=t.time(at)) if at else None
        blocks.append(section(_worked(t, today), leaving))
    if today.findings:
        blocks.append(section(join(" ", [":warning:", findings_words(t, today)])))
    if about := join(" · ", [_schedule(t, today), *remarks(t, today, None)]):
        blocks.append(note(about))
    return Message(title, [*blocks, footnote(t, whose=whose)] if today.made else blocks)


def _their_dating(t: Translator, overview: Overview) -> Text | None:
    if overview.today.read_at is None:
        return t(":warning: I could not read the card: these are only the punches made in Slack.")
    return card_read(t, overview.today) if needs_dating(overview) else None


def today_title(t: Translator, today: Day) -> Text:
    if today.date == today.now.date():
        return t("Today, {day}", day=t.day(today.date))
    return t("Shift of {day}", day=t.day(today.date))


def today_blocks(t: Translator, overview: Overview) -> list[Block]:
    today = overview.today
    entries = [it for it in overview.entries if not _is_held(it)][-_MOST_ENTRIES:]
    is_dated = needs_dating(overview)
    blocks = [section(_dating(t, overview))] if is_dated else []
    blocks += sections(_entry_line(t, entry) for entry in entries)
    if not overview.entries:
        blocks.append(
            section(t("No punches that I know of.") if is_dated else t("No punches yet."))
        )
    if overview.unseen:
        blocks += offer_to_mend(t, Naming(day=today.date, missing=overview.unseen))
    elif today.made:
        blocks.append(section(_worked(t, today), _leaving(t, today)))
    if about := join(" · ", [_schedule(t, today), *remarks(t, today, overview.code_names)]):
        blocks.append(note(about))
    return blocks


def held_punches(t: Translator, overview: Overview) -> list[Block]:
    """Those that wait for their owner's answer."""
    return [
        section(_entry_line(t, entry), accessory=answer_button(t, entry.own.id, entry.own.state))
        for entry in overview.entries[-_MOST_ENTRIES:]
        if entry.own and _is_held(entry)
    ]


def next_punch_button(t: Translator, overview: Overview) -> Element:
    """Anybody may punch at any time, but the button invites it only while a punch is expected."""
    today = overview.today
    if overview.unseen or today.presence in (Presence.LEFT, Presence.OFF, Presence.AWAY):
        quiet = punch_button(t, day=today.date)
        del quiet["style"]
        return quiet
    return punch_button(t, step=today.next_step if today.is_read else None, day=today.date)


def card_read(t: Translator, today: Day) -> Text:
    if today.read_at is None:
        return t(
            ":warning: I could not read your card in Secullum, "
            "so only punches made in Slack are shown. You can still punch here."
        )
    return t(
        "Card read at {time} on {date}, plus the punches made in Slack since.",
        time=t.time(today.read_at),
        date=today.read_at.strftime("%d/%m"),
    )


def needs_dating(overview: Overview) -> bool:
    """Whether the day must open by saying how old its facts are."""
    return overview.is_behind or not overview.today.is_read


def _dating(t: Translator, overview: Overview) -> Text:
    down = t(":warning: Secullum has not answered. You can still punch here.")
    is_down = overview.is_behind and overview.today.read_at is not None
    return join("\n", [down if is_down else None, card_read(t, overview.today)])


def _is_held(entry: Entry) -> bool:
    return entry.own is not None and entry.own.state in HELD


def _entry_line(t: Translator, entry: Entry, *, with_reason: bool = True) -> Text:
    what = join(" ", [bold(t.time(entry.at)), entry.step and step_name(t, entry.step)])
    return join(
        " · ", [what, _state(t, entry), entry.own.reason if entry.own and with_reason else None]
    )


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
        return t("Worked: ≈ *{worked}*", worked=worked)
    expected, difference = format_duration(today.expected), difference_of(today)
    line = t("Worked: ≈ *{worked}* of {expected}", worked=worked, expected=expected)
    return join(" · ", [line, difference and bold(difference)])


def _leaving(t: Translator, today: Day) -> Text | None:
    at = today.leaves_at
    if at is None:
        return None
    if at <= today.now:
        return t("Hours complete since ≈ *{time}*", time=t.time(at))
    return t("You can leave at ≈ *{time}*", time=t.time(at))


def _schedule(t: Translator, today: Day) -> Text | None:
    if not today.expected:
        return None
    if today.expectation.is_flexible:
        return t("Flexible hours: {load}", load=format_duration(today.expected))
    times = ", ".join(f"{t.time(it.start)}–{t.time(it.end)}" for it in today.expectation.times)
    return t("Schedule: {times}", times=times)
