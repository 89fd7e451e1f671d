"""Small validators for the shape of JSON."""

from collections.abc import Callable, Mapping
from datetime import datetime
from typing import Any

Json = dict[str, Any]
Check = Callable[[Any, str], None]
"""Takes a value and the JSON pointer to it; raises `ShapeError` at the first fault."""


class ShapeError(ValueError):
    """A payload that Slack would not take."""


def require(condition: object, problem: str, path: str) -> None:
    if not condition:
        raise ShapeError(f"{problem} [json-pointer:{path or '/'}]")


def string(longest: int, shortest: int = 1) -> Check:
    def check(value: Any, path: str) -> None:
        require(isinstance(value, str), "must provide a string", path)
        require(len(value) >= shortest, f"must be more than {shortest - 1} characters", path)
        require(len(value) <= longest, f"must be less than {longest + 1} characters", path)

    return check


def moment(pattern: str) -> Check:
    def check(value: Any, path: str) -> None:
        try:
            exact = datetime.strptime(value, pattern).strftime(pattern) == value
        except (TypeError, ValueError):
            exact = False
        require(exact, f"must be formatted as {pattern}", path)

    return check


def boolean(value: Any, path: str) -> None:
    require(isinstance(value, bool), "must provide a boolean", path)


def number(value: Any, path: str) -> None:
    require(type(value) in (int, float), "must provide a number", path)


def integer(least: int, most: int) -> Check:
    return lambda value, path: require(
        type(value) is int and least <= value <= most, f"must be from {least} to {most}", path
    )


def one_of(*choices: str) -> Check:
    return lambda value, path: require(value in choices, f"must be one of {choices}", path)


def array(item: Check, most: int, least: int = 1) -> Check:
    def check(value: Any, path: str) -> None:
        require(isinstance(value, list), "must provide an array", path)
        require(len(value) >= least, f"must provide at least {least} items", path)
        require(len(value) <= most, f"no more than {most} items allowed", path)
        for index, each in enumerate(value):
            item(each, f"{path}/{index}")

    return check


def record(required: Mapping[str, Check], /, *rules: Check, **optional: Check) -> Check:
    """An object with these fields and no others. `rules` see the whole of it afterwards."""
    fields = {**optional, **required}

    def check(value: Any, path: str) -> None:
        require(isinstance(value, dict), "must provide an object", path)
        for name in required:
            require(name in value, f"missing required field: {name}", path)
        for name, each in value.items():
            if name != "type":
                require(name in fields, f"invalid additional property: {name}", path)
                fields[name](each, f"{path}/{name}")
        for rule in rules:
            rule(value, path)

    return check


def by_type(kinds: Mapping[str, Check]) -> Check:
    def check(value: Any, path: str) -> None:
        require(isinstance(value, dict), "must provide an object", path)
        kind = str(value.get("type"))
        require(kind in kinds, f"unsupported type: {kind}", f"{path}/type")
        kinds[kind](value, path)

    return check


def distinct(values: list[Any], name: str, path: str) -> None:
    given = [value for value in values if value is not None]
    require(len(set(given)) == len(given), f"{name} must be unique", path)
