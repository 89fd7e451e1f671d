"""Naming a person to Secullum: by CPF, and by PIS where that fails."""

from collections.abc import Awaitable, Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import TypeVar

from secullum.errors import MissingRouteError, NotFoundError
from secullum.fields import digits

T = TypeVar("T")


@dataclass(frozen=True, slots=True, repr=False)
class Person:
    """A CPF, a PIS or both, kept as digits. To Secullum a blank filter means everybody."""

    cpf: str | None = None
    pis: str | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "cpf", digits(self.cpf))
        object.__setattr__(self, "pis", digits(self.pis))
        if not (self.cpf or self.pis):
            raise ValueError("A person needs a CPF or a PIS")

    def __repr__(self) -> str:
        return f"Person(cpf={'***' if self.cpf else None}, pis={'***' if self.pis else None})"


def owns(person: Person, cpf: str | None, pis: str | None) -> bool:
    """Whether a row with these numbers is this person's. The CPF decides where both have one."""
    ours, theirs = (person.cpf, cpf) if person.cpf and cpf else (person.pis, pis)
    return bool(ours and theirs and ours.lstrip("0") == theirs.lstrip("0"))


def numbers(person: Person, cpf_key: str, pis_key: str) -> dict[str, str]:
    """Both numbers as a query: an older server ignores the CPF, and would return everybody."""
    both = {cpf_key: person.cpf, pis_key: person.pis}
    return {key: number for key, number in both.items() if number}


def lookup(route: str, person: Person) -> tuple[str, dict[str, str]]:
    """The path and query of a route that has a `/Cpf` twin."""
    if person.cpf:
        return f"{route}/Cpf", {"cpf": person.cpf}
    return route, numbers(person, "cpf", "pis")


async def by_cpf_or_pis(person: Person, ask: Callable[[Person], Awaitable[T]]) -> T:
    """Asks again by PIS alone after the two failures that surely changed nothing."""
    try:
        return await ask(person)
    except (NotFoundError, MissingRouteError):
        if not (person.cpf and person.pis):
            raise
    return await ask(Person(pis=person.pis))


async def rows_by_cpf_or_pis(
    person: Person, ask: Callable[[Person], Awaitable[list[T]]]
) -> list[T]:
    """Also asks by PIS after an empty list, which may be how a route says that it lacks the CPF.

    Callers look in these lists before repeating a write, so a false "nothing" would double it.
    """

    async def checked(who: Person) -> list[T]:
        rows = await ask(who)
        if not rows and who.cpf and who.pis:
            with suppress(NotFoundError):
                return await ask(Person(pis=who.pis))
        return rows

    return await by_cpf_or_pis(person, checked)
