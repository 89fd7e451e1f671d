"""The stand-in's stored records."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any
from uuid import uuid4

from sandbox.riskmanager.wire import Json

CANCELLED, OPEN, CLOSED = 0, 1, 2
PRIVILEGES = (
    *("properties_edit", "progress_edit", "progress_view", "coordinator_change"),
    *("responsible_change", "child_create", "reopen", "close", "cancel"),
)
ROLES = ("Responsible", "Coordinator", "FirstReviewer", "SecondReviewer", "ThirdReviewer")
DATES = ("ExpectedStartDate", "ExpectedEndDate", "StartDate", "EndDate", "Deadline")
BLANK_EVENT: Json = {
    **dict.fromkeys(("Id", "Code", "Title", "Description", "Created", "UpdatedOn", "Author")),
    **dict.fromkeys(("LastUpdatedBy", "Origin", "ParentEvent", "ProjectLeader", "Value")),
    **dict.fromkeys(("Latitude", "Longitude", "GeolocationDescription", *ROLES, *DATES)),
    **dict.fromkeys(("Urgency", "Severity", "Relevance"), 3),
    "USR": 27,
    "Status": OPEN,
    "Progress": 0,
    "Notify": False,
    "EventType": "Evento Genérico",
    "InvolvedsNames": "",
    "AssetsNames": "",
    "CustomAttributes": {},
}


def new_id() -> str:
    return str(uuid4())


@dataclass(eq=False)
class Person:
    name: str
    email: str
    login: str | None
    status: str = "Active"
    id: str = field(default_factory=new_id)
    details: Json = field(default_factory=dict)
    passwords_sent: int = 0

    def as_party(self) -> Json:
        return {"Id": self.id, "Name": self.name, "Type": "Person"}

    def as_row(self) -> Json:
        return {
            **dict.fromkeys(("Description", "Phone", "AdditionalInformation")),
            "CustomAttributes": {},
            **self.details,
            "Id": self.id,
            "Name": self.name,
            "Email": self.email,
            "Login": self.login,
            "Status": self.status,
        }


@dataclass(eq=False)
class Group:
    name: str
    members: list[Person] = field(default_factory=list)
    id: str = field(default_factory=new_id)
    details: Json = field(default_factory=dict)

    def as_party(self) -> Json:
        return {"Id": self.id, "Name": self.name, "Type": "Group"}

    def as_row(self) -> Json:
        return {"Description": None, **self.details, "Id": self.id, "Name": self.name}


class Event(Mapping[str, Any]):
    """Read by the manual's names, `event["Title"]`. It holds only what is not blank."""

    __slots__ = ("attachments", "fields", "involved", "privileges", "updates")

    def __init__(self, fields: Json) -> None:
        self.fields = fields
        self.privileges: tuple[str, ...] = PRIVILEGES
        self.updates: tuple[Json, ...] = ()
        self.attachments: tuple[Json, ...] = ()
        self.involved: tuple[Json, ...] = ()

    def __getitem__(self, name: str) -> Any:
        return self.fields[name] if name in self.fields else BLANK_EVENT[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.as_row())

    def __len__(self) -> int:
        return len(self.as_row())

    def as_row(self) -> Json:
        return BLANK_EVENT | self.fields

    @property
    def code(self) -> str:
        return str(self["Code"])

    @property
    def comments(self) -> list[str]:
        return [update["Comment"] for update in self.updates if update["Comment"]]


@dataclass(eq=False)
class SavedQuery:
    """`module` is "workflow", "organization", "risk" or "compliance". No audience: everybody."""

    name: str
    rows: list[Json]
    module: str
    audience: list[Person]
    id: str = field(default_factory=new_id)
