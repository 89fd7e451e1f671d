"""The ways to try a route.

A try is set up first, for a user who may make it, and gives the act that anyone can then attempt.
"""

import inspect
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Try:
    route: str
    set_up: Callable


async def _made(thing, office, user):
    """A value as it stands, or what a function of the office and the user makes."""
    made = thing(office, user) if callable(thing) else thing
    return await made if inspect.isawaitable(made) else made


def command(name, text, *, about=""):
    async def set_up(office, user):
        typed = text.format(await _made(about, office, user))
        return lambda who: who.command(typed, escape=False)

    return Try(f"command {name}", set_up)


def button(name, value=None):
    async def set_up(office, user):
        held = await _made(value, office, user)
        return lambda who: who.forge_click(name, held)

    return Try(f"button {name}", set_up)


def change(name, opened, field, value):
    """Picking a value in somebody's open form, which then tells the app."""

    async def set_up(office, user):
        view = await _made(opened, office, user)
        return lambda who: copy_for(who, view).choose(field, value)

    return Try(f"button {name}", set_up)


def form(name, opened, values=None):
    """Sending a copy of a real form. `opened` gives it, with its values if they depend on it."""

    async def set_up(office, user):
        view = await _made(opened, office, user)
        view, typed = view if isinstance(view, tuple) else (view, await _made(values, office, user))
        assert view.raw["callback_id"] == name
        return lambda who: who.forge_submission(view, typed)

    return Try(f"form {name}", set_up)


def shortcut(name):
    async def set_up(_office, _user):
        return lambda who: who.shortcut(name)

    return Try(f"shortcut {name}", set_up)


def home_opened():
    async def set_up(_office, _user):
        return lambda who: who.open_home()

    return Try("event app_home_opened", set_up)


def copy_for(user, view):
    return type(view)(user, view.raw)
