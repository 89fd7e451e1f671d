"""Sending the welcome to everyone, after a confirmation."""

from handlers.kit.answers import Answer, Message, Modal, say
from handlers.kit.blocks import divider, section
from handlers.kit.call import Call
from handlers.kit.courier import Courier
from handlers.kit.routes import Access, Routes
from handlers.kit.text import Translator
from ponto.people.welcomes import EveryoneWelcomed, Welcome, Welcomes

WELCOME_EVERYONE = "hr.welcome"


def register(routes: Routes, courier: Courier, welcomes: Welcomes) -> None:
    courier.renders(Welcome, lambda t, _: welcome(t))
    courier.renders(
        EveryoneWelcomed,
        lambda t, _: say(t(":white_check_mark: Everyone who is linked has had the welcome.")),
    )

    @routes.action(WELCOME_EVERYONE, Access.HR, opens_form=True)
    async def ask_first(call: Call) -> Answer:
        t = call.t
        count = await welcomes.count_waiting()
        if not count:
            return say(t(":white_check_mark: Everyone who is linked has had the welcome."))
        question = t.plural(
            "I will DM this to *{n} linked person* who has not had it:",
            "I will DM this to *{n} linked people* who have not had it:",
            count,
        )
        blocks = [section(question), divider(), *welcome(t).blocks]
        return Modal(t("Welcome everyone"), blocks, t("Cancel"), WELCOME_EVERYONE, t("Send"))

    @routes.form(WELCOME_EVERYONE, Access.HR)
    async def send(call: Call) -> Answer:
        t = call.t
        await welcomes.welcome_everyone(call.actor)
        return say(t("I am sending the welcomes a few at a time, and will DM you when I am done."))


def welcome(t: Translator) -> Message:
    return say(
        t(":wave: Welcome! You can use the time clock here in Slack."),
        t("`/ponto punch` punches now, and I DM you Secullum's answer."),
        t("`/ponto` shows your day, and `/ponto help` everything else. Only you see my replies."),
    )
