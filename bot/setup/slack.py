"""The Slack app, its tokens, and who HR is."""

import asyncio
import re
from collections.abc import AsyncIterator, Mapping
from contextlib import asynccontextmanager

import typer

from bot.cli.manifest import manifest_for, uses_http
from bot.cli.output import say
from bot.clock import utc_now
from bot.doctor.findings import Diagnosis, Verdict
from bot.doctor.slack import admin_finding, app_token_finding, bot_token_findings, slack_fault
from bot.manifest import creation_link
from bot.settings import AddressSettings, SettingsError, SlackTokens, environment, load
from bot.setup.interview import Question, ask, confirmed, passes, refused, save, settle
from handlers.kit.sender import Sender, SlackError
from handlers.kit.workspace import user_pages
from ponto.people.directory import WorkspaceUnavailableError
from ponto.people.linking import normal_email


def connect_slack(*, http: bool) -> None:
    http = http or uses_http(environment())
    if http:
        question = Question(
            "PONTO_PUBLIC_URL", "The https:// address at which Slack reaches the bot"
        )
        settle([question], _try_address)
    if not environment().get("SLACK_BOT_TOKEN"):
        say("Open this link, choose your workspace, and create and install the app:")
        typer.echo(f"\n{creation_link(manifest_for(environment(), http=http))}\n")
        say(f"If the link fails, paste the output of `pontobot manifest{' --http' * http}` there.")
    settle(
        [Question("SLACK_BOT_TOKEN", "Bot token (xoxb-…)", is_secret=True)],
        _try_bot_token,
        "Copy the Bot User OAuth Token from OAuth & Permissions.",
    )
    if http:
        settle(
            [Question("SLACK_SIGNING_SECRET", "Signing secret", is_secret=True)],
            _try_signing_secret,
            "Copy the Signing Secret from Basic Information.",
        )
        if environment().get("SLACK_APP_TOKEN"):
            say("SLACK_APP_TOKEN is set too, and selects Socket Mode. Remove it to use HTTP.")
    else:
        settle(
            [Question("SLACK_APP_TOKEN", "App-level token (xapp-…)", is_secret=True)],
            _try_app_token,
            "Under Basic Information > App-Level Tokens, make one with connections:write.",
        )


def find_hr() -> None:
    if environment().get("PONTO_ADMINS") and passes(_try_admins, {}):
        return
    say("HR approves what no manager can, and hears when something needs mending.")
    accounts = asyncio.run(_accounts_by_email(environment()))
    while True:
        typed = re.findall(r"[^\s,;<>]+", ask("HR's e-mails in Slack, separated by commas"))
        unknown = [it for it in typed if normal_email(it) not in accounts]
        if typed and not unknown:
            break
        refused(f"No active Slack account has the e-mail {', '.join(unknown)}")
    found = dict(accounts[normal_email(it)] for it in typed)
    save({"PONTO_ADMINS": ",".join(found)})
    confirmed(f"HR is {', '.join(found.values())}")


@asynccontextmanager
async def _slack(variables: Mapping[str, str]) -> AsyncIterator[Sender]:
    settings = load(SlackTokens, variables)
    sender = Sender(
        settings.slack_bot_token.get_secret_value(), f"{settings.slack_api_url}/", utc_now
    )
    try:
        yield sender
    except SlackError as error:
        raise SettingsError(slack_fault(error).text) from None
    except WorkspaceUnavailableError as error:
        raise SettingsError(f"Slack's members could not be listed ({error})") from None
    finally:
        await sender.close()


def _required(finding: Diagnosis) -> str:
    if finding.verdict is Verdict.FAULT:
        raise SettingsError(finding.text)
    return finding.text


async def _try_address(variables: Mapping[str, str]) -> str:
    return f"Slack will call {load(AddressSettings, variables).ponto_public_url}/slack/events"


async def _try_bot_token(variables: Mapping[str, str]) -> str:
    async with _slack({**variables, "SLACK_APP_TOKEN": ""}) as sender:  # that one's turn is next
        return "; ".join([_required(it) async for it in bot_token_findings(sender)])


async def _try_app_token(variables: Mapping[str, str]) -> str:
    async with _slack(variables) as sender:
        return _required(await app_token_finding(sender, variables["SLACK_APP_TOKEN"].strip()))


async def _try_signing_secret(variables: Mapping[str, str]) -> str:
    if variables["SLACK_SIGNING_SECRET"].startswith(("xoxb-", "xapp-")):
        raise SettingsError("That is a token. The signing secret is under App Credentials")
    return "kept; only Slack's first request to the running bot can prove it"


async def _try_admins(variables: Mapping[str, str]) -> str:
    admins = re.findall(r"[^\s,;]+", variables["PONTO_ADMINS"])
    async with _slack(variables) as sender:
        return "; ".join([_required(await admin_finding(sender, it)) for it in admins])


async def _accounts_by_email(variables: Mapping[str, str]) -> dict[str | None, tuple[str, str]]:
    async with _slack(variables) as sender:
        return {
            email: (user["id"], user.get("real_name") or email)
            async for page in user_pages(sender)
            for user in page["members"]
            if (email := normal_email((user.get("profile") or {}).get("email")))
            and not user.get("deleted")
        }
