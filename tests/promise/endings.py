"""The DMs that tell a person how a punch ended, read as that person would read them."""

import re
from dataclasses import dataclass, field
from datetime import datetime

from tests.promise.steps import ACCEPTED, NOT_RECORDED, REJECTED, UNCONFIRMED
from tests.support.verdicts import verdicts_by_dm

CORRECT = "Pedir correção"
EXPIRED = "expirou"
MISPLACED = "at another time or on another record"


@dataclass(eq=False)
class Ending:
    kind: str
    times: list[str] = field(repr=False)
    """Each `HH:MM` that it names."""
    correction: datetime | None
    """The wall time with which its button fills in a correction."""
    text: str


def endings_of(user):
    """Of the punches that were said to be saved, which a held one is not."""
    endings = []
    for dm, verdicts in verdicts_by_dm(user):
        endings += [Ending(ACCEPTED, [stamp[:5]], None, dm.text) for stamp in verdicts]
        endings += filter(None, [_read(dm)])
    return [ending for ending in endings if EXPIRED not in ending.text]


def expiries_of(user):
    return {dm.text for dm in user.dms if EXPIRED in dm.text}


def _read(dm):
    """An ending other than an acceptance."""
    kinds = (UNCONFIRMED, NOT_RECORDED, REJECTED)
    kind = next((kind for kind in kinds if kind in dm.text), None)
    correction = None
    if CORRECT in dm.buttons:
        _, button = dm.button(CORRECT)
        correction = datetime.fromisoformat(button["value"]).replace(tzinfo=None)
        kind = kind or MISPLACED
    return kind and Ending(kind, re.findall(r"\d\d:\d\d", dm.text), correction, dm.text)
