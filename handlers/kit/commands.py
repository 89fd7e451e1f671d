"""Which route a typed text means. Nothing but a clear punch ever punches."""

from collections.abc import Callable
from dataclasses import dataclass

from handlers.kit.answers import Message, say
from handlers.kit.call import Call
from handlers.kit.intents import first_route
from handlers.kit.routes import PONTO, Access, Route, Routes
from handlers.kit.text import Translator
from ponto.rules.phrases import LONGEST_TEXT, Phrase, read_phrase
from ponto.rules.words import TypedCommand, read_command


@dataclass(frozen=True)
class Routed:
    """A request's route, with a value for it or else the phrase that led to it."""

    route: Route
    value: str = ""
    phrase: Phrase | None = None


def route_command(routes: Routes, slash: str, text: str) -> Routed:
    """What cannot be routed gets a route that says why."""
    if len(text) > LONGEST_TEXT:
        return _reply("too_long", _too_long)
    if slash.lower() == PONTO:
        return route_phrase(routes, read_phrase(text))
    commands = routes.commands.get(slash.lower())
    if commands is None:
        return _reply("not_set_up", lambda t: _not_set_up(t, slash))
    read = read_command(text, {name: it.words for name, it in commands.items()})
    if isinstance(read, TypedCommand):
        return Routed(commands[read.name].route, read.argument)
    return _reply("unknown", lambda t: _unknown(t, slash, read.nearest))


def route_phrase(routes: Routes, phrase: Phrase) -> Routed:
    return Routed(first_route(routes, phrase), phrase=phrase)


def _reply(name: str, view: Callable[[Translator], Message]) -> Routed:
    async def handler(call: Call) -> Message:
        return view(call.t)

    return Routed(Route(name, Access.ANYONE, handler, is_query=True))


def _too_long(t: Translator) -> Message:
    return say(
        t(
            "That is too long for me: the limit is {limit} characters. Nothing was recorded.",
            limit=LONGEST_TEXT,
        )
    )


def _not_set_up(t: Translator, slash: str) -> Message:
    return say(t("`{command}` is not set up in this company.", command=slash))


def _unknown(t: Translator, slash: str, nearest: str | None) -> Message:
    return say(
        t("I did not understand that command, and nothing was recorded."),
        nearest and t("Did you mean `{command}`?", command=slash + " " + nearest),
        t("`{command} help` shows what I can do.", command=slash),
    )
