"""Which punch somebody asked for: by what they typed, or by the button that they pressed."""

import contextlib
from datetime import UTC, date, datetime

from handlers.kit.call import Call
from ponto.punches.doubts import Intention, Pressed
from ponto.rules.day import Step
from ponto.rules.phrases import Direction, read_phrase


def intention_of(call: Call) -> Intention:
    if call.body.get("type") != "block_actions":
        return Intention(_step(call.phrase.direction))
    posted = (call.body.get("container") or {}).get("message_ts")
    posted_at = datetime.fromtimestamp(float(posted), UTC) if posted else None
    if not call.value:  # as the first release posted them: only the label has the direction
        label = (call.body["actions"][0].get("text") or {}).get("text", "")
        return Intention(_step(read_phrase(label).direction), Pressed(None, posted_at))
    step, _, day = call.value.partition("@")
    with contextlib.suppress(ValueError):
        pressed = Pressed(date.fromisoformat(day) if day else None, posted_at)
        return Intention(Step(step) if step else None, pressed)
    return Intention(button=Pressed(None, None))  # unreadable, so it is asked about


def _step(direction: Direction | None) -> Step | None:
    return Step(direction.value) if direction else None
