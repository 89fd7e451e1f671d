"""Which route a typed command means. Nothing but a clear punch command ever punches."""

import re
from collections.abc import Callable
from datetime import date

from handlers.kit.answers import Message, say
from handlers.kit.call import Call
from handlers.kit.routes import PONTO, Access, Route, Routes
from handlers.kit.text import Translator
from ponto.rules.periods import PeriodError, PeriodProblem, read_period
from ponto.rules.words import Unknown, fold, read_command

LONGEST_COMMAND = 200

# Whoever opens with a time, or with one of these words, may believe that they have punched.
_SOUNDS_LIKE_A_PUNCH = (
    r"(\d\d?(:\d\d|h|h\d\d)|entrada|entrar|entrei|cheguei|saida|sair|sai|saindo|almoco|intervalo"
    r"|volta|voltei|retorno|esqueci|in|out|lunch|break|back|forgot)\b"
)
_ANY_DAY = date(2000, 12, 31)  # whether text names a period does not depend on today


def route_command(routes: Routes, slash: str, text: str) -> tuple[Route, str]:
    """The route and its argument. Unknown text gets a route that explains the problem."""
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
        if slash.lower() == PONTO and re.match(_SOUNDS_LIKE_A_PUNCH, typed):
            return _reply("unclear_punch", _unclear_punch), ""
        if slash.lower() == PONTO and _names_a_period(typed):
            return _reply("bare_period", lambda t: _bare_period(t, typed)), ""
        return _reply("unknown", lambda t: _unknown(t, slash, read.nearest)), ""
    route = commands[read.name].route
    if route.is_punch:
        return _reply("unclear_punch", _unclear_punch), ""
    return route, read.argument


def _names_a_period(text: str) -> bool:
    try:
        read_period(text, _ANY_DAY)
    except PeriodError as error:
        return error.problem != PeriodProblem.UNREADABLE
    return True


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


def _bare_period(t: Translator, period: str) -> Message:
    return say(
        t("I did not understand that command, and nothing was recorded."),
        t("Did you mean `/ponto hours {period}` or `/ponto totals {period}`?", period=period),
    )


def _unclear_punch(t: Translator) -> Message:
    return say(
        t("*Nothing was recorded.* To punch now, send just `/ponto punch`."),
        t("A punch always takes the current time. For another time, use `/ponto correct`."),
    )
