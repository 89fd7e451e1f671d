"""The DMs about a punch. Only the one for that verdict says "aceito"."""

from handlers.kit.answers import Message, say
from handlers.kit.blocks import Block, actions, button, free_text, section
from handlers.kit.courier import Courier
from handlers.kit.text import Text, Translator
from handlers.punch.views import cannot_punch_here, demanded, held_question, punch_button
from ponto.punches import notices
from store.punches import PunchState

OPEN_CORRECTION = "correction.open"


def register(courier: Courier) -> None:
    courier.renders(notices.PunchAccepted, _accepted)
    courier.renders(notices.PunchFailed, _failed)
    courier.renders(
        notices.PunchHeld, lambda t, it: held_question(t, it.punch_id, it.stamp, it.state)
    )
    courier.renders(notices.EvidenceImpossible, _evidence_impossible)
    courier.renders(notices.PunchDelayed, _delayed)
    courier.renders(notices.VerdictDelayed, _verdict_delayed)
    courier.renders(notices.Outage, _outage)


def _accepted(t: Translator, notice: notices.PunchAccepted) -> Message:
    return say(
        t(
            ":white_check_mark: Secullum accepted your punch at *{when}*.",
            when=t.moment(notice.stamp),
        ),
        t("It was delayed on the way, and kept its time.") if notice.was_delayed else None,
    )


def _failed(t: Translator, notice: notices.PunchFailed) -> Message:
    headline, advice = _headline_and_advice(t, notice)
    blocks: list[Block] = [section(headline)]
    if notice.reason:
        blocks.append(free_text(t("Secullum's reason: {reason}", reason=notice.reason)))
    correct = button(t("Ask for a correction"), OPEN_CORRECTION, notice.stamp.isoformat())
    again = [punch_button(t)] if notice.lacked and notice.can_meet else []
    return Message(headline, [*blocks, section(advice), actions(*again, correct)])


def _headline_and_advice(t: Translator, notice: notices.PunchFailed) -> tuple[Text, Text]:
    when = t.moment(notice.stamp)
    correct = t("If you were working at that time, ask for a correction or talk to HR.")
    if notice.state == PunchState.UNCONFIRMED:
        return (
            t(":warning: I could not confirm your punch at *{when}* with Secullum.", when=when),
            t(
                "I will not send it again, since that could double it. "
                "Check `/ponto hours`, and ask for a correction if it is missing."
            ),
        )
    if notice.state == PunchState.TOO_LATE:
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


def _evidence_impossible(t: Translator, notice: notices.EvidenceImpossible) -> Message:
    return say(
        t(
            ":warning: People cannot punch in Slack: Secullum asks for {what} with a punch.",
            what=demanded(t, notice.demands),
        ),
        t(
            "Either turn that off in Secullum, or ask whoever runs the bot to set "
            "`PONTO_PUBLIC_URL`, so that I can collect it in the browser."
        ),
    )


def _delayed(t: Translator, notice: notices.PunchDelayed) -> Message:
    return say(
        t(
            ":hourglass_flowing_sand: Your punch at *{when}* is delayed: "
            "Secullum is not answering.",
            when=t.moment(notice.stamp),
        ),
        t("It is saved with its time. *Do not punch again*: I will tell you when it is through.")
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


def _outage(t: Translator, notice: notices.Outage) -> Message:
    since = t.moment(notice.since)
    if notice.until:
        return say(
            t(
                ":large_green_circle: Secullum is back. "
                "It was unavailable from {since} to {until}.",
                since=since,
                until=t.moment(notice.until),
            ),
            t("No punch is waiting any more, and each person hears the result of theirs."),
        )
    return say(
        t(":red_circle: Secullum has not taken any punch since {since}.", since=since),
        t("It is refusing this app's access. Ask whoever runs the bot to run `pontobot doctor`.")
        if notice.is_setup
        else None,
        t("Punches made in Slack are being saved, and will go with their own time.")
        if notice.offline_punches
        else t("Late punches are turned off, so people will have to ask for corrections."),
        t("I will update this message when it is over."),
    )
