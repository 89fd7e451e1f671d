"""Builds records for Secullum's registries from the text of arguments and files."""

import json
import re
from collections.abc import Mapping
from contextlib import suppress
from datetime import date
from difflib import get_close_matches
from typing import Any

from validate_docbr import CNPJ, CPF, PIS

from bot.sheets import cell_fault, folded, is_scrambled, lost_digits, trimmed, unscrambled
from secullum import RESOURCES, Kind, Record, RecordError, Resource

CLEARS = "null"
YES = ("true", "sim", "s", "verdadeiro", "v", "yes", "y", "1")
NO = ("false", "nao", "n", "falso", "f", "no", "0")
DATES = (
    r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)([T ]\d.*)?",
    r"(?P<day>\d\d?)[-/.](?P<month>\d\d?)[-/.](?P<year>\d{4})( \d.*)?",
)

EMAIL = r"[^@\s<>,;:]+@[^@\s<>,;:]+\.[^@\s<>,;:.]+"
PLACEHOLDER = r"(?i)[-–—?.]+|n/[ad]"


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


def typed(resource: Resource, given: Mapping[str, Any]) -> Record:
    values = {}
    for name, value in given.items():
        try:
            values[name] = _mended(name, _value(resource.fields[name], value))
        except ValueError as error:
            is_quoted = resource.is_public(name) and not cell_fault(str(value))
            shown = f" ({str(value)[:40]})" if is_quoted else ""
            raise RecordError(f"{name}{shown} {error}") from None
    return values


def fits(resource: Resource, name: str, text: str) -> bool:
    """Whether the text could be a value of this field."""
    try:
        return doubt_about(name, typed(resource, {name: text})[name]) is None
    except RecordError:
        return False


def doubt_about(name: str, value: Any) -> str | None:
    """Why a new value looks like an accident. Secullum would take it, and may hold such already."""
    if not isinstance(value, str):
        return None
    is_email = re.fullmatch(EMAIL, value[:300]) is not None
    if is_scrambled(value) or (name == "Nome" and "?" in value):
        return "has a damaged character: retype it, and save the file as UTF-8"
    if re.fullmatch(PLACEHOLDER, value):
        return "is only a mark: leave the cell empty to keep the field, or write null to clear it"
    if name.endswith("Email") and not is_email:
        return "is not one e-mail address"
    if is_email and not name.endswith(("Email", "Observacao", "Motivo")):
        return "is an e-mail address: have the cells shifted?"
    if re.search(r"[\t\n]", value) and re.search("Nome|Descricao", name):
        return "has a line break or a tab"
    if name == "Nome" and not any(map(str.isalpha, value)):
        return "has no letters: have the cells shifted?"
    return None


def _mended(name: str, value: Any) -> Any:
    """Undoes what pasting and spreadsheets do to a value, where only one reading is possible."""
    if value and name.endswith("Email"):
        found = re.fullmatch(rf"(?i)(?:[^<>@]*<)?(?:mailto:)?({EMAIL})>?;?", value[:300])
        return found[1].partition("?")[0] if found else value
    if value and name == "Cep" and re.fullmatch("[1-9][0-9]{6}", value):
        return f"0{value}"
    return value


def _value(kind: Kind, value: Any) -> Any:
    if isinstance(value, dict | list):
        if kind is not Kind.NESTED:
            raise ValueError("takes a single value")
        return value
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        value = int(value)
    text = "" if value is None else trimmed(unscrambled(str(value)))
    if text.lower() in ("", CLEARS):
        return None
    if fault := cell_fault(text):
        raise ValueError(fault)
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
