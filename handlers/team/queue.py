"""An approver's waiting requests, on Home."""

from handlers.kit.blocks import Block, header, note, section
from handlers.kit.text import Translator
from handlers.requests.views import RequestViews
from ponto.requests.model import Request
from ponto.requests.waiting import Queue

_ROOM = 26  # blocks for the requests themselves


def queue_blocks(t: Translator, queue: Queue, views: RequestViews) -> list[Block]:
    """Each is shown whole, since nobody should decide on a title alone."""
    blocks: list[Block] = []
    unseen = 0

    def add(requests: list[Request]) -> None:
        nonlocal unseen
        for request in requests:
            shown = [] if unseen else views.to_decide(t, request).blocks
            if shown and len(blocks) + len(shown) <= _ROOM:
                blocks.extend(shown)
            else:
                unseen += 1

    if queue.own:
        blocks.append(header(t("Waiting for your decision ({n})", n=len(queue.own))))
        add(queue.own)
    if queue.with_managers:
        blocks.append(header(t("Waiting for a manager ({n})", n=len(queue.with_managers))))
        blocks.append(section(t("HR may decide these too.")))
        add(queue.with_managers)
    if unseen:
        blocks.append(note(t("{n} more will show here as these are decided.", n=unseen)))
    return blocks
