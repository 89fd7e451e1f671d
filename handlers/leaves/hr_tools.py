"""Filing and cancelling a leave for someone."""

from dataclasses import replace

from handlers.kit.answers import Answer, FormErrors, Message, Modal, say
from handlers.kit.blocks import button, field, free_text, menu, note, section
from handlers.kit.call import Call
from handlers.kit.courier import Courier
from handlers.kit.intents import person_named
from handlers.kit.routes import Access, Routes
from handlers.kit.text import Text, Translator, bold, join
from handlers.leaves.cancellations import period_in
from handlers.leaves.cautions import vacation_cautions
from handlers.leaves.fields import LeaveEntry, leave_errors, leave_fields, read_leave
from handlers.people.picker import Picker, Tool, describe
from handlers.requests.setbacks import failure_text, not_shown_yet
from ponto.core.context import Clock
from ponto.core.errors import NotAllowedError
from ponto.leaves.hr_acts import (
    ActUnderWayError,
    HrLeaves,
    LeaveActEnded,
    LeaveOutcome,
)
from ponto.leaves.requests import InvalidLeaveError
from ponto.leaves.writing import ListedLeave
from ponto.people.search import Among
from ponto.people.viewing import NamesakesError, NobodyInSightError
from ponto.requests.model import Setback
from ponto.rules.periods import Period

FILE_LEAVE, CANCEL_LEAVE = "hr.file_leave", "hr.cancel_leave"
_LEAVE, _REDRAW = "leave", "hr.redraw_leave"


class LeaveTools:
    def __init__(self, leaves: HrLeaves, clock: Clock) -> None:
        self._leaves = leaves
        self._clock = clock

    def register(self, routes: Routes, courier: Courier, picker: Picker) -> None:
        picker.add(FILE_LEAVE, Tool(lambda t: t("File a leave"), Among.EVERYONE, self._file_form))
        picker.add(
            CANCEL_LEAVE, Tool(lambda t: t("Cancel a leave"), Among.EVERYONE, self._cancel_form)
        )
        routes.command("file_leave", Access.HR, opens_form=True, reads_person=True)(self._for_named)
        routes.action(_REDRAW, Access.HR, is_query=True)(self._redraw)
        routes.form(FILE_LEAVE, Access.HR)(self._file)
        routes.form(CANCEL_LEAVE, Access.HR)(self._cancel)
        routes.explain(ActUnderWayError, _under_way)
        courier.renders(LeaveActEnded, _ended)

    async def _for_named(self, call: Call) -> Answer:
        t, phrase = call.t, call.phrase
        try:
            employee = await self._leaves.named(call.actor, phrase)
        except (NobodyInSightError, NamesakesError):
            return say(
                t("I cannot tell who {name} is in Secullum.", name=person_named(phrase)),
                buttons=[button(t("File a leave"), FILE_LEAVE)],
            )
        return await self._file_form(call, employee.id)

    async def _redraw(self, call: Call) -> Answer:
        form = replace(call, value=(call.body.get("view") or {}).get("private_metadata", ""))
        return await self._file_form(call, form.id)

    async def _file_form(self, call: Call, employee_id: int) -> Answer:
        t = call.t
        employee = await self._leaves.subject(call.actor, employee_id)
        kinds = await self._leaves.kinds()
        entry = LeaveEntry.in_call(call, kinds, self._clock.of(employee).today())
        blocks = [
            section(bold(describe(t, employee))),
            *await leave_fields(
                t, self._leaves.leaves, employee, kinds=kinds, entry=entry, on_change=_REDRAW
            ),
            note(t("It goes straight into Secullum, with no approval.")),
        ]
        state = str(employee_id)
        return Modal(t("File a leave"), blocks, t("Cancel"), FILE_LEAVE, t("File it"), state)

    async def _file(self, call: Call) -> Answer:
        t, typed = call.t, read_leave(call)
        if isinstance(typed, FormErrors):
            return typed
        try:
            details = await self._leaves.file(call.actor, call.id, *typed)
        except InvalidLeaveError as error:
            return leave_errors(t, error)
        return say(_on_its_way(t), *vacation_cautions(t, details.warnings))

    async def _cancel_form(self, call: Call, employee_id: int) -> Answer:
        t = call.t
        employee = await self._leaves.subject(call.actor, employee_id)
        leaves = await self._leaves.leaves_of(employee)
        if not leaves:
            return say(t("*{name}* has no leave within a year of today.", name=employee.name))
        choices = {_as_value(it): join(" · ", [t.period(it.period), kind]) for it, kind in leaves}
        blocks = [
            section(bold(describe(t, employee))),
            field(_LEAVE, t("Which leave?"), menu(list(choices.items()))),
            note(t("It is deleted from Secullum, with no approval.")),
        ]
        title = t("Cancel a leave")
        return Modal(title, blocks, t("Close"), CANCEL_LEAVE, t("Delete it"), str(employee_id))

    async def _cancel(self, call: Call) -> Answer:
        await self._leaves.cancel(call.actor, call.id, _from_value(call.form.choice(_LEAVE) or ""))
        return say(_on_its_way(call.t))


def _as_value(leave: ListedLeave) -> str:
    number = "" if leave.secullum_id is None else leave.secullum_id
    return f"{leave.first_day}/{leave.last_day}/{number}"


def _from_value(value: str) -> ListedLeave:
    days, _, number = value.rpartition("/")
    period = period_in(days)
    try:
        secullum_id = int(number) if number else None
    except ValueError:
        raise NotAllowedError from None
    return ListedLeave(secullum_id=secullum_id, first_day=period.first, last_day=period.last)


def _on_its_way(t: Translator) -> Text:
    return t(":outbox_tray: I am sending it to Secullum, and will DM you the outcome.")


def _under_way(t: Translator, _error: Exception) -> Message:
    return say(
        t("An earlier change to this person's leaves is still on its way to Secullum."),
        t("This one was not sent. Try again once that one is confirmed."),
    )


def _ended(t: Translator, notice: LeaveActEnded) -> Message:
    about = {"name": notice.name, "period": t.period(Period(notice.first_day, notice.last_day))}
    if notice.outcome == LeaveOutcome.DONE:
        return say(
            t(":white_check_mark: Leave of *{name}* cancelled: {period}.", **about)
            if notice.is_cancellation
            else t(":white_check_mark: Leave of *{name}* filed: {period}.", **about),
            t("I have told them by DM.")
            if notice.was_told
            else t("They do not use the time clock in Slack, so please tell them yourself."),
        )
    if notice.outcome in (LeaveOutcome.WAITING, LeaveOutcome.NOT_SHOWN):
        return say(
            t(":hourglass_flowing_sand: Leave of *{name}* still waiting: {period}.", **about),
            t("Secullum is not answering; I will tell you when it is written there.")
            if notice.outcome == LeaveOutcome.WAITING
            else not_shown_yet(t),
        )
    headline = (
        t(":warning: Leave of *{name}* not cancelled: {period}.", **about)
        if notice.is_cancellation
        else t(":warning: Leave of *{name}* not filed: {period}.", **about)
    )
    reason = [free_text(t("Reason: {reason}", reason=notice.reason))] if notice.reason else []
    return Message(headline, [section(headline, _why_not(t, notice)), *reason])


def _why_not(t: Translator, notice: LeaveActEnded) -> Text:
    match notice.outcome:
        case Setback.SHARED_PIS:
            return t("Somebody else has the same PIS and could lose theirs. Delete it in Secullum.")
        case Setback.OVERLAP if notice.is_cancellation:
            return t("Another leave shares those days and could go with it. Delete it in Secullum.")
    return failure_text(t, notice.outcome)
