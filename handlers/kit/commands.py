"""Which route a typed command means. Nothing but a clear punch command ever punches."""

from collections.abc import Callable

from handlers.kit.answers import Message, say
from handlers.kit.call import Call
from handlers.kit.routes import Access, Route, Routes
from handlers.kit.text import Translator
from ponto.rules.words import Unknown, fold, read_command

LONGEST_COMMAND = 200


def route_command(routes: Routes, slash: str, text: str) -> tuple[Route, str]:
    """The route and its argument. What cannot be routed gets a route that says why."""
    if len(text) > LONGEST_COMMAND:
        return _reply("too_long", _too_long), ""
    commands = routes.commands.get(slash.lower())
    if commands is None:
        return _reply("not_set_up", lambda t: _not_set_up(t, slash)), ""
    typed = fold(text).rstrip(".! ")
    for command in commands.values():
        if typed in command.spellings:
            return command.route, ""
    vocabulary = {name: [word for word in it.words if word] for name, it in commands.items()}
    read = read_command(text, vocabulary)
    if isinstance(read, Unknown):
        return _reply("unknown", lambda t: _unknown(t, slash, read.nearest)), ""
    route = commands[read.name].route
    if route.is_punch:
        return _reply("unclear_punch", _unclear_punch), ""
    return route, read.argument


def _reply(name: str, view: Callable[[Translator], Message]) -> Route:
    async def handler(call: Call) -> Message:
        return view(call.t)

    return Route(name, Access.ANYONE, handler, is_query=True)


def _too_long(t: Translator) -> Message:
    return say(
        t(
            "That command is too long: the limit is {limit} characters. Nothing was recorded.",
            limit=LONGEST_COMMAND,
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


def _unclear_punch(t: Translator) -> Message:
    return say(
        t("*Nothing was recorded.* To punch now, send just `/ponto punch`."),
        t("A punch always takes the current time. For another time, use `/ponto correct`."),
    )
