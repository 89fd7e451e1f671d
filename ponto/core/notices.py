"""The outbox: a use case queues a notice in its own transaction, and `handlers` sends it."""

from datetime import timedelta
from typing import ClassVar

from pydantic import BaseModel, ConfigDict

from store.core import notices
from store.core.transaction import Tx


class Payload(BaseModel):
    """Something stored as JSON under a `kind`. Both the kind and the fields are stored format."""

    model_config = ConfigDict(frozen=True, hide_input_in_errors=True)
    kind: ClassVar[str]


class Notice(Payload):
    urgent: ClassVar[bool] = False
    is_good_news: ClassVar[bool] = False  # the person's urgent notices do not wait for it


def notify(
    tx: Tx,
    recipient: str,
    notice: Notice,
    *,
    once: str | None = None,
    topic: str | None = None,
    stale_after: timedelta | None = None,
) -> bool:
    """Queue a DM. False if one with the same `once` was queued for this person before.

    A notice with a `topic` rewrites the person's earlier message on that topic, if there is one.
    """
    return notices.add(
        tx,
        recipient=recipient,
        kind=notice.kind,
        facts=notice.model_dump(mode="json"),
        urgent=notice.urgent,
        key=once and f"{recipient}:{once}",
        topic=topic,
        expires_at=None if stale_after is None else tx.now + stale_after,
    )
