"""Events, people and users, as models."""

from collections.abc import AsyncIterator, Iterable, Mapping, Sequence
from datetime import datetime
from typing import Any, TypedDict, Unpack

from pydantic.alias_generators import to_pascal

from riskmanager.answers import listed, parsed, unexpected
from riskmanager.calls import PAGE_SIZE, Calls
from riskmanager.errors import InvalidCallError
from riskmanager.filters import Filter
from riskmanager.models import (
    Attachment,
    Event,
    EventStatus,
    EventUpdate,
    Info,
    Party,
    Person,
    SavedQuery,
    User,
    UserStatus,
)

_EVENT = "/api/events/{event_code}"
_ATTACHMENTS = f"{_EVENT}/attachments"
_PEOPLE = "/api/organization/people"


class _EventFields(TypedDict, total=False):
    """None leaves a field out. `progress` needs a `comment`."""

    comment: str | None
    progress: int | None
    relevance: int | None
    severity: int | None
    responsible: Party | None
    coordinator: Party | None
    first_reviewer: Party | None
    second_reviewer: Party | None
    third_reviewer: Party | None
    deadline: datetime | None
    start_date: datetime | None
    end_date: datetime | None
    expected_start_date: datetime | None
    expected_end_date: datetime | None
    event_type: str | None
    parent_event: str | None
    value: float | None
    notify: bool | None
    latitude: float | None
    longitude: float | None
    geolocation_description: str | None


class NewEvent(_EventFields, total=False):
    involved: Sequence[Party] | None


class EventChanges(_EventFields, total=False):
    """Inside `custom_attributes`, None erases the attribute."""

    title: str | None
    description: str | None
    urgency: int | None
    status: EventStatus | None
    custom_attributes: Mapping[str, Any] | None


class Session(Calls):
    """Risk Manager as one identity: see `RiskManager.as_user` and `as_application`."""

    async def info(self) -> Info:
        return parsed(Info, await self._json("GET", "/api/info"))

    async def me(self) -> User:
        return parsed(User, await self._json("GET", "/api/info/me"))

    async def events(
        self,
        *,
        filter: Filter | None = None,
        status: EventStatus | Iterable[EventStatus] = (),
        order_by: str = "Created asc, Code asc",
        page_size: int = PAGE_SIZE,
    ) -> AsyncIterator[Event]:
        """The matching events. With no `status`, closed and cancelled ones come too."""
        statuses = ",".join(f"{it:d}" for it in ([status] if isinstance(status, int) else status))
        params = {"status": statuses} if statuses else {}
        async for row in self._rows(
            "/api/events", filter=filter, order_by=order_by, params=params, page_size=page_size
        ):
            yield parsed(Event, row)

    async def event(self, code: str) -> Event:
        return parsed(Event, await self._json("GET", _EVENT, code))

    async def create_event(
        self, title: str, description: str, urgency: int, **fields: Unpack[NewEvent]
    ) -> str:
        """The new event's code. There is no idempotency key: search before trying again."""
        required = {"title": title, "description": description, "urgency": urgency}
        return _name(await self._json("POST", "/api/events", body=_body({**required, **fields})))

    async def update_event(self, code: str, **changes: Unpack[EventChanges]) -> None:
        await self._json("PUT", _EVENT, code, body=_body(changes))

    async def event_privileges(self, code: str) -> frozenset[str]:
        """What this identity may do to the event: `progress_edit`, `close`, `reopen`…"""
        return frozenset(map(str, listed(await self._json("GET", f"{_EVENT}/privileges", code))))

    async def event_updates(
        self, code: str, *, filter: Filter | None = None, order_by: str = "Date desc"
    ) -> AsyncIterator[EventUpdate]:
        async for row in self._rows(f"{_EVENT}/updates", code, filter=filter, order_by=order_by):
            yield parsed(EventUpdate, row)

    async def attach(self, code: str, file_name: str, data: bytes, comment: str) -> str:
        """Adds a file of up to 10 MB to an event, and gives its id."""
        body = {"FileName": file_name, "Data": data, "Comment": comment}
        return _name(await self._json("POST", _ATTACHMENTS, code, body=body))

    async def attachments(self, code: str) -> list[Attachment]:
        return [parsed(Attachment, row) async for row in self._rows(_ATTACHMENTS, code)]

    async def attachment(self, code: str, id: str) -> Attachment:
        return parsed(Attachment, await self._json("GET", _ATTACHMENTS + "/{id}", code, id))

    async def workflow_queries(self) -> list[SavedQuery]:
        """The saved queries that `run_query` can run."""
        saved = [parsed(SavedQuery, row) async for row in self._rows("/api/queries")]
        return [query for query in saved if query.is_workflow]

    def run_query(self, query: str, *, page_size: int = PAGE_SIZE) -> AsyncIterator[dict[str, Any]]:
        """The rows of a saved workflow query, by its id or, with no special characters, name."""
        return self.stream("/api/queries/{query}", query, page_size=page_size)

    async def people(
        self, *, filter: Filter | None = None, order_by: str = "Name asc, Id asc"
    ) -> AsyncIterator[Person]:
        async for row in self._rows(_PEOPLE, filter=filter, order_by=order_by):
            yield parsed(Person, row)

    async def person(self, id: str) -> Person:
        return parsed(Person, await self._json("GET", _PEOPLE + "/{person_id}", id))

    async def set_user_status(self, person_id: str, status: UserStatus) -> None:
        """Always a real PUT: a POST to the same address e-mails a new password."""
        if status not in (UserStatus.ACTIVE, UserStatus.BLOCKED):
            raise InvalidCallError("A user can only be made Active or Blocked")
        path = "/api/administration/users/{person_id}"
        await self._json("PUT", path, person_id, body={"Status": status})


def _body(fields: Mapping[str, object]) -> dict[str, object]:
    return {to_pascal(name): _written(it) for name, it in fields.items() if it is not None}


def _written(value: object) -> object:
    if isinstance(value, Party):
        return {"Name": value.name, "Type": value.type}
    return list(map(_written, value)) if isinstance(value, list | tuple) else value


def _name(answer: Any) -> str:
    if not isinstance(answer, str) or not answer:
        raise unexpected("code of the new record")
    return answer
