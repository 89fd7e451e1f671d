"""`pontobot secullum`: Secullum's registries from the command line."""

import asyncio
from collections.abc import Awaitable, Callable
from pathlib import Path
from typing import Annotated

import typer

from bot.cli.output import (
    ExcelOption,
    Format,
    FormatOption,
    TabsOption,
    fail,
    note,
    print_json,
    print_rows,
    say,
    working,
)
from bot.cli.secullum_file import read_entries
from bot.cli.secullum_input import read_key, resource_named
from bot.cli.secullum_save import explain, label, save_entries
from bot.settings import SecullumSettings, SettingsError, load
from bot.sheets import SheetError, folded
from outbound import NetworkSettingError
from secullum import RESOURCES, Record, RecordError, Registry, Resource, SecullumError

TABLE_COLUMNS = 7

app = typer.Typer(help="Read and change Secullum's registries.", no_args_is_help=True)

Name = Annotated[str, typer.Argument(metavar="RESOURCE", help=", ".join(RESOURCES))]
KeyWords = Annotated[
    list[str],
    typer.Argument(metavar="KEY...", help="The key's value, or FIELD=VALUE: Vendas, NumeroPis=…"),
]
Fields = Annotated[str | None, typer.Option(help="Show these fields, separated by commas.")]
Sensitive = Annotated[
    bool, typer.Option("--sensitive", help="Show personal data too: CPF, address, reasons.")
]
Yes = Annotated[bool, typer.Option("--yes", "-y", help="Write. Without it, nothing is changed.")]


@app.command("list")
def list_records(
    name: Name,
    where: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=VALUE", help="A filter of the route: dataInicio=2026-03-01."),
    ] = None,
    format: FormatOption = Format.TABLE,
    excel: ExcelOption = False,
    fields: Fields = None,
    sensitive: Sensitive = False,
) -> None:
    """Print every record."""

    async def read(registry: Registry) -> None:
        resource = registry.resource
        with working(f"Reading {resource.route}"):
            records = await registry.records(_filters(resource, where or []))
        columns = _columns(resource, records, fields, sensitive)
        if format is Format.TABLE and not (fields or sensitive or excel):
            columns = _at_a_glance(records, columns)
        print_rows(records, columns, format, excel=excel)

    _run(name, read)


@app.command()
def get(
    name: Name,
    key: KeyWords,
    format: FormatOption = Format.TABLE,
    excel: ExcelOption = False,
    fields: Fields = None,
    sensitive: Sensitive = False,
) -> None:
    """Print one record."""

    async def read(registry: Registry) -> None:
        resource = registry.resource
        record = _found(resource, await registry.get(read_key(resource, key)))
        columns = _columns(resource, [record], fields, sensitive)
        if excel or format is Format.CSV:
            print_rows([record], columns, format, excel=excel)
        elif format is Format.JSON:
            print_json({column: record.get(column) for column in columns})
        else:
            rows = [{"Field": column, "Value": record.get(column)} for column in columns]
            print_rows(rows, ["Field", "Value"], format)

    _run(name, read)


@app.command()
def save(
    name: Name,
    file: Annotated[Path, typer.Argument(help="JSON or a sheet, with Secullum's field names.")],
    sheet: TabsOption = None,
    yes: Yes = False,
    sensitive: Sensitive = False,
) -> None:
    """Add records, or change the fields that the file gives and keep the others.

    An empty cell leaves its field alone, and null clears it. Dates are ISO or day first.
    """

    async def write(registry: Registry) -> None:
        entries, passed_over = read_entries(registry.resource, file, sheet or ())
        for told in passed_over:
            note(told)
        await save_entries(registry, entries, write=yes, sensitive=sensitive)

    _run(name, write, writes=True)


@app.command()
def delete(name: Name, key: KeyWords, yes: Yes = False) -> None:
    """Delete one record."""

    async def write(registry: Registry) -> None:
        resource = registry.resource
        act = registry.delete if yes else registry.get
        record = label(resource, _found(resource, await act(read_key(resource, key))))
        say(f"Deleted {record}." if yes else f"Would delete {record}. Add --yes to do it.")

    _run(name, write, writes=True)


def _run(name: str, work: Callable[[Registry], Awaitable[None]], *, writes: bool = False) -> None:
    async def connected() -> None:
        resource = resource_named(name)
        if writes and not resource.writable:
            raise RecordError(f"{resource.route} can only be read")
        async with load(SecullumSettings).client() as secullum:
            await work(secullum.registry(resource.route))

    try:
        asyncio.run(connected())
    except (SettingsError, NetworkSettingError, SheetError) as error:
        fail(str(error))
    except (RecordError, SecullumError) as error:
        fail(explain(error))


def _found(resource: Resource, record: Record | None) -> Record:
    if record is None:
        raise RecordError(f"{resource.route} has no such record")
    return record


def _filters(resource: Resource, words: list[str]) -> dict[str, str]:
    known = {folded(name): name for name in resource.parameters}
    pairs = (word.partition("=") for word in words)
    return {known.get(folded(name), name): value for name, _, value in pairs}


def _columns(
    resource: Resource, records: list[Record], wanted: str | None, sensitive: bool
) -> list[str]:
    present = dict.fromkeys(name for record in records for name in record) or resource.fields
    order = dict.fromkeys([*(resource.public or ()), "Id", *resource.fields, *present])
    columns = [name for name in order if name in present]
    if wanted is None:
        return [name for name in columns if sensitive or resource.is_public(name)]
    known = {folded(name): name for name in [*resource.fields, *columns]}
    chosen = []
    for word in wanted.split(","):
        name = known.get(folded(word))
        if name is None:
            raise RecordError(f"No field {word.strip()}. There are: {', '.join(known.values())}")
        if not (sensitive or resource.is_public(name)):
            raise RecordError(f"{name} is personal data: add --sensitive to show it")
        chosen.append(name)
    return chosen


def _at_a_glance(records: list[Record], columns: list[str]) -> list[str]:
    """The first few columns that fit in a cell."""
    nested = {k for record in records for k, v in record.items() if isinstance(v, dict | list)}
    shown = [name for name in columns if name not in nested][:TABLE_COLUMNS]
    if len(shown) < len(columns):
        note("Some fields are not shown: use --fields, or --format json or csv.")
    return shown
