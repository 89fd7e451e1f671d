"""Events, people and users. Unknown fields are ignored, and a null takes the field's default."""

import re
from datetime import datetime
from enum import IntEnum, StrEnum
from typing import Annotated, Any, Literal

from pydantic import (
    AfterValidator,
    Base64Bytes,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    model_validator,
)
from pydantic.alias_generators import to_pascal

from riskmanager.values import with_dates


class EventStatus(IntEnum):
    CANCELLED = 0
    OPEN = 1
    CLOSED = 2


class UserStatus(StrEnum):
    NO_ACCESS = "NoAccess"
    ACTIVE = "Active"
    BLOCKED = "Blocked"


def _unless_unset(moment: datetime | None) -> datetime | None:
    return None if moment and moment.year == 1 else moment


def _names(value: Any) -> Any:
    return [name for name in value.split(";") if name] if isinstance(value, str) else value


def _status(value: Any) -> Any:
    """Parse a status: a number, though some answers spell it out."""
    words = {"cancelled": 0, "canceled": 0, "open": 1, "closed": 2}
    return words.get(value.lower(), value) if isinstance(value, str) else value


def _as_object(value: Any) -> Any:
    """The manual declares attributes as an array, and shows an object."""
    if not isinstance(value, list) or not all(isinstance(item, dict) for item in value):
        return value
    merged: dict[str, Any] = {}
    for item in value:  # .NET writes a dictionary as an array of keys and values
        merged |= {str(item["Key"]): item["Value"]} if item.keys() == {"Key", "Value"} else item
    return merged


Moment = Annotated[datetime | None, BeforeValidator(with_dates), AfterValidator(_unless_unset)]
Attributes = Annotated[dict[str, Any], BeforeValidator(with_dates), BeforeValidator(_as_object)]
Names = Annotated[tuple[str, ...], BeforeValidator(_names)]


class Model(BaseModel):
    model_config = ConfigDict(
        frozen=True, alias_generator=to_pascal, validate_by_name=True, coerce_numbers_to_str=True
    )

    @model_validator(mode="before")
    @classmethod
    def _without_nulls(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        return {name: value for name, value in given.items() if value is not None}


class Info(Model):
    version: str = ""
    risk_manager_url: str = ""
    workflow_services_url: str = ""


class User(Model):
    """Whom a token acts as."""

    id: str
    name: str = ""
    login: str = ""
    email: str = Field(default="", repr=False)


class Group(Model):
    id: str
    name: str = ""


class Person(User):
    """`groups` is filled by `person`, and left empty by `people`."""

    status: UserStatus = UserStatus.NO_ACCESS
    description: str = Field(default="", repr=False)
    phone: str = Field(default="", repr=False)
    additional_information: str = Field(default="", repr=False)
    groups: tuple[Group, ...] = ()
    custom_attributes: Attributes = Field(default_factory=dict, repr=False)


class Party(Model):
    """A person or a group with a role in an event. Roles are written by name alone."""

    name: str
    type: Literal["Person", "Group"] = "Person"
    id: str | None = None


class Event(Model):
    """Roles come as plain names; a server may add `responsible_data` and `coordinator_data`."""

    code: str
    id: str = ""
    title: str = ""
    description: str = Field(default="", repr=False)
    status: Annotated[EventStatus, BeforeValidator(_status)]
    progress: int = 0
    urgency: int | None = None
    severity: int | None = None
    relevance: int | None = None
    usr: int | None = Field(default=None, validation_alias="USR")
    event_type: str = ""
    origin: str = ""
    parent_event: str = ""
    value: float | None = None
    notify: bool = False
    created: Moment = None
    updated_on: Moment = None
    deadline: Moment = None
    start_date: Moment = None
    end_date: Moment = None
    expected_start_date: Moment = None
    expected_end_date: Moment = None
    author: str = ""
    author_id: str | None = None
    last_updated_by: str = ""
    responsible: str = ""
    responsible_data: Party | None = None
    coordinator: str = ""
    coordinator_data: Party | None = None
    first_reviewer: str = ""
    second_reviewer: str = ""
    third_reviewer: str = ""
    project_leader: str = ""
    involved: Names = Field(default=(), validation_alias="InvolvedsNames")
    assets: Names = Field(default=(), validation_alias="AssetsNames")
    latitude: float | None = None
    longitude: float | None = None
    geolocation_description: str = ""
    custom_attributes: Attributes = Field(default_factory=dict, repr=False)


class EventUpdate(Model):
    """An entry of an event's history. `update_type` is 0 property, 1 attachment, 2 progress."""

    id: str = ""
    date: Moment = None
    updated_by: str = ""
    update_type: int | None = None
    action: int | None = None
    comment: str = Field(default="", repr=False)
    property: str = ""
    old_value: str | None = Field(default=None, repr=False)
    new_value: str | None = Field(default=None, repr=False)


class Attachment(Model):
    """`data` is filled by `attachment`, and left empty by `attachments`."""

    id: str = ""
    file_name: str
    description: str = ""
    data: Base64Bytes = Field(default=b"", repr=False)


class _Link(Model):
    uri: str = ""


class SavedQuery(Model):
    id: str
    name: str = ""
    description: str = ""
    type: str = ""
    links: tuple[_Link, ...] = Field(default=(), repr=False)

    @property
    def is_workflow(self) -> bool:
        """Whether it is a workflow query. The manual lists no types, so its address counts too."""
        runs_there = any(re.search("/api/queries/[^/]+$", link.uri) for link in self.links)
        return runs_there or bool(re.search(r"workflow|\bevent", self.type, re.IGNORECASE))
