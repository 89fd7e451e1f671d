"""The DMs about a punch. Only that of an accepted punch says "aceito"."""

from datetime import datetime

from handlers.kit.answers import Message, say
from handlers.kit.blocks import Block, actions, button, free_text, section
from handlers.kit.courier import Courier
from handlers.kit.text import Text, Translator
from handlers.punches.views import cannot_punch_here, held_question, punch_button
from ponto.punches import notices
from store.punches.punches import PunchState

OPEN_CORRECTION = "correction.open"


def register(courier: Courier) -> None:
    courier.renders(notices.PunchAccepted, _accepted)
    courier.renders(notices.PunchFailed, _failed)
    courier.renders(notices.PunchHeld, held_question)
    courier.renders(notices.PunchDelayed, _delayed)
    courier.renders(notices.VerdictDelayed, _verdict_delayed)


def _accepted(t: Translator, notice: notices.PunchAccepted) -> Message:
    return say(
        t(
            ":white_check_mark: Secullum accepted your punch at *{when}*.",
            when=t.moment(notice.own_time or notice.stamp),
        ),
        _two_clocks(t, notice.own_time, notice.stamp),
        t("It was delayed on the way, and kept its time.") if notice.was_delayed else None,
    )


def _two_clocks(t: Translator, own_time: datetime | None, stamp: datetime) -> Text | None:
    if own_time is None:
        return None
    return t(
        "That is {own} on your clock, and *{card}* on Secullum's, which the card uses.",
        own=t.time(own_time),
        card=t.time(stamp),
    )


def _failed(t: Translator, notice: notices.PunchFailed) -> Message:
    headline, advice = _headline_and_advice(t, notice)
    blocks: list[Block] = [section(headline, _two_clocks(t, notice.own_time, notice.stamp))]
    if notice.reason:
        blocks.append(free_text(t("Secullum's reason: {reason}", reason=notice.reason)))
    correct = button(t("Ask for a correction"), OPEN_CORRECTION, notice.stamp.isoformat())
    again = [punch_button(t)] if notice.lacked and notice.can_meet else []
    return Message(headline, [*blocks, section(advice), actions(*again, correct)])


def _headline_and_advice(t: Translator, notice: notices.PunchFailed) -> tuple[Text, Text]:
    when = t.moment(notice.own_time or notice.stamp)
    correct = t("If you were working at that time, ask for a correction or talk to HR.")
    if notice.state == PunchState.UNCONFIRMED:
        return (
            t(":warning: I could not confirm your punch at *{when}* with Secullum.", when=when),
            t(
                "I will not send it again, since that could double it. "
                "Check `/ponto hours`, and ask for a correction if it is missing."
            ),
        )
    if notice.recorded_at:
        return (
            t(
                ":warning: Secullum recorded your punch of *{when}* at the *wrong time*: {wrong}.",
                when=when,
                wrong=t.time(notice.recorded_at),
            ),
            t("Ask for a correction with the right time. HR can disregard the wrong one."),
        )
    if notice.state == PunchState.MISPLACED:
        return (
            t(":x: Your punch at *{when}* was *not recorded* on your card.", when=when),
            t(
                "Secullum put it on another record that has your CPF or PIS. I have told HR; ask "
                "for a correction with that time."
            ),
        )
    if notice.state == PunchState.NOT_SENT:
        return (
            t(":x: Your punch at *{when}* was *not recorded*.", when=when),
            t(
                "I could not get it to Secullum, and have stopped trying. Ask for a correction "
                "with that time."
            ),
        )
    if notice.state == PunchState.TOO_LATE or notice.was_too_late:
        return (
            t(":x: Your punch at *{when}* was *not recorded*.", when=when),
            t(
                "It could not reach Secullum at once, and your company does not take punches "
                "that arrive late. Ask for a correction with that time."
            ),
        )
    if notice.state == PunchState.EXPIRED:
        return (
            t(":hourglass: Your punch at *{when}* expired and was *not recorded*.", when=when),
            t("It was waiting for your answer. If it should count, ask for a correction."),
        )
    if not notice.can_meet:
        correct = cannot_punch_here(t, notice.lacked)
    elif notice.lacked:
        correct = t("Punch again and I will ask for what was missing, or ask for a correction.")
    return t(
        ":x: Secullum *rejected* your punch at *{when}*: it does not count.", when=when
    ), correct


def _delayed(t: Translator, notice: notices.PunchDelayed) -> Message:
    return say(
        t(
            ":hourglass_flowing_sand: Your punch at *{when}* is delayed: "
            "Secullum is not answering.",
            when=t.moment(notice.stamp),
        )
        if not notice.is_unsure
        else t(
            ":hourglass_flowing_sand: Your punch at *{when}* is delayed: Secullum has not "
            "confirmed that it arrived.",
            when=t.moment(notice.stamp),
        ),
        t("It is saved with its time. *Do not punch again*: I will tell you how it ends.")
        if notice.will_keep_its_time
        else t("I am still trying, and will tell you how it ends."),
    )


def _verdict_delayed(t: Translator, notice: notices.VerdictDelayed) -> Message:
    return say(
        t(
            ":hourglass_flowing_sand: Secullum has your punch at *{when}*, "
            "but has not decided yet.",
            when=t.moment(notice.stamp),
        ),
        t("You need not do anything: I will tell you the result."),
    )
