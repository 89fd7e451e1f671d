"""What the bot holds about one person: finding it, handing it over and erasing it (LGPD)."""

import re
from dataclasses import asdict, dataclass, replace
from typing import Any, ClassVar

from ponto.core.errors import UserError
from ponto.core.notices import Notice
from ponto.people.erased import keep_out
from ponto.people.linking import EndCause, normal_email
from ponto.people.numbers import NUMBER_KINDS, ByNumber, count_people
from ponto.people.owners import have_one_owner
from store.core import audit, jobs, notices
from store.core.transaction import Tx
from store.people import employees, handovers, links, members, personal
from store.people.employees import Employee
from store.people.links import Link
from store.people.members import Standing
from store.people.personal import FactsTest, Mention, Row, Subject

SLACK_ID = r"[UW][A-Z0-9_]{2,}"


class MessageErased(Notice):
    """Replaces a message about somebody whose data was erased."""

    kind: ClassVar[str] = "erased"


class UnknownPersonError(UserError):
    pass


class SeveralPeopleError(UserError):
    pass


class WorkUnderWayError(UserError):
    """Erasing now would lose a punch, or a write that Secullum has not had yet."""


@dataclass(frozen=True)
class Holdings:
    subject: Subject
    records: list[Employee]
    own: dict[str, list[Row]]  # by table
    notices_to_others: list[Row]
    request_ids: frozenset[int]
    jobs: list[jobs.JobRow]
    mentions: list[Mention]

    @property
    def rewritable(self) -> set[int]:
        """The notices to others whose messages in Slack can still be changed."""
        sent: dict[tuple[str, str], list[Row]] = {}
        for row in self.notices_to_others:
            if row["topic"] and (row["message_ts"] or row["due_at"] is None):
                sent.setdefault((row["recipient"], row["topic"]), []).append(row)
        # A DM that several requests share may have been posted for somebody else's.
        return {
            row_id
            for rows in sent.values()
            for row_id in [it["id"] for it in rows if it["message_ts"]]
            or [max(it["id"] for it in rows)]
        }

    def as_export(self) -> dict[str, list[Row]]:
        theirs = {job["id"]: job for job in self.own.get("jobs", [])}
        theirs |= {job.id: asdict(job) for job in self.jobs}
        more = {"jobs": list(theirs.values()), "notices_to_others": self.notices_to_others}
        tables = self.own | {name: rows for name, rows in more.items() if rows}
        once_theirs = {link["slack_user"] for link in self.own.get("links", ())}
        accounts = self.subject.slack_users | once_theirs
        return without_others(tables, replace(self.subject, slack_users=accounts))


def identify(tx: Tx, who: str) -> Subject:
    """From a Slack id, an e-mail, a CPF or a PIS, to all of that person's accounts and records."""
    staff = ByNumber(employees.everyone(tx))
    users, records = _named(tx, who.strip(), staff)
    for user in users:
        records += _records_of(tx, user)
    records += [same for record in records for same in staff.of_person(record.cpf, record.pis)]
    if count_people(records) > 1:
        raise SeveralPeopleError
    ids = frozenset(record.id for record in records)
    users |= {user for record in records for user in _accounts_of(tx, record)}
    if not (users or ids):
        raise UnknownPersonError
    earlier = {link.employee_id for user in users for link in _by_holder(tx, user)[1]}
    return Subject(frozenset(users), ids, frozenset(earlier - ids))


def holdings(tx: Tx, subject: Subject) -> Holdings:
    own = personal.rows(tx, subject)
    request_ids = frozenset(request["id"] for request in own.get("requests", ()))
    is_about = _test_for(subject, request_ids)
    records = employees.with_ids(tx, subject.employee_ids)
    return Holdings(
        subject,
        records,
        own,
        personal.notices_to_others(tx, subject, is_about),
        request_ids,
        personal.jobs_about(tx, is_about),
        personal.mentions(tx, {record.name for record in records}),
    )


def erase(tx: Tx, held: Holdings) -> None:
    """Erase the person's data. `held` is read beforehand, as the search would block the writer."""
    subject = held.subject
    keep_out(tx, subject)
    for employee_id in sorted(subject.employee_ids):
        employees.lock(tx, employee_id)
    waiting = personal.jobs_about(tx, _test_for(subject, held.request_ids))
    if personal.has_work_under_way(tx, subject) or any(map(_is_a_write, waiting)):
        raise WorkUnderWayError
    for mention in held.mentions:
        personal.strike_out(tx, mention, {record.name for record in held.records})
    posted = held.rewritable
    personal.resend_notices_as(tx, posted, MessageErased.kind)
    personal.delete_by_id(tx, notices.table, {row["id"] for row in held.notices_to_others} - posted)
    personal.delete_by_id(tx, jobs.table, [job.id for job in waiting])
    personal.delete_rows(tx, subject)
    personal.strip_audit(tx, subject)
    audit.record(tx, audit.COMMAND_LINE, "person.erased")


def forget_record(tx: Tx, employee_id: int) -> None:
    """Erase a record, and its Slack account if that is deactivated and has had no other record."""
    users = {
        link.slack_user
        for link in links.of_employees(tx, [employee_id])
        if (member := members.get(tx, link.slack_user))
        and member.standing == Standing.DEACTIVATED
        and all(it.employee_id == employee_id for it in links.history(tx, link.slack_user))
    }
    subject = Subject(frozenset(users), frozenset([employee_id]))
    if not personal.has_work_under_way(tx, subject):
        personal.delete_rows(tx, subject)


def _named(tx: Tx, who: str, staff: ByNumber) -> tuple[set[str], list[Employee]]:
    if "@" in who:
        email = normal_email(who) or ""
        accounts = members.with_email(tx, email)
        if sum(account.standing != Standing.DEACTIVATED for account in accounts) > 1:
            raise SeveralPeopleError
        return {account.id for account in accounts}, employees.with_email(tx, email)
    if re.fullmatch(SLACK_ID, user := who.upper()):
        is_known = members.get(tx, user) or links.history(tx, user)
        return {user} if is_known else set(), []
    digits = re.sub(r"[-./\s]", "", who)
    return set(), [record for kind in NUMBER_KINDS for record in staff.having(kind, digits)]


def _by_holder(tx: Tx, user: str) -> tuple[list[Link], list[Link]]:
    """An account's links: those of the last person to have it, and those of anybody before."""
    history = sorted(links.history(tx, user), key=lambda link: link.id)
    theirs = [it for it in history if have_one_owner(tx, it.employee_id, history[-1].employee_id)]
    return theirs, [it for it in history if it not in theirs]


def _records_of(tx: Tx, user: str) -> list[Employee]:
    """The account's records, by its links or else its e-mail. Links that HR removed are ignored."""
    theirs, earlier = _by_holder(tx, user)
    ids = [
        it.employee_id
        for it in theirs
        if it.end_cause != EndCause.REMOVED or handovers.is_set_aside(it.employee_id)
    ]
    member = members.get(tx, user)
    if ids or member is None or member.email is None:
        return employees.with_ids(tx, ids)
    same_email = employees.with_email(tx, member.email)
    gone = {link.employee_id for link in earlier}
    free = [it for it in same_email if it.id not in gone and links.user_of(tx, it.id) is None]
    return free if count_people(same_email) == 1 else []


def _accounts_of(tx: Tx, record: Employee) -> set[str]:
    candidates = {link.slack_user for link in links.of_employees(tx, [record.id])}
    if record.email:
        candidates |= {member.id for member in members.with_email(tx, record.email)}
    return {user for user in candidates if record in _records_of(tx, user)}


def _test_for(subject: Subject, request_ids: frozenset[int]) -> FactsTest:
    """A test of whether a notice's or a job's stored fields mention this person, at any depth."""
    ids: dict[str, frozenset[Any]] = {
        # If an account has changed hands, it does not show whose request this is.
        "requester": frozenset() if subject.predecessors else subject.slack_users,
        "slack_user": subject.slack_users,
        "employee_id": subject.employee_ids,
        "request_id": request_ids,
    }

    def is_about(facts: Any) -> bool:
        if isinstance(facts, list):
            return any(map(is_about, facts))
        if not isinstance(facts, dict) or facts.get("employee_id") in subject.predecessors:
            return False
        if isinstance(request := facts.get("request"), dict) and request.get("id") in request_ids:
            return True
        named = any(facts.get(name) in theirs for name, theirs in ids.items())
        return named or any(map(is_about, facts.values()))

    return is_about


def _is_a_write(job: jobs.JobRow) -> bool:
    """Whether a job is a write: somebody ordered it (`by`), or it may have sent one."""
    return "by" in job.facts or job.unsure_until is not None


# Their own name and record are in the export in any case, as rows of `employees` and `members`.
_OF_OTHERS = frozenset(
    {
        *("absences", "away_managers", "late_names", "away_names", "unreachable_names"),
        *("people_to_settle", "people_unchecked", "unchecked_names", "team_balances"),
        *("employee_name", "employee_email", "requester_email", "linked_to"),
    }
)
_OF_A_MATCHED_RECORD = frozenset({"department", "payroll_number"})  # in a request to be linked


def without_others(tables: dict[str, list[Row]], subject: Subject) -> dict[str, list[Row]]:
    """Strip the content from messages about somebody else that they got as a manager or HR."""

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
        _is_anothers_request(facts, subject)
        or _has_anothers_record(facts, subject)
        or any(_is_about_another(it, subject) for it in facts.values())
    )


def _is_anothers_request(item: Any, subject: Subject) -> bool:
    return isinstance(item, dict) and item.get("requester") not in (None, *subject.slack_users)


def _has_anothers_record(facts: Row, subject: Subject) -> bool:
    return facts.get("employee_id") not in (None, *subject.employee_ids)


def _own_part(value: Any, subject: Subject) -> Any:
    if isinstance(value, list):
        return [_own_part(it, subject) for it in value if not _is_anothers_request(it, subject)]
    if not isinstance(value, dict):
        return value
    left_out = _OF_OTHERS | _OF_A_MATCHED_RECORD if "linked_to" in value else _OF_OTHERS
    kept = {key: _own_part(it, subject) for key, it in value.items() if key not in left_out}
    return kept | {"employee_id": None} if _has_anothers_record(value, subject) else kept
