"""List, get, save and delete, for every registry in the catalogue."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from secullum.catalog import RESOURCES, STRUCTURES
from secullum.errors import MissingRouteError, NotFoundError, RefusedError
from secullum.fields import each
from secullum.organization import OrganizationRoutes, StructureMember
from secullum.resources import Key, Record, RecordError, Resource
from secullum.session import Query, Session

Values = Mapping[str, Any]


@dataclass(frozen=True)
class Plan:
    """What saving would do. `before` is None for a new record."""

    before: Record | None = field(repr=False)
    after: Record = field(repr=False)
    changed: tuple[str, ...]
    at_risk: tuple[str, ...] = ()
    """Filled fields that were not asked to change, and that the write may blank all the same."""


class Registry:
    """One registry. Keys and values go under Secullum's field names: `{"Descricao": "Vendas"}`."""

    def __init__(self, resource: Resource, session: Session) -> None:
        self.resource = resource
        self._session = session
        self._descriptions: dict[tuple[str, Any], str | None] = {}  # by registry and id

    async def records(self, filters: Query | None = None) -> list[Record]:
        """Every record, or those that fit the route's own query parameters."""
        resource, given = self.resource, dict(filters or {})
        # Secullum would ignore such a filter, and answer with everything.
        if any(k not in resource.parameters or not str(v).strip() for k, v in given.items()):
            names = ", ".join(resource.parameters) or "none"
            raise RecordError(f"A filter is blank or unknown; those of {resource.route}: {names}")
        query = {name: value for name, value in resource.filters.items() if value} | given
        try:
            async with self._session.call(self.resource.route, whole_company=True) as call:
                records = await call.read_rows(self._record, query)
        except NotFoundError:
            return []
        return [await self._described(record) for record in records]

    async def get(self, key: Values) -> Record | None:
        """The record that `key` names. Of a person's several employments, the current one."""
        found = await self._find(key)
        return found[1] if found else None

    async def plan(self, values: Values) -> Plan:
        """Merges the values into the existing record, since a POST blanks what it omits."""
        resource = self._writable()
        values = {resource.spellings.get(name, name): value for name, value in values.items()}
        if unknown := [name for name in values if name not in resource.fields]:
            raise RecordError(f"{resource.route} has no field {', '.join(unknown)}")
        # A key that Secullum assigns cannot come with a new record.
        keyless = resource.assigns_key and not resource.keys_in(values)
        before = None if keyless else await self.get(values)
        if before is None and resource.assigns_key and not keyless:
            raise RecordError(f"No record has that {resource.describe_keys()}")
        after, changed = dict(before or {}), []
        for name, value in values.items():
            merged = _merged(after.get(name), value)
            unknowable = name in resource.unreadable and name not in after
            if name in resource.looked_up:
                unknowable = bool(after.pop(resource.looked_up[name][0], None))
            if unknowable or resource.plain(name, merged) != resource.plain(name, after.get(name)):
                after[name] = resource.sendable(name, merged)
                changed.append(name)
        bare_ids = [*resource.unwritable, *(id for id, _ in resource.looked_up.values())]
        at_risk = tuple(name for name in bare_ids if changed and after.get(name))
        plan = Plan(before, after, tuple(changed), at_risk)
        _check(resource, plan)
        return plan

    async def apply(self, plan: Plan) -> None:
        """Writes a plan, unless it changes nothing."""
        if plan.changed:
            async with self._session.call(self._writable().route) as call:
                await call.write("POST", body=self.resource.body(plan.after))

    async def save(self, values: Values) -> Plan:
        """Adds a record, or changes these fields of an existing one and keeps its others."""
        plan = await self.plan(values)
        await self.apply(plan)
        return plan

    async def delete(self, key: Values) -> Record | None:
        """Deletes the record that `key` names and returns it; None where there is none."""
        route = self._writable().route
        found = await self._find(key)
        if found is None:
            return None
        async with self._session.call(route) as call:
            await call.write("DELETE", *self._address(*found))
        return found[1]

    async def _described(self, record: Record) -> Record:
        """Swaps each bare id for the description that a POST takes. An unknown id stays."""
        for name, (id_name, route) in self.resource.looked_up.items():
            if not (id := record.get(id_name)):
                if id_name in record:
                    record[name] = None
                    del record[id_name]
                continue
            if (route, id) not in self._descriptions:
                with suppress(MissingRouteError, RefusedError):
                    for row in await Registry(RESOURCES[route], self._session).records():
                        self._descriptions[route, row.get("Id")] = row.get("Descricao")
            if description := self._descriptions.setdefault((route, id), None):
                record[name] = description
                del record[id_name]
        return record

    async def _find(self, values: Values) -> tuple[Key, Record] | None:
        resource = self.resource
        keys = resource.keys_in(values)
        if not keys:
            raise RecordError(f"A record of {resource.route} needs {resource.describe_keys()}")
        for key in keys:
            try:
                candidates = await self._candidates(key, values)
            except MissingRouteError:
                if key is keys[-1]:
                    raise
                continue
            # A server may ignore the filter and answer with everything.
            wanted = resource.identity(key, values)
            if found := [row for row in candidates if resource.identity(key, row) == wanted]:
                record = max(found, key=lambda row: row.get("Demissao") or "9999")
                _check_same(resource, keys[0], values, record)
                return key, await self._described(record)
        return None

    async def _candidates(self, key: Key, values: Values) -> list[Record]:
        if not self.resource.searchable:
            return await self.records()
        try:
            async with self._session.call(self.resource.route) as call:
                return await call.read(each(self._record), *self._address(key, values))
        except NotFoundError:
            return []

    def _address(self, key: Key, values: Values) -> tuple[str, Query]:
        sendable = self.resource.sendable
        query = {word: sendable(name, values[name]) for name, word in key.parameters.items()}
        return self.resource.route + key.suffix, query

    def _record(self, row: Any) -> Record:
        return self.resource.record({"Descricao": row} if isinstance(row, str) else row)

    def _writable(self) -> Resource:
        if not self.resource.writable:
            raise RecordError(f"{self.resource.route} can only be read")
        return self.resource


class _Structures(Registry):
    """A structure's people come from two routes of their own."""

    def __init__(self, session: Session, organization: OrganizationRoutes) -> None:
        super().__init__(STRUCTURES, session)
        self._organization = organization

    async def get(self, key: Values) -> Record | None:
        record = await super().get(key)
        if record is None:
            return None
        managers = await self._organization.structure_managers(record["Descricao"])
        employees = await self._organization.structure_employees(record["Descricao"])
        people = {"Responsaveis": managers, "FuncionariosVinculados": employees}
        return record | {
            name: [_numbers(member) for member in members]
            for name, members in people.items()
            if all(member.cpf or member.pis for member in members)  # or it could not be sent back
        }


def _numbers(member: StructureMember) -> dict[str, str | None]:
    return {"Cpf": member.cpf} if member.cpf else {"Pis": member.pis}


def _merged(old: Any, new: Any) -> Any:
    """Merges objects key by key. Anything else, a list too, is replaced."""
    if isinstance(old, dict) and isinstance(new, dict):
        return old | {key: _merged(old.get(key), value) for key, value in new.items()}
    return new


def _check_same(resource: Resource, key: Key, values: Values, record: Record) -> None:
    """A record found by its PIS must not turn out to have somebody else's CPF."""
    differs = resource.identity(key, record) != resource.identity(key, values)
    if differs and key in resource.keys_in(record):
        raise RecordError(f"That record has another {' or '.join(key.parameters)} in Secullum")


def _check(resource: Resource, plan: Plan) -> None:
    is_new = plan.before is None
    needed = [name for name in resource.required if is_new or name in plan.changed]
    if missing := [name for name in needed if resource.plain(name, plan.after.get(name)) is None]:
        which = "A new record" if is_new else "A record"
        raise RecordError(f"{which} of {resource.route} needs {', '.join(missing)}")
    if is_new or not plan.changed:
        return
    if not resource.updatable:
        raise RecordError(f"A record of {resource.route} cannot change: delete it, then save it")
    if unstated := [name for name in resource.unreadable if name not in plan.after]:
        raise RecordError(
            f"Secullum does not tell {', '.join(unstated)} and would blank it: "
            "state it, as null if there is none"
        )


class RegistryRoutes(OrganizationRoutes):
    def registry(self, route: str) -> Registry:
        """The registry of that name in `RESOURCES`, such as `Departamentos`."""
        if route not in RESOURCES:
            raise RecordError(f"No such registry; there are {', '.join(RESOURCES)}")
        if RESOURCES[route] is STRUCTURES:
            return _Structures(self._session, self)
        return Registry(RESOURCES[route], self._session)
