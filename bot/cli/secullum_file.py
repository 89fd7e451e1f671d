"""The records in a file for `pontobot secullum save`."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from bot.cli.json_input import parse_json
from bot.cli.secullum_input import fits, typed
from bot.sheets import Layout, Row, SheetError, decode, folded, is_workbook, read_book, read_file
from bot.sheets.limits import MAX_COLUMNS, MAX_ROWS, Allowance
from ponto.core.sheet_places import SheetPlace
from secullum import Record, RecordError, Resource

STARTS_AS_JSON = r'\s*(\{|\[\s*[\[\]{"])'


@dataclass(frozen=True)
class InputRecord:
    """A record as a file has it. `place` says where: `Line 4`, `Record 2`."""

    place: str
    given: Mapping[str, Any]
    fault: str | None = None
    from_sheet: bool = False

    def values(self, resource: Resource) -> Record:
        if self.fault:
            raise RecordError(self.fault)
        return typed(resource, self.given)


def read_entries(
    resource: Resource, path: Path, tabs: Sequence[str] = ()
) -> tuple[list[InputRecord], list[str]]:
    """The file's records, and sentences that name whatever else it holds."""
    fields = {folded(spelling): name for spelling, name in resource.spellings.items()}
    data = read_file(path)
    text = "" if is_workbook(data) else decode(data)
    told: list[str] = []
    if path.suffix.lower() == ".json" or re.match(STARTS_AS_JSON, text):
        entries, others = _json_entries(text, fields)
    else:
        book = read_book(data, _layout(resource, fields), tabs)
        if len(labels := dict.fromkeys(table.label for table in book.tables)) > 1 and not tabs:
            names = ", ".join(labels)
            raise SheetError(f"The tabs {names} all hold records: say which with --sheet.")
        told = book.account(with_overflows=False)  # those are faults
        others = list(dict.fromkeys(it for table in book.tables for it in table.other_headings))
        entries = [_entry(resource, it.label, row) for it in book.tables for row in it.rows]
    _refuse_misspellings(others, fields)
    if not entries:
        raise SheetError("The file holds no records.")
    if others:
        told.append(f"Not fields that can be saved, so ignored: {', '.join(others)}.")
    return entries, told


def _layout(resource: Resource, fields: Mapping[str, str]) -> Layout:
    def lacks(columns: Collection[str]) -> str | None:
        has_key = any(set(key.parameters) <= set(columns) for key in resource.keys)
        return None if has_key or resource.assigns_key else resource.describe_keys()

    return Layout(fields.get, ", ".join(resource.fields), lacks)


def _entry(resource: Resource, tab: str, row: Row) -> InputRecord:
    fault = None
    if row.overflows:
        fault = "It has more cells than the header; put quotes around its text"
    elif any(name is None or fits(resource, name, row.written[-1]) for name in row.last_may_be):
        fault = "It has fewer cells than the header; add a separator for each empty one"
    # Empty cells are left out, so that a sheet with gaps blanks no field.
    given = {name: text for name, text in row.cells.items() if text}
    return InputRecord(str(SheetPlace(tab, row.line)), given, fault, from_sheet=True)


def _json_entries(text: str, fields: Mapping[str, str]) -> tuple[list[InputRecord], list[str]]:
    found = parse_json(text)
    records = found if isinstance(found, list) else [found]
    Allowance(MAX_ROWS, "records").use(len(records))
    entries = []
    others: dict[str, None] = {}
    for number, row in enumerate(records, start=1):
        if not isinstance(row, dict):
            raise SheetError(f"Record {number} is not a JSON object.")
        given = {fields[folded(key)]: value for key, value in row.items() if folded(key) in fields}
        others |= {key: None for key in row if folded(key) not in fields}
        entries.append(InputRecord(f"Record {number}", given))
    return entries, list(others)


def _refuse_misspellings(names: Collection[str], fields: Mapping[str, str]) -> None:
    Allowance(MAX_COLUMNS, "names of fields").use(len(names))
    for name in names:
        if near := get_close_matches(folded(name), fields, n=1, cutoff=0.85):
            raise SheetError(f"There is no field {name}. Did you mean {fields[near[0]]}?")
