"""The part of OData that the manual describes: `$filter` and `$orderby`."""

import operator
import re
from collections import ChainMap, deque
from collections.abc import Callable, Collection, Iterable, Mapping
from datetime import datetime
from functools import partial
from typing import Any, TypeVar
from zoneinfo import ZoneInfo

from sandbox.riskmanager.wire import RefusedError

Row = Mapping[str, Any]
R = TypeVar("R", bound=Row)
Term = Callable[[Row], Any]

SERVER_ZONE = ZoneInfo("America/Sao_Paulo")
TOKEN = re.compile(r"(?:guid|datetime)?'(?:[^']|'')*'|-?\d+(?:\.\d+)?|[\w/]+|\S")
CONSTANTS = {"true": True, "false": False, "null": None}
COMPARISONS = {name: getattr(operator, name) for name in ("eq", "ne", "gt", "ge", "lt", "le")}
FUNCTIONS: dict[str, Callable[[str, str], bool]] = {
    "substringof": lambda part, whole: part in whole,
    "startswith": str.startswith,
    "endswith": str.endswith,
}


def select(rows: Iterable[R], query: Mapping[str, str], fields: Collection[str] | None) -> list[R]:
    """The rows that pass the filter, in the order asked for. `fields` None allows any field."""
    try:
        chosen = list(filter(_Filter(query.get("$filter") or "true", fields).parse(), rows))
    except (ValueError, IndexError, KeyError, TypeError, RecursionError):
        raise RefusedError("InvalidQueryStringParameterValue", "$filter") from None
    for key in reversed(list(filter(None, query.get("$orderby", "").split(",")))):
        found = re.fullmatch(r"\s*(\w+)(?: (asc|desc))?\s*", key)
        if found is None or (fields is not None and found[1] not in fields):
            raise RefusedError("InvalidQueryStringParameterValue", "$orderby")
        chosen.sort(key=partial(_sort_key, found[1]), reverse=found[2] == "desc")
    return chosen


def _sort_key(name: str, row: Row) -> tuple[bool, Any]:
    value = _comparable(row.get(name))
    return value is not None, value


def _comparable(value: Any) -> Any:
    """Text compares without regard to case, as in the database behind the product."""
    return value.casefold() if isinstance(value, str) else value


class _Filter:
    def __init__(self, text: str, fields: Collection[str] | None) -> None:
        self._tokens = deque(TOKEN.findall(text))
        self._fields = None if fields is None else set(fields)

    def parse(self) -> Term:
        term = self._either()
        if self._tokens:
            raise ValueError(self._tokens[0])
        return term

    def _take(self, token: str) -> bool:
        found = bool(self._tokens) and self._tokens[0] == token
        if found:
            self._tokens.popleft()
        return found

    def _then(self, term: Term, token: str) -> Term:
        if not self._take(token):
            raise ValueError(token)
        return term

    def _either(self) -> Term:
        terms = [self._both()]
        while self._take("or"):
            terms.append(self._both())
        return terms[0] if len(terms) == 1 else lambda row: any(term(row) for term in terms)

    def _both(self) -> Term:
        terms = [self._comparison()]
        while self._take("and"):
            terms.append(self._comparison())
        return terms[0] if len(terms) == 1 else lambda row: all(term(row) for term in terms)

    def _comparison(self) -> Term:
        if self._take("not"):
            negated = self._comparison()
            return lambda row: not negated(row)
        left = self._operand()
        if not self._tokens or self._tokens[0] not in COMPARISONS:
            return left
        name, right = self._tokens.popleft(), self._operand()

        def compare(row: Row) -> bool:
            pair = left(row), right(row)
            return (name in ("eq", "ne") or None not in pair) and bool(COMPARISONS[name](*pair))

        return compare

    def _operand(self) -> Term:
        token = self._tokens.popleft()
        if token == "(":
            return self._then(self._either(), ")")
        if token in FUNCTIONS and self._take("("):
            first, second = self._then(self._operand(), ","), self._then(self._operand(), ")")
            return lambda row: FUNCTIONS[token](first(row) or "", second(row) or "")
        if token.endswith(("/any", "/all")) and self._take("("):
            return self._quantified(self._field(token[:-4]), any if token[-3:] == "any" else all)
        if token[0].isalpha() and token[-1] != "'" and token not in CONSTANTS:
            return self._field(token)
        value = _literal(token)
        return lambda _: value

    def _quantified(self, items: Term, quantifier: Callable[[Iterable[Any]], bool]) -> Term:
        name = self._tokens.popleft()
        self._then(items, ":")
        if self._fields is not None:
            self._fields.add(name)
        test = self._then(self._either(), ")")
        return lambda row: quantifier(
            test(ChainMap({name: item}, dict(row))) for item in items(row) or ()
        )

    def _field(self, path: str) -> Term:
        steps = path.split("/")
        if self._fields is not None and steps[0] not in self._fields:
            raise ValueError(path)

        def read(value: Any) -> Any:
            for step in steps:
                value = value.get(step) if isinstance(value, Mapping) else None
            return _comparable(value)

        return read


def _literal(token: str) -> object:
    if token in CONSTANTS:
        return CONSTANTS[token]
    if len(token) < 2 or not token.endswith("'"):
        return float(token)
    kind, _, text = token[:-1].partition("'")
    if kind == "datetime":
        return datetime.fromisoformat(text).replace(tzinfo=SERVER_ZONE)
    return _comparable(text.replace("''", "'"))
