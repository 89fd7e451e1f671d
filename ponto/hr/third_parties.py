"""An export is handed to one person, so what their rows say of other people is left out."""

from typing import Any

from store.personal import Row, Subject

# Their own name and record are in the export in any case, as rows of `employees` and `members`.
_OF_OTHERS = frozenset(
    {
        *("absences", "late_names", "away_names", "unreachable_names"),
        *("employee_name", "employee_email", "requester_email", "linked_to"),
    }
)
_OF_A_MATCHED_RECORD = frozenset({"department", "payroll_number"})  # in a request to be linked


def without_others(tables: dict[str, list[Row]], subject: Subject) -> dict[str, list[Row]]:
    """A message that they got about somebody else, as a manager or HR, keeps only its envelope."""

    def enveloped(notice: Row) -> Row:
        return notice | {"facts": None} if _is_about_another(notice["facts"], subject) else notice

    return {
        name: _own_part([*map(enveloped, rows)] if name == "notices" else rows, subject)
        for name, rows in tables.items()
    }


def _is_about_another(facts: Any, subject: Subject) -> bool:
    if not isinstance(facts, dict):
        return False
    return (
        facts.get("requester") not in (None, *subject.slack_users)
        or _has_anothers_record(facts, subject)
        or any(_is_about_another(it, subject) for it in facts.values())
    )


def _has_anothers_record(facts: Row, subject: Subject) -> bool:
    return facts.get("employee_id") not in (None, *subject.employee_ids)


def _own_part(value: Any, subject: Subject) -> Any:
    if isinstance(value, list):
        return [_own_part(it, subject) for it in value]
    if not isinstance(value, dict):
        return value
    left_out = _OF_OTHERS | _OF_A_MATCHED_RECORD if "linked_to" in value else _OF_OTHERS
    kept = {key: _own_part(it, subject) for key, it in value.items() if key not in left_out}
    return kept | {"employee_id": None} if _has_anothers_record(value, subject) else kept
