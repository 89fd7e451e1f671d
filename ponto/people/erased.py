"""The people whom the directory must not copy again. Only their ids are kept, encrypted."""

from store.core import audit, named_values
from store.core.engines import serialise
from store.core.transaction import Tx
from store.people.personal import Subject

_ERASED = "erased"


def erased(tx: Tx) -> Subject:
    """All of them together."""
    people = named_values.get(tx, _ERASED) or []
    return Subject(
        frozenset(user for users, _ in people for user in users),
        frozenset(record for _, records in people for record in records),
    )


def keep_out(tx: Tx, subject: Subject) -> None:
    serialise(tx.connection, "directory")
    entry = [sorted(subject.slack_users), sorted(subject.employee_ids)]
    named_values.put(tx, _ERASED, [*(named_values.get(tx, _ERASED) or []), entry])


def let_back(tx: Tx, one_id: str) -> bool:
    """`one_id` is a Slack id or Secullum's record number. False if nobody erased has it."""
    serialise(tx.connection, "directory")
    people = named_values.get(tx, _ERASED) or []
    others = [it for it in people if one_id not in map(str, it[0] + it[1])]
    if others == people:
        return False
    named_values.put(tx, _ERASED, others)
    audit.record(tx, audit.COMMAND_LINE, "person.readmitted")
    return True
