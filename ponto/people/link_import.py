"""Importing links from HR's sheet. An unclear or conflicting row is reported, never guessed."""

import asyncio
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from difflib import get_close_matches
from functools import partial

from ponto.core.batches import in_batches
from ponto.core.sheet_places import SheetPlace
from ponto.people.linking import LinkSource, link_all, normal_email
from ponto.people.manual_links import can_be_linked
from ponto.people.numbers import ByNumber, NumberKind, count_people
from ponto.people.privacy import SLACK_ID
from ponto.rules.documents import DocumentError, DocumentProblem, read_cpf, read_pis
from ponto.rules.words import fold
from store.core import audit
from store.core.database import Database
from store.core.transaction import Tx
from store.people import employees, links, members
from store.people.employees import Employee
from store.people.members import Member

_BATCH = 1000
_PAUSE = 0.025  # seconds in which a running bot can take SQLite's write lock
_PATIENCE = 600  # seconds; nobody is waiting in Slack, and the machine may be busy
_LINES_NAMED = 5
_PARTICLES = {"da", "das", "de", "do", "dos"}
_WHOLE_NUMBER = re.compile(
    r"(?!(.)(\1|[-.])+$)(\d{11}|(\d{3}\.){2}\d{3}-\d\d|\d{3}\.\d{5}\.\d\d-\d)"
)
_READERS = {"cpf": read_cpf, "pis": read_pis}
_NUMBER_FAULTS = {
    DocumentProblem.SCIENTIFIC_NOTATION: (
        "was rounded by a spreadsheet (E+10): format the column as text and retype it"
    ),
    DocumentProblem.WRONG_LENGTH: "has too many digits",
    DocumentProblem.WRONG_CHECK_DIGITS: "has wrong check digits",
    DocumentProblem.REPEATED_DIGITS: "is one digit repeated",
}


@dataclass(frozen=True, slots=True)
class SheetRow:
    """A row's cells that are not blank. A number comes with the kinds that it may be."""

    place: SheetPlace
    accounts: Sequence[str]
    numbers: Sequence[tuple[tuple[NumberKind, ...], str]] = field(repr=False)
    name: str = ""
    fault: str | None = None  # why its cells could not be read


@dataclass(frozen=True, slots=True)
class Pair:
    place: SheetPlace
    account: Member
    employee: Employee

    @property
    def slack_user(self) -> str:
        return self.account.id


@dataclass
class ImportPlan:
    new: list[Pair] = field(default_factory=list)
    unchanged: int = 0
    repeats: list[SheetPlace] = field(default_factory=list)  # they say what an earlier row said
    faults: dict[SheetPlace, str] = field(default_factory=dict)  # they quote no number
    names_strangers: bool = False  # people missing from the directory, whom a refresh might find


class _RowError(Exception):
    pass


class _StrangerError(_RowError):
    pass


async def plan(db: Database, entries: Iterable[SheetRow], today: date) -> ImportPlan:
    # The rows are compared outside the read, whose time must not grow with the sheet.
    result, known = ImportPlan(), await db.read(lambda tx: _Known(tx, today), patience=_PATIENCE)
    pairs = []
    for entry in entries:
        try:
            pairs.append(known.pair(entry))
        except _RowError as error:
            result.faults[entry.place] = str(error)
            result.names_strangers |= isinstance(error, _StrangerError)
    result.faults |= _conflicts_among(pairs)
    seen = set()
    for pair in pairs:
        if pair.place in result.faults:
            continue
        if conflict := known.conflict_with_links(pair):
            result.faults[pair.place] = conflict
        elif pair.slack_user in seen:
            result.repeats.append(pair.place)
        elif pair.slack_user in known.record_of:
            result.unchanged += 1
        else:
            result.new.append(pair)
        seen.add(pair.slack_user)
    return result


async def apply(db: Database, planned: ImportPlan) -> None:
    """Make the new links. A pair that was linked differently meanwhile moves to `faults`."""
    made = set()
    for new in in_batches(planned.new, _BATCH):
        batch = {it.slack_user: it.employee.id for it in new}
        work = partial(
            link_all, employee_of_user=batch, source=LinkSource.IMPORT, by=audit.COMMAND_LINE
        )
        made |= {it.slack_user for it in await db.write(work, patience=_PATIENCE)}
        await asyncio.sleep(_PAUSE)
    current = await db.read(links.current, patience=_PATIENCE)
    record_of = {it.slack_user: it.employee_id for it in current}
    for pair in planned.new:
        if record_of.get(pair.slack_user) != pair.employee.id:
            planned.faults[pair.place] = "the account or the employee was linked meanwhile"
        elif pair.slack_user not in made:
            planned.unchanged += 1
    planned.new = [pair for pair in planned.new if pair.slack_user in made]


class _Known:
    def __init__(self, tx: Tx, today: date) -> None:
        self._today = today
        self._staff = ByNumber(employees.everyone(tx))
        self._accounts: defaultdict[str, list[Member]] = defaultdict(list)
        for member in members.everyone(tx):
            for name in filter(None, (member.id, member.email)):
                self._accounts[name].append(member)
        self.record_of = {link.slack_user: link.employee_id for link in links.current(tx)}
        self._user_of = {record: user for user, record in self.record_of.items()}

    def pair(self, entry: SheetRow) -> Pair:
        if entry.fault:
            raise _RowError(entry.fault)
        if not entry.accounts:
            raise _RowError("there is no e-mail or Slack id")
        if not entry.numbers:
            raise _RowError("there is no CPF or PIS")
        records = self._records(entry)
        user = self._user(entry.accounts)
        # Of one person's records, the linked one, or else the latest, as for a link request.
        record = max(records, key=lambda it: (it.id in self._user_of, it.id))
        if not _may_be_one_person(entry.name, record.name):
            raise _RowError(f"the name is not that of {record.name}, whose number this is")
        return Pair(entry.place, user, record)

    def conflict_with_links(self, pair: Pair) -> str | None:
        mend = "`pontobot links remove` ends that link"
        if (user := self._user_of.get(pair.employee.id, pair.slack_user)) != pair.slack_user:
            return f"conflict: {pair.employee.name} is already linked to {user}; {mend}"
        if self.record_of.get(pair.slack_user, pair.employee.id) != pair.employee.id:
            return f"conflict: {pair.slack_user} is already linked to another employee; {mend}"
        return None

    def _user(self, cells: Sequence[str]) -> Member:
        """The row's Slack user. Given a Slack id, an unknown e-mail is ignored."""
        names = [cell if cell in self._accounts else _account_name(cell) for cell in cells]
        known = [self._accounts[name] for name in names if name in self._accounts]
        if not known or any("@" not in name and name not in self._accounts for name in names):
            raise _StrangerError("Slack has no active account with this id or confirmed e-mail")
        accounts = set(known[0]).intersection(*known[1:])
        if not accounts:
            raise _RowError("conflict: the e-mail and the Slack id are of different accounts")
        usable = [account for account in accounts if can_be_linked(account)]
        if not usable:
            raise _RowError("the Slack account is deactivated or of another workspace")
        if len(usable) > 1:
            raise _RowError("several Slack accounts have this e-mail: give the Slack id")
        return usable[0]

    def _records(self, entry: SheetRow) -> list[Employee]:
        """The row's records. If one number matches, another may be blank in Secullum."""
        owners = [(kinds, self._owners(kinds, text)) for kinds, text in entry.numbers]
        found = [{it.id: it for it in records} for _, records in owners if records]
        if not found:
            raise _StrangerError(f"no current employee has this {_label(owners[0][0])}")
        unknown = [kinds for kinds, records in owners if not records]
        agreed = [
            record
            for record in found[0].values()
            if all(record.id in others for others in found[1:])
            and not any(all(getattr(record, kind) for kind in kinds) for kinds in unknown)
        ]
        if not agreed:
            raise _RowError("conflict: in Secullum these numbers are not of the same employee")
        active = [record for record in agreed if record.is_active(self._today)]
        if not active:
            raise _StrangerError(f"{agreed[0].name} is dismissed or no longer in Secullum")
        if count_people(active) > 1:
            raise _RowError(
                "several employees have this number: put the CPF in a column of its own"
            )
        return active

    def _owners(self, kinds: tuple[NumberKind, ...], text: str) -> list[Employee]:
        # Checking the digits is most of a row's cost, and needless for a number that is on record.
        if _WHOLE_NUMBER.fullmatch(text):
            digits = text.replace(".", "").replace("-", "")
            if held := [it for kind in kinds for it in self._staff.having(kind, digits)]:
                return held
        owners, problems = [], []
        for kind in kinds:
            try:
                owners += self._staff.having(kind, _READERS[kind](text, from_spreadsheet=True))
            except DocumentError as error:
                problems.append(error.problem)
        if len(problems) == len(kinds):
            fault = _NUMBER_FAULTS.get(problems[0], "is not a number")
            raise _RowError(f"the {_label(kinds)} {fault}")
        return owners


def _may_be_one_person(name: str, other: str) -> bool:
    """Whether two names share a word, allowing for a typo or a short form such as Rafa."""
    if not name or name.casefold() == other.casefold():
        return True
    ours, theirs = _words(name), _words(other)
    if not ours or not theirs or ours & theirs:
        return True
    return any(
        get_close_matches(word, theirs, cutoff=0.85)
        or (len(word) > 2 and any(it.startswith(word) for it in theirs))
        for word in ours
    )


def _words(name: str) -> set[str]:
    return set(re.findall("[a-z]{2,}", fold(name[:200]))) - _PARTICLES


def _label(kinds: Sequence[str]) -> str:
    return " or ".join(kinds).replace("cpf", "CPF").replace("pis", "PIS")


def _account_name(cell: str) -> str:
    """A Slack id or an e-mail, also as pasted from a message or an address book."""
    if found := re.fullmatch(rf"<?@?({SLACK_ID})(\|[^>]*)?>?", cell.upper()):
        return found[1]
    if cell.count("@") > 1 and len(set(re.findall(r"[-+.\w]{1,64}@[-.\w]+", cell.lower()))) > 1:
        raise _RowError("there are several e-mails in one cell")
    address = cell.rpartition("<")[2].rstrip(">;, ")
    email = (normal_email(address) or "").removeprefix("mailto:")
    if not re.fullmatch(r"[^@]+@[^@]+", email):
        raise _RowError("the account is neither an e-mail nor a Slack id such as U012ABC")
    return email


def _conflicts_among(pairs: Sequence[Pair]) -> dict[SheetPlace, str]:
    by_user: defaultdict[object, list[Pair]] = defaultdict(list)
    by_record: defaultdict[object, list[Pair]] = defaultdict(list)
    for pair in pairs:
        by_user[pair.slack_user].append(pair)
        by_record[pair.employee.id].append(pair)
    faults: dict[SheetPlace, str] = {}
    for groups, what in (
        (by_user, "one Slack account to different employees"),
        (by_record, "one employee to different Slack accounts"),
    ):
        for group in groups.values():
            if len(group) > 1 and len({(it.slack_user, it.employee.id) for it in group}) > 1:
                places = (pair.place for pair in group[:_LINES_NAMED])
                lines = ", ".join(f"{it.line}{it.tab and f' of {it.tab}'}" for it in places)
                more = " and others" if len(group) > _LINES_NAMED else ""
                faults |= {it.place: f"conflict: lines {lines}{more} give {what}" for it in group}
    return faults
