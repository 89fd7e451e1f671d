"""The DMs about a punch. Only that of an accepted punch says "aceito"."""

from datetime import date, datetime

from handlers.kit.answers import Message, Rewrite
from handlers.kit.blocks import Block, actions, button, free_text, note, section
from handlers.kit.courier import Courier
from handlers.kit.mending import OPEN_CORRECTION
from handlers.kit.redraws import OpenReplies
from handlers.kit.text import Text, Translator, capitalised, join
from handlers.punches.pilot import ask_for_a_punch
from handlers.punches.views import cannot_punch_here, held_question, punch_button, verdict_of
from handlers.punches.wording import headline, minute, offer_to_mend, small_print, your_punch
from ponto.punches import notices
from ponto.punches.naming import Naming
from ponto.punches.notices import DayLine
from ponto.punches.pilot import PilotAsked
from store.punches.punches import PunchState

_ACCEPTED = ":white_check_mark:"


def register(courier: Courier, replies: OpenReplies) -> None:
    courier.renders(notices.PunchAccepted, _day_so_far)
    courier.renders(notices.PunchFailed, _failed)
    courier.renders(notices.PunchHeld, held_question)
    courier.renders(notices.PunchDelayed, _delayed)
    courier.renders(notices.VerdictDelayed, _verdict_delayed)
    courier.renders(PilotAsked, ask_for_a_punch)
    courier.follows(
        notices.PunchAccepted,
        lambda it: replies.turn(verdict_of(it.punch_id), lambda t: _accepted_reply(t, it)),
    )
    courier.follows(
        notices.PunchFailed,
        lambda it: replies.turn(verdict_of(it.punch_id), lambda t: _failed_reply(t, it)),
    )


def _day_so_far(t: Translator, notice: notices.PunchAccepted) -> Message:
    summary, naming = _verdict(t, notice), notice.naming
    lines = notice.lines or [DayLine(at=notice.own_time or notice.stamp, stamp=notice.stamp)]
    own = next((line for line in reversed(lines) if line.stamp == notice.stamp), None)
    day = naming.day or notice.stamp.date()
    body = section(
        t("*Your day, {day}*", day=t.day(day)),
        *(summary if line is own else _line(t, line) for line in lines),
        _two_clocks(t, notice.own_time, notice.stamp),
        t("The one at {time} was delayed on the way, and kept its time.", time=t.time(notice.stamp))
        if notice.was_delayed
        else None,
    )
    accepted = _accepted_at(t, day, [line.stamp for line in lines if line.stamp])
    # Somebody who has been waiting for this verdict must be notified of it.
    rewrite = Rewrite.NONE if notice.was_delayed or notice.was_slow else Rewrite.LATEST
    # The summary is all that is left if Slack refuses the blocks, so it has every verdict too.
    return Message(join("\n", [summary, accepted]), [body, note(accepted)], rewrite=rewrite)


def _accepted_reply(t: Translator, notice: notices.PunchAccepted) -> Message:
    summary = _verdict(t, notice)
    blocks = [
        section(summary, _two_clocks(t, notice.own_time, notice.stamp)),
        note(_accepted_at(t, notice.stamp.date(), [notice.stamp])),
        *offer_to_mend(t, notice.naming),
    ]
    return Message(summary, blocks)


def _verdict(t: Translator, notice: notices.PunchAccepted) -> Text:
    return headline(t, _ACCEPTED, notice.own_time or notice.stamp, notice.naming)


def _line(t: Translator, line: DayLine) -> Text:
    return headline(t, _ACCEPTED, line.at, Naming(step=line.step))


def _accepted_at(t: Translator, day: date, stamps: list[datetime]) -> Text:
    return small_print(t, t("Secullum accepted your punch"), day, stamps)


def _two_clocks(t: Translator, own_time: datetime | None, stamp: datetime) -> Text | None:
    if own_time is None:
        return None
    return t(
        "That is {own} on your clock, and *{card}* on Secullum's, which the card uses.",
        own=t.time(own_time),
        card=t.time(stamp),
    )


def _failed(t: Translator, notice: notices.PunchFailed) -> Message:
    summary, advice = _headline_and_advice(t, notice)
    blocks: list[Block] = [section(summary, _two_clocks(t, notice.own_time, notice.stamp))]
    if notice.reason:
        blocks.append(free_text(t("Secullum's reason: {reason}", reason=notice.reason)))
    correct = button(t("Ask for a correction"), OPEN_CORRECTION, notice.stamp.isoformat())
    again = [punch_button(t)] if notice.lacked and notice.can_meet else []
    seconds = _seconds(t, notice.own_time or notice.stamp)
    return Message(summary, [*blocks, section(advice), seconds, actions(*again, correct)])


def _failed_reply(t: Translator, notice: notices.PunchFailed) -> Message:
    summary, _ = _headline_and_advice(t, notice)
    advice = t("My DM says what to do.")
    return _trouble(t, notice.own_time or notice.stamp, summary, advice)


def _trouble(t: Translator, stamp: datetime, summary: Text, advice: Text) -> Message:
    return Message(summary, [section(summary, advice), _seconds(t, stamp)])


def _seconds(t: Translator, stamp: datetime) -> Block:
    return note(small_print(t, None, stamp.date(), [stamp]))


def _headline_and_advice(t: Translator, notice: notices.PunchFailed) -> tuple[Text, Text]:
    punch = your_punch(t, notice.step, minute(t, notice.own_time or notice.stamp))
    correct = t("If you were working at that time, ask for a correction or talk to HR.")
    if notice.state == PunchState.UNCONFIRMED:
        return (
            t(":warning: I could not confirm {punch} with Secullum.", punch=punch),
            t(
                "I will not send it again, since that could double it. "
                "Check `/ponto hours`, and ask for a correction if it is missing."
            ),
        )
    if notice.recorded_at:
        return (
            t(
                ":warning: Secullum recorded {punch} at the *wrong time*: {wrong}.",
                punch=punch,
                wrong=t.time(notice.recorded_at),
            ),
            t("Ask for a correction with the right time. HR can disregard the wrong one."),
        )
    if notice.state == PunchState.MISPLACED:
        return (
            t(":x: {punch} was *not recorded* on your card.", punch=capitalised(punch)),
            t(
                "Secullum put it on another record that has your CPF or PIS. I have told HR; ask "
                "for a correction with that time."
            ),
        )
    if notice.state == PunchState.NOT_SENT:
        return (
            t(":x: {punch} was *not recorded*.", punch=capitalised(punch)),
            t(
                "I could not get it to Secullum, and have stopped trying. Ask for a correction "
                "with that time."
            ),
        )
    if notice.state == PunchState.TOO_LATE or notice.was_too_late:
        return (
            t(":x: {punch} was *not recorded*.", punch=capitalised(punch)),
            t(
                "It could not reach Secullum at once, and your company does not take punches "
                "that arrive late. Ask for a correction with that time."
            ),
        )
    if notice.may_be_too_late:
        return (
            t(":x: {punch} was *not recorded*.", punch=capitalised(punch)),
            t(
                "Secullum turned it down, perhaps because it arrived late. Ask for a correction "
                "with that time."
            ),
        )
    if notice.state == PunchState.EXPIRED:
        return (
            t(":hourglass: {punch} expired and was *not recorded*.", punch=capitalised(punch)),
            t("It was waiting for your answer. If it should count, ask for a correction."),
        )
    if not notice.can_meet:
        correct = cannot_punch_here(t, notice.lacked)
    elif notice.lacked:
        correct = t("Punch again and I will ask for what was missing, or ask for a correction.")
    return t(
        ":x: {punch} was *rejected* by Secullum: it does not count.", punch=capitalised(punch)
    ), correct


def _delayed(t: Translator, notice: notices.PunchDelayed) -> Message:
    punch = your_punch(t, notice.step, t.time(notice.stamp))
    return _trouble(
        t,
        notice.stamp,
        t(
            ":hourglass_flowing_sand: Sending {punch} is delayed: Secullum is not answering.",
            punch=punch,
        )
        if not notice.is_unsure
        else t(
            ":hourglass_flowing_sand: Sending {punch} is delayed: Secullum has not "
            "confirmed that it arrived.",
            punch=punch,
        ),
        t("It is saved with its time. *Do not punch again*: I will tell you how it ends.")
        if notice.will_keep_its_time
        else t("I am still trying, and will tell you how it ends."),
    )


def _verdict_delayed(t: Translator, notice: notices.VerdictDelayed) -> Message:
    punch = your_punch(t, notice.step, t.time(notice.stamp))
    return _trouble(
        t,
        notice.stamp,
        t(
            ":hourglass_flowing_sand: Secullum has {punch}, but has not decided yet.",
            punch=punch,
        ),
        t("You need not do anything: I will tell you the result."),
    )
