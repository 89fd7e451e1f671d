"""HR's form for the day on which the hour bank settles, and the DMs that come before it."""

from datetime import timedelta

from handlers.kit.answers import Answer, FormErrors, Message, Modal, say
from handlers.kit.blocks import button, clip, date_picker, field, menu, note, section, sections
from handlers.kit.call import Call
from handlers.kit.courier import Courier
from handlers.kit.routes import Access, Routes
from handlers.kit.text import Text, Translator, bold, join
from handlers.totals.bank import OPEN_BANK
from ponto.rules.durations import format_difference
from ponto.team.settlement import (
    CYCLES,
    BankSettles,
    Settlement,
    SettlementDateError,
    Settlements,
    TeamBankSettles,
)

SET_SETTLEMENT = "hr.settlement"
_LONGEST_NAME = 100


def register(routes: Routes, courier: Courier, settlements: Settlements) -> None:
    courier.renders(BankSettles, _own)
    courier.renders(TeamBankSettles, _team)

    @routes.action(SET_SETTLEMENT, Access.HR, opens_form=True)
    async def open_form(call: Call) -> Answer:
        t, current = call.t, await settlements.current()
        cycles = [(str(it), _cycle(t, it)) for it in CYCLES]
        day = date_picker(current.day if current else None)
        blocks = [
            section(_what_happens(t)),
            field("day", t("Next settlement"), day, hint=t("Empty: no warnings."), optional=True),
            field("cycle", t("Repeats"), menu(cycles, str(current.every_months if current else 0))),
        ]
        return Modal(t("Hour bank settlement"), blocks, t("Cancel"), SET_SETTLEMENT, t("Save"))

    @routes.form(SET_SETTLEMENT, Access.HR)
    async def save(call: Call) -> Answer:
        t, day = call.t, call.form.date("day")
        months = next((it for it in CYCLES if str(it) == call.form.choice("cycle")), 0)
        try:
            chosen = Settlement(day=day, every_months=months) if day else None
            await settlements.choose(call.actor, chosen)
        except SettlementDateError:
            return FormErrors({"day": t("Choose a day after today, within two years.")})
        if day is None:
            return say(t("There is no settlement date, so I will warn nobody."))
        return say(t("The hour bank settles on *{date}*.", date=t.date(day)), _what_happens(t))


def _cycle(t: Translator, months: int) -> Text:
    return t("Every {n} months", n=months) if months else t("Does not repeat")


def _what_happens(t: Translator) -> Text:
    return t(
        "60 and 30 days before, I DM everyone who has a balance, and their managers. "
        "I change nothing in Secullum."
    )


def _own(t: Translator, notice: BankSettles) -> Message:
    return say(
        t("The hour bank settles on *{date}*.", date=t.date(notice.settles_on)),
        t(
            "Your balance in Secullum on {date}: *{balance}*.",
            date=t.date(notice.as_of),
            balance=format_difference(notice.balance),
        ),
        t("These hours are in your favour.")
        if notice.balance > timedelta(0)
        else t("You owe these hours."),
        t("Agree with your manager how to even it out by then."),
        buttons=[button(t("See month by month"), OPEN_BANK)],
    )


def _team(t: Translator, notice: TeamBankSettles) -> Message:
    title = t("*Your team's hour bank settles on {date}*", date=t.date(notice.settles_on))
    lines = (
        join(" · ", [bold(format_difference(it.balance)), clip(it.name, _LONGEST_NAME)])
        for it in notice.team_balances
    )
    more = notice.people - len(notice.team_balances)
    remarks = note(
        t("Secullum's balances on {date}, the largest first.", date=t.date(notice.as_of)),
        t("People with smaller ones: {n}.", n=more) if more else None,
        t("People whose balance Secullum did not give: {n}.", n=notice.unread)
        if notice.unread
        else None,
    )
    return Message(title, [section(title), *sections(lines), remarks])
