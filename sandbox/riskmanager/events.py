"""Workflow events."""

from typing import Any

from sandbox.riskmanager.odata import select
from sandbox.riskmanager.records import (
    BLANK_EVENT,
    CANCELLED,
    CLOSED,
    DATES,
    OPEN,
    ROLES,
    Event,
    new_id,
)
from sandbox.riskmanager.site import Request, Routes
from sandbox.riskmanager.wire import Json, RefusedError, check_file, need, page_of, read_date

FILTERABLE = set(BLANK_EVENT) - {"Id", "InvolvedsNames", "AssetsNames", "GeolocationDescription"}
UPDATE_FIELDS = ("Action", "Date", "Property", "OldValue", "NewValue", "UpdateType", "UpdatedBy")
LENGTHS = {"Title": 2500, "Description": 5500, "GeolocationDescription": 1000}
RANGES = {
    **dict.fromkeys(("Urgency", "Severity", "Relevance"), (1, 5)),
    "Progress": (0, 100),
    "Status": (0, 2),
}
PLAIN = ("EventType", "ParentEvent", "Value", "Notify", "Latitude", "Longitude")
STATUS_CHANGES = {CLOSED: ("close", 1), OPEN: ("reopen", 2), CANCELLED: ("cancel", 3)}
"""The privilege that each needs, and its action in the history."""
CREATED, PROGRESS, PROPERTY, ATTACHED = 0, 5, 13, 18


def _event(request: Request, *privileges: str) -> Event:
    event = request.site.events.get(request.ids[0].upper())
    if event is None:
        raise RefusedError("WorkflowEventNotFound", status=404)
    if not event.privileges or not set(privileges) <= set(event.privileges):
        raise RefusedError("UserDoesNotHaveAccessToResource", status=403)
    return event


def _in_status(request: Request) -> list[Event]:
    wanted = request.query.get("status", "0,1,2").split(",")
    if not set(wanted) <= {"0", "1", "2"}:
        raise RefusedError("InvalidQueryStringParameterValue", "status")
    return [it for it in request.site.events.values() if str(it["Status"]) in wanted]


def _list(request: Request) -> list[Json]:
    site, query = request.site, request.query
    key = [query.get(name) for name in ("status", "$filter", "$orderby")]
    if site.last_listing is None or site.last_listing[0] != key:
        site.last_listing = key, select(_in_status(request), query, FILTERABLE)
    return [event.as_row() for event in page_of(site.last_listing[1], query)]


def _changes(request: Request) -> Json:
    """The ordinary fields of the body, checked. A null among them is ignored."""
    changes: Json = {}
    for name, value in request.fields.items():
        if value is None:
            continue
        if name in ROLES:
            changes[name] = request.site.party(value)
        elif name in DATES:
            changes[name] = read_date(value, name)
        elif name in (*LENGTHS, *RANGES, *PLAIN):
            changes[name] = _checked(name, value)
    if "Progress" in changes:
        need(request.fields, "Comment")
    return changes


def _checked(name: str, value: Any) -> Any:
    if name in LENGTHS and len(str(value)) > LENGTHS[name]:
        raise RefusedError("ValidationLengthExceeded", name, LENGTHS[name])
    if name in RANGES and not isinstance(value, int):
        raise RefusedError("InvalidDataObjectFormat", name)
    if name in RANGES and not RANGES[name][0] <= value <= RANGES[name][1]:
        raise RefusedError("ValidationOutOfRange", name, *RANGES[name])
    return value


def _record(request: Request, event: Event, action: int, **details: object) -> None:
    now, login = request.site.now(), request.user.login
    update = {
        **dict.fromkeys(("Property", "OldValue", "NewValue", "AttachmentId", "ChildEventCode")),
        "Id": new_id(),
        "Action": action,
        "UpdateType": {PROPERTY: 0, ATTACHED: 1}.get(action, 2),
        "Date": now,
        "UpdatedBy": login,
        "Comment": "",
        "AdditionalParameter": "",
    }
    event.updates += (update | details,)
    request.site.edit_event(event, UpdatedOn=now, LastUpdatedBy=login)


def _create(request: Request) -> str:
    body, site = request.fields, request.site
    need(body, "Title", "Description", "Urgency")
    changes = _changes(request)
    changes.pop("Status", None)
    involved = [site.party(it).as_party() for it in body.get("Involved") or ()]
    if body.get("Data"):
        need(body, "Comment")
        check_file(body)
    event = site.keep_event({"Author": request.user.login, **changes})
    _set_involved(request, event, involved)
    _record(request, event, CREATED, Comment=body.get("Comment") or "")
    if body.get("Data"):
        _keep_file(request, event)
    return event.code


def _update(request: Request) -> bool:
    event, changes = _event(request), _changes(request)
    comment = request.fields.get("Comment") or ""
    status = changes.pop("Status", event["Status"])
    _check_update(request, event, changes, status)
    if not request.site.applies_updates:
        return False
    for name in sorted(changes.keys() - {"Progress"}):
        new = str(getattr(changes[name], "name", changes[name]))
        old = None if event[name] is None else str(event[name])
        _record(request, event, PROPERTY, Property=name, OldValue=old, NewValue=new)
    if status != event["Status"]:
        _record(request, event, STATUS_CHANGES[status][1], Comment=comment)
    elif comment:
        progress = str(changes.get("Progress", event["Progress"]))
        _record(request, event, PROGRESS, Comment=comment, NewValue=progress)
    attributes = event["CustomAttributes"] | (request.fields.get("CustomAttributes") or {})
    kept = {name: value for name, value in attributes.items() if value is not None}
    request.site.edit_event(event, **changes, Status=status, CustomAttributes=kept)
    return True


def _check_update(request: Request, event: Event, changes: Json, status: int) -> None:
    needed = ["progress_edit" if name == "Progress" else "properties_edit" for name in changes]
    if status != event["Status"]:
        if event["Status"] == CANCELLED:
            raise RefusedError("WorkflowEventCantBeReopened")
        if (event["Status"], status) == (CLOSED, CANCELLED):
            raise RefusedError("WorkflowEventCantBeCanceled")
        needed.append(STATUS_CHANGES[status][0])
    elif status != OPEN:
        raise RefusedError("WorkflowEventMustBeInProgressToUpdate")
    elif request.fields.get("Comment"):
        needed.append("progress_edit")
    _event(request, *needed)


def _updates(request: Request) -> object:
    newest_first = reversed(_event(request, "progress_view").updates)
    return page_of(select(newest_first, request.query, UPDATE_FIELDS), request.query)


def _attach(request: Request) -> str:
    event = _event(request, "progress_edit")
    need(request.fields, "Comment")
    check_file(request.fields)
    return _keep_file(request, event)


def _keep_file(request: Request, event: Event) -> str:
    body, file_id = request.fields, new_id()
    file = {"Id": file_id, "FileName": body["FileName"], "Description": body["Comment"]}
    event.attachments += (file | {"Data": body["Data"]},)
    _record(request, event, ATTACHED, Comment=body["Comment"], AttachmentId=file_id)
    return file_id


def _attachments(request: Request) -> list[Json]:
    names = ("Id", "FileName", "Description")
    return [{name: file[name] for name in names} for file in _event(request).attachments]


def _attachment(request: Request) -> Json:
    for file in _event(request).attachments:
        if file["Id"] == request.ids[1]:
            return file
    raise RefusedError("EntityNotFound", status=404)


def _set_involved(request: Request, event: Event, parties: list[Json]) -> None:
    event.involved = tuple({party["Id"]: party for party in parties}.values())
    request.site.edit_event(event, InvolvedsNames=";".join(it["Name"] for it in event.involved))


def _involve(request: Request) -> None:
    event = _event(request, "properties_edit")
    added = [request.site.party(it).as_party() for it in request.items]
    _set_involved(request, event, [*event.involved, *added])


def _excuse(request: Request) -> None:
    event = _event(request, "properties_edit")
    gone = {request.site.party(it).id for it in request.items}
    _set_involved(request, event, [it for it in event.involved if it["Id"] not in gone])


ROUTES: Routes = {
    "GET events": _list,
    "POST events": _create,
    "GET events/count": lambda request: len(_in_status(request)),
    "GET events/*": lambda request: _event(request).as_row(),
    "PUT events/*": _update,
    "GET events/*/privileges": lambda request: _event(request).privileges,
    "GET events/*/updates": _updates,
    "GET events/*/attachments": _attachments,
    "POST events/*/attachments": _attach,
    "GET events/*/attachments/*": _attachment,
    "GET events/*/involved": lambda request: _event(request).involved,
    "POST events/*/involved": _involve,
    "DELETE events/*/involved": _excuse,
}
