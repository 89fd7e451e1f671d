"""Builds records for Secullum's registries from arguments and files."""

import json
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from validate_docbr import CNPJ, CPF, PIS

from bot.cli.json_input import parse_json
from bot.sheets import (
    SheetError,
    decode,
    folded,
    is_workbook,
    lost_digits,
    read_file,
    read_sheet,
    trimmed,
)
from secullum import RESOURCES, Kind, Record, RecordError, Resource

STARTS_AS_JSON = r'\s*(\{|\[\s*[\[\]{"])'
CLEARS = "null"
YES = ("true", "sim", "s", "verdadeiro", "v", "yes", "y", "1")
NO = ("false", "nao", "n", "falso", "f", "no", "0")
DATES = (
    r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)([T ]\d.*)?",
    r"(?P<day>\d\d?)[-/.](?P<month>\d\d?)[-/.](?P<year>\d{4})( \d.*)?",
)


@dataclass(frozen=True)
class InputRecord:
    """A record as a file has it. `place` says where: `Line 4`, `Record 2`."""

    place: str
    given: Mapping[str, Any]
    overflows: bool = False

    def values(self, resource: Resource) -> Record:
        if self.overflows:
            raise RecordError("It has more cells than the header; put quotes around its text")
        return typed(resource, self.given)


def resource_named(name: str) -> Resource:
    """The registry with this name, ignoring case and accents."""
    routes = {folded(route): route for route in RESOURCES}
    if folded(name) in routes:
        return RESOURCES[routes[folded(name)]]
    near = get_close_matches(folded(name), routes, n=1, cutoff=0.5)
    hint = f"Did you mean {routes[near[0]]}? " if near else ""
    raise RecordError(f"No such resource. {hint}There are: {', '.join(RESOURCES)}")


def read_key(resource: Resource, words: list[str]) -> Record:
    """`FIELD=VALUE` for any key, or bare values in the order of the usual one."""
    fields = {folded(name): name for key in resource.keys for name in key.parameters}
    given, bare = {}, []
    for word in words:
        name, equals, value = word.partition("=")
        if equals and folded(name) in fields:
            given[fields[folded(name)]] = value
        else:
            bare.append(word)
    unnamed = [name for name in resource.keys[0].parameters if name not in given]
    if len(bare) > len(unnamed):
        raise RecordError(
            f"The key of {resource.route} is {resource.describe_keys()}; "
            "put quotes around a value with spaces"
        )
    return typed(resource, given | dict(zip(unnamed, bare, strict=False)))


def read_entries(resource: Resource, path: Path) -> tuple[list[InputRecord], list[str]]:
    """The records of a JSON, CSV or xlsx file, and the names in it that are not fields."""
    fields = {folded(name): name for name in resource.fields}
    data = read_file(path)
    text = "" if is_workbook(data) else decode(data)
    if path.suffix.lower() == ".json" or re.match(STARTS_AS_JSON, text):
        entries, others = _json_entries(text, fields)
    else:
        sheet = read_sheet(data, fields.get, ", ".join(resource.fields))
        others = sheet.other_headings
        entries = [
            # Empty cells are left out, so that a sheet with gaps blanks no field.
            InputRecord(
                f"Line {row.line}", {k: v for k, v in row.cells.items() if v}, row.overflows
            )
            for row in sheet.rows
        ]
    _refuse_misspellings(others, fields)
    if not entries:
        raise SheetError("The file holds no records.")
    return entries, others


def _json_entries(text: str, fields: Mapping[str, str]) -> tuple[list[InputRecord], list[str]]:
    found = parse_json(text)
    entries = []
    others: dict[str, None] = {}
    for number, row in enumerate(found if isinstance(found, list) else [found], start=1):
        if not isinstance(row, dict):
            raise SheetError(f"Record {number} is not a JSON object.")
        given = {fields[folded(key)]: value for key, value in row.items() if folded(key) in fields}
        others |= {key: None for key in row if folded(key) not in fields}
        entries.append(InputRecord(f"Record {number}", given))
    return entries, list(others)


def _refuse_misspellings(names: Iterable[str], fields: Mapping[str, str]) -> None:
    for name in names:
        if near := get_close_matches(folded(name), fields, n=1, cutoff=0.85):
            raise SheetError(f"There is no field {name}. Did you mean {fields[near[0]]}?")


def typed(resource: Resource, given: Mapping[str, Any]) -> Record:
    values = {}
    for name, value in given.items():
        try:
            values[name] = _value(resource.fields[name], value)
        except ValueError as error:
            shown = f" ({str(value)[:40]})" if resource.is_public(name) else ""
            raise RecordError(f"{name}{shown} {error}") from None
    return values


def _value(kind: Kind, value: Any) -> Any:
    if isinstance(value, dict | list):
        if kind is not Kind.NESTED:
            raise ValueError("takes a single value")
        return value
    text = "" if value is None else trimmed(str(value))
    if text.lower() in ("", CLEARS):
        return None
    if lost_digits(text):
        raise ValueError("was rounded by a spreadsheet: format the column as text and retype it")
    if re.search(r"[\x00-\x08\x0e-\x1f\ufffd\ud800-\udfff]", text):
        raise ValueError("has a damaged character: retype it, and save the file as UTF-8")
    readers = {Kind.INTEGER: _integer, Kind.BOOLEAN: _flag, Kind.DATE: _day, Kind.NESTED: _nested}
    if kind in readers:
        return readers[kind](text)
    return text if kind is Kind.TEXT else _document(kind, text)


def _integer(text: str) -> int:
    found = re.fullmatch(r"([-+]?[0-9]{1,18})([.,]00?)?", text)
    if not found:
        raise ValueError("must be a whole number, with no separators")
    return int(found[1])


def _flag(text: str) -> bool:
    if folded(text) not in YES + NO:
        raise ValueError("must be true or false (or sim or não)")
    return folded(text) in YES


def _day(text: str) -> str:
    for pattern in DATES:
        if found := re.fullmatch(pattern, text):
            with suppress(ValueError):
                return date(int(found["year"]), int(found["month"]), int(found["day"])).isoformat()
    raise ValueError("must be a date such as 2026-03-31 or, day first, 31/03/2026")


def _nested(text: str) -> Any:
    with suppress(ValueError, RecursionError):
        if isinstance(value := json.loads(text, parse_constant=int), dict | list):
            return value
    raise ValueError("must be a JSON object or list")


def _document(kind: Kind, text: str) -> str:
    """Puts back the zeros that a spreadsheet dropped, where the check digits prove them."""
    text = re.sub(r"^([0-9]+)[.,]0$", r"\1", text)
    if kind is Kind.DOCUMENT:  # a company may go by a CPF or by any other number
        short = text.isdigit() and len(text) in (12, 13)
        return text.zfill(14) if short and CNPJ().validate(text.zfill(14)) else text
    number = re.sub(r"[-./\s]", "", text)
    checker = CPF() if kind is Kind.CPF else PIS()
    # Secullum holds numbers that fail the check, and a PIS may have a twelfth digit.
    whole = len(number) == 11 or (kind is Kind.PIS and len(number) == 12)
    if re.fullmatch("[0-9]+", number) and (whole or checker.validate(number.zfill(11))):
        return number.zfill(11)
    raise ValueError(f"is not a {kind.value}")
