"""Who has HR's rights, and telling them of trouble that only they can mend."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from functools import cached_property, partial

from ponto.core.context import Context
from ponto.core.notices import Notice, notify
from ponto.people.linking import EndCause, is_active, is_dismissed
from ponto.people.numbers import count_people, is_same_person
from store.core import audit, named_values
from store.core.engines import serialise
from store.core.transaction import Tx
from store.people import employees, former_links, links, members
from store.people.employees import Employee

# Kept apart from the records and links that show it, since those are purged in time.
_DEPARTURES = "admin_departures"


class AdminLeft(Notice):
    kind = "hr.admin_left"
    slack_user: str
    is_dismissed: bool


@dataclass
class _Departure:
    noticed_at: float  # a timestamp
    is_dismissed: bool = False  # or else only their Slack account was deactivated
    is_told: bool = False


def hr_users(tx: Tx, context: Context) -> list[str]:
    """Those in PONTO_ADMINS who have not left. If all have, the last to leave stay."""
    admins = list(context.policy.admins)
    if len(admins) == 1:
        return admins
    departures = _departures(tx)
    reachable = [user for user in admins if not members.is_deactivated(tx, user)]
    present = [
        it for it in reachable if it not in departures and not _link_has_ended(tx, context, it)
    ]
    if present:
        return present
    left_at = {
        user: departures[user].noticed_at if user in departures else math.inf
        for user in reachable or admins
    }
    return [user for user, at in left_at.items() if at == max(left_at.values())]


def is_hr(tx: Tx, context: Context, slack_user: str) -> bool:
    """Whether they have HR's rights. It costs no query unless they are in PONTO_ADMINS."""
    return slack_user in context.policy.admins and slack_user in hr_users(tx, context)


def tell_hr(
    tx: Tx, context: Context, notice: Notice, *, once: str | None = None, topic: str | None = None
) -> None:
    for user in hr_users(tx, context):
        notify(tx, user, notice, once=once, topic=topic)


async def follow_admins(context: Context, never_known: Sequence[Employee]) -> None:
    """Note who has left or come back. `never_known` are dismissed records that are not copied."""

    def look(tx: Tx) -> tuple[dict[str, bool], bool]:
        known, gone = _departures(tx), {}
        before = {user: departure.is_dismissed for user, departure in known.items()}
        for user in context.policy.admins:
            dismissed = _is_dismissed(tx, context, user, never_known, known.get(user))
            if dismissed or members.is_deactivated(tx, user):
                gone[user] = dismissed
        return gone, gone != before or bool(_to_tell_of(tx, context, known))

    gone, has_news = await context.db.read(look)
    if has_news:
        await context.db.write(partial(_note_departures, context=context, gone=gone))


def _note_departures(tx: Tx, context: Context, gone: dict[str, bool]) -> None:
    """Store the departures and tell HR. `gone` says of each whether they were dismissed."""
    serialise(tx.connection, _DEPARTURES)
    known = _departures(tx)
    departures = {
        user: replace(known.get(user) or _Departure(tx.now.timestamp()), is_dismissed=dismissed)
        for user, dismissed in gone.items()
    }
    _save(tx, departures)
    for user in _to_tell_of(tx, context, departures):
        departures[user].is_told = True
        audit.record(tx, audit.BOT, "hr.rights_ended", slack_user=user)
        tell_hr(tx, context, AdminLeft(slack_user=user, is_dismissed=gone[user]))
    _save(tx, departures)


def _to_tell_of(tx: Tx, context: Context, departures: dict[str, _Departure]) -> list[str]:
    untold = [user for user, departure in departures.items() if not departure.is_told]
    return sorted(set(untold) - set(hr_users(tx, context))) if untold else []


def _is_dismissed(
    tx: Tx, context: Context, user: str, never_known: Sequence[Employee], left: _Departure | None
) -> bool:
    """Whether they were dismissed, by their last link, or else their e-mail, or else `left`."""
    was = left is not None and left.is_dismissed
    past = [it for it in links.history(tx, user) if it.end_cause != EndCause.REMOVED]
    if left and left.is_dismissed:
        # Whoever is given the account later does not bring the rights back.
        past = [it for it in past if it.created_at.timestamp() <= left.noticed_at] or past
    member = members.get(tx, user)
    if past:
        records = [employees.get(tx, max(past, key=lambda it: it.id).employee_id)]
    elif member and member.email:
        records = employees.with_email(tx, member.email)
        records += [it for it in never_known if it.email == member.email]
    else:
        records = []
    # Companies put HR's address on the records of people who have none.
    if count_people(records) != 1:
        return was
    if not past and was and user in former_links.accounts(tx, user):
        return True  # the address may have gone to somebody else
    if not all(is_dismissed(context.clock, it) for it in records):
        return False
    others = (it for it in employees.everyone(tx) if is_same_person(it, records[0]))
    return not any(is_active(context.clock, it) for it in others)


def _link_has_ended(tx: Tx, context: Context, user: str) -> bool:
    """Whether their last day has passed, even before the next copy. A transfer does not count."""
    record = links.employee_of(tx, user)
    if record is None or not is_dismissed(context.clock, record):
        return False
    others = employees.with_email(tx, record.email) if record.email else []
    return not any(is_same_person(it, record) and is_active(context.clock, it) for it in others)


def _departures(tx: Tx) -> dict[str, _Departure]:
    return {
        user: _Departure(**it) for user, it in (named_values.get(tx, _DEPARTURES) or {}).items()
    }


def _save(tx: Tx, departures: dict[str, _Departure]) -> None:
    named_values.put(tx, _DEPARTURES, {user: asdict(it) for user, it in departures.items()})


class Hr:
    """Nobody in HR acts on their own account or record, unless HR has nobody else."""

    def __init__(self, tx: Tx, context: Context) -> None:
        self._tx = tx
        self.members = hr_users(tx, context)

    def impartial(self, employee_id: int | None, slack_user: str | None = None) -> list[str]:
        return [
            user
            for user in self.members
            if user != slack_user and employee_id not in self._own_records[user]
        ]

    def may_act(self, user: str, employee_id: int, slack_user: str | None = None) -> bool:
        return user in (self.impartial(employee_id, slack_user) or self.members)

    def answer(self, by: str, notice: Notice, once: str | None) -> bool:
        """Tell whoever ordered a write or, if they have left HR, the others. False for a repeat."""
        users = [by] if by in self.members else self.members
        return sum(notify(self._tx, user, notice, once=once) for user in users) > 0

    @cached_property
    def _own_records(self) -> dict[str, set[int]]:
        return {user: _records_of(self._tx, user) for user in self.members}


def _records_of(tx: Tx, slack_user: str) -> set[int]:
    """Their own records, by e-mail and ended links too, so that unlinking is no way round."""
    member = members.get(tx, slack_user)
    same_email = employees.with_email(tx, member.email) if member and member.email else []
    # Companies put HR's address on the records of people who have none.
    by_email = same_email if count_people(same_email) == 1 else []
    return {it.id for it in by_email} | {it.employee_id for it in links.history(tx, slack_user)}
