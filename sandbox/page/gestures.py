"""What the browser asks for, done through the Slack stand-in's driver."""

from typing import Any

from sandbox.slack import Surface, User, View
from sandbox.slack.forms import Field, elements_of
from sandbox.slack.shapes import Json


async def perform(user: User, gesture: Json) -> Json:
    """Raises `LookupError` for what is not on the person's screen."""
    match gesture:
        case {"kind": "command", "text": str(text)}:
            await user.command(text)
        case {"kind": "message", "text": str(text)}:
            await user.write(text)
        case {"kind": "shortcut", "callback": str(callback_id)}:
            await user.shortcut(callback_id)
        case {"kind": "open", "tab": "home" | "messages" as tab}:
            await user.open_home(tab)
        case {"kind": "act", "key": [str(block_id), str(action_id)]}:
            await _act(user, _filled(user, gesture), block_id, action_id)
        case {"kind": "submit"} if isinstance(form := _filled(user, gesture), View):
            return {"errors": (await form.submit()).errors_by_block}
        case {"kind": "close"} if isinstance(form := _filled(user, gesture), View):
            await form.close()
        case _:
            raise ValueError("unknown gesture")
    return {}


async def _act(user: User, surface: Surface, block_id: str, action_id: str) -> None:
    for field in surface.fields:
        if field.key == (block_id, action_id):
            await user.act(surface, block_id, action_id, field.state)
            return
    for block in surface.blocks:
        for element in elements_of(block):
            if (block["block_id"], element["action_id"]) == (block_id, action_id):
                await user.press(surface, block, element)
                return
    raise LookupError(action_id)


def _filled(user: User, gesture: Json) -> Surface:
    """The surface that a gesture is made on, filled with the browser's field values."""
    on_screen = {s.id: s for s in (*user.messages, *user.modals, user.home_view) if s}
    surface = on_screen[gesture["surface"]]
    entered = {tuple(each["key"]): each["value"] for each in gesture.get("fields", [])}
    for field in surface.fields:
        if field.key in entered:
            field.enter(_for_driver(field, entered[field.key]))
    return surface


def _for_driver(field: Field, value: Any) -> Any:
    if isinstance(value, list):
        return [_for_driver(field, each) for each in value]
    return {"value": value} if value and field.options else value
