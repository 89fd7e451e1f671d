"""A small language for describing the body of a POST as data."""

from collections.abc import Callable, Mapping
from typing import Any

from sandbox.secullum.records import Json
from sandbox.secullum.wire import Fields, RefusedError, as_fields, invalid, write_day

Reader = Callable[[Fields, str], Any]
Shape = Mapping[str, Reader]

FLAG: Reader = Fields.flag
INTEGER: Reader = Fields.integer
NUMBER: Reader = Fields.number


def read(shape: Shape, fields: Fields) -> Json:
    """The whole record, with whatever was left out blank, or every error that it has."""
    record: Json = {}
    refusals: list[RefusedError] = []
    for name, reader in shape.items():
        try:
            record[name] = reader(fields, name)
        except RefusedError as refusal:
            refusals.append(refusal)
    if refusals:
        refusals[0].errors = [error for refusal in refusals for error in refusal.errors]
        raise refusals[0]
    return record


def required(reader: Reader) -> Reader:
    return lambda fields, name: reader(fields.need(name), name)


def text(limit: int | None = None) -> Reader:
    return lambda fields, name: fields.text(name, limit) or None


def day(fields: Fields, name: str) -> str | None:
    return write_day(fields.day(name)) if fields.has(name) else None


def hour(fields: Fields, name: str) -> str | None:
    value = fields.hour(name)
    return None if value is None else f"{value:%H:%M}"


def between(lowest: int, highest: int) -> Reader:
    def reader(fields: Fields, name: str) -> int | None:
        value = fields.integer(name)
        if value is not None and not lowest <= value <= highest:
            raise invalid(name)
        return value

    return reader


def nested(shape: Shape) -> Reader:
    def reader(fields: Fields, name: str) -> Json | None:
        child = fields.child(name)
        return None if child is None else read(shape, child)

    return reader


def list_of(shape: Shape) -> Reader:
    return lambda fields, name: [read(shape, as_fields(one, name)) for one in fields.entries(name)]


def each(reader: Reader, names: str) -> dict[str, Reader]:
    """The same reader for several names, separated by spaces."""
    return dict.fromkeys(names.split(), reader)
