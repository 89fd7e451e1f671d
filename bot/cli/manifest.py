"""`pontobot manifest`."""

from collections.abc import Mapping
from typing import Annotated, Any

import typer

from bot.cli.output import fail
from bot.manifest import as_yaml, build_manifest, creation_link
from bot.settings import AddressSettings, SettingsError, environment, load


def manifest(
    link: Annotated[
        bool, typer.Option("--link", help="Print a link that creates the app instead.")
    ] = False,
    http: Annotated[
        bool | None,
        typer.Option("--http/--socket", help="By default, as the tokens say, else Socket Mode."),
    ] = None,
    risk: Annotated[
        bool | None,
        typer.Option(
            "--risk/--no-risk", help="With /risco. By default, if RISKMANAGER_URL is set."
        ),
    ] = None,
) -> None:
    """Print the Slack app's manifest for these settings."""
    try:
        built = manifest_for(environment(), http=http, risk=risk)
    except SettingsError as error:
        fail(str(error))
    typer.echo(creation_link(built) if link else as_yaml(built), nl=link)


def manifest_for(
    variables: Mapping[str, str], *, http: bool | None = None, risk: bool | None = None
) -> dict[str, Any]:
    http = uses_http(variables) if http is None else http
    public_url = load(AddressSettings, variables).ponto_public_url if http else None
    if http and not public_url:
        raise SettingsError("Over HTTP, Slack needs the bot's address. Set PONTO_PUBLIC_URL")
    with_risk = bool(variables.get("RISKMANAGER_URL")) if risk is None else risk
    return build_manifest(public_url=public_url, with_risk=with_risk)


def uses_http(variables: Mapping[str, str]) -> bool:
    return bool(variables.get("SLACK_SIGNING_SECRET") and not variables.get("SLACK_APP_TOKEN"))
