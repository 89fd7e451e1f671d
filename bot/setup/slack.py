"""The Slack app, its tokens, and who HR is."""

import asyncio
import re
from collections.abc import AsyncIterator, Mapping
from contextlib import asynccontextmanager

import typer

from bot.cli.manifest import manifest_for
from bot.cli.output import fail, say
from bot.clock import utc_now
from bot.doctor.findings import Diagnosis, Verdict
from bot.doctor.settings import address_fault
from bot.doctor.slack import admin_finding, app_token_finding, bot_token_findings, slack_fault
from bot.manifest import EVENTS_ROUTE, creation_link
from bot.settings import AddressSettings, SettingsError, SlackTokens, environment, load
from bot.setup.interview import Question, as_pasted, ask, confirmed, passes, refused, save, settle
from handlers.kit.sender import Sender, SlackError
from handlers.kit.workspace import user_pages
from ponto.people.directory import WorkspaceUnavailableError
from ponto.people.linking import normal_email


def connect_slack(*, http: bool) -> None:
    if http:
        prompt = "The https:// address at which Slack reaches the bot"
        settle([Question("PONTO_PUBLIC_URL", prompt, tidy=_without_route)], _try_address)
    if not environment().get("SLACK_BOT_TOKEN"):
        say("Unless the app exists already, open this link to create it, and then install it:")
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
            fail(
                "SLACK_APP_TOKEN selects Socket Mode. To use HTTP, remove it, paste the output of "
                "`pontobot manifest --http` into the app's settings, and run setup again."
            )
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
        typed = _emails_in(ask("HR's e-mails in Slack, separated by commas"))
        unknown = [it for it in typed if normal_email(it) not in accounts]
        if typed and not unknown:
            break
        for email in unknown:
            refused(f"No active Slack account has the e-mail {email}")
    found = dict(accounts[normal_email(it)] for it in typed)
    save({"PONTO_ADMINS": ",".join(found)})
    confirmed(f"HR is {', '.join(found.values())}")


def _emails_in(answer: str) -> list[str]:
    """As typed, or as a mail program copies them: `Ana Ribeiro <ana@example.com>`."""
    bare = re.sub(r'(?:"[^"]*"|[^,;<>@"])*<([^<>]*)>', r" \1 ", answer)
    return [as_pasted(it).removeprefix("mailto:") for it in re.findall(r"[^\s,;]+", bare)]


def _without_route(answer: str) -> str:
    return as_pasted(answer).rstrip("/").removesuffix(EVENTS_ROUTE)


@asynccontextmanager
async def _slack(variables: Mapping[str, str]) -> AsyncIterator[Sender]:
    sender = load(SlackTokens, variables).sender(utc_now)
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
    address = load(AddressSettings, variables).ponto_public_url
    if problem := address_fault(address or "", over_http=True):
        raise SettingsError(problem)
    return f"Slack will call {address}{EVENTS_ROUTE}"


async def _try_bot_token(variables: Mapping[str, str]) -> str:
    async with _slack({**variables, "SLACK_APP_TOKEN": ""}) as sender:  # that one's turn is next
        return "; ".join([_required(it) async for it in bot_token_findings(sender)])


async def _try_app_token(variables: Mapping[str, str]) -> str:
    async with _slack(variables) as sender:
        return _required(await app_token_finding(sender, variables["SLACK_APP_TOKEN"].strip()))


async def _try_signing_secret(variables: Mapping[str, str]) -> str:
    if not re.fullmatch("[A-Za-z0-9]+", variables["SLACK_SIGNING_SECRET"].strip()):
        raise SettingsError("A signing secret is only letters and digits. See App Credentials")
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
