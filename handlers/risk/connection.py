"""Connecting and disconnecting one's own account, in Slack."""

from handlers.kit.answers import Message, say
from handlers.kit.blocks import Element, button
from handlers.kit.call import Call
from handlers.kit.courier import Courier
from handlers.kit.routes import Access, Routes
from handlers.kit.text import Text, Translator
from ponto.risk.accounts import Accounts, ConnectionLost, ConnectionLostError, NotConnectedError
from ponto.risk.connecting import LIFE, Connected, Connecting, NoPublicUrlError, NoSlackEmailError

RISCO = "/risco"
_CONNECT = "risk.connect"


def register(routes: Routes, courier: Courier, accounts: Accounts, connecting: Connecting) -> None:
    courier.renders(Connected, _connected)
    courier.renders(ConnectionLost, _lost)
    routes.explain(ConnectionLostError, _lost)
    routes.explain(NotConnectedError, _not_connected)
    routes.explain(NoPublicUrlError, _no_public_url)
    routes.explain(NoSlackEmailError, lambda t, _: say(no_slack_email(t)))

    @routes.action(_CONNECT, Access.ANYONE, is_query=True)
    @routes.command(
        _CONNECT,
        Access.ANYONE,
        ["conectar", "connect", "entrar", "login"],
        slash=RISCO,
        help=lambda t: t("`/risco connect`: connect your Risk Manager account"),
    )
    async def connect(call: Call) -> Message:
        t = call.t
        link = await connecting.new_link(call.actor.slack_user)
        return say(
            t("Sign in to Risk Manager with the account that has your Slack e-mail."),
            t(
                "The link is yours alone, works once and lasts {minutes} minutes.",
                minutes=LIFE.seconds // 60,
            ),
            buttons=[button(t("Sign in"), "risk.sign_in", style="primary", url=link)],
        )

    @routes.command(
        "risk.disconnect",
        Access.ANYONE,
        ["desconectar", "disconnect", "sair", "logout"],
        slash=RISCO,
        help=lambda t: t("`/risco disconnect`: erase my access to your account"),
    )
    async def disconnect(call: Call) -> Message:
        t = call.t
        if await accounts.disconnect(call.actor.slack_user):
            return say(t("Disconnected. I have erased my access to your Risk Manager account."))
        return _not_connected(t, None)


def connect_button(t: Translator) -> Element:
    return button(t("Connect"), _CONNECT, style="primary")


def no_slack_email(t: Translator) -> Text:
    return t(
        "Slack shows me no confirmed e-mail for you, so I cannot tell which "
        "Risk Manager account is yours. Confirm your e-mail in Slack and try again."
    )


def _connected(t: Translator, notice: Connected) -> Message:
    return say(
        t("Risk Manager is connected, as *{name}*.", name=notice.name),
        t("`/risco` lists your open events. I will tell you of new ones and of near deadlines."),
    )


def _not_connected(t: Translator, _cause: object) -> Message:
    return say(t("Your Risk Manager account is not connected."), buttons=[connect_button(t)])


def _lost(t: Translator, _cause: object) -> Message:
    return say(
        t("Your connection to Risk Manager has expired or was revoked."),
        t("Until you connect again, I cannot show your events or tell you of new ones."),
        buttons=[connect_button(t)],
    )


def _no_public_url(t: Translator, _error: Exception) -> Message:
    return say(
        t("Accounts cannot be connected yet: this app has no web address to sign in through."),
        t("Ask whoever runs it to set `PONTO_PUBLIC_URL`."),
    )
