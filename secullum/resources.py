"""The description of a registry, and the helpers that need no network."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from enum import Enum
from typing import Any

from secullum.fields import day_of, digits

Record = dict[str, Any]
"""A registry's row, under Secullum's own field names, in the shape that its POST takes."""


class RecordError(ValueError):
    """What was asked of a registry cannot be done. Nothing was written."""


class Kind(Enum):
    TEXT = "text"
    CPF = "CPF"
    PIS = "PIS"
    DOCUMENT = "CNPJ or CPF"
    INTEGER = "whole number"
    BOOLEAN = "true or false"
    DATE = "date"
    NESTED = "JSON object or list"


@dataclass(frozen=True)
class Key:
    """A way to name one record: its fields, each with the query parameter that carries it."""

    parameters: Mapping[str, str]
    suffix: str = ""


@dataclass(frozen=True)
class Resource:
    route: str
    fields: Mapping[str, Kind]
    keys: tuple[Key, ...]
    required: tuple[str, ...] = ()
    public: tuple[str, ...] | None = None
    """What is safe to show, where the rest is personal data. None: everything is."""
    read_from: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """Where a GET keeps a field that the POST takes under another name."""
    looked_up: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    """Fields that a GET gives as a bare id: the id's name, and the registry that describes it."""
    unwritable: tuple[str, ...] = ()
    """What a GET gives and no POST is known to take, so that any change may blank it."""
    also_spelt: Mapping[str, str] = field(default_factory=dict)
    """Swagger's name for a field, where it is not the manual's. Either is read; both are sent."""
    unreadable: tuple[str, ...] = ()
    """Fields that a GET may not give back and a POST would blank: a change must state them."""
    filters: Mapping[str, str | None] = field(default_factory=dict)
    """The query parameters of a list, beyond the key's, with a default where one must be sent."""
    searchable: bool = True
    """Whether a GET takes the key. If not, a record is picked out of the list."""
    assigns_key: bool = False
    """Whether Secullum makes up the key, so that a record saved without one is new."""
    writable: bool = True
    updatable: bool = True
    """Whether a POST changes an existing record, rather than adding a second one."""

    @property
    def parameters(self) -> list[str]:
        """Every query parameter that narrows a list."""
        keys = [key for key in self.keys if self.searchable and not key.suffix]
        of_keys = (word for key in keys for word in key.parameters.values())
        return list(dict.fromkeys([*self.filters, *of_keys]))

    @property
    def spellings(self) -> dict[str, str]:
        """The field that each accepted name stands for."""
        others = {other: name for name, other in self.also_spelt.items()}
        return {name: name for name in self.fields} | others

    def record(self, row: Mapping[str, Any]) -> Record:
        """A row of a GET in the shape of a POST. Fields that we do not know are kept."""
        names = {spelling.lower(): name for spelling, name in self.spellings.items()}
        record = {names.get(key.lower(), key): value for key, value in row.items()}
        for name, (source, *inner) in self.read_from.items():
            if source not in record or (name in self.looked_up and not record[source]):
                continue
            found = record.pop(source)
            record.pop(f"{source}Id", None)  # it would contradict a changed name
            record[name] = found.get(inner[0]) if inner and isinstance(found, dict) else found
        for name, kind in self.fields.items():
            if kind is Kind.TEXT and isinstance(record.get(name), dict):
                record[name] = record[name].get("Descricao")
            elif kind is Kind.DATE and name in record:
                record[name] = self.plain(name, record[name])
        return record

    def body(self, record: Record) -> Record:
        return record | {it: record[name] for name, it in self.also_spelt.items() if name in record}

    def plain(self, name: str, value: Any) -> Any:
        """A value normalised for comparison: no mask, no midnight time, no spaces."""
        kind = self.fields.get(name)
        if isinstance(value, str):
            value = value.strip()
        if value is None or value == "":
            return None
        if kind in (Kind.CPF, Kind.PIS):
            return digits(value)
        if kind is Kind.DOCUMENT:  # a CNPJ may hold letters
            return "".join(filter(str.isalnum, str(value))).upper() or None
        if kind is Kind.DATE:
            day = day_of(value)
            return day.isoformat()[:10] if isinstance(day, date) else day
        return value

    def sendable(self, name: str, value: Any) -> Any:
        """Dates go as ISO text and personal numbers as digits; the rest goes as it is."""
        bare = self.fields[name] in (Kind.CPF, Kind.PIS, Kind.DATE)
        return self.plain(name, value) if bare else value

    def keys_in(self, values: Mapping[str, Any]) -> list[Key]:
        """The keys that these values fill in. A blank one would mean every record."""
        return [
            key
            for key in self.keys
            if all(self.plain(name, values.get(name)) is not None for name in key.parameters)
        ]

    def identity(self, key: Key, values: Mapping[str, Any]) -> tuple[str, ...]:
        """A value that is equal for two sets of values that name the same record."""

        def part(name: str) -> str:
            text = str(self.plain(name, values.get(name))).casefold()
            return text.lstrip("0") if self.fields[name] in (Kind.CPF, Kind.PIS) else text

        return tuple(f"{name}={part(name)}" for name in key.parameters)

    def describe_keys(self) -> str:
        return ", or ".join(" and ".join(key.parameters) for key in self.keys)

    def is_public(self, name: str) -> bool:
        return self.public is None or name in self.public
