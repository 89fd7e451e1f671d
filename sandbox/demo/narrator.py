"""Acts as a person in Slack, and prints what they do and see."""

import textwrap
from collections.abc import Mapping
from datetime import time

from rich.console import Console

from sandbox.slack import Message, Reply, Surface, User

_INTERIM = "Um instante"  # the bot's ack when the answer takes over a moment


class Narrator:
    def __init__(self) -> None:
        self._console = Console(highlight=False, markup=False, emoji=False, soft_wrap=True)

    def aside(self, text: str) -> None:
        self._console.print(f"\n{text}", style="italic")

    def scene(self, title: str) -> None:
        self._console.print(f"\n── {title} ".ljust(79, "─"), style="bold cyan")

    def show(self, where: str, surface: Surface) -> None:
        self._console.print(f"  pontobot, {where}:", style="green")
        self._console.print(textwrap.indent(surface.terminal_text(), "    "))

    async def types(self, user: User, command: str) -> Reply:
        self._does(user, f"types {command}")
        return await user.command(command)

    async def writes(self, user: User, words: str, at: time) -> None:
        self._does(user, f'writes "{words}" at {at:%H:%M}')
        await user.write(words)

    async def asks(self, user: User, command: str) -> Message:
        before = len(user.ephemerals)
        await self.types(user, command)
        answer = await user.until(
            lambda: next((it for it in user.ephemerals[before:] if _INTERIM not in it.text), None),
            f"an answer to {command}",
        )
        self.show("privately", answer)
        return answer

    async def hears(self, user: User, words: str) -> Message:
        dm = await user.dm(words)
        self.show(f"by DM to {user.name}", dm)
        return dm

    async def clicks(self, user: User, surface: Surface, label: str) -> None:
        self._does(user, f"clicks [{label}]")
        await user.click(surface, label)

    async def agrees(self, user: User, surface: Surface, label: str) -> None:
        """Click a button that asks first, and say yes."""
        await self.clicks(user, surface, label)
        form = await user.modal(label)
        self.show("in a form", form)
        self._does(user, "submits it")
        await form.submit()
        user.close_modals()

    async def fills_in(self, user: User, values: Mapping[str, object]) -> None:
        form = await user.modal(next(iter(values)))
        form.fill(values)
        self.show("in a form", form)
        self._does(user, "submits it")
        submission = await form.submit()
        if submission.errors:
            raise RuntimeError(f"The form was refused: {submission.errors}")
        user.close_modals()

    def _does(self, user: User, action: str) -> None:
        self._console.print(f"\n{user.name} {action}", style="bold")
