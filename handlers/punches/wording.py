"""How a punch is put in words: its name and minute first, and its seconds in small print."""

from collections.abc import Sequence
from datetime import date, datetime

from handlers.kit.blocks import Block, actions, section
from handlers.kit.mending import mend_button
from handlers.kit.text import Text, Translator, Words, capitalised, join
from handlers.punches.steps import step_name
from ponto.punches.naming import Naming
from ponto.rules.day import Step
from ponto.rules.durations import format_duration


def named(t: Translator, step: Step | None, at: datetime) -> Text:
    name = capitalised(step_name(t, step)) if step else t("Your punch")
    return t("{name} at *{time}*", name=name, time=t.time(at))


def your_punch(t: Translator, step: Step | None, when: Words) -> Text:
    """For use in a sentence."""
    if step is None:
        return t("your punch at *{when}*", when=when)
    return t("your {name} at *{when}*", name=step_name(t, step), when=when)


def headline(t: Translator, emoji: str, at: datetime, naming: Naming) -> Text:
    return join(" · ", [join(" ", [emoji, named(t, naming.step, at)]), _next(t, naming)])


def _next(t: Translator, naming: Naming) -> Text | None:
    if naming.leaves_at:
        return t("expected to leave at {time}", time=t.time(naming.leaves_at))
    if naming.returns_at:
        return t("expected back at {time}", time=t.time(naming.returns_at))
    if naming.worked:
        return t("≈ {worked} worked", worked=format_duration(naming.worked))
    return None


def minute(t: Translator, at: datetime) -> Text:
    return t("{time} on {date}", time=t.time(at), date=f"{at:%d/%m}")


def small_print(t: Translator, state: Text | None, day: date, stamps: Sequence[datetime]) -> Text:
    return join(" · ", [state, t.day(day), ", ".join(f"{it:%H:%M:%S}" for it in stamps)])


def offer_to_mend(t: Translator, naming: Naming) -> list[Block]:
    if not (naming.missing and naming.day):
        return []
    unseen = t(
        "I have not seen your {name}. If you made it on another device, all is well.",
        name=step_name(t, naming.missing),
    )
    label = t("Add the missing punch")
    return [section(unseen), actions(mend_button(t, naming.day, label=label))]
