"""`/ponto ajuda`, help on one thing, and buttons for whoever was not understood."""

import re
from dataclasses import replace

from handlers.kit.answers import Message, say
from handlers.kit.blocks import Element, actions, note, section
from handlers.kit.call import Call
from handlers.kit.intents import route_for
from handlers.kit.phrase_buttons import phrase_button
from handlers.kit.routes import PONTO, Access, Route, Routes
from handlers.kit.text import Text, Translator, join
from handlers.punches.views import punch_button
from ponto.people.actors import Actor
from ponto.rules.phrases import Intent, Phrase

_MOST_LINES = 15  # so that it fits on one screen
_USUAL = (Intent.TODAY, Intent.HOURS, Intent.CORRECT, Intent.LEAVE)
_PUNCHING = (Intent.PUNCH, Intent.PERHAPS_PUNCH)


def register(routes: Routes) -> None:
    @routes.command("help", Access.ANYONE)
    async def show_help(call: Call) -> Message:
        return _help_on(routes, call) or _overview(routes, call)

    @routes.command("unknown", Access.ANYONE)
    async def suggest(call: Call) -> Message:
        t = call.t
        return say(
            t("I did not understand that, and nothing was recorded. Is it one of these?"),
            buttons=[*_usual_buttons(t, call.actor), phrase_button(t, Phrase(Intent.HELP))],
        )

    @routes.command("thanks", Access.ANYONE)
    async def nod(call: Call) -> Message:
        t = call.t
        return say(t("Any time! That recorded nothing: to punch, say `punch`."))

    @routes.command("about_another", Access.ANYONE)
    async def about_another(call: Call) -> Message:
        t, phrase = call.t, call.phrase
        own = replace(phrase, mentioned=None, name="", record=None)
        if own.intent in _PUNCHING:
            own = Phrase(Intent.TODAY)
        return say(
            t(
                "I took that to be about {name}, and here I can do it only for you. "
                "Nothing was recorded.",
                name=phrase.name or t("somebody else"),  # a name may be a word that we misread
            ),
            buttons=[phrase_button(t, own), *_buttons_of_role(t, call.actor)],
        )


def _overview(routes: Routes, call: Call) -> Message:
    t = call.t
    theirs = [
        (command.route, command.help(t))
        for command in routes.commands[PONTO].values()
        if command.help and command.route.access.is_meant_for(call.actor)
    ]
    lines = [line for _, line in theirs]
    if len(lines) > _MOST_LINES:  # a manager's: what everybody has is only named
        named = [line for route, line in theirs if _is_everybodys(route) and not route.is_punch]
        lines = [line for line in lines if line not in named]
        lines.insert(1, t("For yourself: {commands}", commands=_commands_in(named)))
    title = t("*What I can do*")
    hint = t(
        "Your own words work too: `back from lunch`, `forgot to punch yesterday at 6pm`. "
        "Only you see my replies. The legal receipt is Secullum's."
    )
    buttons = actions(*_usual_buttons(t, call.actor))
    return Message(title, [section(title, *lines), note(hint), buttons])


def _is_everybodys(route: Route) -> bool:
    return route.access not in (Access.MANAGER, Access.HR)


def _commands_in(lines: list[Text]) -> Text:
    commands = re.findall(rf"`({PONTO} [^`\[]*?) ?(?:\[[^`]*)?`", join(" ", lines).mrkdwn)
    return join(", ", (Text(it, f"`{it}`") for it in commands))


def _help_on(routes: Routes, call: Call) -> Message | None:
    t, topic = call.t, call.phrase.topic
    if topic is None:
        return None
    is_punching = topic in _PUNCHING
    phrase = Phrase(Intent.PUNCH if is_punching else topic)
    route = route_for(routes, phrase, call.actor)
    describe = routes.commands[PONTO][route.name].help
    lines = [line for line in (describe and describe(t), _examples(t, phrase.intent)) if line]
    if not lines or not route.access.is_meant_for(call.actor):
        return None
    return say(*lines, buttons=[punch_button(t) if is_punching else phrase_button(t, phrase)])


def _examples(t: Translator, intent: Intent) -> Text | None:
    periods = t("Periods: `yesterday`, `week`, `last month`, `november`, `01/11 to 15/11`.")
    return {
        Intent.PUNCH: t("Say `in`, `lunch`, `back` or `out`. A punch takes the current time."),
        Intent.TODAY: t("Say `did I punch?` or `when can I leave`."),
        **dict.fromkeys((Intent.HOURS, Intent.TIMESHEET, Intent.EXPORT), periods),
        **dict.fromkeys((Intent.TOTALS, Intent.BALANCE, Intent.CLOSING), periods),
        Intent.CORRECT: t("Say `forgot to punch yesterday at 6pm` or `correct friday 08:00`."),
        Intent.UNDO: t("Say `undo` to ask for your last punch to be disregarded."),
        Intent.EXCUSE: t("Say `running late` or `doctor tomorrow morning`."),
        Intent.LEAVE: t("Say `vacation 10/01 to 20/01`, `day off tomorrow` or `sick 2 days`."),
        Intent.CANCEL_LEAVE: t("Say `my time off` or `cancel vacation`."),
        Intent.PREFERENCES: t("Say `turn off reminders` or `mute until 20/03`."),
    }.get(intent)


def _usual_buttons(t: Translator, actor: Actor) -> list[Element]:
    if actor.linked is None:
        own = [phrase_button(t, Phrase(Intent.LINK))]
    elif actor.is_covered:
        own = [punch_button(t), *(phrase_button(t, Phrase(intent)) for intent in _USUAL)]
    else:
        own = [phrase_button(t, Phrase(Intent.PENDING))]
    return [*own, *_buttons_of_role(t, actor)]


def _buttons_of_role(t: Translator, actor: Actor) -> list[Element]:
    roles = {Intent.TEAM: Access.MANAGER, Intent.HR: Access.HR}
    return [phrase_button(t, Phrase(it)) for it in roles if roles[it].is_meant_for(actor)]
