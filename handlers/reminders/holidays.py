"""Asks HR whether a day on which almost nobody has punched is a holiday."""

from datetime import date

from handlers.kit.answers import Answer, Message, say
from handlers.kit.blocks import button
from handlers.kit.call import Call
from handlers.kit.courier import Courier
from handlers.kit.routes import Access, Routes
from handlers.kit.text import Text, Translator, mention
from ponto.core.context import Context
from ponto.core.errors import NotAllowedError
from ponto.reminders.holidays import answer
from ponto.reminders.notices import HolidayAnswer, HolidayQuestion, Turnout

_YES, _NO = "holiday.yes", "holiday.no"
_MOST_COMPANIES = 20


def register(routes: Routes, courier: Courier, context: Context) -> None:
    courier.renders(HolidayQuestion, _question)
    courier.renders(HolidayAnswer, _answer)

    async def decide(call: Call, *, is_holiday: bool) -> Answer:
        by, (day, number) = call.actor.slack_user, _which_question(call.value)
        is_taken = await context.db.write(
            lambda tx: answer(tx, context, by, day, number, is_holiday=is_holiday)
        )
        return None if is_taken else say(call.t("This question is no longer open."))

    @routes.action(_YES, Access.HR)
    async def yes(call: Call) -> Answer:
        return await decide(call, is_holiday=True)

    @routes.action(_NO, Access.HR)
    async def no(call: Call) -> Answer:
        return await decide(call, is_holiday=False)


def _which_question(value: str) -> tuple[date, int]:
    try:
        day, number = value.split(":")
        return date.fromisoformat(day), int(number)
    except ValueError:
        raise NotAllowedError from None


def _question(t: Translator, question: HolidayQuestion) -> Message:
    value, turnouts = f"{question.day}:{question.number}", question.turnouts
    others = len(turnouts) - _MOST_COMPANIES
    return say(
        t(":calendar: Almost nobody has punched. Is *{day}* a holiday?", day=t.day(question.day)),
        *(_turnout(t, it) for it in turnouts[:_MOST_COMPANIES]),
        t.plural("And {n} more company.", "And {n} more companies.", others)
        if others > 0
        else None,
        t("Until you answer, I remind none of them to clock in."),
        buttons=[
            button(t("It is a holiday"), _YES, value, style="primary"),
            button(t("It is a working day"), _NO, value),
        ],
    )


def _turnout(t: Translator, turnout: Turnout) -> Text:
    count = t("{punched} of {due} people", punched=turnout.punched, due=turnout.due)
    return (
        t("CNPJ {cnpj}: {count}", cnpj=turnout.company, count=count) if turnout.company else count
    )


def _answer(t: Translator, said: HolidayAnswer) -> Message:
    day, who = t.day(said.day), mention(said.by)
    if said.is_holiday:
        return say(
            t(":white_check_mark: {who} said that *{day}* is a holiday.", who=who, day=day),
            t("It gets no reminders, and is no absence here. Enter it in Secullum too."),
        )
    return say(
        t(":white_check_mark: {who} said that *{day}* is a working day.", who=who, day=day),
        t("Whoever is still expected gets their reminder."),
    )
