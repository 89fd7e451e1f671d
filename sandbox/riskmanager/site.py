"""One installation's state, and what a route is given to work with."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from sandbox.riskmanager.records import Event, Group, Person, SavedQuery, new_id
from sandbox.riskmanager.wire import Json, RefusedError

RM, WF = "/RM8", "/Workflow.Services.Web"


class Site:
    def __init__(self, now: Callable[[], datetime]) -> None:
        self.now = now
        self.application_user = Person("Integração do ponto", "integracao@example.com", "ponto")
        self.people = [self.application_user]
        self.groups: list[Group] = []
        self.events: dict[str, Event] = {}
        self.queries: list[SavedQuery] = []
        self.applies_updates = True
        """When False, every update of an event is answered with `false`."""
        self.applies_user_status = True
        """When False, blocking a user is answered with 204 and changes nothing."""
        self.last_listing: tuple[object, list[Event]] | None = None
        """Lets a long list be paged without being filtered and sorted again for each page."""

    def keep_event(self, fields: Json) -> Event:
        now = self.now()
        code = f"EVTD{now:%Y%m}{len(self.events) + 1:06}"
        event = Event({"Id": new_id(), "Code": code, "Created": now, "UpdatedOn": now})
        self.events[code] = event
        self.edit_event(event, **fields)
        return event

    def edit_event(self, event: Event, **fields: Any) -> None:
        """Change fields, by the manual's names. A role takes a person or a group."""
        self.last_listing = None
        for name, value in fields.items():
            if isinstance(value, Person | Group):
                event.fields[name] = value.name
                if name in ("Responsible", "Coordinator"):
                    event.fields[f"{name}Data"] = value.as_party()
            else:
                event.fields[name] = value
                event.fields.pop(f"{name}Data", None)
        event.fields["USR"] = event["Urgency"] * event["Severity"] * event["Relevance"]

    def party(self, reference: object, kind: str | None = None) -> Person | Group:
        """The one person or group that `{"Name": …, "Type": …}` or `{"Id": …}` refers to."""
        if not isinstance(reference, dict):
            raise RefusedError("InvalidDataObjectFormat")
        kinds: dict[object, list[Person] | list[Group]]
        kinds = {"Person": self.people, "Group": self.groups}
        found = [
            party
            for party in kinds.get(kind or reference.get("Type"), ())
            if party.id == reference.get("Id") or party.name == reference.get("Name")
        ]
        if len(found) != 1:
            raise RefusedError("Entity Duplicated" if found else "EntityNotFound", "Name")
        return found[0]


@dataclass(frozen=True)
class Request:
    """`ids` are the parts of the path that stand where the route has `*`."""

    site: Site
    origin: str
    user: Person
    ids: tuple[str, ...]
    query: Mapping[str, str]
    body: Any

    @property
    def fields(self) -> Json:
        if not isinstance(self.body, dict):
            raise self._bad_body()
        return self.body

    @property
    def items(self) -> list[Any]:
        if not isinstance(self.body, list):
            raise self._bad_body()
        return self.body

    def _bad_body(self) -> RefusedError:
        missing = self.body is None
        return RefusedError("DataObjectRequired" if missing else "InvalidDataObjectFormat")


Handler = Callable[[Request], object]
Routes = dict[str, Handler]
"""By method and path less its `/api/`, as in `"PUT events/*"`."""
