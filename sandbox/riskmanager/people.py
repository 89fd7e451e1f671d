"""People, their groups and their logins."""

from collections.abc import Iterable, Sequence
from typing import TypeVar

from sandbox.riskmanager.odata import select
from sandbox.riskmanager.records import Group, Person
from sandbox.riskmanager.site import Request, Routes
from sandbox.riskmanager.wire import Json, RefusedError, need, page_of

P = TypeVar("P", Person, Group)
FILTERABLE = (
    *("Id", "Name", "Description", "Email", "Phone", "AdditionalInformation", "Login", "Status"),
)


def _find(parties: Iterable[P], party_id: str) -> P:
    for party in parties:
        if party.id == party_id:
            return party
    raise RefusedError("EntityNotFound", status=404)


def _person(request: Request) -> Person:
    return _find(request.site.people, request.ids[0])


def _group(request: Request) -> Group:
    return _find(request.site.groups, request.ids[0])


def _matching(request: Request, parties: Iterable[Person | Group]) -> list[Json]:
    return select((party.as_row() for party in parties), request.query, FILTERABLE)


def _page(request: Request, parties: Iterable[Person | Group]) -> Sequence[Json]:
    return page_of(_matching(request, parties), request.query)


def _person_with_groups(request: Request) -> Json:
    person = _person(request)
    groups = [{"Id": it.id, "Name": it.name} for it in request.site.groups if person in it.members]
    return person.as_row() | {"Groups": groups}


def _save_person(request: Request) -> str | None:
    body = request.fields
    need(body, "Name", "Email")
    if request.ids:
        person = _person(request)
        person.name, person.email = body["Name"], body["Email"]
        person.details |= body
        return None
    request.site.people.append(Person(body["Name"], body["Email"], None, "NoAccess", details=body))
    return request.site.people[-1].id


def _save_group(request: Request) -> str | None:
    body = request.fields
    need(body, "Name")
    if request.ids:
        group = _group(request)
        group.name = body["Name"]
        group.details |= body
        return None
    request.site.groups.append(Group(body["Name"], details=body))
    return request.site.groups[-1].id


def _named_people(request: Request) -> list[Person]:
    site = request.site
    return [_find(site.people, site.party(it, "Person").id) for it in request.items]


def _join(request: Request) -> None:
    group = _group(request)
    group.members = list(dict.fromkeys([*group.members, *_named_people(request)]))


def _leave(request: Request) -> None:
    group, gone = _group(request), _named_people(request)
    group.members = [person for person in group.members if person not in gone]


def _create_login(request: Request) -> None:
    body = request.fields
    need(body, "PersonId", "Login")
    person = _find(request.site.people, body["PersonId"])
    if any(other.login == body["Login"] for other in request.site.people):
        raise RefusedError("Entity Duplicated", "Login")
    person.login, person.status = body["Login"], "Active"


def _set_status(request: Request) -> None:
    person = _person(request)
    need(request.fields, "Status")
    if request.fields["Status"] not in ("Active", "Blocked"):
        raise RefusedError("InvalidDataObjectFormat", "Status")
    if request.site.applies_user_status:
        person.status = request.fields["Status"]


def _send_password(request: Request) -> None:
    person = _person(request)
    if request.fields.get("CreatePassword") is not True:
        raise RefusedError("ValidationRequired", "CreatePassword")
    person.passwords_sent += 1


ROUTES: Routes = {
    "GET organization/people": lambda it: _page(it, it.site.people),
    "GET organization/people/count": lambda it: len(_matching(it, it.site.people)),
    "GET organization/people/*": _person_with_groups,
    "POST organization/people": _save_person,
    "PUT organization/people/*": _save_person,
    "GET organization/groups": lambda it: _page(it, it.site.groups),
    "GET organization/groups/count": lambda it: len(_matching(it, it.site.groups)),
    "GET organization/groups/*": lambda it: _group(it).as_row(),
    "POST organization/groups": _save_group,
    "PUT organization/groups/*": _save_group,
    "GET organization/groups/*/members": lambda it: _page(it, _group(it).members),
    "GET organization/groups/*/members/count": lambda it: len(_group(it).members),
    "POST organization/groups/*/members": _join,
    "DELETE organization/groups/*/members": _leave,
    "POST administration/users": _create_login,
    "PUT administration/users/*": _set_status,
    "POST administration/users/*": _send_password,
}
