"""What HR is told when a card cannot be read."""

from handlers.kit.answers import Message, say
from handlers.kit.courier import Courier
from handlers.kit.text import Translator, some_names
from ponto.days.unread import CardsUnread


def register(courier: Courier) -> None:
    courier.renders(CardsUnread, _cards_unread)


def _cards_unread(t: Translator, notice: CardsUnread) -> Message:
    return say(
        t(
            ":warning: I could not read the time card of {names}, most recently for {date}.",
            names=some_names(t, notice.names, notice.people),
            date=t.date(notice.day),
        ),
        t(
            "Such a day gets no reminder, and team reports show it as not checked. "
            "Please look for an odd value in it in Secullum."
        ),
    )
