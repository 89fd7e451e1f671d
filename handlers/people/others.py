"""The ways to another person's figures, from a list or from one view of them to the next."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from handlers.kit.answers import Message, say
from handlers.kit.blocks import Block, actions, button, menu, note, plain, section, sections
from handlers.kit.phrase_buttons import phrase_button
from handlers.kit.routes import Routes
from handlers.kit.text import Translator, Words
from handlers.people.picker import describe
from ponto.people.actors import Actor
from ponto.people.viewing import NamesakesError, NobodyInSightError, Whose
from ponto.rules.periods import Period
from ponto.rules.phrases import Intent, Phrase

OPEN_PERSON = "person.open"
_MOST_BUTTONS = 15
_MOST_NAMESAKES = 10


def register(routes: Routes) -> None:
    routes.explain(NobodyInSightError, _nobody)
    routes.explain(NamesakesError, _which_one)


class PersonLinks:
    """Leads each line of a list to that person's hours in `period`, or else to their day.

    A short list has a button on each line. A long one has a menu: Slack takes 50 blocks at most.
    """

    def __init__(
        self, t: Translator, people: Sequence[tuple[int, str]], period: Period | None = None
    ) -> None:
        """`people` are the employee ids and names on the page, 100 at most."""
        self._t = t
        self._people = people
        self._days = f" {t.date(period.first)} to {t.date(period.last)}" if period else ""
        self._has_buttons = len(people) <= _MOST_BUTTONS

    def lines(self, lines: Iterable[tuple[int, Words]], heading: Words = "") -> list[Block]:
        above = [heading] if heading else []
        if not self._has_buttons:
            return sections([*above, *(line for _, line in lines)])
        return [*sections(above), *(self.with_button(*line) for line in lines)]

    def with_button(self, employee_id: int, line: Words) -> Block:
        t = self._t
        return section(line, accessory=button(t("See"), OPEN_PERSON, f"{employee_id}{self._days}"))

    def menu(self, *, always: bool = False) -> list[Block]:
        """Empty if the lines have buttons."""
        t = self._t
        if not self._people or (self._has_buttons and not always):
            return []
        choices = menu([(f"{key}{self._days}", name) for key, name in self._people])
        return [
            actions(choices | {"action_id": OPEN_PERSON, "placeholder": plain(t("See a person"))})
        ]


def with_ways_on(
    t: Translator, message: Message, actor: Actor, whose: Whose | None, shown: Phrase
) -> Message:
    """Add buttons for the other views of the same person and days, and for HR's forms."""
    if whose is None:
        return message
    labels = {
        Intent.TODAY: t("Today"),
        Intent.HOURS: t("Hours"),
        Intent.TOTALS: t("Totals"),
        Intent.BALANCE: t("Hour bank"),
        Intent.EXPORT: t("Spreadsheet"),
    }
    if actor.is_hr:
        labels |= {Intent.CARD: t("Edit a time card"), Intent.LEAVE: t("File a leave")}
    of_the_days = (Intent.HOURS, Intent.TOTALS, Intent.EXPORT)
    row = actions(
        *(
            phrase_button(
                t,
                Phrase(
                    it, period=shown.period if it in of_the_days else None, record=whose.employee_id
                ),
                label=label,
            )
            for it, label in labels.items()
            if it is not shown.intent
        )
    )
    fallback = message.fallback and [*message.fallback, row]
    return replace(message, blocks=[*message.blocks, row], fallback=fallback)


def _nobody(t: Translator, _error: Exception) -> Message:
    return say(
        t("I did not find that person among those whom you may see."),
        t("Check the name as it is in Secullum, or use an @mention."),
    )


def _which_one(t: Translator, error: NamesakesError) -> Message:
    title = t("More than one person has that name. Which one?")
    blocks = [section(title)]
    for it in error.people[:_MOST_NAMESAKES]:
        picked = replace(error.phrase, name="", record=it.id)
        blocks.append(section(describe(t, it), accessory=phrase_button(t, picked, label=t("See"))))
    if more := len(error.people[_MOST_NAMESAKES:]):
        blocks.append(note(t("And {n} more. Add a surname, or use an @mention.", n=more)))
    return Message(title, blocks)
