"""What `pontobot riskmanager call` does."""

import asyncio
from collections.abc import AsyncIterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl

import typer

from bot.cli.output import fail, note, print_json
from bot.cli.riskmanager_body import read_body
from bot.riskmanager_faults import explain
from bot.riskmanager_settings import RiskManagerSettings
from bot.settings import SettingsError, load
from bot.sheets import SheetError
from outbound import NetworkSettingError
from riskmanager import (
    Base,
    Filter,
    InvalidCallError,
    OutcomeUnknownError,
    RiskManagerError,
    Route,
    Session,
    find_route,
)

_SERVER_PAGE_SIZE = "10"


@dataclass(frozen=True)
class Order:
    """The command line, as it was typed."""

    method: str
    target: str
    filter: str | None
    order_by: str | None
    body: str | None
    file: Path | None
    every_page: bool
    base: str | None

    @property
    def path(self) -> str:
        return self.target.partition("?")[0]

    @property
    def params(self) -> dict[str, str]:
        return dict(parse_qsl(self.target.partition("?")[2]))


def carry_out(order: Order, *, timeout: float, may_write: bool) -> None:
    async def connected(route: Route, body: Any) -> None:
        async with load(RiskManagerSettings).client(timeout=timeout) as client:
            await _print_answer(client.as_application(), order, route, body)

    is_write = order.method != "GET"
    try:
        route = find_route(order.method, order.path, Base(order.base) if order.base else None)
        _check(order)
        body = read_body(route, order.body, order.file)
        if is_write and not may_write:
            fail(f"{order.method} changes data, so nothing was sent. Add --yes to do it.")
        asyncio.run(connected(route, body))
    except (SettingsError, NetworkSettingError, SheetError) as error:
        fail(str(error))
    except OutcomeUnknownError as error:
        fail(f"{error}." + " The change may have been made: look before repeating it." * is_write)
    except RiskManagerError as error:
        fail(explain(error))


def _check(order: Order) -> None:
    if order.every_page and (order.method != "GET" or order.body is not None):
        raise InvalidCallError("--all goes only with GET, and with no body")
    if order.every_page and order.params.keys() & {"page", "page_size"}:
        raise InvalidCallError("--all does the paging: leave out page and page_size")
    if order.filter is not None and (not order.filter.strip() or "$filter" in order.params):
        raise InvalidCallError("--filter is empty, or the path has a $filter already")


async def _print_answer(session: Session, order: Order, route: Route, body: Any) -> None:
    options: dict[str, Any] = {
        "filter": Filter(order.filter) if order.filter else None,
        "order_by": order.order_by,
        "params": order.params,
        "base": route.base,
    }
    if order.every_page and route.paged:
        await _print_rows(session.stream(order.path, **options))
        return
    answer = await session.call(order.method, order.path, body=body, **options)
    print_json(answer)
    is_list = route.paged and isinstance(answer, list)
    if is_list and str(len(answer)) == order.params.get("page_size", _SERVER_PAGE_SIZE):
        note("That is one page, and there may be more: add --all.")


async def _print_rows(rows: AsyncIterator[Any]) -> None:
    """Print a JSON array. A failure leaves it unclosed, so that it cannot pass for complete."""
    before = "["
    async for row in rows:
        typer.echo(before, nl=False)
        print_json(row)
        before = ","
    typer.echo("[]" if before == "[" else "]")
