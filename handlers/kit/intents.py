"""Which command serves each intent, and how its answer says what was left out."""

from dataclasses import replace

from handlers.kit.answers import Answer, Message, Modal
from handlers.kit.blocks import note, section
from handlers.kit.call import Call
from handlers.kit.phrase_buttons import offer_form
from handlers.kit.routes import PONTO, Route, Routes
from handlers.kit.text import Text, Translator, join, mention
from ponto.people.actors import Actor
from ponto.rules.phrases import Intent, Phrase

# An intent is served by the command of its own name, or else by the first of these that the person
# may use.
_NEAREST = {
    Intent.PERHAPS_PUNCH: ("today",),
    Intent.TIMESHEET: ("hours",),
    Intent.CANCEL_LEAVE: ("my_leaves",),
    Intent.HR: ("not_ours",),
    Intent.CARD: ("hours",),
    Intent.MANAGERS: ("my_manager",),
}
# For a phrase about somebody else, if none of those commands `reads_person`.
_ABOUT_ANOTHER = {
    **{
        it: (f"their_{it}", "about_another")
        for it in (Intent.TODAY, Intent.HOURS, Intent.EXPORT, Intent.TOTALS, Intent.BALANCE)
    },
    Intent.TIMESHEET: ("their_hours", "about_another"),
    Intent.MY_LEAVES: ("calendar", "about_another"),
    **dict.fromkeys((Intent.CORRECT, Intent.UNDO, Intent.EXCUSE), ("card", "about_another")),
    Intent.CARD: ("card",),
    Intent.LEAVE: ("file_leave", "about_another"),
    **dict.fromkeys(
        (
            *(Intent.SCHEDULE, Intent.CANCEL_LEAVE, Intent.LEAVE_BALANCE, Intent.PERHAPS_PUNCH),
            *(Intent.PENDING, Intent.MY_MANAGER, Intent.BANK_STATEMENT),
        ),
        ("about_another",),
    ),
}


def first_route(routes: Routes, phrase: Phrase) -> Route:
    """The likely route, before it is known who asks."""
    return _candidates(routes, phrase)[0]


def route_for(routes: Routes, phrase: Phrase, actor: Actor) -> Route:
    """If none is meant for them, the first: it will refuse."""
    candidates = _candidates(routes, phrase)
    return next((it for it in candidates if it.access.is_meant_for(actor)), candidates[0])


def _candidates(routes: Routes, phrase: Phrase) -> list[Route]:
    def named(*names: str) -> list[Route]:
        return [routes.commands[PONTO][it].route for it in names if it in routes.commands[PONTO]]

    usual = named(phrase.intent, *_NEAREST.get(phrase.intent, ()))
    if phrase.is_about_another and phrase.intent in _ABOUT_ANOTHER:
        return [*(it for it in usual if it.reads_person), *named(*_ABOUT_ANOTHER[phrase.intent])]
    return usual


async def serve(route: Route, call: Call) -> Answer:
    """Answer a phrase whose days are already placed in time."""
    if route.is_punch:
        return await route.handler(call)
    call = replace(call, value=_argument(route, call.phrase))
    if route.opens_form and "trigger_id" not in call.body:
        answer: Answer = offer_form(call.t, call.phrase)
    else:
        answer = await route.handler(call)
    return _with_remarks(answer, route, call)


def _argument(route: Route, phrase: Phrase) -> str:
    """What follows the command, for handlers that read it as text."""
    if route.name == "team":
        return phrase.unit
    if phrase.period is None:
        return "this month" if phrase.intent is Intent.TIMESHEET else ""
    ends = dict.fromkeys((phrase.period.first, phrase.period.last))
    return " to ".join(f"{day:%d/%m/%Y}" for day in ends)


def _with_remarks(answer: Answer, route: Route, call: Call) -> Answer:
    t = call.t
    remarks = [_shortfall(route, call), _left_out(t, route, call.phrase)]
    if (call.body.get("event") or {}).get("files"):
        remarks.append(t("I do not read or keep files. If it is a document, give it to HR."))
    above = [note(*remarks)] if any(remarks) else []
    if isinstance(answer, Modal):
        return replace(answer, blocks=[*above, *answer.blocks])
    if not isinstance(answer, Message):
        return answer
    if call.phrase.intent is Intent.PERHAPS_PUNCH and route.name == "today":
        nothing = t("*Nothing was recorded.* To punch now, use the button or say `punch`.")
        other_time = t("For another time, say `correct` and the time.")
        above.insert(0, section(nothing, other_time if call.phrase.times else None))
        answer = replace(answer, summary=nothing)
    fallback = answer.fallback and [*above, *answer.fallback]
    return replace(answer, blocks=[*above, *answer.blocks], fallback=fallback)


def _shortfall(route: Route, call: Call) -> Text | None:
    """How the answer differs from what was asked for."""
    t, phrase = call.t, call.phrase
    if route.name == "about_another":
        return None
    if phrase.intent in (Intent.HR, Intent.CARD, Intent.MANAGERS) and route.name != phrase.intent:
        return t("You are not allowed to use HR's tools.")
    if phrase.intent is Intent.TIMESHEET:
        return t("The official timesheet, the one you sign, is in Secullum.")
    return None


def _left_out(t: Translator, route: Route, phrase: Phrase) -> Text | None:
    words: list[Text | str] = [*phrase.left_out, *map(mention, phrase.also_mentioned)]
    if not (route.reads_unit or route.name == "team"):
        words.append(phrase.unit)
    if phrase.is_about_another and not (route.reads_person or route.name == "about_another"):
        words.append(person_named(phrase))
    if route.name in ("unknown", "not_ours") or not any(words):
        return None
    return t("I left out: {words}", words=join(" ", words))


def person_named(phrase: Phrase) -> Text | str:
    return mention(phrase.mentioned) if phrase.mentioned else phrase.name
