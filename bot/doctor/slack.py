"""Slack's two tokens, and the people named as HR."""

from collections.abc import AsyncIterator

from bot.clock import utc_now
from bot.doctor.findings import Diagnosis, Variables, fault, ok, warning
from bot.doctor.settings import sound_settings
from bot.settings import SlackSettings, load
from handlers.kit.scopes import MESSAGES_EVENT, MESSAGES_SCOPE, SCOPES, missing_scopes
from handlers.kit.sender import Sender, SlackError, SlackRefusedError


async def check_slack(variables: Variables) -> AsyncIterator[Diagnosis]:
    settings = load(SlackSettings, variables)
    sender = settings.sender(utc_now)
    try:
        async for diagnosis in bot_token_findings(sender):
            yield diagnosis
        if settings.slack_app_token:
            yield await app_token_finding(sender, settings.slack_app_token.get_secret_value())
        everything = sound_settings(variables)
        for admin in everything.ponto_admins if everything else ():
            yield await admin_finding(sender, admin)
    except SlackError as error:
        yield slack_fault(error)
    finally:
        await sender.close()


def slack_fault(error: SlackError) -> Diagnosis:
    if isinstance(error, SlackRefusedError):
        return fault(
            f"SLACK_BOT_TOKEN was refused ({error.code}). "
            "Copy the Bot User OAuth Token from the app's OAuth & Permissions page"
        )
    return fault(f"Slack is not answering ({error}). Check SLACK_API_URL and the network")


async def bot_token_findings(sender: Sender) -> AsyncIterator[Diagnosis]:
    answer = await sender.call("auth.test")
    missing = missing_scopes(answer.headers)
    if missing & SCOPES:
        yield fault(
            f"SLACK_BOT_TOKEN lacks the scopes {', '.join(sorted(missing))}. "
            "Paste the output of `pontobot manifest` into the app's settings and reinstall it"
        )
        return
    yield ok(f"signed in to the workspace {answer.get('team') or answer['team_id']}")
    if MESSAGES_SCOPE in missing:
        yield warning(
            "plain messages in the bot's DM get no answer, so people may think they have punched. "
            f"Add the scope {MESSAGES_SCOPE} and the bot event {MESSAGES_EVENT}, as in "
            "`pontobot manifest`, and reinstall the app"
        )


async def app_token_finding(sender: Sender, app_token: str) -> Diagnosis:
    try:
        await sender.call("apps.connections.open", app_token=app_token)
    except SlackRefusedError as error:
        return fault(
            f"SLACK_APP_TOKEN was refused ({error.code}). "
            "Make an app-level token with the scope connections:write"
        )
    # The socket is left shut: Slack would hand it real punches.
    return ok("Slack accepts SLACK_APP_TOKEN for Socket Mode")


async def admin_finding(sender: Sender, admin: str) -> Diagnosis:
    try:
        user = (await sender.call("users.info", user=admin))["user"]
    except SlackRefusedError as error:
        return fault(f"PONTO_ADMINS: {admin} cannot be found ({error.code}). Copy their member ID")
    if user.get("deleted"):
        return fault(f"PONTO_ADMINS: {admin} is deactivated. Name somebody who can approve")
    return ok(f"{admin} can be asked for approvals")
