"""`/ponto preferencias`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date

from handlers.kit.answers import Answer, FormErrors, Message, Modal, say
from handlers.kit.blocks import Block, Element, button, checkboxes, date_picker, field, note
from handlers.kit.call import Call
from handlers.kit.routes import Access, Routes
from handlers.kit.text import Text, Translator, join
from handlers.people.language import LanguageChoice
from ponto.core.context import Context
from ponto.people.actors import Actor
from ponto.reminders.preferences import (
    ACCEPTED_PUNCHES,
    LONGEST_PAUSE,
    Preferences,
    Switch,
    choose,
    enrol,
)
from ponto.rules.phrases import Phrase
from store.core.transaction import Tx

OPEN_PREFERENCES = "preferences.open"
_FORM = "preferences"
_REMINDERS, _MESSAGES, _PAUSE = "reminders", "messages", "paused_until"


def _is_employee(_tx: Tx, actor: Actor) -> bool:
    return actor.linked is not None and actor.is_covered


@dataclass(frozen=True)
class Option:
    """A tick box. It is shown to, and can be changed by, only those to whom it `applies`."""

    switch: Switch
    label: Callable[[Translator], Text]
    applies: Callable[[Tx, Actor], bool] = _is_employee
    is_reminder: bool = False  # stands with those that a pause silences


def preferences_button(t: Translator) -> Element:
    return button(t("Preferences"), OPEN_PREFERENCES)


def register(routes: Routes, context: Context, language: LanguageChoice) -> list[Option]:
    """Gives the form's options, for features to add theirs to."""
    options = [Option(ACCEPTED_PUNCHES, lambda t: t("A confirmation of each punch that counted"))]

    async def offered_to(actor: Actor) -> list[Option]:
        offered = await context.db.read(lambda tx: [it for it in options if it.applies(tx, actor)])
        if not offered:
            Access.EMPLOYEE.check(actor)
        return offered

    @routes.command(
        "preferences",
        Access.ANYONE,
        help=lambda t: t(
            "`/ponto preferences` chooses your reminders and messages, or pauses them"
        ),
        opens_form=True,
    )
    @routes.action(OPEN_PREFERENCES, Access.ANYONE, opens_form=True, is_query=True)
    async def open_form(call: Call) -> Answer:
        offered = await offered_to(call.actor)
        chosen = await context.db.write(lambda tx: enrol(tx, call.actor.slack_user))
        today = context.clock.of(call.actor.linked).today()
        form = _form(call.t, offered, chosen, today, call.phrase)
        return replace(
            form, blocks=[*form.blocks, language.field(call.t, call.actor, call.phrase.language)]
        )

    @routes.form(_FORM, Access.ANYONE)
    async def save(call: Call) -> Answer:
        offered, until = await offered_to(call.actor), call.form.date(_PAUSE)
        if until and (
            problem := _pause_problem(call.t, until, context.clock.of(call.actor.linked).today())
        ):
            return FormErrors({_PAUSE: problem})
        ticked = {*call.form.choices(_REMINDERS), *call.form.choices(_MESSAGES)}
        switches = {option.switch: option.switch.name in ticked for option in offered}
        await context.db.write(lambda tx: choose(tx, call.actor.slack_user, switches, until))
        return _saved(await language.save(call), until)

    return options


def _form(
    t: Translator, offered: Sequence[Option], chosen: Preferences, today: date, said: Phrase
) -> Modal:
    """Filled in with what was `said`, and otherwise with what is `chosen`."""
    paused_until = chosen.paused_until if chosen.is_paused(today) and not said.turn_on else None

    def is_ticked(option: Option) -> bool:
        if option.is_reminder and said.turn_on is not None and not said.until:
            return said.turn_on
        return chosen.is_on(option.switch)

    def boxes(options: Sequence[Option]) -> Element:
        ticked = [option.switch.name for option in options if is_ticked(option)]
        return checkboxes([(option.switch.name, option.label(t)) for option in options], ticked)

    blocks: list[Block] = []
    if reminders := [option for option in offered if option.is_reminder]:
        blocks += [
            field(
                _REMINDERS,
                t("Remind me when"),
                boxes(reminders),
                hint=t(
                    "They follow your schedule in Secullum: none on days off, leave or holidays."
                ),
                optional=True,
            ),
            field(
                _PAUSE,
                t("Pause reminders until"),
                date_picker(said.until or paused_until),
                hint=t("That day included. Clear the date to end the pause."),
                optional=True,
            ),
        ]
    others = [option for option in offered if not option.is_reminder]
    blocks += [
        field(_MESSAGES, t("Send me"), boxes(others), optional=True),
        note(t("If a punch is rejected or delayed, I always tell you.")),
    ]
    return Modal(t("Preferences"), blocks, close=t("Cancel"), form=_FORM, submit=t("Save"))


def _pause_problem(t: Translator, until: date, today: date) -> Text | None:
    if until < today:
        return t("That day has passed. Pick today or a later day, or clear the date.")
    if until - today > LONGEST_PAUSE:
        return t("A pause lasts a year at most. To stop reminders for good, untick them.")
    return None


def _saved(t: Translator, until: date | None) -> Message:
    pause = t("Reminders are paused until {date}.", date=t.date(until)) if until else None
    return say(join(" ", [t(":white_check_mark: Preferences saved."), pause]))
