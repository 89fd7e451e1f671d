"""Whom to turn to: HR for what is not the bot's business, and one's own manager."""

from handlers.kit.answers import Message, say
from handlers.kit.call import Call
from handlers.kit.routes import Access, Routes
from handlers.kit.text import Text, Translator, mention, some_names
from ponto.core.context import Context
from ponto.people.hr import hr_users
from ponto.requests.cover import Cover, Deciders
from store.core.transaction import Tx


def register(routes: Routes, context: Context) -> None:
    @routes.command("not_ours", Access.ANYONE)
    async def not_ours(call: Call) -> Message:
        t = call.t
        hr = await context.db.read(lambda tx: hr_users(tx, context))
        return say(
            t("For pay, benefits and documents, talk to HR: {names}.", names=_names(t, hr)),
            t("Punch receipts and the timesheet that you sign are in Secullum."),
        )

    @routes.command("my_manager", Access.EMPLOYEE)
    async def my_manager(call: Call) -> Message:
        t, actor = call.t, call.actor

        def read(tx: Tx) -> tuple[Deciders, list[str]]:
            deciders = Cover(tx, context.clock).deciders(actor.employee, actor.slack_user, tx.now)
            return deciders, hr_users(tx, context)

        managers, hr = await context.db.read(read)
        if managers.present or managers.away:
            away = t("Manager away: {names}.", names=_names(t, managers.away))
            goes_to = t("Your requests go to {names}.", names=_names(t, managers.present or hr))
            return say(goes_to, away if managers.away else None)
        return say(
            t(
                "I know of no manager of yours, so your requests go to HR: {names}.",
                names=_names(t, hr),
            )
        )


def _names(t: Translator, users: list[str]) -> Text:
    return some_names(t, [mention(user) for user in users])
