"""`pontobot riskmanager`. Each command imports the client itself, so that `run` never has to."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from bot.cli.output import say

app = typer.Typer(help="Call Módulo Risk Manager's API.", no_args_is_help=True)


@app.command()
def routes() -> None:
    """Print a line per route: method, path, base (RM or WF), area, and what a list takes."""
    import riskmanager

    width = max(len(route.path) for route in riskmanager.routes())
    for route in riskmanager.routes():
        takes = "--all " * route.paged + "--filter" * route.filtered
        place = f"{route.base}  {route.area:<12}"
        say(f"{route.method:<6} {route.path:<{width}}  {place}  {takes}".rstrip())


@app.command()
def call(
    method: Annotated[str, typer.Argument(metavar="METHOD", help="GET, POST, PUT or DELETE.")],
    path: Annotated[
        str, typer.Argument(metavar="PATH", help="With its ids and any query: /api/events?status=1")
    ],
    filter: Annotated[str | None, typer.Option(help='OData: "Urgency ge 4".')] = None,
    order_by: Annotated[str | None, typer.Option(help='OData: "Created desc".')] = None,
    body: Annotated[
        str | None, typer.Option(metavar="JSON|@FILE", help="Its dates may be ISO.")
    ] = None,
    file: Annotated[
        Path | None, typer.Option(help="Attach it, up to 10 MB: fills in FileName and Data.")
    ] = None,
    every_page: Annotated[bool, typer.Option("--all", help="Follow every page.")] = False,
    base: Annotated[
        Literal["RM", "WF"] | None,
        typer.Option(case_sensitive=False, help="For the few routes that both bases have."),
    ] = None,
    timeout: Annotated[int, typer.Option(min=1, max=3600, help="Seconds for each request.")] = 30,
    yes: Annotated[bool, typer.Option("--yes", "-y", help="Needed for anything but GET.")] = False,
) -> None:
    """Call a route as the application, and print its answer as JSON with ISO dates."""
    from bot.cli.riskmanager_call import Order, carry_out

    order = Order(method.upper(), path, filter, order_by, body, file, every_page, base)
    carry_out(order, timeout=timeout, may_write=yes)
