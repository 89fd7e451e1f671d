"""Several requests in one place, by person: in the queue, on Home and in a shared DM."""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass

from handlers.kit.blocks import Block, Element, actions, button, section
from handlers.kit.text import Text, Translator, bold, join, mention
from handlers.requests.open_queues import on_page
from handlers.requests.views import APPROVE, RequestViews
from ponto.core.errors import NotAllowedError
from ponto.requests.asking import MOST_AT_ONCE
from ponto.requests.model import Request
from ponto.requests.queue import by_person
from store.requests.requests import LINK

APPROVE_SHOWN = "queue.approve"
_VALUE = re.compile(r"@(\d{0,9})((?: \d{1,18}:[0-9a-f]+)+)", re.ASCII)


@dataclass(frozen=True)
class Room:
    blocks: int
    characters: int  # of JSON

    def holds(self, blocks: Sequence[Block]) -> bool:
        size = len(json.dumps(blocks, ensure_ascii=False))
        return len(blocks) <= self.blocks and size <= self.characters


@dataclass(frozen=True)
class Selection:
    """What a button approves: the requests that were shown above it, as they were then."""

    versions: dict[int, str]  # by id
    start: int | None  # of the page to draw again; Home and DMs are redrawn without being asked

    @property
    def value(self) -> str:
        page = "@" if self.start is None else f"@{self.start}"
        return page + "".join(f" {request}:{it}" for request, it in self.versions.items())

    @classmethod
    def read(cls, value: str) -> "Selection":
        found = _VALUE.fullmatch(value)
        if found is None or value.count(" ") > MOST_AT_ONCE:
            raise NotAllowedError
        pairs = (it.split(":") for it in found[2].split())
        return cls({int(request): it for request, it in pairs}, int(found[1]) if found[1] else None)


def listed(
    t: Translator,
    views: RequestViews,
    requests: Sequence[Request],
    room: Room,
    start: int | None = None,
) -> tuple[list[Block], int]:
    """The first requests that fit, one at least, and how many they are."""
    for count in range(len(requests), 0, -1):
        blocks = _blocks(t, views, requests[:count], start)
        if count == 1 or room.holds(blocks):
            return blocks, count
    return [], 0


def _blocks(
    t: Translator, views: RequestViews, requests: Sequence[Request], start: int | None
) -> list[Block]:
    """A button comes after all that it approves, so that a message cut short loses it first."""

    def approve(label: Text, chosen: Sequence[Request]) -> Element:
        selection = Selection({it.id: it.version for it in chosen}, start)
        return button(label, APPROVE_SHOWN, selection.value, style="primary")

    blocks: list[Block] = []
    readable: list[Request] = []
    people = by_person(requests, lambda it: (it.requester, it.employee_name))
    for theirs in people:
        blocks.append(section(_heading(theirs[0])))
        before = len(readable)
        for request in theirs:
            shown = views.in_a_list(t, request)
            if shown is None:
                blocks.append(section(views.title(t, request)))
                continue
            readable.append(request)
            buttons = [
                approve(t("Approve"), [request])
                if it["action_id"] == APPROVE
                else on_page(it, start)
                for it in views.decision_buttons(t, request)
            ]
            blocks += [*shown, actions(*buttons)]
        if len(people) > 1 and len(own := readable[before:]) > 1:
            blocks.append(actions(approve(t("Approve this person's {n}", n=len(own)), own)))
    if len(readable) > 1:
        blocks.append(actions(approve(t("Approve the {n} above", n=len(readable)), readable)))
    return blocks


def _heading(request: Request) -> Text:
    name = request.employee_name if request.kind != LINK else None  # a link's is only a claim
    return join(" ", [":bust_in_silhouette:", bold(name or mention(request.requester))])
