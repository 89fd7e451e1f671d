"""One page of a long list, with the buttons that turn it."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil
from typing import TypeVar

from handlers.kit.blocks import Element, button
from handlers.kit.text import Text, Translator

T = TypeVar("T")


@dataclass(frozen=True)
class ListPage:
    number: int
    of: int
    size: int

    @classmethod
    def nearest(cls, number: int, items: int, size: int) -> "ListPage":
        """The list may have shrunk since the button was posted."""
        pages = max(ceil(items / size), 1)
        return cls(min(max(number, 1), pages), pages, size)

    def cut(self, items: Sequence[T]) -> Sequence[T]:
        return items[(self.number - 1) * self.size : self.number * self.size]

    def buttons(self, t: Translator, action: str, suffix: str = "") -> list[Element]:
        """Each one's value is the page's number, followed by `suffix`."""
        turns = (t("Previous"), "previous", self.number - 1), (t("Next"), "next", self.number + 1)
        return [
            button(label, f"{action}:{name}", f"{number}{suffix}".strip())
            for label, name, number in turns
            if 1 <= number <= self.of
        ]

    def place(self, t: Translator) -> Text | None:
        """None if the list fits on one page."""
        if self.of == 1:
            return None
        return t("Page {page} of {pages}.", page=self.number, pages=self.of)
