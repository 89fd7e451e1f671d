"""What employees hear of leave that others entered or cancelled. No summary names its kind."""

from handlers.kit.answers import Message, say
from handlers.kit.courier import Courier
from handlers.kit.text import Translator, mention
from ponto.leaves.hr_acts import LeaveCancelled
from ponto.leaves.watch import LeaveEntered
from ponto.rules.periods import Period


def register(courier: Courier) -> None:
    courier.renders(LeaveEntered, _leave_entered)
    courier.renders(LeaveCancelled, _leave_cancelled)


def _leave_entered(t: Translator, notice: LeaveEntered) -> Message:
    period = t.period(Period(notice.first_day, notice.last_day))
    return say(
        t(":calendar: A leave was entered for you in Secullum: *{period}*.", period=period),
        t("Type: {kind}", kind=notice.kind_name) if notice.kind_name else None,
        t("Entered by {person}.", person=mention(notice.by)) if notice.by else None,
        t("If something is wrong, talk to HR."),
    )


def _leave_cancelled(t: Translator, notice: LeaveCancelled) -> Message:
    return say(
        t(
            ":calendar: {person} cancelled your leave in Secullum: *{period}*.",
            person=mention(notice.by),
            period=t.period(Period(notice.first_day, notice.last_day)),
        ),
        t("If something is wrong, talk to HR."),
    )
