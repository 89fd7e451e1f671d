"""What a route is, and the shapes that Risk Manager's routes come in."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import StrEnum


class Base(StrEnum):
    MAIN = "RM"
    WORKFLOW = "WF"


@dataclass(frozen=True, slots=True)
class Route:
    """`paged` routes take `page` and `page_size`; `filtered` ones, `$filter` and `$orderby`."""

    method: str
    path: str
    paged: bool = False
    filtered: bool = False
    base: Base = Base.MAIN
    area: str = ""


Routes = list[Route]


def area(name: str, prefix: str, *parts: Routes, base: Base = Base.MAIN) -> Routes:
    return [replace(route, area=name, base=base) for route in under(prefix, *parts)]


def under(prefix: str, *parts: Routes) -> Routes:
    return [replace(route, path=prefix + route.path) for route in _joined(parts)]


def plain(methods: str, *paths: str) -> Routes:
    """Each method on each path, or on the enclosing path where none is given."""
    return [Route(method, path) for path in paths or [""] for method in methods.split()]


def listing(path: str = "", *, paged: bool = True, filtered: bool = True) -> Routes:
    return [Route("GET", path, paged, filtered)]


def counted(path: str = "", *, paged: bool = True, filtered: bool = True) -> Routes:
    """A list, and its count under the same filter."""
    count = listing(f"{path}/count", paged=False, filtered=filtered)
    return listing(path, paged=paged, filtered=filtered) + count


def collection(path: str, key: str, *parts: Routes, item: str = "GET PUT") -> Routes:
    """A counted list that takes new items. `item` has an item's methods; `parts` hang from it."""
    return under(path, counted(), plain("POST"), under(f"/{{{key}}}", plain(item), *parts))


def files(path: str) -> Routes:
    """The files in an attachment or image attribute."""
    every = counted(paged=False, filtered=False)
    return under(f"{path}/files", every, plain("POST"), plain("GET DELETE", "/{file_id}"))


def attributes(kind: str) -> Routes:
    """The definitions of a kind of record's custom attributes."""
    return plain("GET", f"/info{kind}/attributes")


def queries() -> Routes:
    """A module's saved queries, each by its name or id."""
    return under("/queries/{query}", counted(filtered=False), plain("GET", "/metadata"))


def _joined(parts: tuple[Routes, ...]) -> Iterator[Route]:
    return (route for part in parts for route in part)
