"""What HR is told when a route of Secullum's fails, or a card cannot be read."""

from handlers.kit.answers import Message, say
from handlers.kit.courier import Courier
from handlers.kit.text import Translator, some_names
from ponto.days.unread import CardsUnread, ReadRoute, RouteFailing


def register(courier: Courier) -> None:
    courier.renders(RouteFailing, _route_failing)
    courier.renders(CardsUnread, _cards_unread)


def _route_failing(t: Translator, notice: RouteFailing) -> Message:
    no_row = t("Until it is back, a day with no row on the time card gets no reminder.")
    effects = {
        ReadRoute.CARDS: t("Until it is back there are no reminders, summaries or team reports."),
        ReadRoute.SCHEDULES: no_row,
        ReadRoute.LEAVES: no_row,
        ReadRoute.TOTALS: t("Until it is back, people get estimates in place of official totals."),
    }
    return say(
        t(":warning: Secullum is up, but I cannot read its *{route}* route.", route=notice.route),
        effects[notice.route],
        t(
            "It denies the route to the account in `SECULLUM_USERNAME`. Check the bank's "
            "integration settings and its LGPD authorisation, then run `pontobot doctor`."
        )
        if notice.is_setup
        else t("It has failed for over an hour. `pontobot doctor` shows what it answers."),
    )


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
