"""The button that opens a day's form. It is here because every subject that shows a day has it."""

from datetime import date

from handlers.kit.blocks import Element, button
from handlers.kit.text import Translator, Words
from ponto.rules.day import Finding, Mend

OPEN_CORRECTION = "correction.open"


def mend_button(
    t: Translator,
    day: date,
    finding: Finding | None = None,
    *,
    label: Words | None = None,
    primary: bool = False,
) -> Element:
    """The form reads the day again and opens on the `finding`, if the day still has it."""
    is_excuse = finding is not None and finding.mend is Mend.EXCUSE
    # Two buttons in a block need different ids. The value stays a bare day, which it always was.
    action = ":".join([OPEN_CORRECTION, day.isoformat(), *([finding.fault] if finding else [])])
    label = label or (t("Justify") if is_excuse else t("Correct"))
    return button(label, action, day.isoformat(), style="primary" if primary else None)
