"""The field in which a person chooses the bot's language."""

from collections.abc import Callable

from handlers.kit.blocks import Block, field, radio_buttons
from handlers.kit.call import Call
from handlers.kit.text import Languages, Translator
from ponto.people.actors import Actor
from store.core.database import Database
from store.core.transaction import Tx
from store.people import members

_FIELD, _AS_IN_SLACK = "language", "slack"
# Each in its own language, so that it can be found from the other.
_NAMES = {"pt-BR": "Português", "en": "English"}


class LanguageChoice:
    def __init__(self, db: Database, languages: Languages) -> None:
        self._db = db
        self._languages = languages
        self.listeners: list[Callable[[Tx, str], None]] = []  # get the Slack user

    def field(self, t: Translator, actor: Actor, asked: str = "") -> Block:
        choices = radio_buttons(
            [(_AS_IN_SLACK, t("The same as my Slack")), *_NAMES.items()],
            asked or actor.chosen_locale or _AS_IN_SLACK,
        )
        return field(_FIELD, t("Language"), choices)

    async def save(self, call: Call) -> Translator:
        """Gives the translator to answer with. A form without the field changes nothing."""
        user, choice = call.actor.slack_user, call.form.choice(_FIELD)
        locale = choice if choice in _NAMES else None
        if choice is None or locale == call.actor.chosen_locale:
            return call.t

        def choose(tx: Tx) -> str | None:
            members.choose_locale(tx, user, locale)
            for listener in self.listeners:
                listener(tx, user)
            return members.locale_of(tx, user)

        return self._languages.of(await self._db.write(choose))
