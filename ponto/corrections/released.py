"""Reads what was stored while a correction was a single change, in a column that was named."""

from datetime import datetime
from typing import Any

from secullum import COLUMNS


def upgraded_request(stored: Any) -> Any:
    """Its `after` still says which column was approved."""
    if not isinstance(stored, dict) or "change" not in stored:
        return stored
    change = stored["change"]
    if "groups" in change:
        return stored | {"mending": {"excuse": change}}
    late = change.get("replaces")
    return stored | {"mending": {"add": [change["at"]], "disregard": [late] if late else []}}


def upgraded_act(stored: Any) -> Any:
    """HR swapped a punch's column, moved it to another day, or disregarded it."""
    if not isinstance(stored, dict) or "column" not in stored:
        return stored
    after, place = list(stored["before"]), COLUMNS.index(stored["column"])
    punch, after[place] = after[place], {}
    mending: dict[str, Any] = {}
    if column := stored["to_column"]:
        other = COLUMNS.index(column)
        after[place], after[other] = after[other], punch
    elif day := stored["to_day"]:
        mending["moves"] = [{"at": punch["at"], "source": stored["day"], "target": day}]
    else:
        mending["disregard"] = [punch["at"]]
    correction = {name: stored[name] for name in ("day", "before", "reason")} | {
        "mending": mending,
        "after": after,
        "asked_at": datetime.max,  # so any punch made since then stops it, as it always did
        "in_closed_period": stored.get("in_closed_period", True),
    }
    return stored | {"correction": correction}
