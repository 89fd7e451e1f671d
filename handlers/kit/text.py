"""Texts in the reader's language, in which outside text always stays text.

A bare `str` is never trusted: whatever shows it as mrkdwn escapes it. Only `Text` holds markup.
"""

import functools
import gettext
import io
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time
from itertools import accumulate
from pathlib import Path

from babel.dates import format_date
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po

from ponto.rules.periods import Period

_MOST_NAMES = 20
_ROOM_FOR_NAMES = 1200  # characters, once escaped: two such lists share a section
CATALOGUES = Path(__file__).parent.parent / "locales" / "pt_BR"


@dataclass(frozen=True)
class Text:
    plain: str
    mrkdwn: str

    def __bool__(self) -> bool:
        return bool(self.plain)


Words = Text | str


def escape(text: str) -> str:
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def as_text(value: object) -> Text:
    return value if isinstance(value, Text) else Text(str(value), escape(str(value)))


def join(separator: str, parts: Iterable[Words | None]) -> Text:
    """Join the parts that are not empty."""
    texts = [as_text(part) for part in parts if part]
    return Text(
        separator.join(text.plain for text in texts),
        escape(separator).join(text.mrkdwn for text in texts),
    )


def bold(words: Words) -> Text:
    text = as_text(words)
    return Text(text.plain, f"*{text.mrkdwn}*")


def capitalised(text: Text) -> Text:
    return Text(*(it[:1].upper() + it[1:] for it in (text.plain, text.mrkdwn)))


def mention(slack_user: str) -> Text:
    return Text(slack_user, f"<@{escape(slack_user)}>")


class Translator:
    """Called `t` wherever it is used, which is how the catalogue's test finds the texts."""

    def __init__(self, locale: str, translations: gettext.NullTranslations) -> None:
        self.locale = locale
        self._translations = translations
        self._translate = functools.cache(translations.gettext)  # it tries each catalogue in turn
        # Babel reads its data on first use, which would otherwise be the first punch's reply.
        self._weekdays = [
            format_date(date.fromisocalendar(2000, 1, day), "EEE", locale=locale).rstrip(".")
            for day in range(1, 8)
        ]

    def __call__(self, message: str, /, **values: object) -> Text:
        return _fill(self._translate(message), values)

    def plural(self, one: str, many: str, n: int, /, **values: object) -> Text:
        return _fill(self._translations.ngettext(one, many, n), {"n": n, **values})

    def day(self, day: date) -> str:
        """`seg 21/12`. Numbers are day-first in both languages, as Secullum shows them."""
        return f"{self.weekday(day)} {day:%d/%m}"

    def weekday(self, day: date) -> str:
        return self._weekdays[day.weekday()]

    def date(self, day: date) -> str:
        return f"{day:%d/%m/%Y}"

    def period(self, period: Period) -> Text:
        t = self
        if period.first == period.last:
            return as_text(self.date(period.first))
        return t("{first} to {last}", first=self.date(period.first), last=self.date(period.last))

    def time(self, moment: datetime | time) -> str:
        return f"{moment:%H:%M}"

    def moment(self, moment: datetime) -> Text:
        t = self
        return t(
            "{time} on {date}", time=moment.strftime("%H:%M:%S"), date=moment.strftime("%d/%m")
        )


def _fill(template: str, values: dict[str, object]) -> Text:
    texts = {name: as_text(value) for name, value in values.items()}
    unmarked = template.replace("*", "").replace("`", "")
    return Text(
        unmarked.format_map({name: text.plain for name, text in texts.items()}),
        escape(template).format_map({name: text.mrkdwn for name, text in texts.items()}),
    )


class Languages:
    """The texts are written in English; Portuguese, the default, has a catalogue per feature."""

    def __init__(self) -> None:
        self.english = Translator("en", gettext.NullTranslations())
        self.portuguese = Translator("pt_BR", _load_catalogues())

    def of(self, slack_locale: str | None) -> Translator:
        is_portuguese = not slack_locale or slack_locale.lower().startswith("pt")
        return self.portuguese if is_portuguese else self.english


@functools.cache
def _load_catalogues() -> gettext.NullTranslations:
    merged = gettext.NullTranslations()
    for path in sorted(CATALOGUES.glob("*.po")):
        compiled = io.BytesIO()
        with path.open("rb") as source:
            write_mo(compiled, read_po(source))
        compiled.seek(0)
        merged.add_fallback(gettext.GNUTranslations(compiled))
    return merged


def some_names(t: Translator, names: Sequence[Words], total: int = 0) -> Text:
    """List the first few names. Pass `total` if there are more than these."""
    lengths = accumulate(len(as_text(name).mrkdwn) for name in names[:_MOST_NAMES])
    shown = names[: max(sum(length <= _ROOM_FOR_NAMES for length in lengths), 1)]
    more = max(total, len(names)) - len(shown)
    return t("{names} and {n} more", names=join(", ", shown), n=more) if more else join(", ", shown)
