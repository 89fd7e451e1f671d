"""What a person sees straight after punching."""

from dataclasses import replace
from datetime import date, datetime
from functools import lru_cache

from handlers.kit.answers import Message, Modal, say
from handlers.kit.blocks import Block, Element, button, field, note, section, text_input
from handlers.kit.text import Text, Translator, Words, join
from handlers.punches.wording import headline, named, offer_to_mend, small_print
from ponto.core.policy import Demand
from ponto.punches.evidence_links import LINK_MINUTES
from ponto.punches.naming import Naming
from ponto.punches.notices import Doubt, DoubtCause, PunchHeld
from ponto.punches.recording import LONGEST_JUSTIFICATION
from ponto.punches.timing import HELD_FOR
from ponto.rules.day import Step
from store.punches.punches import HELD, ON_ITS_WAY, Punch, PunchState

PUNCH = "punch"
CONFIRM = "punch.confirm"
DISCARD = "punch.discard"
JUSTIFY = "punch.justify"
OPEN_PAGE = "punch.page"
JUSTIFICATION = "justification"
_HELD_MINUTES = int(HELD_FOR.total_seconds() // 60)


def punch_button(
    t: Translator, label: Words | None = None, *, step: Step | None = None, day: date | None = None
) -> Element:
    """`day` is the date of the shift that it is for; without one, that of its message serves."""
    value = f"{step or ''}@{day or ''}" if step or day else None
    return button(label or punch_label(t, step), PUNCH, value, style="primary")


def punch_label(t: Translator, step: Step | None) -> Text:
    """In Portuguese every one starts with "Registrar"."""
    labels = {
        None: t("Punch now"),
        Step.ENTRY: t("Punch in"),
        Step.BREAK_START: t("Punch out for a break"),
        Step.BREAK_END: t("Punch back in from the break"),
        Step.EXIT: t("Punch out"),
    }
    return labels[step]


def answer_button(t: Translator, punch_id: int, held: PunchState) -> Element:
    if held == PunchState.HELD_FOR_JUSTIFICATION:
        return button(t("Punch with a justification"), JUSTIFY, punch_id, style="primary")
    return button(t("Punch anyway"), CONFIRM, punch_id)


def state_label(t: Translator, state: PunchState) -> Text:
    on_its_way = t(":hourglass_flowing_sand: on its way to Secullum")
    return {
        PunchState.HELD_AS_REPEAT: t(":grey_question: waiting for you to confirm"),
        PunchState.HELD_FOR_JUSTIFICATION: t(":grey_question: waiting for your justification"),
        PunchState.STORED: on_its_way,
        PunchState.SENDING: on_its_way,
        PunchState.UNSURE: on_its_way,
        PunchState.SENT: t(":hourglass_flowing_sand: pending at Secullum"),
        PunchState.ACCEPTED: t(":white_check_mark: accepted"),
        PunchState.REJECTED: t(":x: rejected"),
        PunchState.REJECTED_AT_ONCE: t(":x: refused"),
        PunchState.TOO_LATE: t(":x: not sent in time"),
        PunchState.UNCONFIRMED: t(":warning: not confirmed"),
        PunchState.NOT_SENT: t(":x: could not be sent"),
        PunchState.MISTIMED: t(":warning: recorded at another time"),
        PunchState.MISPLACED: t(":warning: recorded on another employee record"),
        PunchState.EXPIRED: t(":heavy_minus_sign: expired, not recorded"),
        PunchState.DISCARDED: t(":heavy_minus_sign: discarded"),
    }[state]


def punch_reply(t: Translator, punch: Punch, naming: Naming, *, can_dm: bool) -> Message:
    """The reply for a punch in any state: a redelivery or a second click may find it further on."""
    if punch.state in HELD:
        return held_question(t, PunchHeld.of(punch))
    stamp = punch.stamp
    if punch.state in ON_ITS_WAY:
        summary, blocks = _on_its_way(t, stamp, naming, can_dm)
        return Message(summary, blocks, awaits=verdict_of(punch.id))
    summary = join(" · ", [named(t, naming.step, stamp), state_label(t, punch.state)])
    return Message(summary, [section(summary), note(small_print(t, None, stamp.date(), [stamp]))])


@lru_cache(maxsize=16)  # in a rush, everybody in the same second gets the same words
def _on_its_way(
    t: Translator, stamp: datetime, naming: Naming, can_dm: bool
) -> tuple[Text, tuple[Block, ...]]:
    summary = headline(t, ":clock3:", stamp, naming)
    saved = t("Your punch is saved and on its way to Secullum")
    no_dms = t("I cannot send DMs at the moment: check the result with `/ponto today`.")
    return summary, (
        section(summary, None if can_dm else no_dms),
        note(small_print(t, saved, stamp.date(), [stamp])),
        *offer_to_mend(t, naming),
    )


def verdict_of(punch_id: int | None) -> str:
    """What a punch's reply awaits."""
    return f"punch:{punch_id}"


def held_question(t: Translator, held: PunchHeld) -> Message:
    buttons = [
        answer_button(t, held.punch_id, held.state),
        button(t("Discard"), DISCARD, held.punch_id),
    ]
    if held.state == PunchState.HELD_FOR_JUSTIFICATION:
        return say(*_justification_lines(t, held), buttons=buttons)
    question = say(
        _question(t, held.doubt),
        t(
            "This one, at {time}, is *not recorded* unless you confirm in {minutes} minutes.",
            time=t.time(held.stamp),
            minutes=_HELD_MINUTES,
        )
        if held.keeps_time
        else t("This one is *not recorded*. If you confirm, the time is taken then."),
        buttons=buttons,
    )
    return replace(question, awaits=verdict_of(held.punch_id))  # its buttons go when it expires


def _question(t: Translator, doubt: Doubt | None) -> Text:
    if doubt and doubt.cause is DoubtCause.OLD_BUTTON:
        return t(":grey_question: That button is an old one. Punch now?")
    if doubt is None or doubt.earlier is None:
        return t(":grey_question: Do you want to make this punch?")
    time = t.time(doubt.earlier)
    if doubt.cause is DoubtCause.SECOND_ENTRY:
        return t(":grey_question: You already clocked in at *{time}*. Punch again?", time=time)
    return t(":grey_question: You have just punched, at *{time}*. Punch again?", time=time)


def _justification_lines(t: Translator, held: PunchHeld) -> list[Text]:
    if not held.keeps_time:
        return [
            t(":memo: *Not recorded yet:* your punch needs a justification."),
            t("The time is taken when you send it."),
        ]
    when = t.time(held.stamp)
    return [
        t(":memo: Your punch at *{when}* needs a justification before I can send it.", when=when),
        t("You have {minutes} minutes, and it keeps its time.", minutes=_HELD_MINUTES),
    ]


def justification_form(t: Translator, punch: Punch) -> Modal:
    return Modal(
        t("Justify the punch"),
        [
            section(*_justification_lines(t, PunchHeld.of(punch))),
            field(JUSTIFICATION, t("Justification"), text_input(LONGEST_JUSTIFICATION)),
            note(t("For example: working from home, or visiting a client.")),
        ],
        close=t("Cancel"),
        form=JUSTIFY,
        submit=t("Punch"),
        state=str(punch.id),
    )


def demanded(t: Translator, demands: frozenset[Demand]) -> Text:
    if Demand.PHOTO not in demands:
        return t("the location")
    return t("the location and a photo") if Demand.LOCATION in demands else t("a photo")


def evidence_reply(t: Translator, demands: frozenset[Demand], url: str | None) -> Message:
    what = demanded(t, demands)
    if url is None:
        return say(t(":x: *Nothing was recorded.*"), cannot_punch_here(t, demands))
    return say(
        t(
            ":round_pushpin: *Not recorded yet:* your company asks for {what} with a punch.",
            what=what,
        ),
        t(
            "Finish it on the page below; the time is taken there. "
            "The link is yours alone, and works once within {minutes} minutes.",
            minutes=LINK_MINUTES,
        ),
        buttons=[button(t("Punch in the browser"), OPEN_PAGE, style="primary", url=url)],
    )


def cannot_punch_here(t: Translator, demands: frozenset[Demand]) -> Text:
    return t(
        "Your company asks for {what} with a punch, which Slack cannot give. "
        "Please use Secullum's app or the wall clock. I have told HR.",
        what=demanded(t, demands),
    )
