"""Reads which punches a person was told are accepted. The day's DM gathers several."""

import re
from collections import Counter

_ACCEPTED = re.compile(r"Seu ponto foi aceito pelo Secullum · \w+ \d\d/\d\d · (.*)")


def stamps_in(message):
    """The `HH:MM:SS` of each punch that the message calls accepted."""
    found = _ACCEPTED.search(message.text)
    return found[1].split(", ") if found else []


def verdicts_by_dm(user):
    """Each DM, with the verdicts that no earlier one gave. A copy of a DM gives its last again."""
    told, texts = Counter(), set()
    for dm in user.dms:
        stamps = Counter((_day_of(dm), stamp) for stamp in stamps_in(dm))
        new = [stamp for _, stamp in (stamps - told).elements()]
        yield dm, stamps_in(dm)[-1:] if dm.text in texts else new
        told |= stamps
        texts.add(dm.text)


def accepted(user):
    """The `HH:MM:SS` of each verdict that they have had by DM."""
    return [stamp for _, stamps in verdicts_by_dm(user) for stamp in stamps]


def _day_of(dm):
    return re.search(r"Secullum · \w+ (\d\d/\d\d)", dm.text)[1]
