"""Where features declare what they answer, and who may ask."""

from collections.abc import Awaitable, Callable, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any, TypeVar

from handlers.kit.answers import Answer, Message
from handlers.kit.call import Call
from handlers.kit.text import Text, Translator
from ponto.core.errors import NotAllowedError
from ponto.people.actors import Actor

Handler = Callable[[Call], Awaitable[Answer]]
E = TypeVar("E", bound=Exception)

PONTO = "/ponto"


class Access(Enum):
    """Who may use a route. There is no default, so each route must declare it."""

    ANYONE = auto()  # of this workspace
    EMPLOYEE = auto()
    MANAGER = auto()  # or HR
    HR = auto()

    def check(self, actor: Actor) -> None:
        if self is Access.EMPLOYEE:
            _ = actor.employee
        elif not self.is_meant_for(actor):
            raise NotAllowedError

    def is_meant_for(self, actor: Actor) -> bool:
        if self is Access.MANAGER:
            return actor.is_hr or actor.is_manager
        return actor.is_hr or self is not Access.HR


@dataclass(frozen=True)
class Route:
    name: str
    access: Access
    handler: Handler
    is_query: bool = False  # counts toward the limit on floods
    is_punch: bool = False  # its ack waits for the commit, and its errors say nothing was recorded
    opens_form: bool = False  # if it is slow, a "loading" modal keeps the trigger alive
    # A command that does not say that it reads these is never asked about another person, and its
    # reply says that the department was left out.
    reads_person: bool = False  # `phrase.mentioned` and `phrase.name`
    reads_unit: bool = False  # `phrase.unit`


@dataclass(frozen=True)
class Command:
    route: Route
    words: Sequence[str]  # "" is the bare command. Those of /ponto have an intent instead
    help: Callable[[Translator], Text] | None


@dataclass
class Routes:
    commands: dict[str, dict[str, Command]] = field(default_factory=dict)
    actions: dict[str, Route] = field(default_factory=dict)
    forms: dict[str, Route] = field(default_factory=dict)
    shortcuts: dict[str, Route] = field(default_factory=dict)
    events: dict[str, Route] = field(default_factory=dict)
    explanations: dict[type, Callable[[Translator, Any], Message]] = field(default_factory=dict)

    def command(
        self,
        name: str,
        access: Access,
        words: Sequence[str] = (),
        *,
        help: Callable[[Translator], Text] | None = None,
        slash: str = PONTO,
        is_punch: bool = False,
        opens_form: bool = False,
        reads_person: bool = False,
        reads_unit: bool = False,
    ) -> Callable[[Handler], Handler]:
        def register(handler: Handler) -> Handler:
            route = Route(
                name, access, handler, not is_punch, is_punch, opens_form, reads_person, reads_unit
            )
            self.commands.setdefault(slash, {})[name] = Command(route, words, help)
            return handler

        return register

    def action(self, name: str, access: Access, **traits: bool) -> Callable[[Handler], Handler]:
        """Register a button. It also matches `name:anything`, as one block's ids must differ."""
        return _registrar(self.actions, name, access, traits)

    def form(self, name: str, access: Access, **traits: bool) -> Callable[[Handler], Handler]:
        return _registrar(self.forms, name, access, traits)

    def shortcut(self, name: str, access: Access, **traits: bool) -> Callable[[Handler], Handler]:
        return _registrar(self.shortcuts, name, access, traits)

    def event(self, name: str, access: Access, **traits: bool) -> Callable[[Handler], Handler]:
        return _registrar(self.events, name, access, traits)

    def explain(self, error: type[E], explanation: Callable[[Translator, E], Message]) -> None:
        self.explanations[error] = explanation


def _registrar(
    table: dict[str, Route], name: str, access: Access, traits: dict[str, bool]
) -> Callable[[Handler], Handler]:
    def register(handler: Handler) -> Handler:
        if name in table:
            raise ValueError(f"{name} is registered twice")
        table[name] = Route(name, access, handler, **traits)
        return handler

    return register
