"""From a method and a path to a route, and to a path that is safe to send."""

from collections.abc import Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from urllib.parse import quote, unquote

from riskmanager.catalog import routes
from riskmanager.errors import InvalidCallError, NotFoundError, UnknownRouteError
from riskmanager.patterns import Base, Route


@dataclass(frozen=True, slots=True)
class Address:
    route: Route
    path: str


def find_route(method: str, path: str, base: Base | None = None) -> Route:
    """The route of a path, ignoring case. If both bases have it, the main one wins."""
    fitting = _fitting(_segments(path), base)
    for route in sorted(fitting, key=lambda route: route.base is not Base.MAIN):
        if route.method == method.upper():
            return route
    if fitting:
        methods = ", ".join(dict.fromkeys(route.method for route in fitting))
        raise UnknownRouteError(f"Unknown route: {fitting[0].path} takes only {methods}")
    paths = {route.path for route in routes() if base in (None, route.base)}
    near = get_close_matches(path[:200], paths, n=1)
    hint = f". The nearest is {near[0]}" if near else ""
    raise UnknownRouteError(f"Unknown route: Risk Manager has no such path{hint}")


def locate(method: str, path: str, values: Sequence[object], base: Base | None) -> Address:
    """`path` is concrete, or has a `{placeholder}` for each of the values."""
    route = find_route(method, path, base)
    if route.area == "auth":
        raise InvalidCallError("The client calls the OAuth routes itself, when it signs in")
    given = _segments(path)
    holes = [place for place, segment in enumerate(given) if _is_placeholder(segment)]
    if len(holes) != len(values):
        raise InvalidCallError(f"{route.path} needs one value for each placeholder")
    filled = [unquote(segment) for segment in given]
    for place, value in zip(holes, values, strict=True):
        filled[place] = str(value)
    if not all(map(_can_be_sent, filled)) or (holes and _is_shadowed(route, filled)):
        raise NotFoundError(reason="No record can have that name in a path")
    pairs = zip(_segments(route.path), filled, strict=True)
    parts = (quote(value, safe="") if _is_placeholder(own) else own for own, value in pairs)
    return Address(route, "/" + "/".join(parts))


def _fitting(given: Sequence[str], base: Base | None) -> list[Route]:
    """The matching routes with the most literal parts: `/events/count` is not an event."""
    shapes: dict[tuple[bool, ...], list[Route]] = {}
    for route in routes():
        if route.path.count("/") != len(given) or base not in (None, route.base):
            continue
        own = _segments(route.path)
        pairs = zip(own, given, strict=True)
        if all(_is_placeholder(ours) or ours.lower() == theirs.lower() for ours, theirs in pairs):
            shapes.setdefault(tuple(map(_is_placeholder, own)), []).append(route)
    return shapes[min(shapes)] if shapes else []


def _is_shadowed(route: Route, filled: Sequence[str]) -> bool:
    """Whether the last value is a word such as `count`, and would reach a neighbouring route."""
    reached = _fitting(filled, route.base)[0]
    return reached.area == route.area and reached.path.endswith("}") != route.path.endswith("}")


def _can_be_sent(segment: str) -> bool:
    """Whether a value is safe in a path. Servers unquote slashes and dots, changing the route."""
    return bool(segment.strip(". ")) and segment.isprintable() and not set(segment) & set("/\\")


def _segments(path: str) -> list[str]:
    return path.strip("/").split("/")


def _is_placeholder(segment: str) -> bool:
    return segment.startswith("{") and segment.endswith("}")
