"""Parses hand-written JSON. Anything ambiguous is refused, not guessed."""

import json
from typing import Any

from bot.sheets import SheetError, folded
from bot.sheets.limits import MAX_CELLS, Allowance


def parse_json(text: str) -> Any:
    Allowance(MAX_CELLS, "values").use(sum(map(text.count, ",[{")))
    try:
        return json.loads(text, object_pairs_hook=_without_repeats, parse_constant=_no_constant)
    except json.JSONDecodeError as error:
        raise SheetError(f"Line {error.lineno} is not valid JSON: {error.msg}.") from None
    except (ValueError, RecursionError):
        raise SheetError("The JSON is nested too deep, or holds an impossible number.") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    seen: dict[str, Any] = {}
    for key, value in pairs:
        if seen.setdefault(folded(key) or key, value) != value:
            raise SheetError(f"A JSON object has two values for {key}.")
    return dict(pairs)


def _no_constant(name: str) -> None:
    raise SheetError(f"{name} is not valid JSON.")
