"""`/ponto substituto`: who decides for a manager who is away."""

from collections.abc import Callable
from datetime import date

from handlers.kit.answers import Answer, FormErrors, Message, Modal, say
from handlers.kit.blocks import Block, actions, button, date_picker, field, note, section
from handlers.kit.call import Call
from handlers.kit.courier import Courier
from handlers.kit.phrase_buttons import phrase_button
from handlers.kit.routes import Access, Routes
from handlers.kit.text import Text, Translator, join, mention
from ponto.core.context import Context
from ponto.people.actors import Actor
from ponto.requests.deputies import (
    Deputy,
    DeputyNews,
    OwnDeputyError,
    PastLastDayError,
    UnlinkedDeputyError,
    deputy_of,
    name_deputy,
)
from ponto.rules.phrases import Intent, Phrase
from store.core.transaction import Tx

_FORM, _REMOVE = "deputy", "deputy.remove"
_PERSON, _LAST_DAY = "person", "last_day"


def register(
    routes: Routes, courier: Courier, context: Context, refresh_home: Callable[[Tx, str], None]
) -> None:
    courier.renders(DeputyNews, _news)

    @routes.command(
        Intent.DEPUTY,
        Access.MANAGER,
        help=lambda t: t("`/ponto deputy` names who decides for you while you are away"),
        opens_form=True,
        reads_person=True,
    )
    async def open_form(call: Call) -> Answer:
        t = call.t
        if not call.actor.is_manager:
            return say(t("You are nobody's manager, so you need no deputy."))
        current = await context.db.read(lambda tx: deputy_of(tx, context, call.actor))
        return _form(t, current, call.phrase)

    async def save(call: Call, deputy: Deputy | None) -> Message:
        def work(tx: Tx) -> None:
            name_deputy(tx, context, call.actor, deputy)
            refresh_home(tx, call.actor.slack_user)

        await context.db.write(work)
        return say(_standing(call.t, deputy))

    @routes.form(_FORM, Access.MANAGER)
    async def submit(call: Call) -> Answer:
        t, user = call.t, call.form.user(_PERSON)
        try:
            return await save(call, Deputy(user, call.form.date(_LAST_DAY)) if user else None)
        except OwnDeputyError:
            return FormErrors({_PERSON: t("Pick somebody other than yourself.")})
        except UnlinkedDeputyError:
            return FormErrors({_PERSON: t("That person is not linked to a record in Secullum.")})
        except PastLastDayError:
            return FormErrors({_LAST_DAY: t("That day is past.")})

    @routes.action(_REMOVE, Access.MANAGER)
    async def remove(call: Call) -> Answer:
        return await save(call, None)


def home_section(context: Context, tx: Tx, t: Translator, actor: Actor) -> list[Block]:
    if not actor.is_manager:
        return []
    change = phrase_button(t, Phrase(Intent.DEPUTY))
    return [section(_standing(t, deputy_of(tx, context, actor)), accessory=change)]


def _form(t: Translator, current: Deputy | None, phrase: Phrase) -> Modal:
    keeps = current if not phrase.is_about_another and phrase.turn_on is not False else None
    user = phrase.mentioned or (keeps and keeps.slack_user)
    last_day = phrase.until or (phrase.period.last if phrase.period else keeps and keeps.last_day)
    who = {"type": "users_select"} | ({"initial_user": user} if user else {})
    hint = t("Pick {name} from the list.", name=phrase.name) if phrase.name else None
    blocks = [
        section(_standing(t, current)),
        field(_PERSON, t("Deputy"), who, hint=hint, optional=current is not None),
        field(_LAST_DAY, t("Deputy until"), date_picker(last_day or None), optional=True),
        note(
            t(
                "Your deputy decides your team's requests, and sees their kind and reason, only on "
                "days when Secullum has you on leave. They get no other right of yours."
            )
        ),
        *([actions(button(t("Remove deputy"), _REMOVE, style="danger"))] if current else []),
    ]
    return Modal(t("My deputy"), blocks, close=t("Cancel"), form=_FORM, submit=t("Save"))


def _standing(t: Translator, deputy: Deputy | None) -> Text:
    if deputy is None:
        return t("You have no deputy: while you are away, requests go to your own manager or HR.")
    named = t("While you are away, {person} decides for you.", person=mention(deputy.slack_user))
    return join(" ", [named, _until(t, deputy.last_day)])


def _until(t: Translator, last_day: date | None) -> Text | None:
    return t("This holds until {date}.", date=t.date(last_day)) if last_day else None


def _news(t: Translator, news: DeputyNews) -> Message:
    manager = mention(news.slack_user)
    if not news.is_named:
        return say(t("You no longer stand in for {person}.", person=manager))
    return say(
        t("{person} has named you as their deputy.", person=manager),
        t("While they are away, I will send you their team's requests to decide."),
        _until(t, news.last_day),
    )
